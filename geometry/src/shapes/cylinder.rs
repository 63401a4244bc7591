use glam::{Vec2, Vec3};

use super::check::Check;
use super::sheet::{ProfilePoint, Sheets, outwards};
use crate::error::Result;
use crate::{GeometryData, Shape};

/// Which ends of a shape are closed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Caps {
    /// Both.
    #[default]
    Both,
    /// The upper one, or the end of a tube.
    Top,
    /// The lower one, or the start of a tube.
    Bottom,
    /// Neither.
    None,
}

impl Caps {
    pub(super) fn top(self) -> bool {
        matches!(self, Self::Both | Self::Top)
    }

    pub(super) fn bottom(self) -> bool {
        matches!(self, Self::Both | Self::Bottom)
    }
}

/// A round cylinder, whose two radii may differ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cylinder {
    top: f32,
    bottom: f32,
    height: f32,
    segments: [u32; 2],
    caps: Caps,
}

impl Cylinder {
    /// A closed cylinder of 48 sides.
    pub fn new(radius: f32, height: f32) -> Self {
        Self::tapered(radius, radius, height)
    }

    /// One with a radius for each end. One of them may be 0.
    pub fn tapered(top_radius: f32, bottom_radius: f32, height: f32) -> Self {
        Self { top: top_radius, bottom: bottom_radius, height, segments: [48, 1], caps: Caps::Both }
    }

    /// The segments around it, and from top to bottom.
    pub fn segments(self, around: u32, down: u32) -> Self {
        Self { segments: [around, down], ..self }
    }

    options! {
        /// Which ends are closed.
        caps: Caps,
    }

    fn build_as(&self, check: Check) -> Result<GeometryData> {
        let Self { top, bottom, height, segments: [around, down], caps } = *self;
        check.not_negative("radius", top)?.not_negative("radius", bottom)?.positive("radius", top.max(bottom))?;
        check.positive("height", height)?.segments([(around, 3), (down, 1)])?;
        // Each cap has a rim of its own.
        check.vertices((u64::from(around) + 1) * (u64::from(down) + 3))?;
        let normal = Vec2::new(height, bottom - top).as_dvec2().normalize().as_vec2();
        let point =
            |v: f32| ProfilePoint { at: Vec2::new(top * (1.0 - v) + bottom * v, height * (0.5 - v)), normal, v };
        Sheets::build(|sheets| {
            sheets.revolve(around, &(0..=down).map(|row| point(row as f32 / down as f32)).collect::<Vec<_>>());
            let rim = |at: Vec2| (0..around).map(move |step| outwards(step, around) * at.x + Vec3::Y * at.y);
            if caps.top() && top > 0.0 {
                sheets.face(&rim(point(0.0).at).collect::<Vec<_>>(), Vec3::Y, Vec3::NEG_Z);
            }
            if caps.bottom() && bottom > 0.0 {
                sheets.face(&rim(point(1.0).at).rev().collect::<Vec<_>>(), Vec3::NEG_Y, Vec3::Z);
            }
        })
    }

    fn build_faceted(&self, check: Check) -> Result<GeometryData> {
        // Flat normals part the corners of up to four triangles for each side.
        self.build_as(check.vertices(12 * u64::from(self.segments[0]))?)?.flat_normals()
    }
}

impl Shape for Cylinder {
    fn build(&self) -> Result<GeometryData> {
        self.build_as(Check("Cylinder"))
    }
}

/// Declares a shape that is a special [`Cylinder`].
macro_rules! special_cylinder {
    ($(#[$doc:meta])* $name:ident, $build:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct $name(Cylinder);

        impl $name {
            /// Which ends are closed.
            pub fn caps(self, caps: Caps) -> Self {
                Self(self.0.caps(caps))
            }
        }

        impl Shape for $name {
            fn build(&self) -> Result<GeometryData> {
                self.0.$build(Check(stringify!($name)))
            }
        }
    };
}

special_cylinder! {
    /// A round cone with its tip at the top.
    Cone, build_as
}

special_cylinder! {
    /// A column with flat sides.
    Prism, build_faceted
}

special_cylinder! {
    /// A pyramid with flat sides.
    Pyramid, build_faceted
}

impl Cone {
    /// A closed cone. It has several rows, as a single one cannot be shaded smoothly up to the tip.
    pub fn new(radius: f32, height: f32) -> Self {
        Self(Cylinder::tapered(0.0, radius, height).segments(48, 8))
    }

    /// The segments around it, and from tip to base. The default is 48 and 8.
    pub fn segments(self, around: u32, down: u32) -> Self {
        Self(self.0.segments(around, down))
    }
}

impl Prism {
    /// A closed prism whose edges lie at `radius` from its axis.
    pub fn new(sides: u32, radius: f32, height: f32) -> Self {
        Self(Cylinder::new(radius, height).segments(sides, 1))
    }
}

impl Pyramid {
    /// A closed pyramid whose base has its corners at `radius` from its axis.
    pub fn new(sides: u32, radius: f32, height: f32) -> Self {
        Self(Cylinder::tapered(0.0, radius, height).segments(sides, 1))
    }
}
