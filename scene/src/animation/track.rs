use std::sync::Arc;

use super::Target;
use crate::SceneError;

/// What a [`Track`] changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Property {
    /// A node's position: three numbers.
    Position,
    /// Its orientation: a quaternion as x, y, z and w.
    Rotation,
    /// Its scale: three numbers.
    Scale,
    /// The weights of its mesh's morph targets: one number for each.
    Weights,
    /// Whether it is shown: one number, of which more than a half means that it is.
    Visibility,
}

/// How a [`Track`] goes from one key to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Interpolation {
    /// It jumps.
    Step,
    /// At an even speed, and for rotations by the shorter way.
    #[default]
    Linear,
    /// Along a cubic Hermite spline. Each key has three values: the slope into it, its own, and the slope out of it.
    Cubic,
}

/// The values of one property over time. Clones share them.
#[derive(Clone, Debug)]
pub struct Track {
    pub(super) target: Target,
    interpolation: Interpolation,
    times: Arc<[f32]>,
    values: Arc<[f32]>,
    width: usize,
}

impl Track {
    /// A track from the seconds of its keys, which must not fall, and the numbers of all their values in a row.
    pub fn new(
        property: Property,
        interpolation: Interpolation,
        times: impl Into<Arc<[f32]>>,
        values: impl Into<Arc<[f32]>>,
    ) -> Result<Self, SceneError> {
        Self::with_target(property.into(), interpolation, times.into(), values.into())
    }

    /// The same for any target.
    #[doc(hidden)]
    pub fn with_target(
        target: Target,
        interpolation: Interpolation,
        times: Arc<[f32]>,
        values: Arc<[f32]>,
    ) -> Result<Self, SceneError> {
        let count = times.len() * if interpolation == Interpolation::Cubic { 3 } else { 1 };
        let width = target.width().unwrap_or((values.len() / count.max(1)).max(1));
        let cause = match times.windows(2).position(|pair| pair[1] < pair[0]) {
            _ if times.is_empty() => "it has no keys".into(),
            _ if times.iter().chain(&*values).any(|it| !it.is_finite()) => "a time or a value is not finite".into(),
            _ if values.len() != count * width => {
                format!("its {} keys need {} numbers, not {}", times.len(), count * width, values.len())
            }
            Some(at) => format!("key {} comes before key {at}", at + 1),
            None => return Ok(Self { target, interpolation, times, values, width }),
        };
        Err(SceneError::BadTrack(cause))
    }

    pub(super) fn end(&self) -> f32 {
        self.times[self.times.len() - 1]
    }

    /// Replaces `out` with the value at a time. Before the first key and after the last, it is theirs.
    pub(super) fn sample(&self, time: f32, out: &mut Vec<f32>) {
        let (parts, own) = if self.interpolation == Interpolation::Cubic { (3, 1) } else { (1, 0) };
        let value = |key: usize, part: usize| &self.values[(key * parts + part) * self.width..][..self.width];
        let next = self.times.partition_point(|&it| it <= time);
        let key = next.saturating_sub(1);
        value(key, own).clone_into(out);
        if next == 0 || next == self.times.len() {
            return;
        }
        let span = self.times[next] - self.times[key];
        let t = (time - self.times[key]) / span;
        match self.interpolation {
            Interpolation::Step => {}
            Interpolation::Linear => self.target.blend(out, value(next, 0), t),
            Interpolation::Cubic => {
                for (at, number) in out.iter_mut().enumerate() {
                    let slopes = (1.0 - t) * value(key, 2)[at] - t * value(next, 0)[at];
                    *number += (value(next, 1)[at] - *number) * t * t * (3.0 - 2.0 * t) + slopes * span * t * (1.0 - t);
                }
            }
        }
    }
}
