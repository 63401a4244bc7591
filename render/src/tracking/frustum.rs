use chiaro_scene::{Mesh, Viewpoint};
use glam::{Affine3A, Mat4, Vec3, Vec3A, Vec4};

/// A box as its middle and half its size, which is what plane tests need.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub center: Vec3A,
    pub half: Vec3A,
}

impl Bounds {
    /// Large enough to be in every view, and small enough that sums of it stay finite.
    pub const ENDLESS: Vec3A = Vec3A::splat(1e30);

    #[inline]
    pub fn between(min: Vec3A, max: Vec3A) -> Self {
        let center = (min + max) * 0.5;
        // A little larger, so that rounding never culls what touches the view.
        Self { center, half: (max - min) * 0.500_01 + center.abs() * 1e-6 }
    }

    /// A box for a mesh whose shader moves it by an unknown amount. Its own size again on each side is room for most.
    pub fn guessed_for(mesh: &Mesh, world: &Affine3A) -> Option<Self> {
        let still = mesh.bounds(world);
        let half = still.half_extents() + still.size().max_element();
        (!still.is_empty() && half.is_finite()).then(|| Self { center: still.center().into(), half: half.into() })
    }

    /// Whether it stands for a mesh that may be anywhere.
    #[inline]
    pub fn is_endless(&self) -> bool {
        self.half.cmpge(Self::ENDLESS).any()
    }

    #[inline]
    pub fn min(&self) -> Vec3A {
        self.center - self.half
    }

    #[inline]
    pub fn max(&self) -> Vec3A {
        self.center + self.half
    }
}

/// The space that a camera sees.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frustum {
    eye: Vec3A,
    forward: Vec3A,
    depths: [f32; 2],
    /// The four side planes, relative to the eye, with one plane in each lane: x, y and z of the normal, then offset.
    sides: [Vec4; 4],
}

impl Frustum {
    pub const EVERYTHING: Self = Self {
        eye: Vec3A::ZERO,
        forward: Vec3A::NEG_Z,
        depths: [f32::NEG_INFINITY, f32::INFINITY],
        sides: [Vec4::ZERO; 4],
    };

    /// What a camera sees, widened on each side by `margin` pixels.
    pub fn new(view: &Viewpoint, margin: f32) -> Self {
        let camera = view.camera();
        let spread = (view.size() + 2.0 * margin) / view.size().y;
        let at_eye = camera.half_height_at(0.0);
        let slope = camera.half_height_at(1.0) - at_eye;
        let plane =
            |inwards: Vec3, spread: f32| (view.rotation() * inwards.with_z(-slope * spread)).extend(at_eye * spread);
        let [left, right] = [Vec3::X, Vec3::NEG_X].map(|inwards| plane(inwards, spread.x));
        let [bottom, top] = [Vec3::Y, Vec3::NEG_Y].map(|inwards| plane(inwards, spread.y));
        let lanes = Mat4::from_cols(left, right, bottom, top).transpose();
        let sides = [lanes.x_axis, lanes.y_axis, lanes.z_axis, lanes.w_axis];
        Self { eye: view.position().into(), forward: view.forward().into(), depths: [camera.near, camera.far], sides }
    }

    /// The same camera, but seeing everything.
    pub fn everything(self) -> Self {
        Self { eye: self.eye, forward: self.forward, ..Self::EVERYTHING }
    }

    /// The same camera with other clip planes.
    pub fn between(self, near: f32, far: f32) -> Self {
        Self { depths: [near, far], ..self }
    }

    /// The distance of a point along the view direction.
    #[inline]
    pub fn depth(&self, point: Vec3A) -> f32 {
        self.forward.dot(point - self.eye)
    }

    /// How far a box reaches from its middle along the view direction.
    #[inline]
    pub fn reach(&self, bounds: &Bounds) -> f32 {
        self.forward.abs().dot(bounds.half)
    }

    /// Whether any part of a box may be in view.
    #[inline]
    pub fn touches(&self, bounds: &Bounds) -> bool {
        let ([x, y, z, offset], at, half) = (self.sides, bounds.center - self.eye, bounds.half);
        let inside = x * at.x + y * at.y + z * at.z + offset + x.abs() * half.x + y.abs() * half.y + z.abs() * half.z;
        let (depth, reach) = (self.forward.dot(at), self.forward.abs().dot(half));
        inside.cmpge(Vec4::ZERO).all() && depth + reach >= self.depths[0] && depth - reach <= self.depths[1]
    }
}
