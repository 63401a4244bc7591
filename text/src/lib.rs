//! Text, shaped and drawn into textures, for labels in the world and for HUDs.
//!
//! ```
//! use chiaro_core::Color;
//! use chiaro_text::Text;
//!
//! let sign = Text::new("Mind\nthe gap").size(32.0).background(Color::BLUE).border(2.0, Color::WHITE).padding(8.0);
//! assert!(sign.texture()?.size().height > 80);
//! # Ok::<(), chiaro_text::TextError>(())
//! ```

mod font;
mod label;
mod raster;
mod text;

pub use font::Font;
pub use label::HudLabel;
pub use text::{Align, Text};

/// Why text cannot be drawn.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum TextError {
    #[error(transparent)]
    Core(#[from] chiaro_core::Error),
    #[error("{0} is not a TrueType or OpenType font")]
    NotAFont(String),
    #[error("no font of the family {family:?} is installed; there are: {known}")]
    #[non_exhaustive]
    NoFamily { family: String, known: String },
    #[error("text cannot be drawn: {0}")]
    Unsuitable(String),
}

#[cfg(test)]
mod tests;
