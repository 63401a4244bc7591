use glam::{DVec2, DVec3, Vec2, Vec3};

use crate::Aabb;

/// A half line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    origin: Vec3,
    direction: Vec3,
}

/// Which sides of triangles a ray can hit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Faces {
    /// Those whose corners run anticlockwise as the ray sees them.
    Front,
    /// The others.
    Back,
    /// Both.
    Both,
}

/// Where a ray meets a triangle.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RayHit {
    /// How far along the ray.
    pub distance: f32,
    /// The point.
    pub point: Vec3,
    /// The unit normal there, from the vertices' normals or else the triangle's own. It is that of the front.
    pub normal: Vec3,
    /// The texture coordinates there, if the geometry has them.
    pub uv: Option<Vec2>,
    /// The index of the triangle.
    pub triangle: usize,
    /// The share of each of its corners in the point.
    pub weights: Vec3,
}

impl Ray {
    /// A ray whose direction is scaled to unit length. With a zero direction it hits nothing.
    pub fn new(origin: Vec3, direction: Vec3) -> Self {
        Self { origin, direction: direction.as_dvec3().normalize_or_zero().as_vec3() }
    }

    /// Where it starts.
    pub fn origin(&self) -> Vec3 {
        self.origin
    }

    /// Its unit direction.
    pub fn direction(&self) -> Vec3 {
        self.direction
    }

    /// The point at a distance along it.
    pub fn at(&self, distance: f32) -> Vec3 {
        self.origin + self.direction * distance
    }

    /// The distances at which it enters and leaves a box, from 0 on, or `None` if it misses.
    #[inline]
    pub fn span_within(&self, bounds: &Aabb) -> Option<(f32, f32)> {
        let (mut enter, mut leave) = (0.0_f32, f32::INFINITY);
        for axis in 0..3 {
            let [low, high] =
                [bounds.min[axis], bounds.max[axis]].map(|side| (side - self.origin[axis]) / self.direction[axis]);
            let (near, far) = if self.direction[axis].is_sign_negative() { (high, low) } else { (low, high) };
            // A ray in the plane of a side gives NaN, which `max` and `min` pass over.
            (enter, leave) = (enter.max(near), leave.min(far));
        }
        // The factor covers the rounding above, so that no hit on a box's edge is lost.
        (enter <= leave * 1.000_001 && enter.is_finite()).then_some((enter, leave))
    }

    /// The distance to a triangle and the share of each corner in the point hit.
    ///
    /// Corners are projected along the ray one by one, so neighbours agree exactly on their edge and nothing slips
    /// between them (Woop, Benthin and Wald, "Watertight ray/triangle intersection").
    pub(crate) fn hit_triangle(&self, corners: [Vec3; 3], faces: Faces) -> Option<(f32, Vec3)> {
        let direction = self.direction.as_dvec3();
        let z = direction.abs().max_position();
        let (x, y) = ((z + 1) % 3, (z + 2) % 3);
        let corners = corners.map(|corner| corner.as_dvec3() - self.origin.as_dvec3());
        let along = DVec3::from(corners.map(|corner| corner[z] / direction[z]));
        let [a, b, c] = [0, 1, 2]
            .map(|at| DVec2::new(corners[at][x], corners[at][y]) - DVec2::new(direction[x], direction[y]) * along[at]);
        let areas = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)) * -direction[z].signum();
        let (front, back) = (areas.min_element() >= 0.0, areas.max_element() <= 0.0);
        let weights = areas / areas.element_sum();
        let distance = weights.dot(along);
        ((front && faces != Faces::Back || back && faces != Faces::Front) && distance >= 0.0)
            .then(|| (distance as f32, weights.as_vec3()))
    }
}
