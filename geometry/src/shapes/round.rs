use glam::{Affine3A, Vec2, Vec3};

use super::check::Check;
use super::sheet::{ProfilePoint, Sheets, sin_cos};
use crate::error::Result;
use crate::{GeometryData, Shape};

/// The point `step / steps` of the way round a circle, clockwise from its top.
fn on_circle(middle: Vec2, radius: f32, step: u32, steps: u32, v: f32) -> ProfilePoint {
    let normal = Vec2::from(sin_cos(step, steps));
    ProfilePoint { at: middle + normal * radius, normal, v }
}

fn globe(check: Check, radius: f32, [around, down]: [u32; 2]) -> Result<GeometryData> {
    check.segments([(around, 3), (down, 2)])?;
    let profile: Vec<_> =
        (0..=down).map(|row| on_circle(Vec2::ZERO, radius, row, 2 * down, row as f32 / down as f32)).collect();
    Sheets::build(|sheets| sheets.revolve(around, &profile))
}

/// A sphere of meridians and parallels. It takes an equirectangular image, whose middle faces +Z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sphere {
    radius: f32,
    segments: [u32; 2],
}

impl Sphere {
    /// A sphere of 48 by 24 segments.
    pub fn new(radius: f32) -> Self {
        Self { radius, segments: [48, 24] }
    }

    /// The segments around it, and from pole to pole.
    pub fn segments(self, around: u32, down: u32) -> Self {
        Self { segments: [around, down], ..self }
    }
}

impl Shape for Sphere {
    fn build(&self) -> Result<GeometryData> {
        globe(Check("Sphere").positive("radius", self.radius)?, self.radius, self.segments)
    }
}

/// A [`Sphere`] with its own radius along each axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ellipsoid {
    radii: Vec3,
    segments: [u32; 2],
}

impl Ellipsoid {
    /// An ellipsoid of 48 by 24 segments, with these radii along X, Y and Z.
    pub fn new(x: f32, y: f32, z: f32) -> Self {
        Self { radii: Vec3::new(x, y, z), segments: [48, 24] }
    }

    /// The segments around it, and from pole to pole.
    pub fn segments(self, around: u32, down: u32) -> Self {
        Self { segments: [around, down], ..self }
    }
}

impl Shape for Ellipsoid {
    fn build(&self) -> Result<GeometryData> {
        let check =
            self.radii.to_array().into_iter().try_fold(Check("Ellipsoid"), |check, it| check.positive("radius", it))?;
        globe(check, 1.0, self.segments)?.transformed(Affine3A::from_scale(self.radii))
    }
}

/// A cylinder with a half sphere at each end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Capsule {
    radius: f32,
    length: f32,
    segments: [u32; 2],
}

impl Capsule {
    /// A capsule whose straight part has the given length.
    pub fn new(radius: f32, length: f32) -> Self {
        Self { radius, length, segments: [48, 12] }
    }

    /// The segments around it, and down each end. The default is 48 and 12.
    pub fn segments(self, around: u32, down_each_end: u32) -> Self {
        Self { segments: [around, down_each_end], ..self }
    }
}

impl Shape for Capsule {
    fn build(&self) -> Result<GeometryData> {
        let Self { radius, length, segments: [around, down] } = *self;
        let check = Check("Capsule")
            .positive("radius", radius)?
            .not_negative("length", length)?
            .segments([(around, 3), (down, 1)])?;
        check.vertices(2 * u64::from(around + 1) * u64::from(down + 1))?;
        let arc = std::f32::consts::FRAC_PI_2 * radius;
        let point = |(row, y, skipped): (u32, f32, f32)| {
            on_circle(
                Vec2::Y * y,
                radius,
                row,
                4 * down,
                (arc * row as f32 / down as f32 + skipped) / (2.0 * arc + length),
            )
        };
        let rows = (0..=down)
            .map(|row| (row, length / 2.0, 0.0))
            .chain((down..=2 * down).map(|row| (row, -length / 2.0, length)));
        Sheets::build(|sheets| sheets.revolve(around, &rows.map(point).collect::<Vec<_>>()))
    }
}

/// A ring doughnut, lying flat.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Torus {
    radius: f32,
    tube_radius: f32,
    segments: [u32; 2],
}

impl Torus {
    /// A torus whose tube has its middle at `radius` from the axis.
    pub fn new(radius: f32, tube_radius: f32) -> Self {
        Self { radius, tube_radius, segments: [48, 24] }
    }

    /// The segments around the axis, and around the tube. The default is 48 and 24.
    pub fn segments(self, around: u32, around_tube: u32) -> Self {
        Self { segments: [around, around_tube], ..self }
    }
}

impl Shape for Torus {
    fn build(&self) -> Result<GeometryData> {
        let Self { radius, tube_radius, segments: [around, rows] } = *self;
        let check = Check("Torus")
            .positive("radius", radius)?
            .positive("tube radius", tube_radius)?
            .segments([(around, 3), (rows, 3)])?;
        check.that(tube_radius < radius, || {
            format!("its tube radius ({tube_radius}) must be below its radius ({radius})")
        })?;
        // From the inside, so that the seam is hidden and the middle of the image faces out.
        let point =
            |row: u32| on_circle(Vec2::X * radius, tube_radius, 4 * row + 3 * rows, 4 * rows, row as f32 / rows as f32);
        Sheets::build(|sheets| sheets.revolve(around, &(0..=rows).map(point).collect::<Vec<_>>()))
    }
}
