//! Morph targets on the device: a table with one, two or three texels for each vertex of each target.

use chiaro_core::gpu::{Device, TextureId};
use chiaro_core::{ResourceId, Result, WeakShared};
use chiaro_scene::{MorphData, MorphTargets};
use rustc_hash::FxHashMap;

use super::DataTexture;

#[derive(Default)]
pub(crate) struct Morphs(FxHashMap<ResourceId, (WeakShared<MorphData>, TextureId)>);

impl Morphs {
    /// The texels of one vertex: its position, then its normal and its tangent if any target has them.
    pub fn stride(data: &MorphData) -> usize {
        1 + (1..3).rfind(|&list| data.targets().iter().any(|it| !it.lists()[list].is_empty())).unwrap_or(0)
    }

    pub fn fit(device: &Device, data: &MorphData) -> bool {
        data.targets().len() * data.vertex_count() * Self::stride(data) <= DataTexture::capacity(device)
    }

    pub fn prepare(&mut self, device: &mut Device, targets: &MorphTargets) -> Result<TextureId> {
        if let Some((_, texture)) = self.0.get(&targets.data().id()) {
            return Ok(*texture);
        }
        let (data, mut table) = (targets.data().read(), DataTexture::default());
        let stride = Self::stride(&data);
        for (lists, vertex) in data.targets().iter().flat_map(|it| (0..data.vertex_count()).map(|at| (it.lists(), at)))
        {
            let offsets = lists[..stride].iter().map(|list| list.get(vertex).copied().unwrap_or_default());
            table.words.extend(offsets.flat_map(|offset| offset.extend(0.0).to_array().map(f32::to_bits)));
        }
        let texture = table.upload(device).inspect_err(|_| table.free(device))?;
        self.0.insert(targets.data().id(), (targets.data().downgrade(), texture));
        Ok(texture)
    }

    pub fn sweep(&mut self, device: &mut Device) {
        self.0
            .extract_if(|_, (data, _)| !data.is_alive())
            .for_each(|(_, (_, texture))| device.destroy_texture(texture));
    }
}
