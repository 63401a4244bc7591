//! Effects on a finished picture, and the full-screen passes that apply them.
//!
//! Programs make [`Effect`]s and give them to a renderer.
//!
//! ```
//! use chiaro_core::Color;
//! use chiaro_postfx::Effect;
//!
//! let retro = [Effect::tint(Color::GREEN), Effect::color_reduce(), Effect::pixelate().with("size", 4.0)?];
//! let scanlines = Effect::from_wgsl("
//!     var<uniform> dim: f32 = 0.7;
//!     fn effect(in: Pixel) -> vec4f {
//!         return vec4f(in.color.rgb * select(1.0, dim, u32(in.position.y) % 2u == 1u), in.color.a);
//!     }
//! ")?;
//! scanlines.set("dim", 0.5)?;
//! # Ok::<(), chiaro_core::Error>(())
//! ```

mod builtin;
mod chain;
mod definition;
mod effect;
mod fuse;
#[cfg(feature = "glsl")]
mod glsl;
mod host;
mod output;
mod recipe;
mod screen;
mod tone;

#[doc(hidden)]
pub use chain::{Chain, ChainInput};
pub use effect::{Effect, Timing};
#[doc(hidden)]
pub use host::{Haze, Host, Lens, SceneInput};
#[doc(hidden)]
pub use output::Output;
#[doc(hidden)]
pub use screen::{ScreenPipelines, screen_composer, screen_source};
pub use tone::ToneMapping;
