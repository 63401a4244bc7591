//! What each workload shows, without reference to any library. The harnesses in `peers` include this file too.

use std::ops::RangeInclusive;
use std::str::FromStr;

pub const WIDTH: u32 = 1280;
pub const HEIGHT: u32 = 720;
pub const FOV_DEGREES: f32 = 60.0;
pub const NEAR: f32 = 0.1;
pub const FAR: f32 = 1000.0;
pub const ROUGHNESS: f32 = 0.5;
pub const SUN: [f32; 3] = [-1.0, -2.0, -1.0];
pub const GROUND_SIZE: f32 = 100.0;
pub const LIGHT_COUNT: usize = 256;
pub const LIGHT_RANGE: f32 = 6.0;
pub const SHADOW_SIZE: u32 = 2048;
pub const OBJECT_COLOR: [f32; 3] = [0.8, 0.5, 0.3];
pub const GROUND_COLOR: [f32; 3] = [0.7, 0.7, 0.7];
pub const SCALES: RangeInclusive<f32> = 0.001..=100.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Moving,
    Materials,
    Static,
    Lights,
    Shadows,
    Bloom,
    Meshes,
    One,
}

impl Kind {
    const ALL: [Self; 8] = [
        Self::Moving,
        Self::Materials,
        Self::Static,
        Self::Lights,
        Self::Shadows,
        Self::Bloom,
        Self::Meshes,
        Self::One,
    ];

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

impl FromStr for Kind {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let known = Self::ALL.into_iter().find(|kind| kind.name() == name);
        known.ok_or_else(|| format!("the workloads are {}", Self::ALL.map(Self::name).join(", ")))
    }
}

#[derive(Default)]
pub struct Layout {
    pub positions: Vec<[f32; 3]>,
    /// Spheres of radius 1 instead of cubes.
    pub spheres: bool,
    pub cube_side: f32,
    pub spinning: bool,
    pub own_materials: bool,
    /// Each object is a differently dented cube.
    pub own_meshes: bool,
    pub ground: bool,
    pub sun: bool,
    pub shadows: bool,
    pub bloom: bool,
    pub point_lights: Vec<[f32; 3]>,
    pub eye: [f32; 3],
    pub up: [f32; 3],
}

impl Layout {
    /// `scale` multiplies the number of objects, or of lights where there are `lights`. The view stays the same.
    pub fn new(kind: Kind, lights: usize, scale: f32) -> Self {
        let base = Self { cube_side: 1.0, sun: true, eye: [0.0, 60.0, 80.0], up: [0.0, 1.0, 0.0], ..Self::default() };
        // More cubes are smaller and closer, so that the same share of them is in view.
        let cubes = |columns, rows, spacing: f32, side: f32, y: f32| {
            let shrink = scale.sqrt().recip();
            (scaled_grid(columns, rows, scale, spacing * shrink, y * shrink), side * shrink)
        };
        match kind {
            Kind::Moving => {
                let (positions, cube_side) = cubes(100, 100, 1.0, 0.5, 0.0);
                Self { positions, cube_side, spinning: true, ..base }
            }
            Kind::Materials | Kind::Bloom => {
                let (positions, cube_side) = cubes(50, 50, 2.0, 1.0, 0.0);
                Self { positions, cube_side, own_materials: true, bloom: kind == Kind::Bloom, ..base }
            }
            Kind::Meshes => {
                let (positions, cube_side) = cubes(100, 50, 1.5, 0.8, 0.0);
                Self { positions, cube_side, own_meshes: true, ..base }
            }
            Kind::Shadows => {
                let (positions, cube_side) = cubes(32, 32, 3.0, 1.0, 0.5);
                let eye = [0.0, 40.0, 60.0];
                Self { positions, cube_side, spinning: true, ground: true, shadows: true, eye, ..base }
            }
            // Here more cubes make a larger field, so that those in view stay as they are.
            Kind::Static => {
                let positions = scaled_grid(400, 250, scale, 2.0, 0.0);
                Self { positions, cube_side: 0.5, eye: [0.0, 30.0, 0.0], up: [0.0, 0.0, -1.0], ..base }
            }
            Kind::Lights => {
                let count = (lights as f32 * scale).round() as usize;
                let side = (count as f32).sqrt().ceil() as usize;
                let point_lights = grid(side, side, 96.0 / side as f32, 2.0).take(count).collect();
                let (positions, eye) = (grid(10, 10, 8.0, 1.0).collect(), [0.0, 40.0, 60.0]);
                Self { positions, point_lights, spheres: true, ground: true, sun: false, eye, ..base }
            }
            Kind::One => Self { positions: vec![[0.0; 3]], eye: [0.0, 3.0, 4.0], ..base },
        }
    }

    /// The base colour of an object; all differ where objects have their own materials.
    pub fn color(&self, object: usize) -> [f32; 3] {
        if !self.own_materials {
            return OBJECT_COLOR;
        }
        let side = self.positions.len().isqrt().max(2);
        let [u, v] = [object % side, object / side].map(|step| step as f32 / (side - 1) as f32);
        [0.1 + 0.8 * u, 0.1 + 0.8 * v, 0.9 - 0.8 * u]
    }

    pub fn angle(&self, object: usize, frame: u32) -> f32 {
        if self.spinning { object as f32 * 0.01 + frame as f32 * 0.05 } else { 0.0 }
    }

    /// Each light circles its grid point at radius 1.
    pub fn light_position(&self, light: usize, frame: u32) -> [f32; 3] {
        let [x, y, z] = self.point_lights[light];
        let (sin, cos) = (light as f32 + frame as f32 * 0.1).sin_cos();
        [x + cos, y, z + sin]
    }

    pub fn light_color(&self, light: usize) -> [f32; 3] {
        [[1.0, 0.3, 0.3], [0.3, 1.0, 0.3], [0.3, 0.3, 1.0]][light % 3]
    }
}

fn grid(columns: usize, rows: usize, spacing: f32, y: f32) -> impl Iterator<Item = [f32; 3]> {
    let centred = move |index: usize, count: usize| (index as f32 - (count - 1) as f32 / 2.0) * spacing;
    (0..columns * rows).map(move |index| [centred(index % columns, columns), y, centred(index / columns, rows)])
}

/// A grid with `scale` times the points. Its sides stay even, which keeps the points around the middle in place.
fn scaled_grid(columns: usize, rows: usize, scale: f32, spacing: f32, y: f32) -> Vec<[f32; 3]> {
    let count = ((columns * rows) as f32 * scale).round().max(1.0) as usize;
    let columns = ((columns as f32 * scale.sqrt()).ceil() as usize).next_multiple_of(2);
    grid(columns, count.div_ceil(columns).next_multiple_of(2), spacing, y).take(count).collect()
}
