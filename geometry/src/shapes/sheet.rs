//! Collects the grids, discs and surfaces of revolution that shapes are made of.

use glam::{Vec2, Vec3};

use crate::GeometryData;
use crate::error::Result;

/// A position, a unit normal and a UV.
pub(super) type Vertex = (Vec3, Vec3, Vec2);

/// A point of an outline that is turned about the Y axis. In both vectors, x is the distance from the axis.
#[derive(Clone, Copy)]
pub(super) struct ProfilePoint {
    pub at: Vec2,
    pub normal: Vec2,
    pub v: f32,
}

/// The sine and cosine of `step / steps` of a turn. Exact at the quarters, so seams close and poles are single points.
pub(super) fn sin_cos(step: u32, steps: u32) -> (f32, f32) {
    let (sin, cos) = (f64::from(step % steps) / f64::from(steps) * std::f64::consts::TAU).sin_cos();
    let exact = |value: f64| if value.abs() < 1e-15 { 0.0 } else { value as f32 };
    (exact(sin), exact(cos))
}

/// The direction from the Y axis at a step around it. The seam is at the back, and steps go right as seen from outside.
pub(super) fn outwards(step: u32, steps: u32) -> Vec3 {
    let (sin, cos) = sin_cos(step, steps);
    Vec3::new(-sin, 0.0, -cos)
}

#[derive(Default)]
pub(super) struct Sheets {
    positions: Vec<Vec3>,
    normals: Vec<Vec3>,
    uvs: Vec<Vec2>,
    indices: Vec<u32>,
}

impl Sheets {
    pub fn vertex(&mut self, (position, normal, uv): Vertex) -> u32 {
        self.positions.push(position);
        self.normals.push(normal);
        self.uvs.push(uv);
        self.positions.len() as u32 - 1
    }

    /// Adds a triangle unless two of its corners are in one place, as at a pole.
    pub fn triangle(&mut self, corners: [u32; 3]) {
        let [a, b, c] = corners.map(|corner| self.positions[corner as usize]);
        if a != b && b != c && c != a {
            self.indices.extend(corners);
        }
    }

    /// Adds a grid whose columns go right and whose rows go down as seen from its front. `vertex` gets the column, the
    /// row, and both as shares of the whole.
    pub fn grid(&mut self, [columns, rows]: [u32; 2], mut vertex: impl FnMut(u32, u32, Vec2) -> Vertex) {
        let first = self.positions.len() as u32;
        for row in 0..=rows {
            for column in 0..=columns {
                self.vertex(vertex(column, row, Vec2::new(column as f32 / columns as f32, row as f32 / rows as f32)));
            }
        }
        for top in (0..rows).flat_map(|row| (0..columns).map(move |column| first + row * (columns + 1) + column)) {
            let bottom = top + columns + 1;
            self.triangle([top, bottom, top + 1]);
            self.triangle([top + 1, bottom, bottom + 1]);
        }
    }

    /// Turns an outline, which runs downwards on the outside, about the Y axis.
    pub fn revolve(&mut self, segments: u32, profile: &[ProfilePoint]) {
        self.grid([segments, profile.len() as u32 - 1], |column, row, share| {
            let (point, outwards) = (profile[row as usize], outwards(column, segments));
            let turned = |vector: Vec2| outwards * vector.x + Vec3::Y * vector.y;
            (turned(point.at), turned(point.normal), Vec2::new(share.x, point.v))
        });
    }

    /// Adds a flat convex face whose corners run anticlockwise about `normal`. The image fits its circle, with `up` up.
    pub fn face(&mut self, corners: &[Vec3], normal: Vec3, up: Vec3) {
        let middle = corners.iter().sum::<Vec3>() / corners.len() as f32;
        let (right, width) = (up.cross(normal), 2.0 * corners[0].distance(middle));
        let vertex = |at: Vec3| (at, normal, 0.5 + Vec2::new((at - middle).dot(right), -(at - middle).dot(up)) / width);
        // A fan from one corner of a many-sided face would be all slivers.
        let hub = (corners.len() > 5).then(|| self.vertex(vertex(middle)));
        let rim: Vec<_> = corners.iter().map(|&corner| self.vertex(vertex(corner))).collect();
        (0..rim.len()).for_each(|at| self.triangle([hub.unwrap_or(rim[0]), rim[at], rim[(at + 1) % rim.len()]]));
    }

    /// Checks the result, since finite parameters can still overflow and closures can return anything.
    pub fn finish(self) -> Result<GeometryData> {
        let data = GeometryData::triangles(self.positions)
            .with_normals(self.normals)
            .with_uvs(self.uvs)
            .with_indices(self.indices);
        data.validate().map(|()| data)
    }

    /// The geometry of whatever `add` adds.
    pub fn build(add: impl FnOnce(&mut Self)) -> Result<GeometryData> {
        let mut sheets = Self::default();
        add(&mut sheets);
        sheets.finish()
    }
}
