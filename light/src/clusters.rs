//! Cuts the view into boxes, and lists the lights that reach each.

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
    /// Each a cluster and a light.
    pairs: Vec<(u32, u32)>,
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
            self.pairs.clear();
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
            let halves = depths.map(|depth| view.half_size_at(depth.max(depths[0])));
            let tile =
                |share: Vec2| ((share * 0.5 + 0.5) * grid.truncate().as_vec2()).as_uvec2().min(grid.truncate() - 1);
            let [low, high] =
                [center.truncate() - across, center.truncate() + across].map(|side| halves.map(|half| side / half));
            let (first, last) = (tile(low[0].min(low[1])), tile(high[0].max(high[1])));
            let distance = |at: u32, axis: usize| {
                let [low, high] = [at, at + 1].map(|edge| edge as f32 / grid[axis] as f32 * 2.0 - 1.0);
                let [near, far] = halves.map(|half| half[axis]);
                ((low * near).min(low * far) - center[axis]).max(center[axis] - (high * near).max(high * far)).max(0.0)
            };
            for y in first.y..=last.y {
                let left = across * across - distance(y, 1).powi(2);
                let reached = (first.x..=last.x).filter(|&x| distance(x, 0).powi(2) <= left);
                self.pairs.extend(reached.map(|x| ((z * grid.y + y) * grid.x + x, light.index)));
            }
        }
        self.pairs.len()
    }

    /// Appends the table as single words: where each cluster's list starts, one more for the end, then the lists.
    /// Returns the grid with the word at which the table starts, and the slicing.
    pub fn write(&mut self, words: &mut Vec<u32>) -> ([u32; 4], Vec4) {
        let (first, count) = (words.len(), self.grid.element_product() as usize);
        self.starts.clear();
        self.starts.resize(count + 1, 0);
        self.pairs.iter().for_each(|&(cluster, _)| self.starts[cluster as usize] += 1);
        self.starts.iter_mut().fold((first + count + 1) as u32, |next, start| next + std::mem::replace(start, next));
        words.extend(&self.starts);
        words.resize(words.len() + self.pairs.len(), 0);
        for &(cluster, light) in &self.pairs {
            words[self.starts[cluster as usize] as usize] = light;
            self.starts[cluster as usize] += 1;
        }
        (self.grid.extend(first as u32).to_array(), self.slicing.extend(0.0))
    }
}
