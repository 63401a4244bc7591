//! The full-screen draws that come before a view's meshes.

use chiaro_core::gpu::{
    Compare, Device, Dimension, DrawList, PipelineState, Stencil, TargetLayout, TextureBinding, TextureId,
    TextureSource,
};
use chiaro_core::shader::Source;
use chiaro_core::{Result, Texture};
use chiaro_postfx::{ScreenPasses, screen_composer};
use chiaro_scene::Viewpoint;
use glam::{Vec3, Vec4};

/// Clears depth and stencil, and colour if one is given, within a scissor; a pass can only clear everything.
pub(super) fn wipe(
    device: &mut Device,
    screen: &mut ScreenPasses,
    targets: &TargetLayout,
    color: Option<Vec4>,
) -> Result<DrawList> {
    let mut state = PipelineState::default();
    (state.color_write, state.depth_test, state.stencil) = (color.is_some(), Compare::Always, Some(Stencil::write(0)));
    let (pipeline, _) = screen.pipeline(device, (), state, targets, || {
        let mut composer = screen_composer("chiaro::wipe")?;
        let source = "var<uniform> color: vec4f;\n@fragment fn fragment() -> @location(0) vec4f { return color; }";
        composer.add(&Source::new("chiaro::wipe", source))?;
        composer.compile()
    })?;
    screen.draw(device, pipeline, bytemuck::bytes_of(&color.unwrap_or_default()), &[])
}

pub(super) fn sky(
    device: &mut Device,
    screen: &mut ScreenPasses,
    targets: &TargetLayout,
    view: &Viewpoint,
    sky: &Texture,
    texture: TextureId,
) -> Result<DrawList> {
    let mut state = PipelineState::default();
    (state.depth_test, state.depth_write) = (Compare::Always, false);
    let is_cube = sky.dimension() == Dimension::Cube;
    let (pipeline, _) = screen.pipeline(device, is_cube, state, targets, || {
        let mut composer = screen_composer("chiaro::sky")?;
        composer.define_each([("CUBE", is_cube)]);
        composer.add(&Source::new("chiaro::sky", include_str!("sky.wgsl")))?;
        composer.compile()
    })?;
    // An orthographic camera would see one point of the sky, so it gets the sky of the default camera.
    let camera = if view.camera().is_perspective() { *view.camera() } else { Default::default() };
    let (up, aspect) = (camera.half_height_at(1.0), view.size().x / view.size().y);
    let axes = [Vec3::X * up * aspect, Vec3::Y * up, Vec3::NEG_Z].map(|axis| (view.rotation() * axis).extend(0.0));
    let mut sampler = sky.sampling().sampler();
    sampler.address = [chiaro_core::gpu::Address::Repeat, chiaro_core::gpu::Address::Clamp];
    screen.draw(
        device,
        pipeline,
        bytemuck::cast_slice(&axes),
        &[TextureBinding { source: TextureSource::Texture(texture), sampler }],
    )
}
