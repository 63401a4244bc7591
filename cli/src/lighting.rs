//! The light on a model: its own lamps, the environment and the key light.

use std::path::Path;

use chiaro::geometry::Topology;
use chiaro::prelude::*;

use crate::args::Drawing;
use crate::error::Failure;
use crate::terminal::shown;
use crate::values::Surroundings;

impl Drawing {
    pub fn environment(&self) -> Result<Option<Environment>, Failure> {
        Ok(match &self.environment {
            Surroundings::Studio => Some(Environment::studio().intensity(0.7)),
            Surroundings::Panorama(path) => Some(Environment::load(path).map_err(chiaro::Error::from)?),
            Surroundings::None if self.skybox => {
                return Err(Failure::Usage("--skybox shows the environment, but --environment is none"));
            }
            Surroundings::None => None,
        })
    }
}

/// A file's own lamps, dimmed if they are in real candela and would burn the model white. Lowering the exposure in their
/// place would also put out the environment, unlit colours and emission.
pub struct Lamps {
    ids: Vec<NodeId>,
    factor: f32,
}

impl Lamps {
    pub fn of(scene: &mut Scene, may_dim: bool) -> Self {
        let factor = if may_dim { scene.suggested_exposure() } else { 1.0 };
        let ids = if factor < 1.0 { lights(scene) } else { Vec::new() };
        for &id in &ids {
            if let Some(light) = scene[id].light_mut() {
                light.intensity *= factor;
            }
        }
        Self { ids, factor }
    }

    /// Lets an animation change the scene, and dims the intensities that it sets.
    pub fn animate(&self, scene: &mut Scene, change: impl FnOnce(&mut Scene)) {
        let intensity = |scene: &Scene, id: NodeId| scene[id].light().map(|light| light.intensity);
        let before: Vec<_> = self.ids.iter().map(|&id| intensity(scene, id)).collect();
        change(scene);
        for (&id, before) in self.ids.iter().zip(before) {
            if intensity(scene, id) != before
                && let Some(light) = scene[id].light_mut()
            {
                light.intensity *= self.factor;
            }
        }
    }
}

fn lights(scene: &Scene) -> Vec<NodeId> {
    scene.iter().filter(|(_, node)| node.light().is_some()).map(|(id, _)| id).collect()
}

/// Adds the environment, the key light and shadows. The key light turns with the camera, so every side is seen well lit.
/// Returns a warning if the options need a light and there is none.
pub fn add(
    scene: &mut Scene,
    camera: NodeId,
    name: &Path,
    options: &Drawing,
    environment: Option<Environment>,
) -> chiaro::Result<Option<String>> {
    let is_studio = options.environment == Surroundings::Studio;
    let has_shadows = options.shadows || options.ground || options.effects.iter().any(|effect| effect.needs_shadows());
    // A scene that brings its own environment has been lit already, and needs no studio.
    if !is_studio || scene.environment().is_none() {
        scene.set_environment(environment);
        if is_studio {
            let key = DirectionalLight::new(Color::WHITE).intensity(0.6);
            let key = if has_shadows { key.shadows_with(Shadows::default().edge(ShadowEdge::Soft(0.04))) } else { key };
            scene.add_child(camera, key.shining(vec3(0.5, -0.55, -0.65)).named("key light"))?;
        }
    }
    let lights = lights(scene);
    for &id in &lights {
        if has_shadows && let Some(light) = scene[id].light_mut() {
            light.shadows.get_or_insert_default();
        }
    }
    let lacks_light = lights.is_empty() && (has_shadows || options.environment == Surroundings::None);
    Ok(lacks_light.then(|| {
        format!("warning: {} has no lights of its own, and only `--environment studio` adds one", shown(name))
    }))
}

/// Eye-dome lighting, if the model is mostly points that have neither normals nor colours to show its shape. Colours
/// that vary are left as they are stored.
pub fn for_bare_points(scene: &Scene, options: &Drawing, size: Size) -> Option<Effect> {
    /// A larger picture may have to be drawn in tiles, which the effect cannot do.
    const LARGEST_SIDE: u32 = 8192;

    let is_huge = size.width.max(size.height).saturating_mul(options.supersample) > LARGEST_SIDE;
    let effect = Effect::eye_dome_lighting();
    let is_asked_for = options.effects.iter().any(|request| request.effect().name() == effect.name());
    if is_asked_for || is_huge || options.environment == Surroundings::None {
        return None;
    }
    let mut bare = 0;
    let mut others = 0;
    for mesh in scene.shown().filter_map(|(id, _)| scene[id].mesh()) {
        let data = mesh.geometry.data();
        let has_colors = || data.colors().is_some_and(|colors| colors.iter().any(|color| *color != colors[0]));
        if data.topology() == Topology::Points && data.normals().is_none() && !has_colors() {
            bare += data.corner_count();
        } else {
            others += data.corner_count();
        }
    }
    (bare > others).then_some(effect)
}
