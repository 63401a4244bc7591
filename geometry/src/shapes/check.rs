//! Checks a shape's parameters before anything is allocated.

use crate::GeometryError;
use crate::error::Result;

/// About 1 GB of vertices and indices. More is taken for a mistake.
const MOST_VERTICES: u64 = 20_000_000;

/// The name of the shape being checked.
#[derive(Clone, Copy)]
pub(super) struct Check(pub &'static str);

impl Check {
    pub fn that(self, holds: bool, cause: impl FnOnce() -> String) -> Result<Self> {
        if holds { Ok(self) } else { Err(GeometryError::parameter(self.0, cause())) }
    }

    pub fn positive(self, name: &str, value: f32) -> Result<Self> {
        self.that(value > 0.0 && value.is_finite(), || format!("its {name} must be finite and above 0, not {value}"))
    }

    pub fn not_negative(self, name: &str, value: f32) -> Result<Self> {
        self.that(value >= 0.0 && value.is_finite(), || {
            format!("its {name} must be finite and at least 0, not {value}")
        })
    }

    /// Checks the segments in both directions of a grid, each given with the least that makes sense.
    pub fn segments(self, counts: [(u32, u32); 2]) -> Result<Self> {
        for (count, least) in counts {
            self.that(count >= least, || format!("it needs at least {least} segments, not {count}"))?;
        }
        self.vertices((u64::from(counts[0].0) + 1).saturating_mul(u64::from(counts[1].0) + 1))
    }

    pub fn vertices(self, count: u64) -> Result<Self> {
        self.that(count <= MOST_VERTICES, || {
            format!("it would have {count} vertices, and the most is {MOST_VERTICES}; use fewer segments")
        })
    }
}
