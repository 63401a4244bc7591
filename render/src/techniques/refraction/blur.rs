//! Makes the mip levels of a backdrop.

use chiaro_core::Size;
use chiaro_core::gpu::{
    Attachment, GraphTexture, Load, Pass, PipelineState, Sampler, Samples, TargetLayout, TextureBinding, TextureDesc,
    TextureSource,
};
use glam::Vec4;

use crate::Result;
use crate::frame::{Frame, LIGHT_FORMAT, ScreenShader};

/// A pass cannot read one level of a texture and write another, so each level is also written to a texture of its own.
pub(super) fn add_passes(frame: &mut Frame<'_>, sharp: GraphTexture, size: Size) -> Result<GraphTexture> {
    let backdrop =
        frame.graph.transient("backdrop", TextureDesc::target(size, LIGHT_FORMAT).with_levels(size.mip_count()));
    let targets = TargetLayout { colors: vec![LIGHT_FORMAT; 2], depth: None, samples: Samples::One };
    let source = TextureBinding { source: TextureSource::Input(0), sampler: Sampler::LINEAR };
    let mut sharper = sharp;
    for level in 0..size.mip_count() {
        let shader = ScreenShader {
            name: "chiaro::refraction",
            sources: &[include_str!("blur.wgsl")],
            flags: &[("HALVES", level > 0)],
            state: PipelineState::default(),
        };
        let draws = frame.screen_draw(&shader, &targets, &[], &[source])?;
        let copy = frame.graph.transient("level", TextureDesc::target(size.mip(level), LIGHT_FORMAT));
        let pass = Pass::new("blur backdrop")
            .color(Attachment { texture: backdrop, layer: 0, level }, Load::Clear(Vec4::ZERO))
            .color(copy, Load::Clear(Vec4::ZERO));
        frame.graph.add(pass.read(sharper).draw(draws));
        sharper = copy;
    }
    Ok(backdrop)
}
