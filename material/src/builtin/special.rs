//! Materials that show something other than a lit surface.

use chiaro_core::texture::Wrap;
use chiaro_core::{Color, Texture};

use super::Builder;
use crate::{Shading, Style};

builtin! {
    /// Takes its look from a picture of a lit ball, and needs no lights. Its parameters are `matcap` and `color`.
    Matcap, "matcap.wgsl"
}

impl Matcap {
    /// A material that looks like the ball that fills a picture.
    pub fn new(ball: impl Into<Texture>) -> Self {
        Self::blank().shading(Shading::Unlit).with("matcap", ball.into().wrap(Wrap::Clamp))
    }
}

builtin! {
    /// Shows the world's normal as a colour: the bytes of the picture are `(normal + 1) / 2`.
    NormalView, "normal_view.wgsl"
}

impl Default for NormalView {
    fn default() -> Self {
        Self::blank().shading(Shading::Unlit).fog(false)
    }
}

builtin! {
    /// Shows the distance along the view direction as a grey. Its parameters are `near` and `far`.
    DepthView, "depth_view.wgsl"
}

impl DepthView {
    /// The bytes of the picture fall evenly from white at `near` to black at `far`.
    pub fn new(near: f32, far: f32) -> Self {
        Self::blank().shading(Shading::Unlit).fog(false).with("near", near).with("far", far)
    }
}

builtin! {
    /// Makes a flat mesh reflect the scene. Its parameter is `color`.
    Mirror, "mirror.wgsl"
}

impl Mirror {
    /// A mirror that tints what it reflects. If the colour is not opaque, what is behind shows through.
    pub fn new(color: Color) -> Self {
        Self::blank().shading(Shading::Unlit).fog(false).colored(color)
    }
}

builtin! {
    /// Is invisible but for the shadows that fall on it, for a shadow on a transparent background. It casts none.
    ShadowCatcher, "shadow_catcher.wgsl"
}

impl ShadowCatcher {
    /// A catcher whose shadows have this colour, with its alpha where they take away all light.
    pub fn new(color: Color) -> Self {
        Self::blank().shading(Shading::ShadowCatcher).with("color", color).transparent()
    }
}
