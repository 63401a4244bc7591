//! Cuts the view into boxes, and lists the lights that reach each.

use std::ops::Range;

use glam::{UVec3, Vec2, Vec3, Vec4};

use crate::LightView;

/// Tiles across and down, and slices in depth.
const FINEST_GRID: UVec3 = UVec3::new(48, 27, 32);
/// Above this many entries in all, the grid is made coarser. At one box, each light has one entry.
const MOST_ENTRIES: usize = 1 << 21;

/// The reach of a light, in the camera's space with the distance ahead as `z`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    pub center: Vec3,
    pub radius: f32,
    /// The light's place in the table.
    pub index: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Clusters {
    grid: UVec3,
    /// The slice of a distance `d` is `log2(d + shift) · scale + offset`.
    slicing: Vec3,
    /// Each a row of neighbouring clusters, and a light that reaches them.
    runs: Vec<(Range<u32>, u32)>,
    /// The clusters in all runs.
    entries: usize,
    starts: Vec<u32>,
}

impl Reach {
    pub fn is_seen(&self, view: &LightView) -> bool {
        let (depth, slope) = (self.center.z, view.slope);
        let outside = self.center.truncate().abs() - view.half_size_at(depth);
        depth + self.radius >= view.near
            && depth - self.radius <= view.far
            && outside.cmple(self.radius * (slope * slope + 1.0).map(f32::sqrt)).all()
    }
}

impl Clusters {
    pub fn assign(&mut self, view: &LightView, lights: &[Reach]) {
        let nearest = lights.iter().map(|it| it.center.z - it.radius).fold(view.far, f32::min).max(view.near);
        let furthest = lights.iter().map(|it| it.center.z + it.radius).fold(nearest, f32::max).min(view.far);
        // Slices grow with distance, but not so fast that most are spent just in front of the camera.
        let shift = ((furthest - nearest).max(f32::MIN_POSITIVE) / 16.0).max(if view.slope == Vec2::ZERO {
            0.0
        } else {
            nearest
        }) - nearest;
        let (first, last) = ((nearest + shift).log2(), (furthest + shift).log2());
        self.grid = FINEST_GRID;
        loop {
            let scale = self.grid.z as f32 / (last - first).max(1e-3);
            self.slicing = Vec3::new(shift, scale, -first * scale);
            self.runs.clear();
            self.entries = 0;
            if lights.iter().all(|light| self.add(view, light) <= MOST_ENTRIES) || self.grid == UVec3::ONE {
                return;
            }
            self.grid = (self.grid / 2).max(UVec3::ONE);
        }
    }

    /// Returns the number of entries so far.
    fn add(&mut self, view: &LightView, light: &Reach) -> usize {
        let (grid, [shift, scale, offset]) = (self.grid, self.slicing.to_array());
        // A little larger, as the shader's arithmetic rounds differently.
        let (center, radius) = (light.center, light.radius * 1.001);
        let slice =
            |depth: f32| (((depth + shift).max(f32::MIN_POSITIVE).log2() * scale + offset) as u32).min(grid.z - 1);
        let wall = |slice: u32| ((slice as f32 - offset) / scale).exp2() - shift;
        for z in slice(center.z - radius)..=slice(center.z + radius) {
            let depths = [wall(z).max(center.z - radius).max(view.near), wall(z + 1).min(center.z + radius)];
            let gap = (depths[0] - center.z).max(center.z - depths[1]).max(0.0);
            let across = (radius * radius - gap * gap).max(0.0).sqrt();
            let (near, far) = (view.half_size_at(depths[0]), view.half_size_at(depths[1].max(depths[0])));
            let (tiles_across, zooms) = (grid.truncate().as_vec2() / 2.0, (near.recip(), far.recip()));
            // The first and last tile along an axis that a span around the light's middle touches at either wall.
            let tiles = |axis: usize, reach: f32| {
                let (low, high, near, far) = (center[axis] - reach, center[axis] + reach, zooms.0[axis], zooms.1[axis]);
                let tile = |share: f32| (((share + 1.0) * tiles_across[axis]) as u32).min(grid[axis] - 1);
                tile((low * near).min(low * far))..tile((high * near).max(high * far)) + 1
            };
            for y in tiles(1, across) {
                let (low, high) = (y as f32 / tiles_across.y - 1.0, (y + 1) as f32 / tiles_across.y - 1.0);
                let below = (low * near.y).min(low * far.y) - center.y;
                let gap = below.max(center.y - (high * near.y).max(high * far.y)).max(0.0);
                let (run, row) = (tiles(0, (across * across - gap * gap).max(0.0).sqrt()), (z * grid.y + y) * grid.x);
                self.entries += run.len();
                self.runs.push((row + run.start..row + run.end, light.index));
            }
        }
        self.entries
    }

    /// Appends the table as single words: where each cluster's list starts, one more for the end, then the lists.
    /// Returns the grid with the word at which the table starts, and the slicing.
    pub fn write(&mut self, words: &mut Vec<u32>) -> ([u32; 4], Vec4) {
        let (first, count) = (words.len(), self.grid.element_product() as usize);
        self.starts.clear();
        self.starts.resize(count + 1, 0);
        // First by how much each cluster's count differs from the last one's.
        for (run, _) in &self.runs {
            self.starts[run.start as usize] = self.starts[run.start as usize].wrapping_add(1);
            self.starts[run.end as usize] = self.starts[run.end as usize].wrapping_sub(1);
        }
        self.starts.iter_mut().fold(((first + count + 1) as u32, 0_u32), |(next, lights), start| {
            let lights = lights.wrapping_add(std::mem::replace(start, next));
            (next + lights, lights)
        });
        words.extend(&self.starts);
        words.resize(words.len() + self.entries, 0);
        for (run, light) in &self.runs {
            for next in &mut self.starts[run.start as usize..run.end as usize] {
                words[*next as usize] = *light;
                *next += 1;
            }
        }
        (self.grid.extend(first as u32).to_array(), self.slicing.extend(0.0))
    }
}
