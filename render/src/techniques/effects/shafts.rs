//! Light shafts. A march along each ray adds up the light that a haze scatters to the eye, through the shadow maps.

use chiaro_core::Result;
use chiaro_core::gpu::GraphTexture;
use chiaro_light::{LightKind, LightSet, Shadows};
use chiaro_postfx::{Haze, Host, SceneInput};
use glam::Vec4;

use super::EffectHost;
use super::derived::Derivation;

/// No more are listed in a shader's block.
const MOST_LIGHTS: usize = 16;

pub(super) fn add_pass(host: &mut EffectHost<'_, '_>, haze: Haze) -> Result<GraphTexture> {
    let viewpoint = host.view.viewpoint();
    let context = &host.frame.context;
    let beams = context.lights(viewpoint.layers()).filter_map(|(index, light)| {
        let first_map = host.lighting.shadows.as_ref()?.first_map_of(index)?;
        matches!(light.kind, LightKind::Directional | LightKind::Spot(_)).then_some((index, light, first_map))
    });
    let mut lights = LightSet::default();
    lights.begin(viewpoint.for_lights(), None);
    for (index, light, first_map) in beams.take(MOST_LIGHTS) {
        // A march takes many samples anyway, so each needs no soft edge of its own.
        let mut light = light.clone();
        light.shadows = Some(Shadows::default());
        lights.add(&light, context.tracker.world(index), Some(first_map));
    }
    let mut block = Vec::new();
    let features =
        lights.finish(&mut block, &mut Vec::new()).with_tinted_shadows(host.lighting.shadow_tints().is_some());

    let anisotropy = haze.anisotropy.clamp(-0.99, 0.99);
    let job = &[Vec4::new(haze.density.max(0.0), anisotropy, haze.reach.max(0.0), viewpoint.camera().far)];
    let inputs = &[("surfaces", host.scene_input(SceneInput::Surfaces)?)];
    Derivation { flag: "SCATTERED", job, inputs, table: None, lights: Some((features, &block)) }.add_pass(host)
}
