//! Blurs a panorama or a cube map for each roughness, into the octahedral tiles that `indirect.wgsl` reads.

use chiaro_core::gpu::{
    Address, Attachment, Dimension, DrawList, GraphTexture, Load, Pass, PipelineState, Sampler, Section, TargetLayout,
    TextureBinding, TextureDesc, TextureSource,
};
use chiaro_core::texture::Filter;
use chiaro_core::{Rect, Result};
use chiaro_light::Spark;
use glam::Vec4;

use super::lighting::Prefiltered;
use crate::frame::{Frame, LIGHT_FORMAT, ScreenShader};

/// The side of the last level of a tile.
const COARSEST_SIDE: u32 = 16;

/// A texture of `count` tiles, one below the other.
pub(super) fn tiles_desc(side: u32, count: u32) -> TextureDesc {
    TextureDesc::target((side * 3 / 2, side * count), LIGHT_FORMAT)
}

/// Light from every direction, as [`EnvironmentData`](chiaro_light::EnvironmentData) describes it.
pub(super) struct Radiance<'a> {
    pub texture: GraphTexture,
    pub dimension: Dimension,
    pub level: u32,
    pub ceiling: f32,
    pub sparks: &'a [Spark],
}

#[derive(Clone, Copy, PartialEq)]
enum Step {
    /// From the source to one level of an octahedral square.
    Unfold,
    /// From that square to one level of the tile.
    Blur,
}

/// Fills one tile.
pub(super) fn add_passes(frame: &mut Frame<'_>, radiance: &Radiance<'_>, target: Prefiltered, tile: u32) -> Result<()> {
    let side = target.side;
    let last_level = (side / COARSEST_SIDE).ilog2();
    let desc = TextureDesc::target((side, side), LIGHT_FORMAT).with_levels(last_level + 1);
    let square = frame.graph.transient("octahedron", desc);
    for level in 0..=last_level {
        let samples_across = 2 << level;
        let job = Vec4::new((side >> level) as f32, samples_across as f32, 0.0, 0.0);
        let draws = draw(frame, Step::Unfold, radiance, job)?;
        let attachment = Attachment { texture: square, layer: 0, level };
        frame
            .graph
            .add(Pass::new("unfold").color(attachment, Load::Clear(Vec4::ZERO)).read(radiance.texture).draw(draws));
    }

    let mut pass = Pass::new("blur").color(frame.graph.import("filtered", target.texture), Load::Keep).read(square);
    for level in 0..=last_level {
        let width = side >> level;
        let roughness = 1.0 - (1.0 - level as f32 / last_level as f32).sqrt();
        let samples = if level == 0 { 1 } else { (12 * 3_u32.pow(level)).min(1024) };
        let draws = draw(frame, Step::Blur, radiance, Vec4::new(width as f32, samples as f32, roughness, side as f32))?;
        // The sharpest level is on the left, and the others are stacked to its right.
        let (x, y) = if level == 0 { (0, 0) } else { (side, side - 2 * width) };
        pass = pass.draw(Section::from(draws).viewport(Rect::new(x, y + tile * side, width, width)));
    }
    frame.graph.add(pass);
    Ok(())
}

/// `job` is the first four members of `Job` in the shader.
fn draw(frame: &mut Frame<'_>, step: Step, radiance: &Radiance<'_>, job: Vec4) -> Result<DrawList> {
    let shader = ScreenShader {
        name: "chiaro::prefilter",
        sources: &[chiaro_light::OCTAHEDRON_WGSL, include_str!("prefilter.wgsl")],
        flags: &[("BLUR", step == Step::Blur), ("CUBE", step == Step::Unfold && radiance.dimension == Dimension::Cube)],
        state: PipelineState::default(),
    };
    let mut uniforms = vec![job, Vec4::new(radiance.level as f32, radiance.ceiling, radiance.sparks.len() as f32, 0.0)];
    uniforms.extend(radiance.sparks.iter().flat_map(|spark| [spark.direction.extend(0.0), spark.power.extend(0.0)]));
    let mut sampler = Sampler::LINEAR;
    sampler.mip = Some(Filter::Linear);
    if step == Step::Unfold {
        sampler.address[0] = Address::Repeat;
    }
    let source = TextureBinding { source: TextureSource::Input(0), sampler };
    frame.screen_draw(&shader, &TargetLayout::color(LIGHT_FORMAT), &uniforms, &[source])
}
