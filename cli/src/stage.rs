//! Puts a camera, lights and a floor around a model.

use std::path::Path;

use chiaro::assets::Summary;
use chiaro::prelude::*;
use chiaro::scene::{Framing, Side};

use crate::args::Drawing;
use crate::error::Failure;
use crate::lighting::{self, Lamps};
use crate::loading::{Loaded, choose};
use crate::section::Section;

/// What a stage is set up for.
pub struct Setup<'a> {
    /// Of the model, for messages.
    pub name: &'a Path,
    pub options: &'a Drawing,
    pub size: Size,
    pub background: Color,
    pub environment: Option<Environment>,
    /// The animations that it must have room for.
    pub played: &'a [Animation],
    /// Whether the picture can keep values above 1.
    pub holds_light: bool,
}

/// A model with a camera.
pub struct Stage {
    pub scene: Scene,
    pub camera: NodeId,
    tone_mapping: ToneMapping,
    effects: Vec<Effect>,
    /// The one among them that shades bare points.
    eye_dome: Option<Effect>,
    pub lamps: Lamps,
    pub framing: Framing,
    #[cfg_attr(not(feature = "window"), expect(dead_code, reason = "only the viewer changes it"))]
    pub section: Section,
    /// The box that the clip planes must hold: the model and the ground.
    pub reach: Aabb,
    pub warnings: Vec<String>,
}

impl Stage {
    pub fn new(mut model: Loaded, setup: Setup<'_>) -> Result<Self, Failure> {
        let section = Section::new(&mut model, setup.options)?;
        let Loaded { mut scene, mut effects, tone_mapping, subject, mut warnings, .. } = model;
        let Setup { name, options, size, background, environment, played, holds_light } = setup;

        let mut framing = Framing::of(&scene);
        for animation in played {
            framing = framing.through(&scene, animation);
        }
        let bounds = with_a_size(framing.bounds(), &scene);
        if bounds.is_empty() {
            return Err(Failure::Model { model: name.into(), cause: "it has nothing to draw".into() });
        }
        if let Some(subject) = subject {
            framing = Framing::of_points(subject.corners()).around(subject.center());
        }
        if let Some(side) = options.view {
            framing = framing.side(side);
        }
        let mut reach = with_strays(bounds, &scene);

        let eye_dome = if holds_light { None } else { lighting::for_bare_points(&scene, options, size) };
        effects.extend(eye_dome.clone());
        for effect in &options.effects {
            effect.prepare(&mut scene, bounds.size().length())?;
            effects.push(effect.effect());
        }
        scene.set_background(if options.skybox { Background::Environment { blur: 0.0 } } else { background.into() });
        let camera =
            scene.add(if options.ortho { Camera::orthographic(1.0) } else { Camera::perspective(options.fov) });
        let lamps = Lamps::of(&mut scene, options.exposure.is_none() && !holds_light);
        warnings.extend(lighting::add(&mut scene, camera, name, options, environment)?);
        if options.ground {
            reach = reach.union(&add_ground(&mut scene, &bounds));
            if subject.is_none() {
                framing = framing.ground_shadows();
            }
        }
        let tone_mapping = options.tone_mapping().unwrap_or(if holds_light { ToneMapping::None } else { tone_mapping });
        Ok(Self { scene, camera, tone_mapping, effects, eye_dome, lamps, framing, section, reach, warnings })
    }

    /// Gives a renderer the settings that depend on the model.
    pub fn set_up(&self, renderer: &mut Renderer) {
        renderer.settings_mut().tone_mapping = self.tone_mapping;
        renderer.settings_mut().effects.clone_from(&self.effects);
    }

    /// Places the camera so that the model fills the picture, and returns the point that it looks at.
    pub fn frame(&mut self, aspect: f32) -> chiaro::Result<Vec3> {
        let target = self.framing.apply(&mut self.scene, self.camera, aspect)?;
        self.fit_clip();
        Ok(target)
    }

    /// Places the camera where the user says. An orthographic one still has its height fitted.
    pub fn aim(&mut self, eye: Vec3, target: Vec3, aspect: f32) -> chiaro::Result<()> {
        let framing = self.framing.clone().around(target);
        let framing = if eye == target { framing } else { framing.side(Side::towards(eye - target)) };
        framing.apply(&mut self.scene, self.camera, aspect)?;
        self.scene[self.camera].set_position(eye);
        self.scene.look_at(self.camera, target);
        self.fit_clip();
        Ok(())
    }

