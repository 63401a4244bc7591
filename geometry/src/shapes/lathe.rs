use glam::Vec2;

use super::check::Check;
use super::sheet::{ProfilePoint, Sheets};
use crate::error::Result;
use crate::{Angle, GeometryData, Shape};

/// An outline turned about the Y axis, as a vase is.
#[derive(Clone, Debug, PartialEq)]
pub struct Lathe {
    outline: Vec<Vec2>,
    segments: u32,
    crease: Angle,
}

impl Lathe {
    /// Each point is a distance from the axis and a height. They may run up or down; the result faces outwards.
    pub fn new(outline: impl IntoIterator<Item = impl Into<Vec2>>) -> Self {
        Self { outline: outline.into_iter().map(Into::into).collect(), segments: 48, crease: Angle::degrees(40.0) }
    }

    options! {
        /// The segments around it. The default is 48.
        segments: u32,
        /// Corners of the outline that bend by more than this stay sharp. The default is 40°.
        crease: Angle,
    }

    fn build_as(&self, check: Check) -> Result<GeometryData> {
        let mut outline = self.outline.clone();
        outline.dedup();
        outline.iter().try_fold(check, |check, point| check.not_negative("distance from the axis", point.x))?;
        check.that(outline.iter().all(|point| point.is_finite()), || "its heights must be finite".into())?;
        check.that(outline.len() >= 2, || "its outline needs two different points".into())?;
        check.segments([(self.segments, 3), (u32::try_from(2 * outline.len()).unwrap_or(u32::MAX), 1)])?;
        // In proportion to the volume swept, which is negative for an outline that runs upwards on the outside.
        let swept: f32 = outline
            .windows(2)
            .map(|it| (it[0].y - it[1].y) * (it[0].x.powi(2) + it[0].x * it[1].x + it[1].x.powi(2)))
            .sum();
        if swept < 0.0 {
            outline.reverse();
        }
        Sheets::build(|sheets| sheets.revolve(self.segments, &profile(&outline, self.crease)))
    }
}

/// The outline with normals, in which each sharp corner stands twice.
fn profile(outline: &[Vec2], crease: Angle) -> Vec<ProfilePoint> {
    let steps: Vec<_> = outline.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let (length, closed) = (steps.iter().map(|step| step.length()).sum::<f32>(), outline.first() == outline.last());
    let normal = |step: Option<&Vec2>| step.map(|step| step.perp().normalize_or(Vec2::Y));
    let (mut points, mut travelled) = (Vec::new(), 0.0);
    for (index, &at) in outline.iter().enumerate() {
        let sides = [normal(index.checked_sub(1).map(|before| &steps[before])), normal(steps.get(index))];
        let around = [
            sides[0].or(normal(steps.last().filter(|_| closed))),
            sides[1].or(normal(steps.first().filter(|_| closed))),
        ];
        let mut add = |normal| points.push(ProfilePoint { at, normal, v: travelled / length });
        match around {
            [Some(before), Some(after)] if before.dot(after) > crease.to_radians().cos() => {
                add((before + after).normalize_or(before))
            }
            _ => sides.into_iter().flatten().for_each(add),
        }
        travelled += steps.get(index).map_or(0.0, |step| step.length());
    }
    points
}

impl Shape for Lathe {
    fn build(&self) -> Result<GeometryData> {
        self.build_as(Check("Lathe"))
    }
}

/// A round arrow from the origin along +Y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arrow {
    length: f32,
    shaft_radius: f32,
    head_radius: f32,
    head_length: f32,
    segments: u32,
}

impl Arrow {
    /// An arrow whose parts are in proportion to its length.
    pub fn new(length: f32) -> Self {
        Self {
            length,
            shaft_radius: length * 0.03,
            head_radius: length * 0.09,
            head_length: length * 0.25,
            segments: 24,
        }
    }

    options! {
        /// The radius of its shaft.
        shaft_radius: f32,
        /// The radius at the base of its head.
        head_radius: f32,
        /// The length of its head.
        head_length: f32,
        /// The segments around it. The default is 24.
        segments: u32,
    }
}

impl Shape for Arrow {
    fn build(&self) -> Result<GeometryData> {
        let Self { length, shaft_radius: shaft, head_radius: head, head_length, segments } = *self;
        let check = Check("Arrow")
            .positive("length", length)?
            .positive("shaft radius", shaft)?
            .positive("head radius", head)?;
        check
            .positive("head length", head_length)?
            .that(head_length < length, || "its head must be shorter than it is".into())?;
        let neck = length - head_length;
        let outline = [[0.0, length], [head, neck], [shaft, neck], [shaft, 0.0], [0.0, 0.0]];
        Lathe::new(outline).segments(segments).crease(Angle::ZERO).build_as(check)
    }
}
