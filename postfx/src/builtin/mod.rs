//! The effects that come with Chiaro. Each is the WGSL file of its name.

use std::sync::{Arc, LazyLock};

use chiaro_core::shader::Source;
use chiaro_core::{Color, Error, Result, Texture};

use crate::definition::Definition;
use crate::recipe::Recipe::{self, *};
use crate::{Effect, SceneInput, Timing};

/// Declares a constructor for each effect, whose arguments set the parameters of their names.
macro_rules! builtins {
    ($($(#[$doc:meta])* $name:ident($($argument:ident: $ty:ty)?) $timing:ident, $recipe:expr;)*) => {
        mod blank {
            use super::*;
            $(pub fn $name() -> Effect {
                static CODE: LazyLock<Arc<Definition>> = LazyLock::new(|| {
                    define(stringify!($name), include_str!(concat!(stringify!($name), ".wgsl")), $recipe)
                });
                Effect::new(stringify!($name), CODE.clone(), Timing::$timing)
            })*
        }

        impl Effect {
            /// The names that [`built_in`](Self::built_in) knows, which are those of the constructors.
            pub const BUILT_IN: &[&str] = &[$(stringify!($name)),*];

            /// A built-in effect with its defaults, by its name. A hyphen stands for an underscore.
            pub fn built_in(name: &str) -> Result<Self> {
                match name.replace('-', "_").as_str() {
                    $(stringify!($name) => Ok(blank::$name()),)*
                    _ => Err(Error::Effect(format!("there is no effect {name:?}; there are {}", Self::BUILT_IN.join(", ")))),
                }
            }

            $($(#[$doc])* pub fn $name($($argument: $ty)?) -> Self {
                let effect = blank::$name();
                $(if let Err(error) = effect.set(stringify!($argument), $argument) {
                    log::warn!("{error}");
                })?
                effect
            })*
        }
    };
}

fn define(name: &str, wgsl: &str, recipe: Recipe) -> Arc<Definition> {
    let source = Source::new(&format!("chiaro::{name}"), wgsl);
    Arc::new(Definition::new(&source, Some(recipe)).expect("a test runs every built-in effect"))
}

builtins! {
    /// The mean of red, green and blue, times `color`.
    tint(color: Color) Display, PerPixel;
    /// One minus each display value.
    invert() Display, PerPixel;
    /// One sample for each block of `size` (8) pixels.
    pixelate() Display, PerPixel;
    /// Rounds display values to multiples of one in `levels` (4).
    color_reduce() Display, PerPixel;
    /// Fades to `color` (black) between `start` (0.4) and `end` (1) from the middle, where the edges are at 1.
    vignette() Display, PerPixel;
    /// Moves colours away from grey by `factor`: 0 is grey, and 1 changes nothing.
    saturation(factor: f32) Display, PerPixel;
    /// Moves display values away from one half by `factor`.
    contrast(factor: f32) Display, PerPixel;
    /// Rounds to bytes by chance, so that smooth gradients show no bands. Put it last.
    dither() Display, PerPixel;
    /// Smooths jagged edges whose contrast is above `threshold` (0.125).
    fxaa() Display, Sampling;
    /// Draws a line of `width` (3) pixels around the nodes that have an outline colour. Where they are hidden, it has
    /// `hidden_opacity` (0.4) and their shape is tinted by `hidden_fill` (0.15).
    outline() Display, Marked(SceneInput::Outlined);
    /// Darkens each pixel by how far it lies behind those `radius` (2) pixels around it, times `strength` (1). It shows
    /// the shape of a point cloud that has no normals to be lit by.
    eye_dome_lighting() Display, PerPixel;
    /// Multiplies light by `factor`.
    exposure(factor: f32) Light, PerPixel;
    /// Keeps a pixel whose red, green and blue sum to `threshold` (2.4) or more, and makes the others black.
    bright_filter() Light, PerPixel;
    /// Blurs along rows by `radius` (20) pixels.
    horizontal_blur() Light, Sampling;
    /// Blurs along columns by `radius` (20) pixels.
    vertical_blur() Light, Sampling;
    /// `a` (1) times the picture plus `b` (1) times `other`, which can also be [an earlier stage](Self::reading).
    additive_blend(other: Option<Texture>) Light, PerPixel;
    /// Adds `strength` (1) times what is brighter than `threshold` (2.4), blurred by `radius` (20) pixels.
    classic_bloom() Light, Across;
    /// Adds `strength` (1) times the visible shape of the nodes that have a glow colour, blurred by `radius` (20) pixels.
    glow() Light, Marked(SceneInput::Glowing);
    /// Scatters the share `strength` (0.1) of all light, as a lens does, so that only very bright things have a halo.
    /// `radius` (0.7), from 0 to 1, is its width and does not change its cost.
    bloom() Light, Pyramid;
    /// Streaks what moved since the last picture, over the share `shutter` (0.5) of its way and 64 pixels at most.
    motion_blur() Light, Motion;
    /// Blurs what is not at the distance `focus` (0, which means that of the middle of the picture). What is
    /// infinitely far is blurred by `blur` (8) pixels.
    depth_of_field() Light, Sampling;
    /// Takes indirect light from corners, by `strength` (1) and within `radius` world units (0, which means a tenth of
    /// the picture's height). It acts while the scene is lit, wherever it stands in the chain.
    ambient_occlusion() Light, Occlusion;
    /// Lights a haze with the directional and spot lights that cast shadows. It has `density` (0.03) for each world
    /// unit, `anisotropy` (0.4) from −1 to 1, and ends at `reach` (30) units from the camera.
    light_shafts() Light, Shafts;
}
