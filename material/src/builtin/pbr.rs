use chiaro_core::{Color, Texture};

use crate::Style;

builtin! {
    /// The metallic-roughness material of glTF. Each method sets the parameter of its name, which
    /// [`Material::set`](crate::Material::set) can change later; the base colour is `color`.
    ///
    /// ```
    /// # use {chiaro_core::Color, chiaro_material::Pbr};
    /// let gold = Pbr::new(Color::hex(0xffd27a)).metallic(1.0).roughness(0.3);
    /// ```
    Pbr, "pbr.wgsl"
}

impl Pbr {
    /// A non-metal of roughness 0.5. If the colour is not opaque, the material is transparent.
    pub fn new(color: Color) -> Self {
        let pbr = Self::blank().with("color", color);
        if color.a < 1.0 { pbr.transparent() } else { pbr }
    }

    /// A non-metal whose base colour is a texture.
    pub fn textured(texture: impl Into<Texture>) -> Self {
        Self::new(Color::WHITE).color_map(texture)
    }

    parameters! {
        /// 0 for a non-metal and 1 for a metal.
        metallic: f32,
        /// From 0, a mirror, to 1.
        roughness: f32,
        /// The light that the surface gives off. It lights nothing else.
        emissive: Color,
        /// How far the normal map bends normals. The default is 1.
        normal_strength: f32,
        /// How much of the occlusion map applies, from 0 to the default of 1.
        occlusion_strength: f32,
    }

    maps! {
        /// A colour texture that multiplies the base colour and alpha.
        color_map,
        /// A data texture whose green multiplies the roughness and whose blue the metallic value.
        metallic_roughness_map,
        /// A data texture of tangent-space normals, with green pointing up the image.
        normal_map,
        /// A data texture whose red is the share of indirect light that arrives.
        occlusion_map,
        /// A colour texture that multiplies the emissive colour, which is black unless set.
        emissive_map,
    }
}
