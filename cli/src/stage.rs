//! Puts a camera and lights around a model.

use std::path::Path;

use chiaro::assets::Summary;
use chiaro::prelude::*;

use crate::args::Drawing;
use crate::error::Failure;
use crate::loading::{Loaded, choose};
use crate::values::Surroundings;

/// At how many moments an animation is measured.
const MEASURED_POSES: u8 = 12;

/// A model with a camera. The key light turns with the camera, so every side is seen well lit.
pub struct Stage {
    pub scene: Scene,
    pub camera: NodeId,
    pub effects: Vec<Effect>,
    /// Of the model. Never a single point, so that there is always a size to fit.
    pub bounds: Aabb,
    /// Of the model and the ground.
    pub reach: Aabb,
    pub warnings: Vec<String>,
}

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

/// A box around a model as it stands, and all through some of its animations.
fn measure(scene: &Scene, animations: &[Animation]) -> Aabb {
    let through = |animation: &Animation| {
        let mut moving = scene.clone();
        (0..=MEASURED_POSES).fold(Aabb::EMPTY, |all, step| {
            animation.apply(&mut moving, animation.duration() * f32::from(step) / f32::from(MEASURED_POSES));
            all.union(&moving.bounds())
        })
    };
    animations.iter().map(through).fold(Summary::of(scene).bounds, |all, one| all.union(&one))
}

impl Stage {
    /// It has room for the animations that will be `played`.
    pub fn new(
        model: Loaded,
        name: &Path,
        options: &Drawing,
        background: Color,
        environment: Option<Environment>,
        played: &[Animation],
    ) -> Result<Self, Failure> {
        let Loaded { mut scene, mut effects, subject, mut warnings, .. } = model;
        effects.extend(options.effects.iter().map(crate::effect::Request::effect));
        let bounds = Some(measure(&scene, played)).filter(|bounds| !bounds.is_empty());
        let bounds =
            bounds.ok_or_else(|| Failure::Model { model: name.into(), cause: "it has nothing to draw".into() })?;
        let padding = if bounds.size() == Vec3::ZERO { bounds.min.length().max(1.0) / 2.0 } else { 0.0 };
        let bounds = Aabb::new(bounds.min - padding, bounds.max + padding);
        options.effects.iter().try_for_each(|effect| effect.prepare(&mut scene, bounds.size().length()))?;
        scene.set_background(if options.skybox { Background::Environment { blur: 0.0 } } else { background.into() });
        // A scene that brings its own environment has been lit already, and needs no studio.
        let is_lit = scene.environment().is_some() && options.environment == Surroundings::Studio;
        if !is_lit {
            scene.set_environment(environment);
        }
        let camera = scene.add(Camera::perspective(options.fov));
        let has_shadows = options.shadows || options.ground || options.effects.iter().any(|it| it.needs_shadows());
        if options.environment == Surroundings::Studio && !is_lit {
            let key = DirectionalLight::new(Color::WHITE).intensity(0.6);
            let key = if has_shadows { key.shadows_with(Shadows::default().edge(ShadowEdge::Soft(0.04))) } else { key };
            scene
                .add_child(camera, key.shining(vec3(0.5, -0.55, -0.65)).named("key light"))
                .map_err(chiaro::Error::from)?;
        }
        let lights: Vec<_> = scene.iter().filter(|(_, node)| node.light().is_some()).map(|(id, _)| id).collect();
        if lights.is_empty() && (has_shadows || options.environment == Surroundings::None) {
            warnings.push(format!(
                "warning: {} has no lights of its own, and only `--environment studio` adds one",
                crate::terminal::shown(name)
            ));
        }
        for id in lights.into_iter().filter(|_| has_shadows) {
            scene[id].light_mut().into_iter().for_each(|light| _ = light.shadows.get_or_insert_default());
        }
        let mut reach = bounds;
        if options.ground {
            let (side, middle) = (6.0 * bounds.size().max_element(), bounds.center());
            let floor = middle.with_y(bounds.min.y - side * 1e-4);
            scene.add(Mesh::new(Plane::new(side, side), ShadowCatcher::new(Color::BLACK)).at(floor).named("ground"));
            let half = vec3(side, 0.0, side) / 2.0;
            reach = Aabb::new(floor - half, (floor + half).with_y(bounds.max.y));
        }
        Ok(Self { scene, camera, effects, bounds: subject.unwrap_or(bounds), reach, warnings })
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

    /// A place from which the model fills the picture, and stays in it through so many steps around it.
    pub fn best_eye(&self, target: Vec3, aspect: f32, steps: u32) -> Vec3 {
        let (side, reach) = (self.best_side(), (self.bounds.max - target).max(target - self.bounds.min));
        let (mut camera, first) =
            (self.scene[self.camera].camera().copied().unwrap_or_default(), Group.shining(-side).rotation());
        let turns = (0..steps).map(|step| Quat::from_rotation_y(step as f32 / steps as f32 * std::f32::consts::TAU));
        target
            + side
                * turns
                    .map(|turn| camera.fit_distance(&Aabb::new(target - reach, target + reach), turn * first, aspect))
                    .fold(0.0, f32::max)
    }

    /// Places the camera, and fits its clip planes.
    pub fn aim(&mut self, eye: Vec3, target: Vec3) {
        let forward = (target - eye).try_normalize().unwrap_or_else(|| -self.best_side());
        let node = &mut self.scene[self.camera];
        let mut camera = node.camera().copied().unwrap_or_default();
        camera.fit_clip(&self.reach, eye, forward);
        *node = camera.at(eye).shining(forward);
    }

    /// Takes the place and the lens of one of the model's cameras.
    pub fn look_through(&mut self, wanted: &str) -> Result<(), String> {
        let own: Vec<_> =
            self.scene.iter().filter(|(id, node)| *id != self.camera && node.camera().is_some()).collect();
        let names: Vec<_> = own.iter().map(|(_, node)| node.name().unwrap_or_default()).collect();
        let view = self
            .scene
            .viewpoint(own[choose("camera", wanted, &names)?].0, (1, 1))
            .map_err(|error| error.to_string())?;
        // The file's planes are kept where they cut into the model, and drawn in elsewhere for the sake of precision.
        let (mut tight, lens) = (*view.camera(), *view.camera());
        tight.fit_clip(&self.reach, view.position(), view.forward());
        let (near, far) = (tight.near.max(lens.near), tight.far.min(lens.far));
        self.scene[self.camera] =
            if near < far { lens.clip(near, far) } else { lens }.at(view.position()).rotated(view.rotation());
        Ok(())
    }
}
