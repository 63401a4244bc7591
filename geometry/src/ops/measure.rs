use std::collections::HashMap;

use super::{area_vector, face_normal, first_at_same_place};
use crate::error::Result;
use crate::{Angle, GeometryData};

struct Edge {
    ends: [u32; 2],
    /// The first two triangles that have it.
    triangles: (usize, Option<usize>),
}

impl GeometryData {
    /// The area of all triangles.
    pub fn area(&self) -> f64 {
        (0..self.triangle_count()).map(|triangle| area_vector(self.triangle_points(triangle)).length() / 2.0).sum()
    }

    /// The volume that the triangles enclose. It is negative if they face inwards, and means nothing if they leave holes.
    pub fn volume(&self) -> f64 {
        let middle = self.bounds().center().as_dvec3();
        let pyramid = |corners: [glam::Vec3; 3]| area_vector(corners).dot(corners[0].as_dvec3() - middle) / 6.0;
        (0..self.triangle_count()).map(|triangle| pyramid(self.triangle_points(triangle))).sum()
    }

    /// The ends of every triangle edge. Edges that lie in the same place count once.
    pub fn edge_indices(&self) -> Vec<[u32; 2]> {
        self.distinct_edges().into_iter().map(|edge| edge.ends).collect()
    }

    /// Lines along the borders, and along the edges at which faces bend by more than `crease`.
    pub fn edges(&self, crease: Angle) -> Result<Self> {
        self.require_triangles("find edges")?;
        let normal = |triangle| face_normal(self.triangle_points(triangle));
        let shows = |edge: &Edge| match edge.triangles {
            (one, Some(other)) => normal(one).dot(normal(other)) < crease.to_radians().cos() - 1e-6,
            (_, None) => true,
        };
        Ok(Self::lines(
            self.distinct_edges()
                .into_iter()
                .filter(shows)
                .flat_map(|edge| edge.ends)
                .map(|end| self.positions()[end as usize]),
        ))
    }

    fn distinct_edges(&self) -> Vec<Edge> {
        let places = first_at_same_place(self.positions());
        let (mut edges, mut known) = (Vec::<Edge>::new(), HashMap::new());
        for (triangle, [a, b, c]) in self.triangle_indices().enumerate() {
            for ends in [[a, b], [b, c], [c, a]] {
                let [Some(from), Some(to)] = ends.map(|end| places.get(end as usize)) else { continue };
                if from != to {
                    match *known.entry((from.min(to), from.max(to))).or_insert(edges.len()) {
                        new if new == edges.len() => edges.push(Edge { ends, triangles: (triangle, None) }),
                        old => _ = edges[old].triangles.1.get_or_insert(triangle),
                    }
                }
            }
        }
        edges
    }
}
