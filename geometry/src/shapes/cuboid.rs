use glam::Vec3;

use super::check::Check;
use super::sheet::Sheets;
use crate::error::Result;
use crate::{GeometryData, Shape};

/// A box. Each face shows the whole image, upright on the four sides.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cuboid {
    size: Vec3,
    segments: u32,
}

impl Cuboid {
    /// A box with these lengths along X, Y and Z.
    pub fn new(width: f32, height: f32, depth: f32) -> Self {
        Self { size: Vec3::new(width, height, depth), segments: 1 }
    }

    /// A cube.
    pub fn cube(side: f32) -> Self {
        Self::new(side, side, side)
    }

    options! {
        /// The cells along each edge. The default is 1.
        segments: u32,
    }
}

impl Shape for Cuboid {
    fn build(&self) -> Result<GeometryData> {
        let Self { size, segments } = *self;
        let check = Check("Cuboid").positive("width", size.x)?.positive("height", size.y)?.positive("depth", size.z)?;
        check.segments([(segments, 1); 2])?.vertices(6 * (u64::from(segments) + 1).pow(2))?;
        let sides = [Vec3::X, Vec3::NEG_X, Vec3::Z, Vec3::NEG_Z].map(|normal| (normal, Vec3::Y));
        // From whole numbers, so that faces which run in opposite directions meet exactly.
        let centred = |step: u32| (2.0 * step as f32 - segments as f32) / segments as f32;
        Sheets::build(|sheets| {
            for (normal, up) in sides.into_iter().chain([(Vec3::Y, Vec3::NEG_Z), (Vec3::NEG_Y, Vec3::Z)]) {
                let at = |column, row| (normal + up.cross(normal) * centred(column) - up * centred(row)) * size / 2.0;
                sheets.grid([segments; 2], |column, row, uv| (at(column, row), normal, uv));
            }
        })
    }
}
