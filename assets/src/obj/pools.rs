//! The lists of positions, UVs and normals that an OBJ file's faces refer to.

use glam::{DVec3, Vec2, Vec3, Vec4};

use super::statements;
use crate::budget::{Budget, Limit};
use crate::error::Parsed;
use crate::mesh;
use crate::number::Numbers;
use crate::origin::Positions;

#[derive(Default)]
pub struct Pools {
    pub positions: Vec<Vec3>,
    /// What has been subtracted from the positions.
    pub origin: Vec3,
    /// One for each position, or none.
    pub colors: Vec<Vec4>,
    pub uvs: Vec<Vec2>,
    /// Zero where the file's is of no use.
    pub normals: Vec<Vec3>,
}

/// White at any range, for the vertices without a colour in a file that has some.
const NO_COLOR: Vec4 = Vec4::NAN;

impl Pools {
    pub fn read(text: &[u8], budget: &Budget) -> Parsed<Self> {
        let mut pools = Self::default();
        let mut positions = Positions::default();
        let mut numbers = Numbers::default();
        statements::each(text, |_, keyword, arguments| {
            match keyword {
                b"v" => {
                    let ([x, y, z, color @ ..], count) = numbers.doubles::<7>(arguments, 3)?;
                    pools.add_color(positions.len(), color, count)?;
                    positions.push(DVec3::new(x, y, z));
                }
                b"vt" => {
                    let ([u, v, _], _) = numbers.list(arguments, 1)?;
                    pools.uvs.push(mesh::top_left_uv([u, v]));
                }
                b"vn" => pools.normals.push(Vec3::from(numbers.list(arguments, 3)?.0).normalize_or_zero()),
                _ => return Ok(()),
            }
            budget.allow(Limit::Vertices, positions.len().max(pools.uvs.len()).max(pools.normals.len()) as u64)
        })?;
        (pools.positions, pools.origin) = positions.finish()?;
        if !pools.colors.is_empty() {
            pools.colors.resize(pools.positions.len(), NO_COLOR);
            let full = mesh::full_intensity(&pools.colors);
            let white = Vec3::splat(full).extend(mesh::NO_ALPHA);
            pools.colors.iter_mut().filter(|color| color.is_nan()).for_each(|color| *color = white);
            mesh::linearize(&mut pools.colors, full);
        }
        Ok(pools)
    }

    /// Takes what follows the position of a vertex that has `count` numbers in all.
    fn add_color(&mut self, vertex: usize, color: [f64; 4], count: usize) -> Parsed<()> {
        match count {
            // A fourth number is a weight, which only curves use.
            3 | 4 => {}
            5 => return Err("a vertex has 5 numbers, but needs 3, or 6 with a colour".into()),
            _ => {
                let [r, g, b, a] = color.map(|number| number as f32);
                self.colors.resize(vertex, NO_COLOR);
                self.colors.push(Vec4::new(r, g, b, if count == 7 { a } else { mesh::NO_ALPHA }));
            }
        }
        Ok(())
    }
}
