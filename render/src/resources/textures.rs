//! The device's copies of textures and render targets.

use chiaro_core::gpu::{Device, Dimension, Format, Region, TextureDesc, TextureId};
use chiaro_core::texture::TextureStore;
use chiaro_core::{Rect, ResourceId, Result, Size, Texture, WeakShared};
use rustc_hash::FxHashMap;

use crate::gpu::{Gpu, OwnedTexture};

/// The colour of the one texel that a shader samples where there is no texture.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Placeholder {
    Transparent = 0,
    White = 255,
}

#[derive(Default)]
pub(crate) struct Textures {
    /// By the pixels' id and whether the copy has mip levels.
    entries: FxHashMap<(ResourceId, bool), Entry>,
    placeholders: FxHashMap<(Dimension, Placeholder), OwnedTexture>,
}

struct Entry {
    store: WeakShared<TextureStore>,
    version: u64,
    texture: OwnedTexture,
    /// The level of the store that is level 0 here: above 0 if the device cannot hold it at full size.
    first_level: u32,
}

impl Textures {
    /// The device's copy of a texture, brought up to date.
    pub fn prepare(&mut self, gpu: &mut Gpu, texture: &Texture) -> Result<TextureId> {
        let store = texture.store().read();
        let version = texture.store().version();
        let is_mipmapped = texture.sampling().mip.is_some() && !store.is_target();
        let key = (texture.id(), is_mipmapped);
        match self.entries.get_mut(&key) {
            Some(entry) if entry.version == version => return Ok(entry.texture.id()),
            Some(entry) if !store.is_target() => {
                entry.write(&mut gpu.device, &store, |level| store.changed_areas(version - entry.version, level))?;
                entry.version = version;
                return Ok(entry.texture.id());
            }
            // A target changes only by being resized.
            _ => self.entries.remove(&key),
        };

        let (desc, first_level) = describe(&store, is_mipmapped, gpu.device.info().limits.texture_side);
        let entry =
            Entry { store: texture.store().downgrade(), version, texture: gpu.create_texture(desc)?, first_level };
        if store.is_target() {
            gpu.clear(entry.texture.id())?;
        } else {
            entry.write(&mut gpu.device, &store, |level| vec![store.size().mip(level).into()])?;
        }
        Ok(self.entries.entry(key).or_insert(entry).texture.id())
    }

    pub fn placeholder(&mut self, gpu: &mut Gpu, dimension: Dimension, color: Placeholder) -> Result<TextureId> {
        if let Some(texture) = self.placeholders.get(&(dimension, color)) {
            return Ok(texture.id());
        }
        let size = Size::new(1, 1);
        let texture = gpu.create_texture(TextureDesc::sampled(size, Format::Rgba8).with_dimension(dimension))?;
        for layer in 0..dimension.layers() {
            gpu.device.write_texture(texture.id(), Region { layer, ..size.into() }, &[color as u8; 4])?;
        }
        Ok(self.placeholders.entry((dimension, color)).or_insert(texture).id())
    }

    pub fn sweep(&mut self) {
        self.entries.retain(|_, entry| entry.store.is_alive());
    }
}

impl Entry {
    fn write(&self, device: &mut Device, store: &TextureStore, areas: impl Fn(u32) -> Vec<Rect>) -> Result<()> {
        let desc = self.texture.desc();
        for level in 0..desc.levels {
            for area in areas(self.first_level + level) {
                for layer in 0..desc.dimension.layers() {
                    let bytes = store.bytes(layer, self.first_level + level, area);
                    device.write_texture(self.texture.id(), Region { layer, level, area }, &bytes)?;
                }
            }
        }
        Ok(())
    }
}

/// The texture to create, and the level of the store that is its largest.
fn describe(store: &TextureStore, is_mipmapped: bool, limit: u32) -> (TextureDesc, u32) {
    let full = store.size();
    if store.is_target() {
        return (TextureDesc::target(full, store.format()), 0);
    }
    let first_level = (0..32).take_while(|&level| full.mip(level).longest() > limit).count() as u32;
    let size = full.mip(first_level);
    if first_level > 0 {
        log::warn!(
            "a texture of {full} is larger than this device allows ({limit} on a side), so it is drawn at {size}"
        );
    }
    let desc = TextureDesc::sampled(size, store.format()).with_dimension(store.dimension());
    (desc.with_levels(if is_mipmapped { size.mip_count() } else { 1 }), first_level)
}
