//! A tree of boxes over triangles, split at the median so that its depth is bounded whatever the input.

use std::ops::Range;

use glam::Vec3;

use crate::{Aabb, Faces, GeometryData, Ray, RayHit};

const LEAF_TRIANGLES: usize = 4;

/// Node `n` has the children `2n + 1` and `2n + 2`, which hold the two halves of its triangles.
#[derive(Debug)]
pub(crate) struct Bvh {
    boxes: Vec<Aabb>,
    triangles: Vec<u32>,
}

struct Search<'a> {
    data: &'a GeometryData,
    ray: &'a Ray,
    faces: Faces,
    /// Distance, triangle and weights.
    nearest: Option<(f32, usize, Vec3)>,
}

impl Bvh {
    pub fn new(data: &GeometryData) -> Self {
        let middle = |triangle: usize| (triangle as u32, data.triangle_points(triangle).into_iter().sum::<Vec3>());
        let mut middles: Vec<_> = (0..data.triangle_count()).map(middle).collect();
        let mut boxes = vec![Aabb::EMPTY; 2 * middles.len().div_ceil(LEAF_TRIANGLES).next_power_of_two()];
        split(data, &mut middles, &mut boxes, 0);
        Self { boxes, triangles: middles.into_iter().map(|(triangle, _)| triangle).collect() }
    }

    pub fn nearest_hit(&self, data: &GeometryData, ray: &Ray, faces: Faces) -> Option<RayHit> {
        let mut search = Search { data, ray, faces, nearest: None };
        self.visit(&mut search, 0, 0..self.triangles.len());
        let (distance, triangle, weights) = search.nearest?;
        let ([i, j, k], [a, b, c]) =
            (data.triangle(triangle).map(|vertex| vertex as usize), data.triangle_points(triangle));
        let smooth = data
            .normals()
            .and_then(|all| (all[i] * weights.x + all[j] * weights.y + all[k] * weights.z).try_normalize());
        Some(RayHit {
            distance,
            point: a * weights.x + b * weights.y + c * weights.z,
            normal: smooth.unwrap_or_else(|| crate::ops::face_normal([a, b, c])),
            uv: data.uvs().map(|all| all[i] * weights.x + all[j] * weights.y + all[k] * weights.z),
            triangle,
            weights,
        })
    }

    fn visit(&self, search: &mut Search<'_>, node: usize, range: Range<usize>) {
        if range.len() <= LEAF_TRIANGLES {
            for triangle in self.triangles[range].iter().map(|&triangle| triangle as usize) {
                let hit = search.ray.hit_triangle(search.data.triangle_points(triangle), search.faces);
                let nearer = hit.filter(|(distance, _)| search.nearest.is_none_or(|(nearest, ..)| *distance < nearest));
                search.nearest = nearer.map(|(distance, weights)| (distance, triangle, weights)).or(search.nearest);
            }
            return;
        }
        let middle = range.start + range.len() / 2;
        let mut halves = [(2 * node + 1, range.start..middle), (2 * node + 2, middle..range.end)]
            .map(|(child, range)| (search.ray.span_within(&self.boxes[child]).map(|(enter, _)| enter), child, range));
        if halves[1].0 < halves[0].0 {
            halves.swap(0, 1);
        }
        for (enter, child, range) in halves {
            if enter.is_some_and(|enter| search.nearest.is_none_or(|(nearest, ..)| enter <= nearest)) {
                self.visit(search, child, range);
            }
        }
    }
}

fn split(data: &GeometryData, middles: &mut [(u32, Vec3)], boxes: &mut [Aabb], node: usize) {
    if middles.len() <= LEAF_TRIANGLES {
        boxes[node] =
            Aabb::from_points(middles.iter().flat_map(|(triangle, _)| data.triangle_points(*triangle as usize)));
        return;
    }
    let (axis, half) =
        (Aabb::from_points(middles.iter().map(|(_, middle)| *middle)).size().max_position(), middles.len() / 2);
    middles.select_nth_unstable_by(half, |a, b| a.1[axis].total_cmp(&b.1[axis]));
    let (left, right) = middles.split_at_mut(half);
    split(data, left, boxes, 2 * node + 1);
    split(data, right, boxes, 2 * node + 2);
    boxes[node] = boxes[2 * node + 1].union(&boxes[2 * node + 2]);
}
