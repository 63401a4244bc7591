//! Shares the depth buffer out between slices of a very deep view.
//!
//! A perspective projection spends nearly all of a depth buffer just behind its near plane. So each slice gets clip
//! planes of its own and an equal part of the buffer's range, in order, and depths still compare across slices. A mesh
//! is drawn once for each slice that it reaches into. This is known as multi-frustum rendering.

use chiaro_core::gpu::DepthRange;
use chiaro_scene::Camera;

const MOST_SLICES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DepthSlices {
    /// The depths at which one slice ends and the next begins. Those past the last slice are infinite.
    walls: [f32; MOST_SLICES - 1],
    /// Each slice reaches this factor past its wall, so that rounding opens no crack between it and the next.
    overlap: f32,
}

/// Some neighbouring slices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct SliceSpan {
    first: u8,
    last: u8,
}

impl DepthSlices {
    /// The whole view as one.
    pub const ONE: Self = Self { walls: [f32::INFINITY; MOST_SLICES - 1], overlap: 1.0 };

    /// As few slices as are each, up to the depth `deepest`, as precise as a whole depth buffer is at `wanted_ratio` of
    /// far to near.
    pub fn covering(near: f32, deepest: f32, wanted_ratio: f32) -> Self {
        let ratio_with = |count: usize| (deepest / near).powf((count as f32).recip());
        let is_enough = |&count: &usize| ratio_with(count) * count as f32 <= wanted_ratio;
        let count = (1..MOST_SLICES).find(is_enough).unwrap_or(MOST_SLICES);
        let ratio = ratio_with(count);
        let mut walls = Self::ONE.walls;
        for (wall, index) in walls.iter_mut().zip(1..count as i32) {
            *wall = near * ratio.powi(index);
        }
        // Clipping at a far plane is uncertain by a few steps of depth, each of which is this share of the distance.
        let step = ratio * f32::EPSILON;
        if count > 1 { Self { walls, overlap: 1.0 + 4.0 * step } } else { Self::ONE }
    }

    pub fn count(&self) -> usize {
        1 + self.walls.iter().filter(|wall| wall.is_finite()).count()
    }

    /// The camera that sees only one slice.
    pub(super) fn camera(&self, whole: &Camera, slice: usize) -> Camera {
        let near = slice.checked_sub(1).map_or(whole.near, |before| self.walls[before]);
        let far = if slice + 1 < self.count() { self.walls[slice] * self.overlap } else { whole.far };
        whole.clip(near, far)
    }

    pub(super) fn depth_range(&self, slice: usize) -> DepthRange {
        let count = self.count() as f32;
        DepthRange { near: slice as f32 / count, far: (slice + 1) as f32 / count }
    }

    /// The slices that something between two depths reaches into.
    #[inline]
    pub(super) fn between(&self, nearest: f32, furthest: f32) -> SliceSpan {
        SliceSpan { first: self.at(nearest / self.overlap) as u8, last: self.at(furthest) as u8 }
    }

    /// The slice that holds a depth.
    #[inline]
    pub(super) fn at(&self, depth: f32) -> usize {
        self.walls.iter().filter(|&&wall| wall <= depth).count()
    }
}

impl SliceSpan {
    /// From far to near, which is the order that blending needs.
    pub fn iter(self) -> impl Iterator<Item = usize> {
        (self.first..=self.last).rev().map(usize::from)
    }
}
