use std::f32::consts::TAU;

use glam::{Quat, Vec3};

use super::check::Check;
use super::sheet::{Sheets, sin_cos};
use crate::error::Result;
use crate::{Caps, GeometryData, Shape};

/// The most that a corner is widened, which is right for a turn of 120°. Sharper ones narrow instead of growing spikes.
const MITRE_LIMIT: f32 = 2.0;

/// A round tube along a curve, which never twists and has mitred corners. `u` runs along it and `v` around it.
#[derive(Clone, Debug, PartialEq)]
pub struct Tube {
    path: Result<Vec<Vec3>>,
    radius: f32,
    sides: u32,
    closed: bool,
    caps: Caps,
}

impl Tube {
    /// A tube through points, with capped ends.
    pub fn through(points: impl IntoIterator<Item = impl Into<Vec3>>, radius: f32) -> Self {
        Self {
            path: Ok(points.into_iter().map(Into::into).collect()),
            radius,
            sides: 16,
            closed: false,
            caps: Caps::Both,
        }
    }

    /// A tube along the curve that a closure gives from 0 to 1, in `segments` steps.
    pub fn along(curve: impl Fn(f32) -> Vec3, segments: u32, radius: f32) -> Self {
        let sample = |_| (0..=segments).map(|step| curve(step as f32 / segments as f32)).collect();
        Self {
            path: Check("Tube").segments([(segments, 1), (3, 3)]).map(sample),
            ..Self::through([Vec3::ZERO; 0], radius)
        }
    }

    options! {
        /// The segments around it. The default is 16.
        sides: u32,
        /// Whether its end joins its start. The last point may repeat the first.
        closed: bool,
        /// Which ends are capped, if it is not closed.
        caps: Caps,
    }

    fn checked_path(&self, check: Check) -> Result<Vec<Vec3>> {
        let mut path = self.path.clone()?;
        check
            .positive("radius", self.radius)?
            .that(path.iter().all(|it| it.is_finite()), || "its points must be finite".into())?;
        path.dedup();
        if let ([first, second, .., last], true) = (&path[..], self.closed)
            && first.distance(*last) < first.distance(*second) * 1e-2
        {
            path.pop();
        }
        let least = if self.closed { 3 } else { 2 };
        check.that(path.len() >= least, || format!("it needs {least} different points, and has {}", path.len()))?;
        check.segments([(u32::try_from(path.len()).unwrap_or(u32::MAX), 1), (self.sides, 3)]).map(|_| path)
    }

    /// The unit directions in which the path reaches and leaves a point; zero beyond an open end.
    fn steps(&self, path: &[Vec3], at: usize) -> [Vec3; 2] {
        let count = path.len();
        [(at + count - 1) % count, at].map(|from| {
            let exists = self.closed || from + 1 < count;
            if exists { (path[(from + 1) % count] - path[from]).normalize_or_zero() } else { Vec3::ZERO }
        })
    }

    /// Stretches an offset from a point of the path onto the ellipse in which the two straight parts meet there.
    fn mitred(&self, path: &[Vec3], at: usize, offset: Vec3) -> Vec3 {
        let [before, after] = self.steps(path, at);
        if before == Vec3::ZERO || after == Vec3::ZERO {
            return offset;
        }
        let inwards = (after - before).normalize_or_zero();
        let stretch = (2.0 / (before + after).length()).min(MITRE_LIMIT);
        offset + inwards * offset.dot(inwards) * (stretch - 1.0)
    }

