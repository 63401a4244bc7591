//! A panorama or cube map at infinity, as the background.

use chiaro_core::Texture;
use chiaro_core::gpu::{Address, Dimension, DrawList, Sampler, TextureBinding, TextureId, TextureSource};
use chiaro_scene::{Background, Camera, Scene};
use glam::{Quat, Vec3, Vec4};

use super::lighting::Lighting;
use crate::frame::{Frame, ScreenShader, without_depth};
use crate::list::{Context, Request, ViewParams};
use crate::{Clear, Result};

struct Sky {
    texture: TextureId,
    sampler: Sampler,
    rotation: Quat,
    intensity: f32,
    /// If it is blurred: the roughness of a surface that would reflect it so, and the side of its prefiltered tile.
    blur: Option<(f32, u32)>,
}

/// Whether a view that clears so shows a sky behind this scene.
pub(super) fn is_shown(scene: &Scene, clear: Clear) -> bool {
    clear == Clear::All && matches!(scene.background(), Background::Sky(_) | Background::Environment { .. })
}

/// The draw of the scene's background, unless that is a colour.
pub(super) fn draw(frame: &mut Frame<'_>, lighting: &Lighting, request: &Request) -> Result<Option<DrawList>> {
    let Some(mut sky) = sky_of(&mut frame.context, lighting)? else { return Ok(None) };
    sky.sampler.address = [Address::Repeat, Address::Clamp];
    let is_cube = frame.context.gpu.device.texture_desc(sky.texture)?.dimension == Dimension::Cube;
    let shader = ScreenShader {
        name: "chiaro::sky",
        sources: &[chiaro_light::OCTAHEDRON_WGSL, include_str!("sky.wgsl")],
        flags: &[("CUBE", is_cube), ("BLURRED", sky.blur.is_some())],
        state: without_depth(),
    };
    let [across, up, ahead] = to_direction(&request.view, sky.rotation);
    let (roughness, side) = sky.blur.unwrap_or_default();
    let uniforms = [across, up, ahead, Vec4::new(sky.intensity, side as f32, roughness, 0.0)];
    let texture = TextureBinding { source: TextureSource::Texture(sky.texture), sampler: sky.sampler };
    Ok(Some(frame.screen_draw(&shader, &request.targets, &uniforms, &[texture])?))
}

fn sky_of(context: &mut Context<'_>, lighting: &Lighting) -> Result<Option<Sky>> {
    let scene = context.scene;
    let mut sharp = |texture: &Texture| -> Result<Sky> {
        Ok(Sky {
            texture: context.resources.textures.prepare(context.gpu, texture)?,
            sampler: texture.sampling().sampler(),
            rotation: Quat::IDENTITY,
            intensity: 1.0,
            blur: None,
        })
    };
    Ok(match (scene.background(), scene.environment().zip(lighting.environment)) {
        (Background::Sky(texture), _) => Some(sharp(texture)?),
        (&Background::Environment { blur }, Some((environment, prefiltered))) => {
            let rotation = environment.rotation.normalize();
            let intensity = environment.intensity;
            Some(if blur > 0.0 {
                let blur = Some((blur.min(1.0), prefiltered.side));
                Sky { texture: prefiltered.texture, sampler: Sampler::LINEAR, rotation, intensity, blur }
            } else {
                Sky { rotation, intensity, ..sharp(&environment.data().read().texture)? }
            })
        }
        _ => None,
    })
}

/// The columns of the matrix from a place in the viewport, in −1..1, to a direction in the sky's texture.
fn to_direction(view: &ViewParams, sky_rotation: Quat) -> [Vec4; 3] {
    let ViewParams { viewpoint, crop, .. } = view;
    // An orthographic camera would see one point of the sky, so it gets the sky of the default camera.
    let camera = if viewpoint.camera().is_perspective() { *viewpoint.camera() } else { Camera::default() };
    let half_height = camera.half_height_at(1.0);
    let aspect = viewpoint.size().x / viewpoint.size().y;
    let turn = sky_rotation.inverse() * viewpoint.rotation();
    let axes = [Vec3::X * half_height * aspect, Vec3::Y * half_height, Vec3::NEG_Z];
    let [across, up, ahead] = axes.map(|axis| (turn * axis).extend(0.0));
    [across * crop.scale.x, up * crop.scale.y, ahead + across * crop.offset.x + up * crop.offset.y]
}
