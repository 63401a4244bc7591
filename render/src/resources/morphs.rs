//! Morph targets on the device: a table with one, two or three texels for each vertex of each target.

use chiaro_core::gpu::{Device, TextureId};
use chiaro_core::{ResourceId, Result, WeakShared};
use chiaro_scene::{MorphData, MorphTargets};
use rustc_hash::FxHashMap;

use crate::gpu::{DataTexture, Gpu, OwnedTexture};

#[derive(Default)]
pub(crate) struct Morphs(FxHashMap<ResourceId, (WeakShared<MorphData>, Option<OwnedTexture>)>);

impl Morphs {
    /// The texels of one vertex: its position, then its normal and its tangent if any target has them.
    pub fn stride(data: &MorphData) -> usize {
        let has_list = |list: &usize| data.targets().iter().any(|target| !target.lists()[*list].is_empty());
        1 + (1..3).rfind(has_list).unwrap_or(0)
    }

    pub fn fit(device: &Device, data: &MorphData) -> bool {
        data.targets().len() * data.vertex_count() * Self::stride(data) <= DataTexture::capacity(device)
    }

    /// Targets for no vertex have no texture.
    pub fn prepare(&mut self, gpu: &mut Gpu, targets: &MorphTargets) -> Result<Option<TextureId>> {
        let shared = targets.data();
        if let Some((_, texture)) = self.0.get(&shared.id()) {
            return Ok(texture.as_ref().map(OwnedTexture::id));
        }
        let data = shared.read();
        let stride = Self::stride(&data);
        let mut table = DataTexture::default();
        for target in data.targets() {
            for vertex in 0..data.vertex_count() {
                for list in &target.lists()[..stride] {
                    let offset = list.get(vertex).copied().unwrap_or_default();
                    table.words.extend(offset.extend(0.0).to_array().map(f32::to_bits));
                }
            }
        }
        let texture = table.upload(gpu)?;
        self.0.insert(shared.id(), (shared.downgrade(), table.into_texture()));
        Ok(texture)
    }

    pub fn sweep(&mut self) {
        self.0.retain(|_, (data, _)| data.is_alive());
    }
}
