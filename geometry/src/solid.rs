//! Which parts of a mesh enclose a volume.

use std::collections::HashMap;

use glam::{IVec3, Vec3};

use crate::GeometryData;
use crate::ops::{area_vector, first_at_same_place};

/// Vertices on the two sides of a seam count as one if they are this share of the mesh's size apart.
const SEAM: f32 = 1e-5;

/// How a mesh's triangles are joined, whichever vertices they share in its data.
#[derive(Debug)]
pub(crate) struct Solid {
    /// For each vertex, the one that stands for all in its place.
    pub places: Vec<u32>,
    /// For each triangle, whether the connected part that it belongs to has no border.
    pub is_in_closed_part: Vec<bool>,
    pub is_closed: bool,
    pub has_closed_part: bool,
    /// Whether it is one closed part with its fronts outwards, which no line enters twice.
    pub is_convex: bool,
}

/// One side of a triangle.
#[derive(Clone, Copy)]
struct Edge {
    /// The places of its ends, the lower first.
    ends: [u32; 2],
    triangle: u32,
}

impl Solid {
    /// The data must be valid.
    pub fn of(data: &GeometryData) -> Self {
        let mut places = if data.triangle_count() > 0 { first_at_same_place(data.positions()) } else { Vec::new() };
        let mut edges = sorted_edges(data, &places);
        if close_seams(data, &edges, &mut places) {
            edges = sorted_edges(data, &places);
        }

        let mut parts = DisjointSets((0..places.len() as u32).collect());
        for edge in &edges {
            parts.join(edge.ends[0], edge.ends[1]);
        }
        let mut is_open = vec![false; places.len()];
        for [end, _] in borders(&edges) {
            is_open[parts.root(end) as usize] = true;
        }
        let triangle_parts: Vec<_> =
            data.triangle_indices().map(|[corner, ..]| parts.root(places[corner as usize])).collect();
        let is_in_closed_part: Vec<_> = triangle_parts.iter().map(|&part| !is_open[part as usize]).collect();

        let is_closed = !edges.is_empty() && !is_open.contains(&true);
        let is_one_part = triangle_parts.windows(2).all(|pair| pair[0] == pair[1]);
        Self {
            is_convex: is_closed && is_one_part && all_edges_bend_outwards(data, &edges),
            has_closed_part: is_in_closed_part.contains(&true),
            places,
            is_in_closed_part,
            is_closed,
        }
    }
}

/// Those of triangles that have three places, with the edges between the same two places together.
fn sorted_edges(data: &GeometryData, places: &[u32]) -> Vec<Edge> {
    let mut edges = Vec::with_capacity(3 * data.triangle_count());
    for (corners, triangle) in data.triangle_indices().zip(0..) {
        let [a, b, c] = corners.map(|corner| places[corner as usize]);
        if a != b && b != c && c != a {
            edges.extend(
                [(a, b), (b, c), (c, a)].map(|(from, to)| Edge { ends: [from.min(to), from.max(to)], triangle }),
            );
        }
    }
    edges.sort_unstable_by_key(|edge| u64::from(edge.ends[0]) << 32 | u64::from(edge.ends[1]));
    edges
}

fn shared(edges: &[Edge]) -> impl Iterator<Item = &[Edge]> {
    edges.chunk_by(|a, b| a.ends == b.ends)
}

/// The ends of the edges that an odd number of triangles have.
fn borders(edges: &[Edge]) -> impl Iterator<Item = [u32; 2]> {
    shared(edges).filter(|same| same.len() % 2 == 1).map(|same| same[0].ends)
}

/// Joins the places on borders that only rounding keeps apart. Returns whether there were any.
fn close_seams(data: &GeometryData, edges: &[Edge], places: &mut [u32]) -> bool {
    let bounds = data.bounds();
    let gap = SEAM * bounds.size().max_element();
    let position = |place: u32| data.positions()[place as usize];
    let cell = |point: Vec3| ((point - bounds.min) / (2.0 * gap)).floor().as_ivec3();
    let mut first_in_cell: HashMap<IVec3, u32> = HashMap::new();
    let mut joined = HashMap::new();
    for place in borders(edges).flatten() {
        // The cells are twice as wide as the gap, so eight of them hold all that is near.
        let lowest = cell(position(place) - gap);
        let cells = (0..8).map(|corner| lowest + IVec3::new(corner & 1, corner >> 1 & 1, corner >> 2));
        let mut neighbours = cells.filter_map(|cell| first_in_cell.get(&cell).copied());
        match neighbours.find(|&other| position(other).distance(position(place)) <= gap) {
            Some(other) if other != place => _ = joined.insert(place, other),
            _ => _ = first_in_cell.entry(cell(position(place))).or_insert(place),
        }
    }
    for place in places.iter_mut().filter(|_| !joined.is_empty()) {
        *place = joined.get(place).copied().unwrap_or(*place);
    }
    !joined.is_empty()
}

fn all_edges_bend_outwards(data: &GeometryData, edges: &[Edge]) -> bool {
    let slack = f64::from(SEAM * data.bounds().size().max_element());
    let is_behind = |triangle: u32, other: u32| {
        let corners = data.triangle_points(other as usize);
        let normal = area_vector(corners).normalize_or_zero();
        let height = |point: &Vec3| normal.dot((*point - corners[0]).as_dvec3());
        data.triangle_points(triangle as usize).iter().all(|point| height(point) <= slack)
    };
    shared(edges).all(|same| match *same {
        [first, second] => is_behind(first.triangle, second.triangle) && is_behind(second.triangle, first.triangle),
        _ => false,
    })
}

/// The union-find structure. Each element names another of its set, and the root names itself.
struct DisjointSets(Vec<u32>);

impl DisjointSets {
    fn root(&mut self, mut element: u32) -> u32 {
        while self.0[element as usize] != element {
            let grandparent = self.0[self.0[element as usize] as usize];
            self.0[element as usize] = grandparent;
            element = grandparent;
        }
        element
    }

    fn join(&mut self, first: u32, second: u32) {
        let [first, second] = [first, second].map(|element| self.root(element));
        self.0[first.max(second) as usize] = first.min(second);
    }
}
