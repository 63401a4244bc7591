//! Finds faces that are stored twice, back to back, as exporters do to give each side a material of its own.
//!
//! Drawn from both sides, such twins fight over every pixel. The two copies of a polygon are often cut along different
//! diagonals, so they are recognised by their edges: twins run along an edge in opposite directions, as all neighbours
//! do, but they also face opposite ways.

use chiaro_geometry::GeometryData;
use glam::Vec3;

/// So many triangles are tried before all are, which keeps clean files quick.
const SAMPLES: usize = 512;
/// More faces than this at one edge are not compared with each other, as that takes quadratic time.
const MOST_AT_AN_EDGE: usize = 8;
/// The cosines between normals below which two triangles lie in one plane, and are the halves of one bent polygon.
const FLAT: f32 = -0.9999;
const BENT: f32 = -0.9;

#[derive(Clone, Copy)]
struct Triangle {
    part: u32,
    index: u32,
}

/// For each part, which of its triangles have a twin in any part. `None` if there are no twins.
pub fn find(parts: &[&GeometryData]) -> Option<Vec<Vec<bool>>> {
    let total: usize = parts.iter().map(|part| part.triangle_count()).sum();
    if total > 8 * SAMPLES && !twins_among(parts, &around_samples(parts, total)).contains(&true) {
        return None;
    }
    let all: Vec<_> = triangles(parts).collect();
    let has_twin = twins_among(parts, &all);
    if !has_twin.contains(&true) {
        return None;
    }
    let mut has_twin = has_twin.into_iter();
    Some(parts.iter().map(|part| has_twin.by_ref().take(part.triangle_count()).collect()).collect())
}

fn triangles(parts: &[&GeometryData]) -> impl Iterator<Item = Triangle> {
    let of_part = |(data, part): (&&GeometryData, u32)| {
        (0..data.triangle_count() as u32).map(move |index| Triangle { part, index })
    };
    parts.iter().zip(0..).flat_map(of_part)
}

/// Some triangles from all over, with those that may share an edge with them. Twins that can be told apart have vertices
/// of their own, so there are none to return unless all corners of some sample are stored twice.
fn around_samples(parts: &[&GeometryData], total: usize) -> Vec<Triangle> {
    const SLOT_BITS: u32 = 15;
    let slot_of = |hash: u64| (hash >> (u64::BITS - SLOT_BITS)) as usize;
    let samples: Vec<[u64; 3]> =
        triangles(parts).step_by(total / SAMPLES).map(|triangle| corners(parts, triangle).map(hash)).collect();
    // Of the few corners that fall into the same slot, the last takes it.
    let mut slots = vec![0; 1 << SLOT_BITS];
    for &corner in samples.as_flattened() {
        slots[slot_of(corner)] = corner;
    }

    let mut copies = vec![0_u8; slots.len()];
    let mut marks_of_parts = Vec::new();
    for data in parts {
        let mut marks = vec![0_u8; data.vertex_count()];
        for (mark, &position) in marks.iter_mut().zip(data.positions()) {
            let hash = hash(position);
            let slot = slot_of(hash);
            if slots[slot] == hash {
                *mark = 1;
                copies[slot] = copies[slot].saturating_add(1);
            }
        }
        marks_of_parts.push(marks);
    }
    if !samples.iter().any(|corners| corners.iter().all(|&corner| copies[slot_of(corner)] >= 2)) {
        return Vec::new();
    }

    let mut found = Vec::new();
    for ((data, marks), part) in parts.iter().zip(marks_of_parts).zip(0..) {
        for ([a, b, c], index) in data.triangle_indices().zip(0..) {
            if marks[a as usize] + marks[b as usize] + marks[c as usize] >= 2 {
                found.push(Triangle { part, index });
            }
        }
    }
    found
}

/// Whether each of these triangles has a twin among them.
fn twins_among(parts: &[&GeometryData], triangles: &[Triangle]) -> Vec<bool> {
    struct Edge {
        /// The same for both directions.
        key: u64,
        is_forward: bool,
        triangle: u32,
    }

    let mut normals = Vec::with_capacity(triangles.len());
    let mut edges = Vec::with_capacity(3 * triangles.len());
    for (&triangle, place) in triangles.iter().zip(0..) {
        let [a, b, c] = corners(parts, triangle);
        normals.push((b - a).as_dvec3().cross((c - a).as_dvec3()).normalize_or_zero().as_vec3());
        let [a, b, c] = [a, b, c].map(hash);
        for (from, to) in [(a, b), (b, c), (c, a)] {
            edges.push(Edge { key: from.wrapping_add(to), is_forward: from < to, triangle: place });
        }
    }
    edges.sort_unstable_by_key(|edge| edge.key);

    // One edge settles it for triangles in a plane. A sharp ridge also has one, so bent ones need two.
    let mut scores = vec![0_u8; triangles.len()];
    for shared in edges.chunk_by(|a, b| a.key == b.key).filter(|shared| shared.len() <= MOST_AT_AN_EDGE) {
        for edge in shared {
            let normal = normals[edge.triangle as usize];
            let opposite = shared.iter().filter(|other| other.is_forward != edge.is_forward);
            let cosine = opposite.map(|other| normal.dot(normals[other.triangle as usize])).fold(1.0, f32::min);
            scores[edge.triangle as usize] += u8::from(cosine < FLAT) + u8::from(cosine < BENT);
        }
    }
    scores.into_iter().map(|score| score >= 2).collect()
}

fn corners(parts: &[&GeometryData], triangle: Triangle) -> [Vec3; 3] {
    let data = parts[triangle.part as usize];
    data.triangle_vertices(triangle.index as usize).map(|vertex| data.positions()[vertex as usize])
}

#[inline]
fn hash(position: Vec3) -> u64 {
    // Adding zero turns −0 into 0. The factor is 2⁶⁴ over the golden ratio.
    let mix = |state: u64, number: f32| {
        let product = (state ^ u64::from((number + 0.0).to_bits())).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        product ^ (product >> 32)
    };
    position.to_array().into_iter().fold(1, mix)
}
