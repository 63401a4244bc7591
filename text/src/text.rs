use chiaro_core::texture::{Content, Wrap};
use chiaro_core::{Color, Image, Texture};

use crate::{Font, TextError};

/// Where shorter lines lie within a block of text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Align {
    /// On the left, or on the right in a script that runs from there.
    #[default]
    Start,
    /// On the left.
    Left,
    /// In the middle.
    Center,
    /// On the right.
    Right,
}

/// A block of text and its look. Lengths are in pixels, at a scale factor of 1.
///
/// ```
/// use chiaro_scene::Scene;
/// use chiaro_text::{Align, Text};
///
/// let text = Text::new("Mind the gap").size(48.0).wrap_at(200.0).align(Align::Center);
/// assert!(text.image(1.0)?.size().height > 2 * 48);
/// Scene::new().add(text.label(0.3)?);
/// # Ok::<(), chiaro_text::TextError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    pub(crate) content: String,
    pub(crate) font: Font,
    pub(crate) size: f32,
    pub(crate) line_spacing: f32,
    pub(crate) width: Option<f32>,
    pub(crate) align: Align,
    pub(crate) color: Color,
    pub(crate) background: Color,
    pub(crate) border: (f32, Color),
    pub(crate) padding: f32,
}

impl Text {
    /// White text of 16 pixels in the built-in font, on nothing. `\n` starts a new line.
    pub fn new(content: impl Into<String>) -> Self {
        Self {
            content: content.into(),
            font: Font::default(),
            size: 16.0,
            line_spacing: 1.25,
            width: None,
            align: Align::Start,
            color: Color::WHITE,
            background: Color::TRANSPARENT,
            border: (0.0, Color::WHITE),
            padding: 0.0,
        }
    }

    /// The typeface.
    pub fn font(self, font: &Font) -> Self {
        Self { font: font.clone(), ..self }
    }

    /// The size of the font.
    pub fn size(self, size: f32) -> Self {
        Self { size, ..self }
    }

    /// The distance between lines, as a multiple of the size. The default is 1.25.
    pub fn line_spacing(self, line_spacing: f32) -> Self {
        Self { line_spacing, ..self }
    }

    /// Gives the lines this width, and breaks those that are longer.
    pub fn wrap_at(self, width: f32) -> Self {
        Self { width: Some(width), ..self }
    }

    /// Where shorter lines lie.
    pub fn align(self, align: Align) -> Self {
        Self { align, ..self }
    }

    /// The colour of the letters.
    pub fn color(self, color: Color) -> Self {
        Self { color, ..self }
    }

    /// The colour behind them.
    pub fn background(self, background: Color) -> Self {
        Self { background, ..self }
    }

    /// A frame around the background.
    pub fn border(self, width: f32, color: Color) -> Self {
        Self { border: (width, color), ..self }
    }

    /// The space between the letters and the border.
    pub fn padding(self, padding: f32) -> Self {
        Self { padding, ..self }
    }

    /// The text as a picture that is just large enough, with every length multiplied by `scale_factor`.
    pub fn image(&self, scale_factor: f32) -> Result<Image, TextError> {
        crate::raster::draw(self, scale_factor)
    }

    /// The text as a texture.
    pub fn texture(&self) -> Result<Texture, TextError> {
        self.texture_at(1.0)
    }

    pub(crate) fn texture_at(&self, scale_factor: f32) -> Result<Texture, TextError> {
        Ok(Texture::new(self.image(scale_factor)?, Content::Color)?.wrap(Wrap::Clamp))
    }
}
