use chiaro_core::{Color, Texture};

use crate::{Shading, Style};

builtin! {
    /// A material that shows its colour as it is, whatever the light. Its parameters are `color` and `color_map`.
    Unlit, "unlit.wgsl"
}

impl Unlit {
    /// A flat colour. If it is not opaque, the material is transparent.
    pub fn new(color: Color) -> Self {
        let unlit = Self::blank().shading(Shading::Unlit).with("color", color);
        if color.a < 1.0 { unlit.transparent() } else { unlit }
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
