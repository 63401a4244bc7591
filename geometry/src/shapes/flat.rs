use glam::{Vec2, Vec3};

use super::check::Check;
use super::sheet::{Sheets, sin_cos};
use crate::error::Result;
use crate::{GeometryData, Shape};

/// The point of a [`Rectangle`] that lies at the origin.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is named after its place")]
pub enum Anchor {
    TopLeft,
    Top,
    TopRight,
    Left,
    #[default]
    Center,
    Right,
    BottomLeft,
    Bottom,
    BottomRight,
    /// The point with this UV: (0, 0) is the top left and (1, 1) the bottom right.
    At(Vec2),
}

impl Anchor {
    /// Its UV within the rectangle.
    pub fn uv(self) -> Vec2 {
        match self {
            Self::TopLeft => Vec2::new(0.0, 0.0),
            Self::Top => Vec2::new(0.5, 0.0),
            Self::TopRight => Vec2::new(1.0, 0.0),
            Self::Left => Vec2::new(0.0, 0.5),
            Self::Center => Vec2::new(0.5, 0.5),
            Self::Right => Vec2::new(1.0, 0.5),
            Self::BottomLeft => Vec2::new(0.0, 1.0),
            Self::Bottom => Vec2::new(0.5, 1.0),
            Self::BottomRight => Vec2::new(1.0, 1.0),
            Self::At(uv) => uv,
        }
    }
}

/// An upright rectangle in the XY plane, facing +Z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rectangle {
    size: Vec2,
    anchor: Anchor,
    segments: [u32; 2],
}

impl Rectangle {
    /// A rectangle around the origin.
    pub fn new(width: f32, height: f32) -> Self {
        Self { size: Vec2::new(width, height), anchor: Anchor::Center, segments: [1; 2] }
    }

    /// The cells across and down. The default is one.
    pub fn segments(self, across: u32, down: u32) -> Self {
        Self { segments: [across, down], ..self }
    }

    options! {
        /// The point of it that lies at the origin.
        anchor: Anchor,
    }

    fn build_facing(&self, check: Check, normal: Vec3, down: Vec3) -> Result<GeometryData> {
        check.positive("width", self.size.x)?.segments(self.segments.map(|count| (count, 1)))?;
        Sheets::build(|sheets| {
            sheets.grid(self.segments, |_, _, uv| {
                let at = (uv - self.anchor.uv()) * self.size;
                (Vec3::X * at.x + down * at.y, normal, uv)
            });
        })
    }
}

impl Shape for Rectangle {
    fn build(&self) -> Result<GeometryData> {
        self.build_facing(Check("Rectangle").positive("height", self.size.y)?, Vec3::Z, Vec3::NEG_Y)
    }
}

/// A floor in the XZ plane, facing +Y. The top of the image lies at −Z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane(Rectangle);

impl Plane {
    /// A floor with these lengths along X and Z.
    pub fn new(width: f32, depth: f32) -> Self {
        Self(Rectangle::new(width, depth))
    }

    /// The cells along X and Z. The default is one.
    pub fn segments(self, x: u32, z: u32) -> Self {
        Self(self.0.segments(x, z))
    }
}

impl Shape for Plane {
    fn build(&self) -> Result<GeometryData> {
        self.0.build_facing(Check("Plane").positive("depth", self.0.size.y)?, Vec3::Y, Vec3::Z)
    }
}

/// The direction to a corner of a polygon in the XY plane: up at first, and then anticlockwise.
fn to_corner(corner: u32, corners: u32) -> Vec3 {
    let (sin, cos) = sin_cos(corner, corners);
    Vec3::new(-sin, cos, 0.0)
}

fn polygon(check: Check, sides: u32, radius: f32) -> Result<GeometryData> {
    check.positive("radius", radius)?.segments([(sides, 3), (1, 1)])?;
    let corners: Vec<_> = (0..sides).map(|corner| to_corner(corner, sides) * radius).collect();
    Sheets::build(|sheets| sheets.face(&corners, Vec3::Z, Vec3::Y))
}

/// A polygon with equal sides in the XY plane, facing +Z, with a corner at the top.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RegularPolygon {
    sides: u32,
    radius: f32,
}

impl RegularPolygon {
    /// A polygon whose corners lie at `radius` from the origin.
    pub fn new(sides: u32, radius: f32) -> Self {
        Self { sides, radius }
    }
}

impl Shape for RegularPolygon {
    fn build(&self) -> Result<GeometryData> {
        polygon(Check("RegularPolygon"), self.sides, self.radius)
    }
}

/// A disc in the XY plane, facing +Z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Circle {
    radius: f32,
    segments: u32,
}

impl Circle {
    /// A disc around the origin.
    pub fn new(radius: f32) -> Self {
        Self { radius, segments: 48 }
    }

    options! {
        /// The sides of its outline. The default is 48.
        segments: u32,
    }
}

impl Shape for Circle {
    fn build(&self) -> Result<GeometryData> {
        polygon(Check("Circle"), self.segments, self.radius)
    }
}

/// A disc with a hole, in the XY plane and facing +Z. The image fits its outer circle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ring {
    inner: f32,
    outer: f32,
    segments: u32,
}

impl Ring {
    /// A ring between two radii.
    pub fn new(inner_radius: f32, outer_radius: f32) -> Self {
        Self { inner: inner_radius, outer: outer_radius, segments: 48 }
    }

    options! {
        /// The sides of each outline. The default is 48.
        segments: u32,
    }
}

impl Shape for Ring {
    fn build(&self) -> Result<GeometryData> {
        let Self { inner, outer, segments } = *self;
        let check = Check("Ring").not_negative("inner radius", inner)?.positive("outer radius", outer)?;
        check.that(inner < outer, || format!("its inner radius ({inner}) must be below its outer ({outer})"))?;
        check.segments([(segments, 3), (1, 1)])?;
        Sheets::build(|sheets| {
            sheets.grid([segments, 1], |column, row, _| {
                let at = to_corner(column, segments) * if row == 0 { inner } else { outer };
                (at, Vec3::Z, 0.5 + Vec2::new(at.x, -at.y) / (2.0 * outer))
            });
        })
    }
}
