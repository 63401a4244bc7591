use chiaro_core::gpu::Samples;
use chiaro_postfx::ToneMapping;

use crate::{RenderError, Result};

/// How a renderer draws. Changes apply from the next picture on.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Multisample anti-aliasing of edges. The default is four samples.
    pub samples: Samples,
    /// Draws this many times larger in each direction, from 1 to 8, and averages in linear light.
    pub supersampling: u32,
    /// How light is fitted to the display. The default is not at all.
    pub tone_mapping: ToneMapping,
    /// A factor on all light, before tone mapping.
    pub exposure: f32,
    /// Whether meshes that are out of view are skipped. Turning it off only helps to find a fault.
    pub culling: bool,
    /// Whether meshes that share geometry and shader are drawn together. Turning it off only helps to find a fault.
    pub batching: bool,
}

impl Settings {
    pub(crate) fn check(&self) -> Result<()> {
        let Self { supersampling, exposure, .. } = *self;
        if !(1..=8).contains(&supersampling) {
            return Err(RenderError::Settings(format!("supersampling must be from 1 to 8, not {supersampling}")));
        }
        if !(exposure.is_finite() && exposure >= 0.0) {
            return Err(RenderError::Settings(format!(
                "exposure must be a finite factor of 0 or more, not {exposure}"
            )));
        }
        Ok(())
    }
}

impl Default for Settings {
    fn default() -> Self {
        let (samples, tone_mapping) = (Samples::Four, ToneMapping::None);
        Self { samples, supersampling: 1, tone_mapping, exposure: 1.0, culling: true, batching: true }
    }
}
