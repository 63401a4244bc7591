//! The full-screen draws that come before and after a view's meshes.

use chiaro_core::Result;
use chiaro_core::gpu::{
    Address, Compare, Device, Dimension, DrawList, PipelineState, Sampler, Stencil, TargetLayout, TextureBinding,
    TextureId, TextureSource,
};
use chiaro_core::shader::Source;
use chiaro_postfx::{ScreenPasses, screen_composer};
use chiaro_scene::Viewpoint;
use glam::{Quat, Vec3, Vec4};

use crate::lighting::Filtered;
use crate::resources::DepthBuffers;
use crate::tiles::Crop;

/// Clears stencil, and colour and depth if asked, within a scissor; a pass can only clear everything.
pub(crate) fn wipe(
    device: &mut Device,
    screen: &mut ScreenPasses,
    targets: &TargetLayout,
    color: Option<Vec4>,
    depth: bool,
) -> Result<DrawList> {
    let (mut state, has_color) = (PipelineState::default(), !targets.colors.is_empty());
    (state.color_write, state.depth_test, state.stencil) =
        (color.is_some(), Compare::Always, (targets.depth == Some(DepthBuffers::FORMAT)).then(|| Stencil::write(0)));
    state.depth_write = depth;
    let (pipeline, _) = screen.pipeline(device, has_color, state, targets, || {
        let mut composer = screen_composer("chiaro::wipe")?;
        let source = "var<uniform> color: vec4f;\n@fragment fn fragment() -> @location(0) vec4f { return color; }";
        composer.add(&Source::new("chiaro::wipe", if has_color { source } else { "" }))?;
        composer.compile()
    })?;
    let color = color.unwrap_or_default();
    screen.draw(device, pipeline, if has_color { bytemuck::bytes_of(&color) } else { &[] }, &[])
}

/// A picture at infinity.
pub(super) struct Sky {
    pub picture: Picture,
    pub rotation: Quat,
    pub intensity: f32,
}

pub(super) enum Picture {
    Sharp(TextureId, Sampler),
    /// As a surface of this roughness would reflect it.
    Blurred(Filtered, f32),
}

fn without_depth() -> PipelineState {
    let mut state = PipelineState::default();
    (state.depth_test, state.depth_write) = (Compare::Always, false);
    state
}

pub(super) fn sky(
    device: &mut Device,
    screen: &mut ScreenPasses,
    targets: &TargetLayout,
    (view, crop): (&Viewpoint, Crop),
    sky: &Sky,
) -> Result<DrawList> {
    let (texture, mut sampler, side, blur) = match sky.picture {
        Picture::Sharp(texture, sampler) => (texture, sampler, 0, 0.0),
        Picture::Blurred(Filtered { texture, side }, blur) => (texture, Sampler::LINEAR, side, blur),
    };
    sampler.address = [Address::Repeat, Address::Clamp];
    let flags = [("CUBE", device.texture_desc(texture)?.dimension == Dimension::Cube), ("BLURRED", blur > 0.0)];
    let (pipeline, _) = screen.pipeline(device, flags, without_depth(), targets, || {
        let mut composer = screen_composer("chiaro::sky")?;
        composer.define_each(flags);
        composer.add(&Source::new("chiaro::octahedron", chiaro_light::OCTAHEDRON_WGSL))?;
        composer.add(&Source::new("chiaro::sky", include_str!("sky.wgsl")))?;
        composer.compile()
    })?;
    // An orthographic camera would see one point of the sky, so it gets the sky of the default camera.
    let camera = if view.camera().is_perspective() { *view.camera() } else { Default::default() };
    let (up, aspect, turn) =
        (camera.half_height_at(1.0), view.size().x / view.size().y, sky.rotation.inverse() * view.rotation());
    let [x, y, z] = [Vec3::X * up * aspect, Vec3::Y * up, Vec3::NEG_Z].map(|axis| (turn * axis).extend(0.0));
    let block = [
        x * crop.scale.x,
        y * crop.scale.y,
        z + x * crop.offset.x + y * crop.offset.y,
        Vec4::new(sky.intensity, side as f32, blur, 0.0),
    ];
    screen.draw(
        device,
        pipeline,
        bytemuck::cast_slice(&block),
        &[TextureBinding { source: TextureSource::Texture(texture), sampler }],
    )
}

/// Shows a shadow atlas.
pub(super) fn shadow_maps(
    device: &mut Device,
    screen: &mut ScreenPasses,
    targets: &TargetLayout,
    atlas: TextureId,
) -> Result<DrawList> {
    let (pipeline, _) = screen.pipeline(device, (), without_depth(), targets, || {
        let mut composer = screen_composer("chiaro::shadow_maps")?;
        composer.add(&Source::new("chiaro::shadow_maps", include_str!("shadow_maps.wgsl")))?;
        composer.compile()
    })?;
    screen.draw(
        device,
        pipeline,
        &[],
        &[TextureBinding { source: TextureSource::Texture(atlas), sampler: Sampler::NEAREST }],
    )
}
