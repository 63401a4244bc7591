//! Places a camera so that a scene fills its picture.

mod fit;
mod outline;
mod side;

use std::f32::consts::TAU;

use chiaro_geometry::Aabb;
use chiaro_light::Light;
use glam::{Affine3A, Quat, Vec2, Vec3};

pub use self::side::Side;
use crate::{Animation, NodeContent, NodeId, Projection, Scene, SceneError};

/// At how many moments an animation is measured.
const MEASURED_POSES: u8 = 12;
/// A longer turntable is measured at this many steps, between which it grows by under 0.4%.
const MOST_MEASURED_STEPS: u32 = 36;
/// Shadows count up to this length, for a subject of size 1. That of a low lamp would otherwise have no end.
const LONGEST_SHADOW: f32 = 1.5;

/// Places a perspective or orthographic camera so that a scene spans about nine tenths of the picture's width or height.
///
/// It fits the vertices that are drawn, not the box around them, and ignores the few points that lie far from a cloud.
/// Measuring takes time in proportion to the vertices, so keep a framing to use it again.
///
/// ```
/// use {chiaro_core::Color, chiaro_geometry::Torus, chiaro_material::Pbr};
/// use chiaro_scene::{Camera, Framing, Mesh, Scene, Side};
///
/// let mut scene = Scene::new();
/// scene.add(Mesh::new(Torus::new(1.0, 0.4), Pbr::new(Color::WHITE)));
/// let camera = scene.add(Camera::orthographic(1.0));
/// Framing::of(&scene).side(Side::Top).apply(&mut scene, camera, 4.0 / 3.0)?;
/// assert!(scene.world_direction(camera).y < -0.999);
/// # Ok::<(), chiaro_scene::SceneError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Framing {
    /// In the world.
    points: Vec<Vec3>,
    side: Side,
    target: Option<Vec3>,
    steps: u32,
    has_ground: bool,
}

impl Framing {
    /// Measures what a scene shows now. It will be seen from the front, right and above; face on if it is flat; and from
    /// behind or below if only that side is drawn.
    pub fn of(scene: &Scene) -> Self {
        let mut framing = Self::of_points(outline::of_scene(scene));
        framing.side = side::best(scene, &framing.points);
        framing
    }

    /// Frames some points of the world, such as the corners of a box, in place of a whole scene.
    pub fn of_points(points: impl IntoIterator<Item = Vec3>) -> Self {
        let points = outline::thinned(points.into_iter().collect());
        let side = side::best(&Scene::new(), &points);
        Self { points, side, target: None, steps: 1, has_ground: false }
    }

    /// Also leaves room for the scene all through an animation.
    pub fn through(mut self, scene: &Scene, animation: &Animation) -> Self {
        let mut moving = scene.clone();
        for step in 0..=MEASURED_POSES {
            animation.apply_pose(&mut moving, animation.duration() * f32::from(step) / f32::from(MEASURED_POSES));
            self.points.extend(outline::of_scene(&moving));
        }
        Self { points: outline::thinned(self.points), ..self }
    }

    /// Looks from this side.
    pub fn side(self, side: Side) -> Self {
        Self { side, ..self }
    }

    /// Keeps a point in the middle of the picture, though the scene may then be smaller and to one side.
    pub fn around(self, target: Vec3) -> Self {
        Self { target: Some(target), ..self }
    }

    /// Leaves room for a camera that goes around in so many equal steps, about the upright axis through the middle of
    /// the [bounds](Self::bounds), or through the point given to [`around`](Self::around).
    pub fn turntable(self, steps: u32) -> Self {
        Self { steps: steps.clamp(1, MOST_MEASURED_STEPS), ..self }
    }

    /// Leaves room for the shadows that the scene's lights cast on a floor at the bottom of the [bounds](Self::bounds).
    /// Lights that are below the camera in the tree move with it.
    pub fn ground_shadows(self) -> Self {
        Self { has_ground: true, ..self }
    }

    /// The box around what is framed, without shadows. It is empty if there is nothing.
    pub fn bounds(&self) -> Aabb {
        Aabb::from_points(self.points.iter().copied())
    }

