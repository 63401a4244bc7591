use chiaro_core::Color;
use glam::Vec4;

/// A haze into which surfaces fade with their distance from the camera. It does not cover the background.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the variants describe their fields")]
pub enum Fog {
    /// None up to `start`, and nothing but fog from `end` on.
    Linear { color: Color, start: f32, end: f32 },
    /// `exp(−density · distance)` of a surface is left.
    Exponential { color: Color, density: f32 },
}

impl Fog {
    /// What surfaces fade to.
    pub fn color(self) -> Color {
        let (Self::Linear { color, .. } | Self::Exponential { color, .. }) = self;
        color
    }

    /// Its colour, then the terms of `saturate(x − y·d) · exp(−z·d)`.
    pub(crate) fn rows(self) -> [Vec4; 2] {
        match self {
            Self::Linear { color, start, end } => {
                let slope = 1.0 / (end - start).max(end.abs() * 1e-6).max(f32::MIN_POSITIVE);
                [color.into(), Vec4::new(end * slope, slope, 0.0, 0.0)]
            }
            Self::Exponential { color, density } => [color.into(), Vec4::new(1.0, 0.0, density.max(0.0), 0.0)],
        }
    }
}
