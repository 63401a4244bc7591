use std::f32::consts::{FRAC_PI_2, TAU};

use chiaro_geometry::Aabb;
use chiaro_scene::{NodeId, Projection, Scene};
use glam::{EulerRot, Quat, Vec2, Vec3};

use crate::{Input, MouseButton};

/// One notch of the wheel changes the distance by this factor.
const ZOOM_PER_NOTCH: f32 = 1.15;
/// Just short of straight up, where left and right would swap.
const STEEPEST: f32 = FRAC_PI_2 - 1e-3;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Orbit {
    target: Vec3,
    /// Yaw, then elevation.
    angles: Vec2,
    distance: f32,
}

impl Orbit {
    fn rotation(&self) -> Quat {
        Quat::from_euler(EulerRot::YXZ, self.angles.x, -self.angles.y, 0.0)
    }

    fn eased_towards(self, goal: Self, share: f32) -> Self {
        let eased = Self {
            target: self.target.lerp(goal.target, share),
            angles: self.angles.lerp(goal.angles, share),
            distance: self.distance * (goal.distance / self.distance).powf(share),
        };
        let gap = (eased.target.distance(goal.target) + (eased.distance - goal.distance).abs()) / goal.distance;
        // It must come to rest, or a program that draws on demand would never be idle.
        if gap + eased.angles.distance(goal.angles) < 1e-4 || eased == self && share > 0.0 { goal } else { eased }
    }
}

/// Moves a camera around a point: drag with the left button to turn, with the right or middle one to pan, and use the
/// wheel to zoom. On a touch screen one finger turns, and two pan and pinch.
///
/// ```
/// use chiaro::prelude::*;
/// use chiaro::{Input, InputEvent};
///
/// let mut scene = Scene::new();
/// let camera = scene.add(Camera::default().at(Vec3::Z * 5.0));
/// let mut controls = OrbitControls::new(camera).damping(0.0);
///
/// // In an `App`, this is `frame.input()`.
/// let mut input = Input::default();
/// input.handle(InputEvent::Wheel(vec2(0.0, 1.0)));
/// controls.update(&mut scene, &input);
/// assert!(scene.world_position(camera).z < 5.0);
/// ```
#[derive(Clone, Debug)]
pub struct OrbitControls {
    camera: NodeId,
    target: Vec3,
    damping_seconds: f32,
    /// Where the camera is, and where it is going. `None` until it has been read from the scene.
    orbits: Option<[Orbit; 2]>,
    /// What the clip planes follow.
    subject: Option<Aabb>,
}

impl OrbitControls {
    /// Controls that start from where a camera stands, and circle the origin.
    pub fn new(camera: NodeId) -> Self {
        Self { camera, target: Vec3::ZERO, damping_seconds: 0.06, orbits: None, subject: None }
    }

    /// Circles another point.
    pub fn around(self, target: Vec3) -> Self {
        Self { target, orbits: None, ..self }
    }

    /// The time in which the camera covers 63% of what is left of a move. With 0 it follows at once.
    pub fn damping(self, seconds: f32) -> Self {
        Self { damping_seconds: seconds, ..self }
    }

    /// The point that it circles now.
    pub fn target(&self) -> Vec3 {
        self.orbits.map_or(self.target, |[now, _]| now.target)
    }

    /// [Fits](Self::fit_to) the camera to all that the scene shows.
    pub fn fit(&mut self, scene: &mut Scene, aspect: f32) {
        let bounds = scene.bounds();
        self.fit_to(scene, bounds, aspect);
    }

    /// Moves the camera at once so that a box, such as [`Scene::bounds_of`] gives, just fits in a picture of the given
    /// aspect. From then on the clip planes follow that box.
    pub fn fit_to(&mut self, scene: &mut Scene, bounds: Aabb, aspect: f32) {
        let (Some([now, _]), false) = (self.start(scene), bounds.is_empty()) else { return };
        let Some(camera) = scene[self.camera].camera_mut() else { return };
        let distance = camera.fit_distance(&bounds, now.rotation(), aspect).max(f32::MIN_POSITIVE);
        let framed = Orbit { target: bounds.center(), distance, ..now };
        (self.orbits, self.subject) = (Some([framed; 2]), Some(bounds));
        self.place(scene, framed, 1.0);
    }

    /// Makes the clip planes follow a box, without moving the camera.
    pub fn keep_within_clip_planes(&mut self, scene: &mut Scene, bounds: Aabb) {
        self.subject = Some(bounds).filter(|bounds| !bounds.is_empty());
        self.start(scene).inspect(|&[now, _]| self.place(scene, now, 1.0));
    }

    /// Applies one frame's input. The scene is touched only while the camera moves.
    pub fn update(&mut self, scene: &mut Scene, input: &Input) {
        let Some([before, mut goal]) = self.start(scene) else { return };
        let height = input.size().height.max(1) as f32;
        goal.angles += input.mouse_drag(MouseButton::Left) * Vec2::new(-1.0, 1.0) * (TAU / height);
        goal.angles.y = goal.angles.y.clamp(-STEEPEST, STEEPEST);
        // What is at the target's distance stays under the pointer.
        let half_height =
            scene[self.camera].camera().map_or(before.distance / 2.0, |it| it.half_height_at(before.distance));
        let dragged = input.mouse_drag(MouseButton::Right) + input.mouse_drag(MouseButton::Middle) + input.touch_pan();
        let pan = dragged * 2.0 * half_height / height;
        goal.target += before.rotation() * Vec3::new(-pan.x, pan.y, 0.0);
        let zoom = ZOOM_PER_NOTCH.powf(-input.wheel().y) / input.pinch();
        goal.distance = (goal.distance * zoom).clamp(1e-12, 1e12);

        let share =
            if self.damping_seconds > 0.0 { 1.0 - (-input.delta_seconds() / self.damping_seconds).exp() } else { 1.0 };
        let now = before.eased_towards(goal, share);
        self.orbits = Some([now, goal]);
        if now != before || now != goal {
            self.place(scene, now, now.distance / before.distance);
        }
    }

    fn start(&mut self, scene: &mut Scene) -> Option<[Orbit; 2]> {
        scene.get(self.camera)?;
        if self.orbits.is_none() {
            let offset =
                Some(scene.world_position(self.camera) - self.target).filter(|it| it.length() > 0.0).unwrap_or(Vec3::Z);
            let angles = Vec2::new(offset.x.atan2(offset.z), offset.normalize().y.asin().clamp(-STEEPEST, STEEPEST));
            let orbit = Orbit { target: self.target, angles, distance: offset.length() };
            self.place(scene, orbit, 1.0);
            self.orbits = Some([orbit; 2]);
        }
        self.orbits
    }

    fn place(&self, scene: &mut Scene, orbit: Orbit, zoom: f32) {
        let forward = orbit.rotation() * Vec3::NEG_Z;
        let position = orbit.target - forward * orbit.distance;
        scene.set_world_position(self.camera, position);
        scene.orient(self.camera, forward, orbit.rotation() * Vec3::Y);
        if let Some(camera) = scene[self.camera].camera_mut() {
            if let Projection::Orthographic { height } = &mut camera.projection {
                *height *= zoom;
            }
            self.subject.inspect(|subject| camera.fit_clip(subject, position, forward));
        }
    }
}
