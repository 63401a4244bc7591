//! Turns lines into strips of triangles, which the vertex stage widens.
//!
//! Each segment becomes four vertices: both sides of its start, then both sides of its end. Each also carries the
//! segment's other end, and the point beyond its own end where a line goes on.

use chiaro_geometry::{GeometryData, Topology};

#[derive(Default)]
pub(super) struct Ribbon {
    /// For each vertex, three of the geometry's: itself, the other end, and the one beyond (or itself again).
    pub corners: Vec<[u32; 3]>,
    pub indices: Vec<u32>,
}

/// The geometry's vertices in drawing order.
pub(super) fn in_order(data: &GeometryData) -> Vec<u32> {
    data.indices().map_or_else(|| (0..data.vertex_count() as u32).collect(), |indices| indices.iter().collect())
}

impl Ribbon {
    /// The lines of a geometry, or the edges of its triangles.
    pub fn new(data: &GeometryData) -> Self {
        let mut ribbon = Self::default();
        match data.topology() {
            Topology::LineStrip | Topology::LineLoop => ribbon.add_path(data),
            Topology::Lines => in_order(data).as_chunks().0.iter().for_each(|&[a, b]| ribbon.add_segment([a, a, b, b])),
            _ => data.edge_indices().into_iter().for_each(|[a, b]| ribbon.add_segment([a, a, b, b])),
        }
        ribbon
    }

    fn add_path(&mut self, data: &GeometryData) {
        // A repeated point has no direction to join by.
        let same_place = |a: u32, b: u32| data.positions()[a as usize] == data.positions()[b as usize];
        let mut path = in_order(data);
        path.dedup_by(|a, b| same_place(*a, *b));
        let closed = data.topology() == Topology::LineLoop && path.len() > 2;
        if closed && same_place(path[0], path[path.len() - 1]) {
            path.pop();
        }
        let count = path.len() as isize;
        let point = |at: isize| path[if closed { at.rem_euclid(count) } else { at.clamp(0, count - 1) } as usize];
        let segments = if closed { count } else { count - 1 };
        (0..segments).for_each(|at| self.add_segment([at - 1, at, at + 1, at + 2].map(point)));
        // These have no area where a join is mitred, and fill the bevel where it is too sharp for that.
        for at in 0..if closed { segments } else { segments - 1 } {
            let (end, start) = (4 * at as u32 + 2, 4 * ((at + 1) % segments) as u32);
            self.indices.extend([end, end + 1, start, end, end + 1, start + 1]);
        }
    }

    fn add_segment(&mut self, [before, start, end, after]: [u32; 4]) {
        let first = self.corners.len() as u32;
        self.corners.extend([[start, end, before], [start, end, before], [end, start, after], [end, start, after]]);
        self.indices.extend([0, 1, 2, 2, 1, 3].map(|corner| first + corner));
    }
}
