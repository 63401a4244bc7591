//! What a render target keeps besides its colours, since the next view may build on it.

use chiaro_core::gpu::{Samples, TextureDesc, TextureId, TextureUsage};
use chiaro_core::texture::TextureStore;
use chiaro_core::{RenderTarget, ResourceId, Result, Size, WeakShared};
use rustc_hash::FxHashMap;

use super::{DEPTH_FORMAT, NearFarHistory};
use crate::gpu::{Gpu, OwnedTexture};

#[derive(Default)]
pub(crate) struct TargetStates(FxHashMap<ResourceId, TargetState>);

pub(crate) struct TargetState {
    target: WeakShared<TextureStore>,
    depth: Option<OwnedTexture>,
    /// Whether a view has been drawn into `depth`.
    pub holds_depth: bool,
    /// Whether a view has ever needed the depth of an earlier one. From then on it is always stored.
    pub keeps_depth: bool,
    pub near_far_history: NearFarHistory,
}

/// A target's depth and stencil buffer.
#[derive(Clone, Copy)]
pub(crate) struct DepthBuffer {
    pub texture: TextureId,
    /// Whether it holds nothing yet.
    pub is_blank: bool,
}

impl TargetStates {
    pub fn of(&mut self, target: &RenderTarget) -> &mut TargetState {
        let store = target.texture().store();
        self.0.entry(store.id()).or_insert_with(|| TargetState {
            target: store.downgrade(),
            depth: None,
            holds_depth: false,
            keeps_depth: false,
            near_far_history: NearFarHistory::default(),
        })
    }

    /// Lets go of the targets that have been dropped.
    pub fn sweep(&mut self) {
        self.0.retain(|_, state| state.target.is_alive());
    }
}

impl TargetState {
    pub fn depth_buffer(&mut self, gpu: &mut Gpu, size: Size, samples: Samples) -> Result<DepthBuffer> {
        let desc =
            TextureDesc::target(size, DEPTH_FORMAT).with_usage(TextureUsage::AttachmentOnly).with_samples(samples);
        self.holds_depth &= self.depth.as_ref().is_some_and(|depth| depth.desc() == desc);
        Ok(DepthBuffer { texture: gpu.texture_in(&mut self.depth, desc)?, is_blank: !self.holds_depth })
    }
}