    /// The direction of the path and one across it at each point, each turned as little as possible from the last.
    fn frames(&self, path: &[Vec3]) -> Vec<(Vec3, Vec3)> {
        let count = path.len();
        let direction = |at: usize| {
            let [before, after] = self.steps(path, at);
            (before + after).normalize_or(before.normalize_or(Vec3::Z))
        };
        let carry = |(from, across): (Vec3, Vec3), to: Vec3| {
            (to, (Quat::from_rotation_arc(from, to) * across).reject_from_normalized(to).normalize())
        };
        let mut frames = vec![(direction(0), direction(0).any_orthonormal_vector())];
        (1..count).for_each(|at| frames.push(carry(frames[at - 1], direction(at))));
        if self.closed {
            // What is carried round a loop comes back turned. That is spread along the way.
            let ((along, start), (_, end)) = (frames[0], carry(frames[count - 1], frames[0].0));
            let gap = end.cross(start).dot(along).atan2(end.dot(start));
            for (at, (along, across)) in frames.iter_mut().enumerate() {
                *across = Quat::from_axis_angle(*along, gap * at as f32 / count as f32) * *across;
            }
        }
        frames
    }

    fn build_as(&self, check: Check) -> Result<GeometryData> {
        let path = self.checked_path(check)?;
        let (frames, count, sides) = (self.frames(&path), path.len(), self.sides);
        let normal = |at: usize, side: u32| {
            let ((along, across), (sin, cos)) = (frames[at], sin_cos(side, sides));
            across * cos + along.cross(across) * sin
        };
        let point = |at: usize, side: u32| path[at] + self.mitred(&path, at, normal(at, side)) * self.radius;
        Sheets::build(|sheets| {
            sheets.grid([count as u32 - u32::from(!self.closed), sides], |at, side, uv| {
                (point(at as usize % count, side), normal(at as usize % count, side), uv)
            });
            let rim = |at: usize| (0..sides).map(move |side| point(at, side));
            if !self.closed && self.caps.bottom() {
                sheets.face(&rim(0).rev().collect::<Vec<_>>(), -frames[0].0, frames[0].1);
            }
            if !self.closed && self.caps.top() {
                sheets.face(&rim(count - 1).collect::<Vec<_>>(), frames[count - 1].0, frames[count - 1].1);
            }
        })
    }
}

impl Shape for Tube {
    fn build(&self) -> Result<GeometryData> {
        self.build_as(Check("Tube"))
    }
}

/// A closed tube that winds around an imagined torus, which faces +Z and whose own tube has half its radius.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TorusKnot {
    radius: f32,
    tube_radius: f32,
    windings: [u32; 2],
    segments: [u32; 2],
}

impl TorusKnot {
    /// A trefoil.
    pub fn new(radius: f32, tube_radius: f32) -> Self {
        Self { radius, tube_radius, windings: [2, 3], segments: [192, 16] }
    }

    /// How often it goes around the axis, and through the hole. The two may have no common factor.
    pub fn windings(self, around: u32, through: u32) -> Self {
        Self { windings: [around, through], ..self }
    }

    /// The segments along it, and around its tube. The default is 192 and 16.
    pub fn segments(self, along: u32, around_tube: u32) -> Self {
        Self { segments: [along, around_tube], ..self }
    }
}

impl Shape for TorusKnot {
    fn build(&self) -> Result<GeometryData> {
        let Self { radius, tube_radius, windings: [p, q], segments: [along, sides] } = *self;
        let check = Check("TorusKnot").positive("radius", radius)?.segments([(along, 3), (sides, 3)])?;
        let divisor =
            std::iter::successors(Some((p, q)), |&(a, b)| Some((b, a.checked_rem(b)?))).last().map(|(a, _)| a);
        check.that(p > 0 && q > 0 && divisor == Some(1), || {
            format!("its windings ({p} and {q}) must be above 0 and share no factor")
        })?;
        let point = |step: u32| {
            let [around, through] = [p, q].map(|windings| windings as f32 * TAU * step as f32 / along as f32);
            (glam::Vec2::from_angle(around) * (1.0 + through.cos() / 2.0)).extend(through.sin() / 2.0) * radius
        };
        Tube::through((0..along).map(point), tube_radius).sides(sides).closed(true).build_as(check)
    }
}
