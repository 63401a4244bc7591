use glam::{DVec3, Vec2, Vec3};

use super::check::Check;
use super::sheet::Sheets;
use crate::error::Result;
use crate::{GeometryData, Shape};

/// Any surface that a closure gives for `u` and `v` from 0 to 1, which are also its UVs. Its front is the side from
/// which `u` runs right and `v` runs down.
///
/// ```
/// use chiaro_geometry::{ParametricSurface, Shape, glam::vec3};
///
/// let saddle = ParametricSurface::new(|u, v| vec3(u, (u - 0.5) * (v - 0.5), v)).segments(8, 8);
/// assert_eq!(saddle.build()?.triangle_count(), 128);
/// # Ok::<(), chiaro_geometry::GeometryError>(())
/// ```
#[derive(Clone, Copy)]
pub struct ParametricSurface<F> {
    point: F,
    segments: [u32; 2],
}

impl<F: Fn(f32, f32) -> Vec3> ParametricSurface<F> {
    /// A surface of 64 by 64 cells.
    pub fn new(point: F) -> Self {
        Self { point, segments: [64; 2] }
    }

    /// The cells along `u` and `v`.
    pub fn segments(self, u: u32, v: u32) -> Self {
        Self { segments: [u, v], ..self }
    }

    fn at(&self, uv: Vec2) -> Vec3 {
        (self.point)(uv.x, uv.y)
    }

    /// The change along `u` and along `v`, over a step large enough to stand clear of rounding.
    fn slopes(&self, uv: Vec2) -> [DVec3; 2] {
        Vec2::AXES.map(|axis| {
            (self.at((uv + axis * 2e-3).min(Vec2::ONE)) - self.at((uv - axis * 2e-3).max(Vec2::ZERO))).as_dvec3()
        })
    }

    /// A whole edge may shrink to a pole. Its points are then made one, and its normals taken from just beside it.
    fn vertex(&self, uv: Vec2) -> (Vec3, Vec3) {
        let [along_u, along_v] = self.slopes(uv);
        let on_edge = |share: f32| share == 0.0 || share == 1.0;
        let pole = match (along_u.length(), along_v.length()) {
            (u, v) if on_edge(uv.y) && u < v * 1e-5 => Some(uv.with_x(0.0)).filter(|it| self.is_near(*it, uv, v)),
            (u, v) if on_edge(uv.x) && v < u * 1e-5 => Some(uv.with_y(0.0)).filter(|it| self.is_near(*it, uv, u)),
            _ => None,
        };
        let normal_at = |[along_u, along_v]: [DVec3; 2]| along_v.cross(along_u).try_normalize();
        let beside = || normal_at(self.slopes(uv.clamp(Vec2::splat(4e-3), Vec2::splat(1.0 - 4e-3))));
        let normal = normal_at([along_u, along_v]).filter(|_| pole.is_none()).or_else(beside).unwrap_or(DVec3::Y);
        (self.at(pole.unwrap_or(uv)), normal.as_vec3())
    }

    fn is_near(&self, a: Vec2, b: Vec2, step: f64) -> bool {
        f64::from(self.at(a).distance(self.at(b))) < step * 1e-3
    }
}

// Written out, as closures are not `Debug`.
impl<F> std::fmt::Debug for ParametricSurface<F> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ParametricSurface").field("segments", &self.segments).finish_non_exhaustive()
    }
}

impl<F: Fn(f32, f32) -> Vec3> Shape for ParametricSurface<F> {
    fn build(&self) -> Result<GeometryData> {
        let check = Check("ParametricSurface").segments(self.segments.map(|count| (count, 1)))?;
        let mut first_bad = None;
        let data = Sheets::build(|sheets| {
            sheets.grid(self.segments, |_, _, uv| {
                let (position, normal) = self.vertex(uv);
                first_bad = first_bad.or((!position.is_finite()).then_some(uv));
                (position, normal, uv)
            });
        });
        check.that(first_bad.is_none(), || {
            format!("its closure gives NaN or infinity at (u, v) = {}", first_bad.unwrap_or_default())
        })?;
        data
    }
}

/// Ground from a grid of heights, laid out as a [`Plane`](crate::Plane) is.
#[derive(Clone, Debug, PartialEq)]
pub struct HeightField {
    size: Vec2,
    columns: u32,
    heights: Vec<f32>,
}

impl HeightField {
    /// Ground with these lengths along X and Z. The heights come row by row from −Z to +Z, `columns` in each row.
    pub fn new(width: f32, depth: f32, columns: u32, heights: impl IntoIterator<Item = f32>) -> Self {
        Self { size: Vec2::new(width, depth), columns, heights: heights.into_iter().collect() }
    }
}

impl Shape for HeightField {
    fn build(&self) -> Result<GeometryData> {
        let (columns, count) = (self.columns as usize, self.heights.len());
        let check = Check("HeightField")
            .positive("width", self.size.x)?
            .positive("depth", self.size.y)?
            .vertices(count as u64)?;
        let fits = columns >= 2 && count.is_multiple_of(columns) && count / columns >= 2;
        check.that(fits, || {
            format!("{count} heights do not make two or more whole rows of {columns}, each of two or more")
        })?;
        let bad = self.heights.iter().position(|height| !height.is_finite());
        check.that(bad.is_none(), || format!("height {} is NaN or infinite", bad.unwrap_or(0)))?;

        let last = [self.columns - 1, (count / columns) as u32 - 1];
        let point = |column: u32, row: u32| {
            let (column, row) = (column.min(last[0]), row.min(last[1]));
            let at = (Vec2::new(column as f32 / last[0] as f32, row as f32 / last[1] as f32) - 0.5) * self.size;
            Vec3::new(at.x, self.heights[row as usize * columns + column as usize], at.y)
        };
        Sheets::build(|sheets| {
            sheets.grid(last, |column, row, uv| {
                let across = (point(column + 1, row) - point(column.saturating_sub(1), row)).as_dvec3();
                let down = (point(column, row + 1) - point(column, row.saturating_sub(1))).as_dvec3();
                (point(column, row), down.cross(across).normalize_or(DVec3::Y).as_vec3(), uv)
            });
        })
    }
}
