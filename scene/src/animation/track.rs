use std::sync::Arc;

use glam::{Quat, Vec4};

use crate::{Node, SceneError};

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
    pub(super) property: Property,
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
        let (times, values) = (times.into(), values.into());
        let count = times.len() * if interpolation == Interpolation::Cubic { 3 } else { 1 };
        let width = match property {
            Property::Position | Property::Scale => 3,
            Property::Rotation => 4,
            Property::Weights => (values.len() / count.max(1)).max(1),
        };
        let cause = match times.windows(2).position(|pair| pair[1] < pair[0]) {
            _ if times.is_empty() => "it has no keys".into(),
            _ if times.iter().chain(&*values).any(|it| !it.is_finite()) => "a time or a value is not finite".into(),
            _ if values.len() != count * width => {
                format!("its {} keys need {} numbers, not {}", times.len(), count * width, values.len())
            }
            Some(at) => format!("key {} comes before key {at}", at + 1),
            None => return Ok(Self { property, interpolation, times, values, width }),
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
            Interpolation::Linear => self.property.blend(out, value(next, 0), t),
            Interpolation::Cubic => {
                for (at, number) in out.iter_mut().enumerate() {
                    let slopes = (1.0 - t) * value(key, 2)[at] - t * value(next, 0)[at];
                    *number += (value(next, 1)[at] - *number) * t * t * (3.0 - 2.0 * t) + slopes * span * t * (1.0 - t);
                }
            }
        }
    }
}

fn rotation(numbers: &[f32]) -> Quat {
    Quat::from_vec4(Vec4::from_slice(numbers).normalize_or(Vec4::W))
}

impl Property {
    /// Moves a value by a share of the way to another.
    pub(super) fn blend(self, value: &mut Vec<f32>, other: &[f32], share: f32) {
        if self == Self::Rotation {
            rotation(value).slerp(rotation(other), share).write_to_slice(value);
        } else {
            value.resize(value.len().max(other.len()), 0.0);
            value.iter_mut().zip(other).for_each(|(it, other)| *it += (other - *it) * share);
        }
    }

    pub(super) fn read(self, node: &Node) -> Vec<f32> {
        match self {
            Self::Position => node.position().to_array().into(),
            Self::Rotation => node.rotation().to_array().into(),
            Self::Scale => node.scale().to_array().into(),
            Self::Weights => {
                node.mesh().and_then(|it| it.deformation.as_ref()).map(|it| it.weights.clone()).unwrap_or_default()
            }
        }
    }

    pub(super) fn write(self, node: &mut Node, value: &[f32]) {
        match self {
            Self::Position => node.set_position(glam::Vec3::from_slice(value)),
            Self::Rotation => node.set_rotation(rotation(value)),
            Self::Scale => node.set_scale(glam::Vec3::from_slice(value)),
            Self::Weights => node.mesh_mut().into_iter().for_each(|mesh| mesh.set_morph_weights(value)),
        }
    }
}
