use chiaro_core::{Color, Texture};

use super::Builder;
use crate::{Shading, Style};

builtin! {
    /// [`Pbr`](super::Pbr) with the layers of glTF's material extensions. A layer costs nothing until its method turns
    /// it on; that also sets a flag named after the method, such as `has_clearcoat`. Each argument is the parameter of
    /// its name.
    ///
    /// ```
    /// # use {chiaro_core::Color, chiaro_material::Physical};
    /// let lacquer = Physical::new(Color::RED).roughness(0.6).clearcoat(1.0, 0.05);
    /// let glass = Physical::new(Color::WHITE).roughness(0.0).transmission(1.0).thickness(0.5);
    /// ```
    Physical, "common.wgsl" "physical.wgsl"
}

/// Declares methods that set a flag and some parameters.
macro_rules! layers {
    ($($(#[$doc:meta])* $method:ident($($name:ident: $ty:ty),*) $flag:literal;)*) => {$(
        $(#[$doc])*
        pub fn $method(self, $($name: $ty),*) -> Self {
            self.with($flag, true)$(.with(stringify!($name), $name))*
        }
    )*};
}

impl Physical {
    lit!(Shading::Pbr);

    layers! {
        /// A clear varnish, from 0 to 1.
        clearcoat(clearcoat: f32, clearcoat_roughness: f32) "has_clearcoat";
        /// The soft rim of velvet.
        sheen(sheen: Color, sheen_roughness: f32) "has_sheen";
        /// The share of light that goes through, as in glass, in place of being scattered. The colour tints it.
        transmission(transmission: f32) "has_transmission";
        /// How far thick glass splits light into colours: 20 over its Abbe number. Crown glass has 0.33, and diamond 0.36.
        dispersion(dispersion: f32) "has_dispersion";
        /// The share of scattered light that leaves by the far side, as in a leaf or a lampshade, and its tint.
        diffuse_transmission(diffuse_transmission: f32, diffuse_transmission_color: Color) "has_diffuse_transmission";
        /// The colours of a thin film, from 0 to 1. Its thickness lies between two values, by `film_map`; without
        /// that, it is the second.
        iridescence(iridescence: f32, film_nanometres: glam::Vec2) "has_iridescence";
        /// Highlights stretched as on brushed metal, from 0 to 1, at an angle to the direction of u.
        anisotropy(anisotropy: f32, anisotropy_radians: f32) "has_anisotropy";
        /// The older specular-glossiness model, in place of metal, roughness and `ior`.
        specular_glossiness(specular_color: Color, glossiness: f32) "is_specular_glossiness";
    }

    parameters! {
        /// 0 for a non-metal and 1 for a metal.
        metallic: f32,
        /// From 0, a mirror, to 1.
        roughness: f32,
        /// The index of refraction, which also sets how much a non-metal reflects. The default is 1.5.
        ior: f32,
        /// A factor on all that a non-metal reflects. The default is 1.
        specular_weight: f32,
        /// A tint on what a non-metal reflects when seen straight on.
        specular_color: Color,
        /// How far light goes inside, in the geometry's units. The default of 0 is a thin wall, which does not refract.
        thickness: f32,
        /// What white light becomes after `attenuation_distance` inside.
        attenuation_color: Color,
        /// In world units. The default is 1.
        attenuation_distance: f32,
        /// The index of refraction of the film. The default is 1.3.
        film_ior: f32,
        /// How far the varnish's normal map bends its normals. The default is 1.
        clearcoat_normal_strength: f32,
    }

    maps! {
        /// A data texture whose green multiplies the roughness and whose blue the metallic value.
        metallic_roughness_map,
        /// A colour texture that multiplies the specular colour, and whose alpha the glossiness.
        specular_glossiness_map,
        /// A colour texture that multiplies the specular colour.
        specular_color_map,
        /// A data texture whose alpha multiplies the specular weight.
        specular_weight_map,
        /// A data texture whose red multiplies the varnish.
        clearcoat_map,
        /// A data texture whose green multiplies its roughness.
        clearcoat_roughness_map,
        /// A data texture of its normals.
        clearcoat_normal_map,
        /// A colour texture that multiplies the sheen.
        sheen_map,
        /// A data texture whose alpha multiplies its roughness.
        sheen_roughness_map,
        /// A data texture whose red multiplies the transmission.
        transmission_map,
        /// A data texture whose alpha multiplies the diffuse transmission.
        diffuse_transmission_map,
        /// A colour texture that multiplies its tint.
        diffuse_transmission_color_map,
        /// A data texture whose green multiplies the thickness.
        thickness_map,
        /// A data texture whose red multiplies the iridescence.
        iridescence_map,
        /// A data texture whose green chooses the thickness of the film.
        film_map,
        /// A data texture whose red and green are a direction, and whose blue multiplies the anisotropy.
        anisotropy_map,
    }
}
