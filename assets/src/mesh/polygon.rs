//! Cuts polygons into triangles.

use earcut::Earcut;
use glam::{DVec2, DVec3, Vec3};

use crate::budget::Limit;
use crate::error::{Parsed, guarded};
use crate::import::Import;

/// Keeps its buffers from one polygon to the next.
#[derive(Default)]
pub struct Triangulator {
    outline: Vec<DVec2>,
    corners: Vec<u32>,
    earcut: Earcut<f64>,
}

impl Triangulator {
    /// Three corners for each triangle, wound as the polygon is. `position` gives each of its `count` corners.
    pub fn cut(&mut self, count: usize, position: impl Fn(usize) -> Vec3, import: &Import<'_>) -> Parsed<&[u32]> {
        // Long polygons take far more room as triangles than in the file.
        import.budget.spend(Limit::DecompressedBytes, count.saturating_sub(2).saturating_mul(12))?;
        if count == 3 {
            return Ok(&[0, 1, 2]);
        }
        self.corners.clear();
        if count > 3 && self.flatten(count, position) && !self.suits_a_fan() {
            import.budget.spend(Limit::PolygonSteps, count.saturating_mul(count))?;
            if !guarded(|| Ok(self.clip_ears()))? {
                import.warn("some polygons cross themselves, so their triangles may not match their outlines");
            }
        } else {
            self.corners.extend((2..count as u32).flat_map(|at| [0, at - 1, at]));
        }
        Ok(&self.corners)
    }

    /// Lays the polygon in a plane, anticlockwise. False if it has no area.
    fn flatten(&mut self, count: usize, position: impl Fn(usize) -> Vec3) -> bool {
        let origin = position(0).as_dvec3();
        let point = |at| position(at).as_dvec3() - origin;
        let normal: DVec3 = (2..count).map(|at| point(at - 1).cross(point(at))).sum();
        // Dropping an axis is exact, so corners that are in line stay so.
        let dropped = normal.abs().max_position();
        let (next, last) = ((dropped + 1) % 3, (dropped + 2) % 3);
        let (across, up) = if normal[dropped] > 0.0 { (next, last) } else { (last, next) };
        self.outline.clear();
        self.outline.extend((0..count).map(point).map(|point| DVec2::new(point[across], point[up])));
        normal.is_finite() && normal != DVec3::ZERO
    }

    /// Whether no triangle of a fan from the first corner is turned over, as in any convex polygon.
    fn suits_a_fan(&self) -> bool {
        self.outline[1..].windows(2).all(|edge| edge[0].perp_dot(edge[1]) >= 0.0)
    }

    /// False if the triangles do not have the outline's area.
    fn clip_ears(&mut self) -> bool {
        self.earcut.earcut(self.outline.iter().map(DVec2::to_array), &[], &mut self.corners);
        let mut covered = 0.0;
        for triangle in self.corners.as_chunks_mut::<3>().0 {
            let [a, b, c] = triangle.map(|corner| self.outline[corner as usize]);
            let area = (b - a).perp_dot(c - a);
            if area < 0.0 {
                triangle.swap(1, 2);
            }
            covered += area.abs();
        }
        let enclosed: f64 = self.outline.windows(2).map(|edge| edge[0].perp_dot(edge[1])).sum();
        (covered - enclosed).abs() <= 1e-3 * enclosed
    }
}
