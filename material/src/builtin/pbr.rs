use chiaro_core::{Color, Texture};

use super::Builder;
use crate::{Shading, Style};

builtin! {
    /// The metallic-roughness material of glTF, at first a non-metal of roughness 0.5. Each method sets the parameter of
    /// its name, which [`Material::set`](crate::Material::set) can change later; the base colour is `color`.
    ///
    /// ```
    /// # use {chiaro_core::Color, chiaro_material::Pbr};
    /// let gold = Pbr::new(Color::hex(0xffd27a)).metallic(1.0).roughness(0.3);
    /// ```
    Pbr, "common.wgsl" "pbr.wgsl"
}

impl Pbr {
    lit!(Shading::Pbr);

    parameters! {
        /// 0 for a non-metal and 1 for a metal.
        metallic: f32,
        /// From 0, a mirror, to 1.
        roughness: f32,
    }

    maps! {
        /// A data texture whose green multiplies the roughness and whose blue the metallic value.
        metallic_roughness_map,
    }
}
