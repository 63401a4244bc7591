//! The material extensions that need [`Physical`].

use chiaro_core::Color;
use chiaro_core::texture::Content::{self, Data, PackedColor};
use chiaro_material::Physical;
use glam::Vec2;

use super::json::{MaterialExtensions, TextureInfo};

/// The parameter of a texture, where the file has it, and what it holds.
pub type Map<'a> = (&'static str, &'a Option<TextureInfo>, Content);

pub fn color([r, g, b]: [f32; 3]) -> Color {
    Color::linear(r, g, b)
}

pub fn strength(info: &Option<TextureInfo>) -> f32 {
    info.as_ref().and_then(|info| info.strength).unwrap_or(1.0)
}

/// A material with the layers that the extensions ask for, if they ask for any. Their textures are added to `maps`.
/// A layer of no strength is left out, unless the material `is_animated`.
pub fn layered<'a>(source: &'a MaterialExtensions, is_animated: bool, maps: &mut Vec<Map<'a>>) -> Option<Physical> {
    let mut material = None;
    let mut add = |textures: &[Map<'a>], change: &dyn Fn(Physical) -> Physical| {
        maps.extend(textures);
        material = Some(change(material.take().unwrap_or_else(|| Physical::new(Color::WHITE))));
    };
    if let Some(layer) = &source.ior {
        add(&[], &|so_far| so_far.ior(layer.ior));
    }
    if let Some(layer) = &source.specular {
        let textures = [
            ("specular_weight_map", &layer.specular_texture, Data),
            ("specular_color_map", &layer.specular_color_texture, PackedColor),
        ];
        add(&textures, &|so_far| {
            so_far.specular_weight(layer.specular_factor).specular_color(color(layer.specular_color_factor))
        });
    }
    if let Some(layer) = &source.glossy {
        let textures = [("specular_glossiness_map", &layer.specular_glossiness_texture, PackedColor)];
        add(&textures, &|so_far| so_far.specular_glossiness(color(layer.specular_factor), layer.glossiness_factor));
    }
    if let Some(layer) = source.clearcoat.as_ref().filter(|layer| is_animated || layer.clearcoat_factor > 0.0) {
        let textures = [
            ("clearcoat_map", &layer.clearcoat_texture, Data),
            ("clearcoat_roughness_map", &layer.clearcoat_roughness_texture, Data),
            ("clearcoat_normal_map", &layer.clearcoat_normal_texture, Data),
        ];
        let bend = strength(&layer.clearcoat_normal_texture);
        add(&textures, &|so_far| {
            so_far.clearcoat(layer.clearcoat_factor, layer.clearcoat_roughness_factor).clearcoat_normal_strength(bend)
        });
    }
    if let Some(layer) = &source.sheen {
        let textures = [
            ("sheen_map", &layer.sheen_color_texture, PackedColor),
            ("sheen_roughness_map", &layer.sheen_roughness_texture, Data),
        ];
        add(&textures, &|so_far| so_far.sheen(color(layer.sheen_color_factor), layer.sheen_roughness_factor));
    }
    let clear = source.transmission.as_ref().filter(|layer| is_animated || layer.transmission_factor > 0.0);
    if let Some(layer) = clear {
        add(&[("transmission_map", &layer.transmission_texture, Data)], &|so_far| {
            so_far.transmission(layer.transmission_factor)
        });
        if let Some(layer) = source.dispersion.as_ref().filter(|layer| is_animated || layer.dispersion > 0.0) {
            add(&[], &|so_far| so_far.dispersion(layer.dispersion));
        }
    }
    let diffuse =
        source.diffuse_transmission.as_ref().filter(|layer| is_animated || layer.diffuse_transmission_factor > 0.0);
    if let Some(layer) = diffuse {
        let textures = [
            ("diffuse_transmission_map", &layer.diffuse_transmission_texture, Data),
            ("diffuse_transmission_color_map", &layer.diffuse_transmission_color_texture, PackedColor),
        ];
        let tint = color(layer.diffuse_transmission_color_factor);
        add(&textures, &|so_far| so_far.diffuse_transmission(layer.diffuse_transmission_factor, tint));
    }
    if let Some(layer) = source.volume.as_ref().filter(|_| clear.is_some() || diffuse.is_some()) {
        add(&[("thickness_map", &layer.thickness_texture, Data)], &|so_far| {
            so_far
                .thickness(layer.thickness_factor)
                .attenuation_color(color(layer.attenuation_color))
                .attenuation_distance(layer.attenuation_distance)
        });
    }
    if let Some(layer) = source.iridescence.as_ref().filter(|layer| is_animated || layer.iridescence_factor > 0.0) {
        let textures = [
            ("iridescence_map", &layer.iridescence_texture, Data),
            ("film_map", &layer.iridescence_thickness_texture, Data),
        ];
        let film = Vec2::new(layer.iridescence_thickness_minimum, layer.iridescence_thickness_maximum);
        add(&textures, &|so_far| so_far.iridescence(layer.iridescence_factor, film).film_ior(layer.iridescence_ior));
    }
    if let Some(layer) = source.anisotropy.as_ref().filter(|layer| is_animated || layer.anisotropy_strength > 0.0) {
        add(&[("anisotropy_map", &layer.anisotropy_texture, Data)], &|so_far| {
            so_far.anisotropy(layer.anisotropy_strength, layer.anisotropy_rotation)
        });
    }
    material
}
