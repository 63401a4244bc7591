use chiaro_core::gpu::{Device, Dimension, Format, Graph, Load, Pass, Region, TextureDesc, TextureId};
use chiaro_core::texture::TextureStore;
use chiaro_core::{Rect, ResourceId, Result, Size, Texture, WeakShared};
use glam::Vec4;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(crate) struct Textures {
    /// By the pixels' id and whether the copy has mip levels.
    entries: FxHashMap<(ResourceId, bool), Entry>,
    /// By their shape and the byte in each channel.
    plain: FxHashMap<(Dimension, u8), TextureId>,
}

struct Entry {
    store: WeakShared<TextureStore>,
    version: u64,
    texture: TextureId,
    desc: TextureDesc,
    /// The level of the store that is level 0 here: above 0 if the device cannot hold it at full size.
    first_level: u32,
}

impl Textures {
    /// The device's copy of a texture, brought up to date.
    pub fn prepare(&mut self, device: &mut Device, texture: &Texture) -> Result<TextureId> {
        let store = texture.store().read();
        let (version, mipmapped) = (texture.store().version(), texture.sampling().mip.is_some() && !store.is_target());
        let key = (texture.id(), mipmapped);
        match self.entries.get_mut(&key) {
            Some(entry) if entry.version == version => return Ok(entry.texture),
            Some(entry) if !store.is_target() => {
                entry.write(device, &store, |level| store.changed_areas(version - entry.version, level))?;
                entry.version = version;
                return Ok(entry.texture);
            }
            _ => self.entries.remove(&key).into_iter().for_each(|resized| device.destroy_texture(resized.texture)),
        }

        let (desc, first_level) = describe(&store, mipmapped, device.info().limits.texture_side);
        let entry = Entry {
            store: texture.store().downgrade(),
            version,
            texture: device.create_texture(desc)?,
            desc,
            first_level,
        };
        let filled = if store.is_target() {
            clear(device, entry.texture)
        } else {
            entry.write(device, &store, |level| vec![store.size().mip(level).into()])
        };
        filled.inspect_err(|_| device.destroy_texture(entry.texture))?;
        Ok(self.entries.entry(key).or_insert(entry).texture)
    }

    /// One texel, for a shader to sample where there is no texture.
    pub fn plain(&mut self, device: &mut Device, dimension: Dimension, byte: u8) -> Result<TextureId> {
        if let Some(&texture) = self.plain.get(&(dimension, byte)) {
            return Ok(texture);
        }
        let size = Size::new(1, 1);
        let texture = device.create_texture(TextureDesc::sampled(size, Format::Rgba8).with_dimension(dimension))?;
        self.plain.insert((dimension, byte), texture);
        for layer in 0..dimension.layers() {
            device.write_texture(texture, Region { layer, ..size.into() }, &[byte; 4])?;
        }
        Ok(texture)
    }

    pub fn sweep(&mut self, device: &mut Device) {
        let dropped = self.entries.extract_if(|_, entry| !entry.store.is_alive());
        dropped.for_each(|(_, entry)| device.destroy_texture(entry.texture));
    }
}

impl Entry {
    fn write(&self, device: &mut Device, store: &TextureStore, areas: impl Fn(u32) -> Vec<Rect>) -> Result<()> {
        for level in 0..self.desc.levels {
            for area in areas(self.first_level + level) {
                for layer in 0..self.desc.dimension.layers() {
                    let bytes = store.bytes(layer, self.first_level + level, area);
                    device.write_texture(self.texture, Region { layer, level, area }, &bytes)?;
                }
            }
        }
        Ok(())
    }
}

fn describe(store: &TextureStore, mipmapped: bool, limit: u32) -> (TextureDesc, u32) {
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
    (desc.with_levels(if mipmapped { size.mip_count() } else { 1 }), first_level)
}

/// Makes a target transparent.
pub(crate) fn clear(device: &mut Device, texture: TextureId) -> Result<()> {
    let mut graph = Graph::new();
    let target = graph.import("new target", texture);
    graph.add(Pass::new("clear").color(target, Load::Clear(Vec4::ZERO)));
    device.submit(&graph)
}