    /// Puts the camera at a pose that is turned about the upright axis through a pivot.
    pub fn turn(&mut self, start: &Transform, pivot: Vec3, angle: Angle) {
        let turn = Quat::from_rotation_y(angle.to_radians());
        let node = &mut self.scene[self.camera];
        node.set_position(pivot + turn * (start.translation - pivot));
        node.set_rotation(turn * start.rotation);
        self.fit_clip();
    }

    /// Sizes the points for the camera as it stands.
    pub fn fit_points(&self, size: Size) -> chiaro::Result<()> {
        self.scene.fit_point_sizes(self.camera, size)?;
        if let Some(effect) = &self.eye_dome {
            // A point has one depth all over, so the slope of a surface shows only from one point to the next.
            let meshes = self.scene.iter().filter_map(|(_, node)| node.mesh());
            effect.set("radius", meshes.map(|mesh| mesh.material.state().point_size).fold(2.0, f32::max))?;
        }
        Ok(())
    }

    fn fit_clip(&mut self) {
        let node = &mut self.scene[self.camera];
        let position = node.position();
        let forward = node.rotation() * Vec3::NEG_Z;
        if let Some(camera) = node.camera_mut() {
            camera.fit_clip(&self.reach, position, forward);
        }
    }

    /// Takes the place and the lens of one of the model's cameras.
    pub fn look_through(&mut self, wanted: &str, size: Size) -> Result<(), String> {
        let own: Vec<_> =
            self.scene.iter().filter(|(id, node)| *id != self.camera && node.camera().is_some()).collect();
        let names: Vec<_> = own.iter().map(|(_, node)| node.name().unwrap_or_default()).collect();
        let (id, _) = own[choose("camera", wanted, &names)?];
        let view = self.scene.viewpoint(id, size).map_err(|error| error.to_string())?;
        let lens = *view.camera();
        // The file's planes are kept where they cut into the model, and drawn in elsewhere for the sake of precision.
        let mut tight = lens;
        tight.fit_clip(&self.reach, view.position(), view.forward());
        let near = tight.near.max(lens.near);
        let far = if lens.has_automatic_far() { tight.far } else { tight.far.min(lens.far) };
        let lens = if near < far { lens.clip(near, far) } else { lens };
        self.scene[self.camera] = lens.at(view.position()).rotated(view.rotation());
        Ok(())
    }
}

/// The middle of the exact box around a model, which is where `--eye` looks without `--target`.
pub fn middle(scene: &Scene, played: &[Animation]) -> Vec3 {
    let mut bounds = Summary::of(scene).bounds;
    for animation in played {
        bounds = bounds.union(&Framing::of_points([]).through(scene, animation).bounds());
    }
    bounds.center()
}

/// Never a single point, so that there is always a size to fit. A model that is hidden for the moment has the box of
/// its hidden meshes, so that each moment of an animation gives a picture.
fn with_a_size(mut bounds: Aabb, scene: &Scene) -> Aabb {
    if bounds.is_empty() {
        for (id, node) in scene.iter() {
            if let Some(mesh) = node.mesh() {
                bounds = bounds.union(&mesh.bounds(&scene.world_transform(id)));
            }
        }
    }
    let is_point = bounds.min == bounds.max;
    let padding = if is_point { bounds.min.length().max(1.0) / 2.0 } else { 0.0 };
    Aabb::new(bounds.min - padding, bounds.max + padding)
}

/// Grows a box to hold the points that framing ignores, unless they are so far off that depth would lose its precision.
fn with_strays(bounds: Aabb, scene: &Scene) -> Aabb {
    let all = scene.bounds();
    let most = 10.0 * bounds.size().length();
    bounds.union(&Aabb::new(all.min.max(bounds.min - most), all.max.min(bounds.max + most)))
}

/// Adds an invisible floor under a box, and returns the floor's own box.
fn add_ground(scene: &mut Scene, bounds: &Aabb) -> Aabb {
    let side = 6.0 * bounds.size().max_element();
    let middle = bounds.center().with_y(bounds.min.y - side * 1e-4);
    scene.add(Mesh::new(Plane::new(side, side), ShadowCatcher::new(Color::BLACK)).at(middle).named("ground"));
    let half = vec3(side, 0.0, side) / 2.0;
    Aabb::new(middle - half, middle + half)
}
