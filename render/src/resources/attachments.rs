use chiaro_core::gpu::{Device, Format, Samples, TextureDesc, TextureId, TextureUsage};
use chiaro_core::texture::TextureStore;
use chiaro_core::{RenderTarget, ResourceId, Result, Size, WeakShared};
use rustc_hash::FxHashMap;

/// The depth and stencil buffer of each target. It outlives a view, since the next view may build on it.
#[derive(Default)]
pub(crate) struct DepthBuffers(FxHashMap<ResourceId, Entry>);

struct Entry {
    target: WeakShared<TextureStore>,
    texture: TextureId,
    desc: TextureDesc,
}

impl DepthBuffers {
    /// Always with stencil, so that a material that needs it changes no other pipeline.
    pub const FORMAT: Format = Format::Depth24Stencil8;

    /// A target's buffer, and whether it is new and so holds nothing yet.
    pub fn get(
        &mut self,
        device: &mut Device,
        target: &RenderTarget,
        size: Size,
        samples: Samples,
    ) -> Result<(TextureId, bool)> {
        let desc =
            TextureDesc::target(size, Self::FORMAT).with_usage(TextureUsage::AttachmentOnly).with_samples(samples);
        let store = target.texture().store();
        if let Some(entry) = self.0.get(&store.id()).filter(|entry| entry.desc == desc) {
            return Ok((entry.texture, false));
        }
        self.0.remove(&store.id()).inspect(|outdated| device.destroy_texture(outdated.texture));
        let texture = device.create_texture(desc)?;
        self.0.insert(store.id(), Entry { target: store.downgrade(), texture, desc });
        Ok((texture, true))
    }

    pub fn sweep(&mut self, device: &mut Device) {
        self.0
            .extract_if(|_, entry| !entry.target.is_alive())
            .for_each(|(_, entry)| device.destroy_texture(entry.texture));
    }
}
