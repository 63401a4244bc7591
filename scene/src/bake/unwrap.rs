//! Lays a mesh's triangles out flat, with no overlap, for a light map.

use std::collections::HashMap;

use chiaro_geometry::{GeometryData, GeometryError};
use glam::{Affine3A, Vec2, Vec3};

/// The texels around each chart, which filtering and smaller mip levels reach into.
const GUTTER: f32 = 2.0;

struct Chart {
    triangles: Vec<usize>,
    /// From the world to its plane, in world units.
    axes: (Vec3, Vec3),
    min: Vec2,
    size: Vec2,
}

/// The geometry with a second UV set, and the side of a square map in which a world unit spans `density` texels, or as
/// many as `largest_side` allows.
pub(super) fn unwrap(
    data: &GeometryData,
    world: &Affine3A,
    mut density: f32,
    largest_side: u32,
) -> Result<(GeometryData, u32), GeometryError> {
    let corners: Vec<_> = data
        .triangle_indices()
        .map(|it| it.map(|vertex| world.transform_vector3(data.positions()[vertex as usize])))
        .collect();
    let mut charts = charts(&corners);
    charts.sort_by(|a, b| b.size.y.total_cmp(&a.size.y));
    let (places, side) = loop {
        let (places, side) = shelve(&charts, density);
        // Below this, only the gutters are left to shrink.
        if side <= largest_side as f32 || charts.iter().all(|chart| chart.size.max_element() * density < 1.0) {
            break (places, side);
        }
        density *= 0.9;
    };
    let mut uvs = vec![Vec2::ZERO; 3 * corners.len()];
    for (chart, place) in charts.iter().zip(places) {
        for (triangle, corner) in
            chart.triangles.iter().flat_map(|&triangle| (0..3).map(move |corner| (triangle, corner)))
        {
            uvs[3 * triangle + corner] =
                (place + (flatten(chart.axes, corners[triangle][corner]) - chart.min) * density) / side;
        }
    }
    Ok((data.unindexed()?.with_uvs1(uvs).welded(0.0)?, side as u32))
}

fn flatten((right, up): (Vec3, Vec3), point: Vec3) -> Vec2 {
    Vec2::new(point.dot(right), point.dot(up))
}

/// Grows patches of neighbouring triangles that face within 45° of their first.
fn charts(corners: &[[Vec3; 3]]) -> Vec<Chart> {
    let key = |point: Vec3| (point + 0.0).to_array().map(f32::to_bits);
    let edges =
        |triangle: usize| [0, 1, 2].map(|at| (key(corners[triangle][at]), key(corners[triangle][(at + 1) % 3])));
    let owners: HashMap<_, _> =
        (0..corners.len()).flat_map(|triangle| edges(triangle).map(|edge| (edge, triangle))).collect();
    let normals: Vec<_> = corners
        .iter()
        .map(|&[a, b, c]| (b - a).as_dvec3().cross((c - a).as_dvec3()).normalize_or(glam::DVec3::Y).as_vec3())
        .collect();
    let (mut taken, mut charts) = (vec![false; corners.len()], Vec::new());
    for first in 0..corners.len() {
        if std::mem::replace(&mut taken[first], true) {
            continue;
        }
        let (mut triangles, mut next) = (vec![first], 0);
        while let Some(&triangle) = triangles.get(next) {
            let across = edges(triangle).into_iter().filter_map(|(from, to)| owners.get(&(to, from)).copied());
            triangles.extend(
                across
                    .filter(|&it| normals[it].dot(normals[first]) > 0.707 && !std::mem::replace(&mut taken[it], true)),
            );
            next += 1;
        }
        // Along the shortest edge, which in a rectangle is a side and not the diagonal.
        let [a, b, c] = corners[first];
        let side = [b - a, c - b, a - c]
            .into_iter()
            .min_by(|a, b| a.length().total_cmp(&b.length()))
            .and_then(Vec3::try_normalize);
        let axes = side.map_or(normals[first].any_orthonormal_pair(), |side| (side, normals[first].cross(side)));
        let flat = triangles.iter().flat_map(|&triangle| corners[triangle]).map(|point| flatten(axes, point));
        let (min, max) = flat.fold((Vec2::MAX, Vec2::MIN), |(min, max), at| (min.min(at), max.max(at)));
        charts.push(Chart { triangles, axes, min, size: max - min });
    }
    charts
}

/// Puts charts, tallest first, in rows. Gives the texel at which each starts, and the side of the square.
fn shelve(charts: &[Chart], density: f32) -> (Vec<Vec2>, f32) {
    let sizes = || charts.iter().map(|chart| (chart.size * density).ceil() + 2.0 * GUTTER);
    let width = sizes()
        .map(|size| size.x)
        .fold((sizes().map(|size| size.x * size.y).sum::<f32>() * 1.1).sqrt().ceil(), f32::max);
    let (mut at, mut bottom, mut right) = (Vec2::ZERO, 0.0_f32, 0.0_f32);
    let place = |size: Vec2| {
        if at.x + size.x > width {
            at = Vec2::new(0.0, bottom);
        }
        let corner = at + GUTTER;
        at.x += size.x;
        (right, bottom) = (right.max(at.x), bottom.max(at.y + size.y));
        corner
    };
    (sizes().map(place).collect(), bottom.max(right))
}
