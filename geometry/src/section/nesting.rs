//! Sorts loops into outlines and holes.

use glam::{DVec2, DVec3, Vec3};

use super::SectionPolygon;
use super::chains::Chain;
use crate::ClipPlane;

/// Coordinates within a plane, as it is seen from the side that is cut away.
#[derive(Clone, Copy)]
pub(super) struct Flattening {
    right: DVec3,
    up: DVec3,
}

impl Flattening {
    pub fn of(plane: &ClipPlane) -> Self {
        let towards_viewer = -plane.normal().as_dvec3().normalize();
        let right = towards_viewer.any_orthonormal_vector();
        Self { right, up: towards_viewer.cross(right) }
    }

    pub fn apply(self, point: Vec3) -> DVec2 {
        DVec2::new(self.right.dot(point.as_dvec3()), self.up.dot(point.as_dvec3()))
    }

    /// It is positive for a loop that runs anticlockwise.
    pub fn signed_area(self, points: &[Vec3]) -> f64 {
        let from_first = |index: usize| self.apply(points[index]) - self.apply(points[0]);
        (2..points.len()).map(|index| from_first(index - 1).perp_dot(from_first(index)) / 2.0).sum()
    }

    /// By the even-odd rule.
    pub fn encloses(self, points: &[Vec3], point: Vec3) -> bool {
        let point = self.apply(point);
        let crosses_to_the_right = |&index: &usize| {
            let start = self.apply(points[index]) - point;
            let end = self.apply(points[(index + 1) % points.len()]) - point;
            (start.y > 0.0) != (end.y > 0.0) && (start.perp_dot(end) > 0.0) == (end.y > 0.0)
        };
        (0..points.len()).filter(crosses_to_the_right).count() % 2 == 1
    }
}

struct Loop {
    /// Anticlockwise, whichever way the mesh had it.
    points: Vec<Vec3>,
    triangles: Vec<u32>,
    /// Its sign is that of the mesh's own winding.
    signed_area: f64,
    low: DVec2,
    high: DVec2,
}

impl Loop {
    fn new(chain: Chain, flat: Flattening) -> Self {
        let Chain { mut points, triangles, .. } = chain;
        points.pop();
        let signed_area = flat.signed_area(&points);
        if signed_area < 0.0 {
            points.reverse();
        }
        let low = points.iter().fold(DVec2::INFINITY, |low, &point| low.min(flat.apply(point)));
        let high = points.iter().fold(DVec2::NEG_INFINITY, |high, &point| high.max(flat.apply(point)));
        Self { points, triangles, signed_area, low, high }
    }

    /// Loops that cross each other are two solids that overlap, so several points must be inside.
    fn holds(&self, inner: &Self, flat: Flattening) -> bool {
        let mut samples = inner.points.iter().step_by(inner.points.len().div_ceil(16));
        self.low.cmple(inner.low).all()
            && inner.high.cmple(self.high).all()
            && samples.all(|&point| flat.encloses(&self.points, point))
    }
}

/// A loop within material is a hole in it. If it is wound as the loop around it is, it is also a solid of its own.
pub(super) fn polygons(chains: Vec<Chain>, plane: &ClipPlane) -> Vec<SectionPolygon> {
    let flat = Flattening::of(plane);
    let mut loops: Vec<_> = chains.into_iter().map(|chain| Loop::new(chain, flat)).collect();
    loops.retain(|ring| ring.signed_area.abs() > 1e-9 * ring.low.distance_squared(ring.high));
    loops.sort_by(|a, b| b.signed_area.abs().total_cmp(&a.signed_area.abs()));

    let mut polygons: Vec<SectionPolygon> = Vec::new();
    // For each loop so far, the polygon that it is the outline of.
    let mut outlined: Vec<Option<usize>> = Vec::new();
    for (index, ring) in loops.iter().enumerate() {
        let parent = (0..index).rfind(|&larger| loops[larger].holds(ring, flat));
        let mut is_outline = true;
        if let Some(parent) = parent
            && let Some(polygon) = outlined[parent]
        {
            polygons[polygon].holes.push(ring.points.iter().rev().copied().collect());
            is_outline = (ring.signed_area > 0.0) == (loops[parent].signed_area > 0.0);
        }
        outlined.push(is_outline.then_some(polygons.len()));
        if is_outline {
            let triangles = ring.triangles.clone();
            polygons.push(SectionPolygon { outline: ring.points.clone(), holes: Vec::new(), triangles });
        }
    }
    polygons
}
