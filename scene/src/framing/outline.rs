//! The points that a picture of a scene must hold.

use chiaro_geometry::{Aabb, GeometryData, Topology};
use glam::{Affine3A, Vec3};

use crate::Scene;
use crate::sampling::{self, Placed};

/// Large sets of points are thinned to two in each of so many columns by so many, which misses under 1% of their size.
const COLUMNS: usize = 128;
const MOST_POINTS: usize = 2 * COLUMNS * COLUMNS;
/// Past this many vertices in all its instances, a mesh counts as a box for each.
const MOST_INSTANCED_VERTICES: usize = 1 << 22;

/// Points in the world whose convex hull is nearly that of all that is drawn.
pub(super) fn of_scene(scene: &Scene) -> Vec<Vec3> {
    let mut points = Vec::new();
    for placed in scene.placed_meshes() {
        let local = of_mesh(&placed);
        for world in &placed.copies {
            match placed.mesh.billboard {
                Some(_) => points.extend(around_billboard(&local, world).corners()),
                None => points.extend(local.iter().map(|&point| world.transform_point3(point))),
            }
            if points.len() > 32 * MOST_POINTS {
                points = thinned(points);
            }
        }
    }
    thinned(points)
}

/// In the geometry's own space.
fn of_mesh(placed: &Placed<'_>) -> Vec<Vec3> {
    let data = placed.geometry.data();
    let mut is_drawn = vec![data.indices().is_none(); data.vertex_count()];
    for vertex in data.indices().into_iter().flat_map(|indices| indices.iter()) {
        is_drawn[vertex as usize] = true;
    }
    let fence = if data.topology() == Topology::Points { without_strays(&data) } else { None };
    let drawn = data.positions().iter().zip(&is_drawn).filter(|(_, is_drawn)| **is_drawn).map(|(point, _)| *point);
    let kept = drawn.filter(|point| fence.is_none_or(|fence| fence.contains(*point)));
    let points = if data.vertex_count() > MOST_POINTS { column_ends(kept) } else { kept.collect() };
    if points.len().saturating_mul(placed.copies.len()) > MOST_INSTANCED_VERTICES {
        return Aabb::from_points(points).corners().into();
    }
    points
}

/// A billboard can turn any way about its node.
fn around_billboard(local: &[Vec3], world: &Affine3A) -> Aabb {
    let reach = local.iter().map(|&point| world.transform_vector3(point).length()).fold(0.0, f32::max);
    let middle = Vec3::from(world.translation);
    Aabb::new(middle - reach, middle + reach)
}

/// A box that holds a cloud, but not the few points that lie far from it. It starts around all but 1% of the points at
/// each side, and grows for as long as the next point is near.
fn without_strays(data: &GeometryData) -> Option<Aabb> {
    const MOST_SAMPLES: usize = 20_000;
    /// The widest gap that is crossed, as a share of the cloud's size.
    const GAP: f32 = 0.1;

    let sample: Vec<Vec3> = sampling::positions(data, MOST_SAMPLES).collect();
    let doubtful = sample.len() / 100;
    if doubtful == 0 {
        return None;
    }
    let sorted = [0, 1, 2].map(|axis| {
        let mut coordinates: Vec<f32> = sample.iter().map(|point| point[axis]).collect();
        coordinates.sort_unstable_by(f32::total_cmp);
        coordinates
    });
    let first = doubtful;
    let last = sample.len() - 1 - doubtful;
    let gap = GAP * sorted.iter().map(|along| along[last] - along[first]).fold(0.0, f32::max);
    let mut fence = Aabb::EMPTY;
    for (axis, along) in sorted.iter().enumerate() {
        let is_near = |pair: &&[f32]| pair[1] - pair[0] <= gap;
        let below = along[..=first].windows(2).rev().take_while(is_near).count();
        let above = along[last..].windows(2).take_while(is_near).count();
        // The points that were not sampled may lie a little further out.
        fence.min[axis] = along[first - below] - gap / 2.0;
        fence.max[axis] = along[last + above] + gap / 2.0;
    }
    (gap > 0.0).then_some(fence)
}

pub(super) fn thinned(mut points: Vec<Vec3>) -> Vec<Vec3> {
    points.retain(|point| point.is_finite());
    if points.len() > MOST_POINTS { column_ends(points.iter().copied()) } else { points }
}

/// The lowest and the highest point in each upright column of a grid.
fn column_ends(points: impl Iterator<Item = Vec3> + Clone) -> Vec<Vec3> {
    let bounds = Aabb::from_points(points.clone());
    let columns_per_unit = COLUMNS as f32 / bounds.size().max(Vec3::splat(1e-30));
    let mut columns: Vec<Option<[Vec3; 2]>> = vec![None; COLUMNS * COLUMNS];
    for point in points {
        let place = (point - bounds.min) * columns_per_unit;
        let [x, z] = [place.x, place.z].map(|place| (place as usize).min(COLUMNS - 1));
        let [lowest, highest] = columns[x * COLUMNS + z].get_or_insert([point; 2]);
        if point.y < lowest.y {
            *lowest = point;
        } else if point.y > highest.y {
            *highest = point;
        }
    }
    columns.into_iter().flatten().flatten().collect()
}