    /// Moves and turns a camera for a picture whose width over its height is `aspect`, and gives an orthographic one its
    /// height. The clip planes are set close around what is framed. If there is nothing, the camera stays as it is.
    ///
    /// Returns the point that it looks at, at the depth of the subject, for controls to circle.
    pub fn apply(&self, scene: &mut Scene, camera: NodeId, aspect: f32) -> Result<Vec3, SceneError> {
        let mut lens = scene.lens(camera)?;
        if !(aspect.is_finite() && aspect > 0.0) {
            return Err(SceneError::BadCamera(format!("the aspect of its picture ({aspect}) must be above 0")));
        }
        let bounds = self.bounds();
        let pivot = self.target.unwrap_or(bounds.center());
        if bounds.is_empty() {
            return Ok(pivot);
        }
        // A single point has no size to go by.
        let size = Some(bounds.size().length()).filter(|size| *size > 0.0).unwrap_or(bounds.min.length().max(1.0));
        let rotation = self.side.rotation();
        let points = self.in_camera_axes(scene, camera, pivot, size);
        let may_slide = self.target.is_none();
        let slope = Vec2::new(aspect, 1.0) * lens.half_height_at(1.0);
        let offset = match &mut lens.projection {
            Projection::Perspective { .. } => fit::perspective(&points, slope, may_slide, size / 20.0),
            Projection::Orthographic { height } => {
                let (offset, fitted) = fit::orthographic(&points, aspect, may_slide, size / 20.0);
                *height = fitted;
                offset
            }
        };
        let seen = Aabb::from_points(points);
        lens.fit_clip(&Aabb::new(seen.min - size / 100.0, seen.max + size / 100.0), offset, Vec3::NEG_Z);

        scene.set_world_position(camera, pivot + rotation * offset);
        scene.orient(camera, rotation * Vec3::NEG_Z, rotation * Vec3::Y);
        *scene[camera].content_mut() = NodeContent::Camera(lens);
        Ok(pivot + rotation * offset.with_z(0.0))
    }

    /// All that must be in the picture at any step, from the pivot and along the camera's axes at that step.
    fn in_camera_axes(&self, scene: &Scene, camera: NodeId, pivot: Vec3, size: f32) -> Vec<Vec3> {
        let floor = self.bounds().min.y;
        let mut seen = Vec::new();
        for step in 0..self.steps {
            let rotation = Quat::from_rotation_y(TAU * step as f32 / self.steps as f32) * self.side.rotation();
            let to_camera = rotation.inverse();
            seen.extend(self.points.iter().map(|&point| to_camera * (point - pivot)));
            // The floor cannot be seen from below.
            if !self.has_ground || (rotation * Vec3::Z).y < -0.5 {
                continue;
            }
            // The camera's distance is not known yet, and matters only for a lamp that it carries.
            let camera_pose = Affine3A::from_rotation_translation(rotation, pivot + rotation * Vec3::Z * size);
            for (light, world) in casting_lights(scene, camera, camera_pose) {
                let shadows = self.points.iter().filter_map(|&point| shadow(point, light, &world, floor, size));
                seen.extend(shadows.map(|point| to_camera * (point - pivot)));
            }
            seen = outline::thinned(seen);
        }
        seen
    }
}

/// The lights that cast shadows, each where it will be when the camera has a pose.
fn casting_lights(scene: &Scene, camera: NodeId, camera_pose: Affine3A) -> impl Iterator<Item = (&Light, Affine3A)> {
    let camera_move = camera_pose * scene.world_transform(camera).inverse();
    scene.shown().filter_map(move |(id, world)| {
        let light = scene[id].light().filter(|light| light.shadows.is_some())?;
        let is_carried = scene.ancestors(id).any(|ancestor| ancestor == camera);
        Some((light, if is_carried { camera_move * world } else { world }))
    })
}

/// Where a light puts the shadow of a point on the floor, if it does.
fn shadow(point: Vec3, light: &Light, world: &Affine3A, floor: f32, size: f32) -> Option<Vec3> {
    let (to_light, _, share) = light.arrival(world, point)?;
    let along_floor = -to_light.with_y(0.0) * ((point.y - floor) / to_light.y);
    let is_in_reach = along_floor.length() <= LONGEST_SHADOW * size;
    (share > 0.0 && to_light.y > 0.0 && is_in_reach).then(|| point.with_y(floor) + along_floor)
}
