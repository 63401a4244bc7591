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
pub fn layered<'a>(source: &'a MaterialExtensions, maps: &mut Vec<Map<'a>>) -> Option<Physical> {
    let mut material = None;
    let mut add = |textures: &[Map<'a>], change: &dyn Fn(Physical) -> Physical| {
        maps.extend(textures);
        material = Some(change(material.take().unwrap_or_else(|| Physical::new(Color::WHITE))));
    };
    if let Some(it) = &source.ior {
        add(&[], &|so_far| so_far.ior(it.ior));
    }
    if let Some(it) = &source.specular {
        let textures = [
            ("specular_weight_map", &it.specular_texture, Data),
            ("specular_color_map", &it.specular_color_texture, PackedColor),
        ];
        add(&textures, &|so_far| {
            so_far.specular_weight(it.specular_factor).specular_color(color(it.specular_color_factor))
        });
    }
    if let Some(it) = &source.glossy {
        let textures = [("specular_glossiness_map", &it.specular_glossiness_texture, PackedColor)];
        add(&textures, &|so_far| so_far.specular_glossiness(color(it.specular_factor), it.glossiness_factor));
    }
    if let Some(it) = source.clearcoat.as_ref().filter(|it| it.clearcoat_factor > 0.0) {
        let textures = [
            ("clearcoat_map", &it.clearcoat_texture, Data),
            ("clearcoat_roughness_map", &it.clearcoat_roughness_texture, Data),
            ("clearcoat_normal_map", &it.clearcoat_normal_texture, Data),
        ];
        let bend = strength(&it.clearcoat_normal_texture);
        add(&textures, &|so_far| {
            so_far.clearcoat(it.clearcoat_factor, it.clearcoat_roughness_factor).clearcoat_normal_strength(bend)
        });
    }
    if let Some(it) = &source.sheen {
        let textures = [
            ("sheen_map", &it.sheen_color_texture, PackedColor),
            ("sheen_roughness_map", &it.sheen_roughness_texture, Data),
        ];
        add(&textures, &|so_far| so_far.sheen(color(it.sheen_color_factor), it.sheen_roughness_factor));
    }
    if let Some(it) = source.transmission.as_ref().filter(|it| it.transmission_factor > 0.0) {
        add(&[("transmission_map", &it.transmission_texture, Data)], &|so_far| {
            so_far.transmission(it.transmission_factor)
        });
        if let Some(it) = &source.volume {
            add(&[("thickness_map", &it.thickness_texture, Data)], &|so_far| {
                so_far
                    .thickness(it.thickness_factor)
                    .attenuation_color(color(it.attenuation_color))
                    .attenuation_distance(it.attenuation_distance)
            });
        }
    }
    if let Some(it) = source.iridescence.as_ref().filter(|it| it.iridescence_factor > 0.0) {
        let textures =
            [("iridescence_map", &it.iridescence_texture, Data), ("film_map", &it.iridescence_thickness_texture, Data)];
        let film = Vec2::new(it.iridescence_thickness_minimum, it.iridescence_thickness_maximum);
        add(&textures, &|so_far| so_far.iridescence(it.iridescence_factor, film).film_ior(it.iridescence_ior));
    }
    if let Some(it) = source.anisotropy.as_ref().filter(|it| it.anisotropy_strength > 0.0) {
        add(&[("anisotropy_map", &it.anisotropy_texture, Data)], &|so_far| {
            so_far.anisotropy(it.anisotropy_strength, it.anisotropy_rotation)
        });
    }
    material
}
