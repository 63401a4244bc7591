use chiaro_core::gpu::Samples;
use chiaro_light::ExpectedLight;
use chiaro_postfx::{Effect, ToneMapping};

use crate::{RenderError, Result};

/// How a renderer draws. Changes apply from the next picture on.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Multisample anti-aliasing of edges. The default is four samples.
    pub samples: Samples,
    /// Draws this many times larger in each direction, from 1 to 8, and averages in linear light.
    pub supersampling: u32,
    /// How translucent surfaces are put in order. The default is to sort whole meshes.
    pub transparency: Transparency,
    /// How light is fitted to the display. The default is not at all.
    pub tone_mapping: ToneMapping,
    /// A factor on all light, before tone mapping.
    pub exposure: f32,
    /// What is done to each camera's picture. Those on light run first, then tone mapping, then those on the display.
    pub effects: Vec<Effect>,
    /// Whether the depth of opaque meshes is drawn first, so that each pixel is lit once. It pays with heavy lighting.
    pub depth_prepass: bool,
    /// Whether neighbouring effects share a pass. Turning it off only helps to find a fault.
    pub fusion: bool,
    /// Whether meshes that are out of view are skipped. Turning it off only helps to find a fault.
    pub culling: bool,
    /// Whether meshes that share geometry and shader are drawn together. Turning it off only helps to find a fault.
    pub batching: bool,
    /// The largest side, in texels, of the one texture that all shadow maps of a camera share. The default is 4096.
    pub shadow_atlas: u32,
    /// Shows how shadows are made.
    pub shadow_debug: ShadowDebug,
    /// The kinds of light that scenes will get later. Shaders then have the code for them from the start, which costs a
    /// little time in each frame, and adding such a light compiles nothing.
    pub expected_lights: Vec<ExpectedLight>,
    /// The bytes of device memory that the attachments of one image may take, besides its target. A larger image is
    /// drawn in strips, unless an effect or a material needs all of it. Frames are never split. The default is 512 MiB.
    pub memory_budget: u64,
}

/// How translucent surfaces are put in order. A picture without any costs the same in every mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Transparency {
    /// Whole meshes are drawn from far to near. That is wrong where they cross, nest or overlap themselves.
    #[default]
    Sorted,
    /// One pass averages the surfaces at each pixel, with more weight on the nearer. Order never matters, and how much
    /// of the background shows is exact, but a nearly opaque surface does not hide what is behind it.
    Fast,
    /// The nearest surfaces at each sample are blended in their true order, and any others are averaged as in
    /// [`Fast`](Self::Fast). The translucent meshes are drawn twice for each layer and sample.
    Exact {
        /// How many are exact, from 1 to [`MOST_LAYERS`](Self::MOST_LAYERS).
        layers: u32,
    },
}

impl Transparency {
    /// Exact for 8 layers, which is enough for most models.
    pub const EXACT: Self = Self::Exact { layers: 8 };
    /// The most layers that can be exact.
    pub const MOST_LAYERS: u32 = 64;
}

/// A view of how shadows are made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ShadowDebug {
    /// None.
    #[default]
    Off,
    /// Tints each surface by the cascade of the directional light that shadows it, the nearest red.
    Cascades,
    /// Shows all shadow maps in the top left corner, nearer casters darker.
    Maps,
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
        if let Transparency::Exact { layers } = self.transparency
            && !(1..=Transparency::MOST_LAYERS).contains(&layers)
        {
            let most = Transparency::MOST_LAYERS;
            return Err(RenderError::Settings(format!("exact transparency takes 1 to {most} layers, not {layers}")));
        }
        if self.shadow_atlas < 256 {
            return Err(RenderError::Settings(format!(
                "the shadow atlas must be 256 texels or more, not {}",
                self.shadow_atlas
            )));
        }
        Ok(())
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            samples: Samples::Four,
            supersampling: 1,
            transparency: Transparency::Sorted,
            tone_mapping: ToneMapping::None,
            exposure: 1.0,
            effects: Vec::new(),
            depth_prepass: false,
            fusion: true,
            culling: true,
            batching: true,
            shadow_atlas: 4096,
            shadow_debug: ShadowDebug::Off,
            expected_lights: Vec::new(),
            memory_budget: 512 << 20,
        }
    }
}
