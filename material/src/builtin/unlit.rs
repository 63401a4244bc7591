use chiaro_core::{Color, Texture};

use super::Builder;
use crate::{Shading, Style};

builtin! {
    /// A material that shows its colour as it is, whatever the light. Its parameters are `color` and `color_map`.
    Unlit, "unlit.wgsl"
}

impl Unlit {
    /// A flat colour. If it is not opaque, the material is transparent.
    pub fn new(color: Color) -> Self {
        Self::blank().shading(Shading::Unlit).colored(color)
    }

    /// A texture, untinted.
    pub fn textured(texture: impl Into<Texture>) -> Self {
        Self::new(Color::WHITE).color_map(texture)
    }

    maps! {
        /// A texture that multiplies the colour and alpha.
        color_map,
    }
}
