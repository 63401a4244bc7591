//! Keeps the precision of models that lie far from the origin, as georeferenced ones do.
//!
//! A 32-bit float has steps of 0.5 m at a northing of 5,000 km. So a point within the model is subtracted while the
//! numbers are still doubles, and the model's top-level nodes are placed at that point.

use glam::{DVec3, Vec3};

use crate::error::Parsed;

/// A model is far away if its distance is this many times its size. Floats then have under 2¹⁵ steps across it.
const FAR_RATIO: f64 = 512.0;
const MOST_SAMPLES: usize = 255;

/// The point to subtract from so many positions, or zero if they are near enough. It is a float, so that a node's
/// position can hold it exactly.
pub fn choose(count: usize, position: impl Fn(usize) -> DVec3) -> Vec3 {
    let step = count.div_ceil(MOST_SAMPLES).max(1);
    let mut samples: Vec<DVec3> = (0..count).step_by(step).map(position).filter(|point| point.is_finite()).collect();
    if samples.is_empty() {
        return Vec3::ZERO;
    }
    // Quantiles are used, since scanners write zeros for the points that they missed.
    let ignored = samples.len() / 10;
    let mut middle = DVec3::ZERO;
    let mut size = 0.0_f64;
    for axis in 0..3 {
        samples.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
        middle[axis] = samples[samples.len() / 2][axis];
        size = size.max(samples[samples.len() - 1 - ignored][axis] - samples[ignored][axis]);
    }
    let origin = middle.as_vec3();
    if size > 0.0 && middle.abs().max_element() > FAR_RATIO * size && origin.is_finite() { origin } else { Vec3::ZERO }
}

/// Positions as they are read. Each is kept as a float and the remainder that the float misses, so that no second list
/// is needed for the result.
#[derive(Default)]
pub struct Positions {
    rounded: Vec<Vec3>,
    /// It ends with the last remainder that is not zero, and so stays empty for a file of floats.
    remainders: Vec<Vec3>,
}

impl Positions {
    pub fn with_capacity(count: usize) -> Self {
        Self { rounded: Vec::with_capacity(count), remainders: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.rounded.len()
    }

    #[inline]
    pub fn push(&mut self, position: DVec3) {
        let rounded = position.as_vec3();
        if rounded.as_dvec3() != position {
            self.remainders.resize(self.rounded.len(), Vec3::ZERO);
            self.remainders.push((position - rounded.as_dvec3()).as_vec3());
        }
        self.rounded.push(rounded);
    }

    /// The positions less their origin, and that origin.
    pub fn finish(self) -> Parsed<(Vec<Vec3>, Vec3)> {
        let Self { mut rounded, remainders } = self;
        if !rounded.is_empty() && !rounded.iter().any(|position| position.is_finite()) {
            return Err(format!("its first position, {}, is not finite, and neither is any other", rounded[0]));
        }
        let remainder = |at: usize| remainders.get(at).copied().unwrap_or_default();
        let origin = choose(rounded.len(), |at| rounded[at].as_dvec3() + remainder(at).as_dvec3());
        if origin != Vec3::ZERO {
            for (at, position) in rounded.iter_mut().enumerate() {
                *position = (*position - origin) + remainder(at);
            }
        }
        rounded.shrink_to_fit();
        Ok((rounded, origin))
    }
}

/// Positions that are floats already.
impl From<Vec<Vec3>> for Positions {
    fn from(rounded: Vec<Vec3>) -> Self {
        Self { rounded, remainders: Vec::new() }
    }
}
