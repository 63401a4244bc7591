//! Puts a camera and lights around a model.

use std::path::Path;

use chiaro::assets::Summary;
use chiaro::prelude::*;

use crate::args::{Drawing, Surroundings};
use crate::error::Failure;

/// A model with a camera. The key light turns with the camera, so every side is seen well lit.
pub struct Stage {
    pub scene: Scene,
    pub camera: NodeId,
    /// Of the model. Never a single point, so that there is always a size to fit.
    pub bounds: Aabb,
    /// Of the model and the ground.
    pub reach: Aabb,
}

impl Stage {
    pub fn new(mut scene: Scene, model: &Path, options: &Drawing, background: Color) -> Result<Self, Failure> {
        let bounds = Some(Summary::of(&scene).bounds).filter(|bounds| !bounds.is_empty());
        let bounds = bounds.ok_or_else(|| Failure::Empty(model.into()))?;
        let padding = if bounds.size() == Vec3::ZERO { bounds.min.length().max(1.0) / 2.0 } else { 0.0 };
        let bounds = Aabb::new(bounds.min - padding, bounds.max + padding);
        options.effects.iter().try_for_each(|effect| effect.prepare(&mut scene, bounds.size().length()))?;
        scene.set_background(if options.skybox { Background::Environment { blur: 0.0 } } else { background.into() });
        let camera = scene.add(Camera::perspective(options.fov));
        match &options.environment {
            Surroundings::Studio => {
                scene.set_environment(Environment::studio().intensity(0.7));
                let key = DirectionalLight::new(Color::WHITE).intensity(0.6).shining(vec3(0.5, -0.55, -0.65));
                scene.add_child(camera, key).map_err(chiaro::Error::from)?;
            }
            Surroundings::Panorama(path) => {
                scene.set_environment(Environment::load(path).map_err(chiaro::Error::from)?)
            }
            Surroundings::None if options.skybox => {
                return Err(Failure::Usage("--skybox shows the environment, but --environment is none"));
            }
            Surroundings::None => {}
        }

        let lights: Vec<_> = scene.iter().filter(|(_, node)| node.light().is_some()).map(|(id, _)| id).collect();
        let has_shadows = options.shadows || options.ground || options.effects.iter().any(|it| it.needs_shadows());
        if lights.is_empty() && (has_shadows || options.environment == Surroundings::None) {
            eprintln!(
                "warning: {} has no lights of its own, and only `--environment studio` adds one",
                model.display()
            );
        }
        for id in lights.into_iter().filter(|_| has_shadows) {
            scene[id].light_mut().into_iter().for_each(|light| light.shadows = Some(Shadows::default()));
        }
        let mut reach = bounds;
        if options.ground {
            let (side, middle) = (6.0 * bounds.size().max_element(), bounds.center());
            let floor = middle.with_y(bounds.min.y - side * 1e-4);
            scene.add(Mesh::new(Plane::new(side, side), ShadowCatcher::new(Color::BLACK)).at(floor));
            let half = vec3(side, 0.0, side) / 2.0;
            reach = Aabb::new(floor - half, (floor + half).with_y(bounds.max.y));
        }
        Ok(Self { scene, camera, bounds, reach })
    }

    /// The direction from the model to a camera that shows it well: a three-quarter view, or a flat model face on.
    fn best_side(&self) -> Vec3 {
        let size = self.bounds.size();
        match size.to_array().map(|side| side < size.max_element() * 0.02) {
            [_, _, true] => Vec3::Z,
            [true, _, _] => Vec3::X,
            [_, true, _] => vec3(0.0, 0.8, 0.6),
            _ => vec3(0.42, 0.3, 0.86).normalize(),
        }
    }

    /// Places the camera, choosing what is not given so that the model fills the picture, and fits its clip planes.
    pub fn aim(&mut self, eye: Option<Vec3>, target: Option<Vec3>, aspect: f32) {
        let (bounds, target) = (self.bounds, target.unwrap_or(self.bounds.center()));
        let side = eye.and_then(|eye| (eye - target).try_normalize()).unwrap_or_else(|| self.best_side());
        self.scene.set_direction(self.camera, -side);
        let node = &mut self.scene[self.camera];
        let (rotation, mut camera) = (node.rotation(), node.camera().copied().unwrap_or_default());
        let reach = (bounds.max - target).max(target - bounds.min);
        let eye = eye.unwrap_or_else(|| {
            target + side * camera.fit(&Aabb::new(target - reach, target + reach), rotation, aspect)
        });
        camera.fit_clip(&self.reach, eye, -side);
        *node = camera.at(eye).rotated(rotation);
    }
}
