//! Spares a frame the storing of its multisampled depth.
//!
//! A later view may mix with a view's depth, but most frames have none that does, and on a tiling GPU storing that
//! depth costs more than drawing it. So it is discarded, and the draws are kept. If another view then comes that does
//! not clear all depth, they are drawn again into the frame's depth buffer, and later frames store theirs.

use chiaro_core::gpu::{Dimension, Graph, Load, TextureDesc, TextureUsage};
use glam::Vec4;

use super::SceneRenderer;
use crate::Result;
use crate::frame::Plan;
use crate::list::{Draws, PassInputs};
use crate::resources::Placeholder;

pub(super) struct DiscardedDepth {
    pub plan: Plan,
    pub draws: Draws,
}

impl SceneRenderer {
    /// It must run before anything else is drawn or freed, since that could change what the draws read.
    pub(super) fn restore_discarded_depth(&mut self) -> Result<()> {
        let Some(DiscardedDepth { plan, draws }) = self.discarded_depth.take() else { return Ok(()) };
        let image = plan.output.picture;
        let state = self.targets.of(&self.frame_target);
        state.keeps_depth = true;
        let depth = state.depth_buffer(&mut self.gpu, image.size, plan.samples)?;

        // The pipelines need a colour attachment and their inputs, though only depth and stencil are wanted.
        let mut graph = Graph::new();
        let color = TextureDesc::target(image.size, image.format).with_usage(TextureUsage::AttachmentOnly);
        let color = graph.transient("samples", color.with_samples(plan.samples));
        let white = self.resources.textures.placeholder(&mut self.gpu, Dimension::Flat, Placeholder::White)?;
        let inputs = PassInputs::all(graph.import("placeholder", white));
        let pass = draws
            .new_pass("restore depth", &inputs)
            .color(color, Load::Clear(Vec4::ZERO))
            .depth(graph.import("depth", depth.texture), Load::Clear(1.0));
        graph.add(pass.draw(&draws.opaque).draw(&draws.blended).draw(&draws.over_translucent));
        self.gpu.submit(&graph)?;
        state.holds_depth = true;
        Ok(())
    }
}
