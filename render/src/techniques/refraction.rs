//! Screen-space refraction. Surfaces that let light through look into a backdrop: an image of the rest of the scene,
//! whose mip levels are blurred for rough glass.

use std::rc::Rc;

use chiaro_core::Size;
use chiaro_core::gpu::{
    Attachment, GraphTexture, Load, Pass, PipelineState, Sampler, Samples, TargetLayout, TextureBinding, TextureDesc,
    TextureSource, TextureUsage,
};
use glam::Vec4;

use super::lighting::{Lighting, LitMeshes};
use super::sky;
use crate::frame::{DEPTH_FORMAT, Frame, LIGHT_FORMAT, PreparedView, ScreenShader, background_color};
use crate::list::{MeshList, PassInput, PassInputs, Transmission};
use crate::{RenderError, Result};

#[derive(Default)]
struct Cache(MeshList);

/// Returns the backdrop.
pub(super) fn add_passes(
    frame: &mut Frame<'_>,
    view: &PreparedView,
    lighting: &Lighting,
    meshes: &LitMeshes,
    inputs: &PassInputs,
) -> Result<Option<GraphTexture>> {
    if !meshes.draws.needs(PassInput::Backdrop) {
        return Ok(None);
    }
    if let Some(tile) = view.tile {
        let limit = frame.context.gpu.device.info().limits.texture_side;
        return Err(RenderError::NotTileable { what: "a material with transmission".into(), size: tile.whole, limit });
    }
    let size = view.params.viewport.size();
    let sharp = add_scene_pass(frame, lighting, meshes, inputs, size)?;
    add_blur_passes(frame, sharp, size).map(Some)
}

/// Draws all that lets no light through.
fn add_scene_pass(
    frame: &mut Frame<'_>,
    lighting: &Lighting,
    meshes: &LitMeshes,
    inputs: &PassInputs,
    size: Size,
) -> Result<GraphTexture> {
    let mut request = meshes.request.clone();
    request.targets =
        Rc::new(TargetLayout { colors: vec![LIGHT_FORMAT], depth: Some(DEPTH_FORMAT), samples: Samples::One });
    // The backdrop has the background in it from the start.
    request.purpose = request.purpose.map_lights(|lights| lights.with_fog_to_background(false));
    request.view.viewport = size.into();
    request.bindings.transmission = Transmission::LeftOut;
    let sky = sky::draw(frame, lighting, &request)?;
    let draws = frame.caches.of_view::<Cache>().borrow_mut().0.update(&mut frame.context, request)?;

    let color = frame.graph.transient("behind glass", TextureDesc::target(size, LIGHT_FORMAT));
    let depth = TextureDesc::target(size, DEPTH_FORMAT).with_usage(TextureUsage::AttachmentOnly);
    let depth = frame.graph.transient("depth", depth);
    let pass = lighting
        .read_by(draws.new_pass("backdrop", inputs), &mut frame.graph)
        .color(color, Load::Clear(background_color(frame.context.scene.background())))
        .depth(depth, Load::Clear(1.0));
    frame.graph.add(sky.into_iter().chain([draws.opaque, draws.blended]).fold(pass, Pass::draw));
    Ok(color)
}

/// A pass cannot read one level of a texture and write another, so each level is also written to a texture of its own.
fn add_blur_passes(frame: &mut Frame<'_>, sharp: GraphTexture, size: Size) -> Result<GraphTexture> {
    let backdrop =
        frame.graph.transient("backdrop", TextureDesc::target(size, LIGHT_FORMAT).with_levels(size.mip_count()));
    let targets = TargetLayout { colors: vec![LIGHT_FORMAT; 2], depth: None, samples: Samples::One };
    let source = TextureBinding { source: TextureSource::Input(0), sampler: Sampler::LINEAR };
    let mut sharper = sharp;
    for level in 0..size.mip_count() {
        let shader = ScreenShader {
            name: "chiaro::refraction",
            sources: &[include_str!("refraction.wgsl")],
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
