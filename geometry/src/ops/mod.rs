//! Operations on [`GeometryData`](crate::GeometryData). Those that can fail check their input first.

mod combine;
mod measure;
mod normals;
mod repair;
mod tangents;
mod weld;

use glam::{DVec3, Vec3};

/// Twice the area of a triangle, along its normal. In `f64`, so that tiny and huge triangles have one too.
pub(crate) fn area_vector(corners: [Vec3; 3]) -> DVec3 {
    let [a, b, c] = corners.map(|corner| corner.as_dvec3());
    (b - a).cross(c - a)
}

/// The unit normal of a triangle; +Y if it has no area.
pub(crate) fn face_normal(corners: [Vec3; 3]) -> Vec3 {
    area_vector(corners).normalize_or(DVec3::Y).as_vec3()
}

/// For each position, the first index at which the same position stands.
pub(crate) fn first_at_same_place(positions: &[Vec3]) -> Vec<u32> {
    let mut first = std::collections::HashMap::with_capacity(positions.len());
    // Adding zero turns −0 into 0.
    positions
        .iter()
        .zip(0..)
        .map(|(at, index)| *first.entry((*at + 0.0).to_array().map(f32::to_bits)).or_insert(index))
        .collect()
}
