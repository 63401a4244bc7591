//! Mends the geometry that exporters and sensors write.

use glam::{Vec2, Vec3, Vec4};

use super::area_vector;
use crate::{AttributeValue, GeometryData, Topology};

impl GeometryData {
    /// Leaves out the points, segments and triangles that use a position which is not finite, and gives other standard
    /// attributes a harmless value where they are not finite. Vertices keep their numbers, since morph targets and
    /// later edits rely on them. Also returns the number of bad positions.
    pub(crate) fn without_non_finite(mut self) -> (Self, usize) {
        self.replace_where("normal", Vec3::Y, |normal| !normal.is_finite());
        self.replace_where("tangent", Vec4::new(1.0, 0.0, 0.0, 1.0), |tangent| !tangent.is_finite());
        self.replace_where("uv", Vec2::ZERO, |uv| !uv.is_finite());
        self.replace_where("uv1", Vec2::ZERO, |uv| !uv.is_finite());
        self.replace_where("color", Vec4::ONE, |color| !color.is_finite());
        self.replace_where("weights", Vec4::X, |weights| !weights.is_finite());

        let positions = self.positions();
        let bad_count = positions.iter().filter(|position| !position.is_finite()).count();
        if bad_count == 0 {
            return (self, 0);
        }
        let good = positions.iter().copied().find(|position| position.is_finite()).unwrap_or_default();

        let mut corners = self.corners();
        if self.topology == Topology::LineLoop {
            corners.extend(corners.first().copied());
        }
        // A strip with a gap can only be drawn as separate segments.
        let (topology, primitives): (_, Box<dyn Iterator<Item = &[u32]>>) = match self.topology {
            Topology::Triangles => (Topology::Triangles, Box::new(corners.chunks(3))),
            Topology::Lines => (Topology::Lines, Box::new(corners.chunks(2))),
            Topology::LineStrip | Topology::LineLoop => (Topology::Lines, Box::new(corners.windows(2))),
            Topology::Points => (Topology::Points, Box::new(corners.chunks(1))),
        };
        // An index that is out of range stays, for validation to report.
        let is_good = |vertex: &u32| positions.get(*vertex as usize).is_none_or(|position| position.is_finite());
        let indices: Vec<u32> = primitives.filter(|vertices| vertices.iter().all(is_good)).flatten().copied().collect();
        self.topology = topology;
        // The place of a good vertex leaves the bounds as they are.
        self.replace_where("position", good, |position| !position.is_finite());
        (self.with_indices(indices), bad_count)
    }

    fn replace_where<T: AttributeValue + Copy>(&mut self, attribute: &str, replacement: T, is_bad: fn(T) -> bool) {
        for value in self.values_mut::<T>(attribute).unwrap_or_default() {
            if is_bad(*value) {
                *value = replacement;
            }
        }
    }

    /// The vertices of one triangle.
    #[doc(hidden)]
    #[inline]
    pub fn triangle_vertices(&self, triangle: usize) -> [u32; 3] {
        self.triangle(triangle)
    }

    /// Whether the normals of all three corners point to the side from which a triangle runs clockwise.
    #[doc(hidden)]
    pub fn is_wound_against_normals(&self, triangle: usize) -> bool {
        let normals = self.normals().unwrap_or_default();
        let front = area_vector(self.triangle_points(triangle));
        let opposes =
            |vertex: u32| normals.get(vertex as usize).is_some_and(|normal| normal.as_dvec3().dot(front) < 0.0);
        self.triangle(triangle).into_iter().all(opposes)
    }

    /// The same with each triangle's front on the side that its normals point to.
    #[doc(hidden)]
    pub fn wound_with_normals(self) -> Self {
        let mut corners = self.corners();
        for triangle in (0..self.triangle_count()).filter(|&triangle| self.is_wound_against_normals(triangle)) {
            corners.swap(3 * triangle + 1, 3 * triangle + 2);
        }
        self.with_indices(corners)
    }

    /// Some of the triangles of valid data, with only the vertices that they use.
    #[doc(hidden)]
    pub fn only_triangles(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        let mut new_numbers = vec![None; self.vertex_count()];
        let mut vertices = Vec::new();
        let mut indices = Vec::new();
        for triangle in (0..self.triangle_count()).filter(|&triangle| is_kept(triangle)) {
            for vertex in self.triangle(triangle) {
                let number = new_numbers[vertex as usize].get_or_insert_with(|| {
                    vertices.push(vertex);
                    vertices.len() as u32 - 1
                });
                indices.push(*number);
            }
        }
        self.gathered(&vertices).with_indices(indices)
    }
}
