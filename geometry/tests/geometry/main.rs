//! Seeded property tests over every builder, and tests of the operations against worked answers.

mod bad_input;
mod builders;
mod editing;
mod operations;
mod sections;

use std::collections::HashMap;

use chiaro_geometry::GeometryData;
use chiaro_geometry::glam::Vec3;

/// A seeded linear congruential generator.
struct Random(u64);

impl Random {
    fn between(&mut self, low: f32, high: f32) -> f32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        low + (high - low) * (self.0 >> 40) as f32 / (1 << 24) as f32
    }

    fn point(&mut self, reach: f32) -> Vec3 {
        [(); 3].map(|()| self.between(-reach, reach)).into()
    }
}

fn corners(data: &GeometryData) -> impl Iterator<Item = [Vec3; 3]> {
    data.triangle_indices().map(|triangle| triangle.map(|vertex| data.positions()[vertex as usize]))
}

/// Every edge is run along once in each direction, by exact position.
fn is_watertight(data: &GeometryData) -> bool {
    let mut runs = HashMap::new();
    for [a, b, c] in corners(data).map(|corners| corners.map(|at| (at + 0.0).to_array().map(f32::to_bits))) {
        [(a, b), (b, c), (c, a)].into_iter().for_each(|edge| *runs.entry(edge).or_insert(0) += 1);
    }
    runs.iter().all(|((from, to), count)| *count == 1 && runs.contains_key(&(*to, *from)))
}

/// Normals are of unit length, and on the side from which the corners run anticlockwise.
fn normals_agree_with_winding(data: &GeometryData) -> bool {
    data.triangle_indices().zip(corners(data)).all(|(vertices, [a, b, c])| {
        let face = (b - a).as_dvec3().cross((c - a).as_dvec3());
        vertices
            .map(|it| data.normals().unwrap()[it as usize])
            .iter()
            .all(|it| it.is_normalized() && it.as_dvec3().dot(face) > 0.0)
    })
}
