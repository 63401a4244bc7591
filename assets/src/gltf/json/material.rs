//! Materials and their extensions.

use serde::Deserialize;

use super::{AlphaMode, TextureInfo, objects};

objects! {
    struct Material {
        pbr_metallic_roughness: MetallicRoughness,
        normal_texture: Option<TextureInfo>,
        occlusion_texture: Option<TextureInfo>,
        emissive_texture: Option<TextureInfo>,
        emissive_factor: [f32; 3],
        alpha_mode: AlphaMode,
        alpha_cutoff: f32 = 0.5,
        double_sided: bool,
        extensions: MaterialExtensions,
    }
    struct MetallicRoughness {
        base_color_factor: [f32; 4] = [1.0; 4],
        base_color_texture: Option<TextureInfo>,
        metallic_factor: f32 = 1.0,
        roughness_factor: f32 = 1.0,
        metallic_roughness_texture: Option<TextureInfo>,
    }
    struct MaterialExtensions {
        #[serde(rename = "KHR_materials_unlit")]
        unlit: Option<serde::de::IgnoredAny>,
        #[serde(rename = "KHR_materials_emissive_strength")]
        emission: Emission,
        #[serde(rename = "KHR_materials_ior")]
        ior: Option<Box<Ior>>,
        #[serde(rename = "KHR_materials_specular")]
        specular: Option<Box<Specular>>,
        #[serde(rename = "KHR_materials_clearcoat")]
        clearcoat: Option<Box<Clearcoat>>,
        #[serde(rename = "KHR_materials_sheen")]
        sheen: Option<Box<Sheen>>,
        #[serde(rename = "KHR_materials_transmission")]
        transmission: Option<Box<Transmission>>,
        #[serde(rename = "KHR_materials_volume")]
        volume: Option<Box<Volume>>,
        #[serde(rename = "KHR_materials_dispersion")]
        dispersion: Option<Box<Dispersion>>,
        #[serde(rename = "KHR_materials_diffuse_transmission")]
        diffuse_transmission: Option<Box<DiffuseTransmission>>,
        #[serde(rename = "KHR_materials_iridescence")]
        iridescence: Option<Box<Iridescence>>,
        #[serde(rename = "KHR_materials_anisotropy")]
        anisotropy: Option<Box<Anisotropy>>,
        #[serde(rename = "KHR_materials_pbrSpecularGlossiness")]
        glossy: Option<Box<Glossy>>,
    }
    struct Emission {
        emissive_strength: f32 = 1.0,
    }
    struct Ior {
        ior: f32 = 1.5,
    }
    struct Specular {
        specular_factor: f32 = 1.0,
        specular_texture: Option<TextureInfo>,
        specular_color_factor: [f32; 3] = [1.0; 3],
        specular_color_texture: Option<TextureInfo>,
    }
    struct Clearcoat {
        clearcoat_factor: f32,
        clearcoat_texture: Option<TextureInfo>,
        clearcoat_roughness_factor: f32,
        clearcoat_roughness_texture: Option<TextureInfo>,
        clearcoat_normal_texture: Option<TextureInfo>,
    }
    struct Sheen {
        sheen_color_factor: [f32; 3],
        sheen_color_texture: Option<TextureInfo>,
        sheen_roughness_factor: f32,
        sheen_roughness_texture: Option<TextureInfo>,
    }
    struct Transmission {
        transmission_factor: f32,
        transmission_texture: Option<TextureInfo>,
    }
    struct Volume {
        thickness_factor: f32,
        thickness_texture: Option<TextureInfo>,
        attenuation_distance: f32 = f32::MAX,
        attenuation_color: [f32; 3] = [1.0; 3],
    }
    struct Dispersion {
        dispersion: f32,
    }
    struct DiffuseTransmission {
        diffuse_transmission_factor: f32,
        diffuse_transmission_texture: Option<TextureInfo>,
        diffuse_transmission_color_factor: [f32; 3] = [1.0; 3],
        diffuse_transmission_color_texture: Option<TextureInfo>,
    }
    struct Iridescence {
        iridescence_factor: f32,
        iridescence_texture: Option<TextureInfo>,
        iridescence_ior: f32 = 1.3,
        iridescence_thickness_minimum: f32 = 100.0,
        iridescence_thickness_maximum: f32 = 400.0,
        iridescence_thickness_texture: Option<TextureInfo>,
    }
    struct Anisotropy {
        anisotropy_strength: f32,
        anisotropy_rotation: f32,
        anisotropy_texture: Option<TextureInfo>,
    }
    struct Glossy {
        diffuse_factor: [f32; 4] = [1.0; 4],
        diffuse_texture: Option<TextureInfo>,
        specular_factor: [f32; 3] = [1.0; 3],
        glossiness_factor: f32 = 1.0,
        specular_glossiness_texture: Option<TextureInfo>,
    }
}

/// One texture of a material.
pub struct TextureSlot<'a> {
    /// Its key in the JSON. No two textures share one, whatever objects they are in.
    pub key: &'static str,
    /// Its name in the built-in materials.
    pub parameter: &'static str,
    pub info: &'a TextureInfo,
}

impl Material {
    /// The textures that it has, the most conspicuous first.
    pub fn textures(&self) -> Vec<TextureSlot<'_>> {
        let mut slots = Vec::new();
        macro_rules! add {
            ($object:expr, $($field:ident $key:literal $parameter:literal)+) => {
                if let Some(object) = $object {
                    $(slots.extend(object.$field.as_ref().map(|info| TextureSlot { key: $key, parameter: $parameter, info }));)+
                }
            };
        }
        let base = &self.pbr_metallic_roughness;
        let layers = &self.extensions;
        add!(&layers.glossy, diffuse_texture "diffuseTexture" "color_map");
        add!(Some(base), base_color_texture "baseColorTexture" "color_map");
        add!(Some(self), emissive_texture "emissiveTexture" "emissive_map");
        add!(Some(self), normal_texture "normalTexture" "normal_map");
        add!(Some(base), metallic_roughness_texture "metallicRoughnessTexture" "metallic_roughness_map");
        add!(&layers.glossy, specular_glossiness_texture "specularGlossinessTexture" "specular_glossiness_map");
        add!(Some(self), occlusion_texture "occlusionTexture" "occlusion_map");
        add!(&layers.transmission, transmission_texture "transmissionTexture" "transmission_map");
        add!(
            &layers.diffuse_transmission,
            diffuse_transmission_texture "diffuseTransmissionTexture" "diffuse_transmission_map"
            diffuse_transmission_color_texture "diffuseTransmissionColorTexture" "diffuse_transmission_color_map"
        );
        add!(&layers.sheen, sheen_color_texture "sheenColorTexture" "sheen_map");
        add!(&layers.clearcoat, clearcoat_texture "clearcoatTexture" "clearcoat_map");
        add!(&layers.specular, specular_color_texture "specularColorTexture" "specular_color_map");
        add!(&layers.specular, specular_texture "specularTexture" "specular_weight_map");
        add!(&layers.iridescence, iridescence_texture "iridescenceTexture" "iridescence_map");
        add!(&layers.anisotropy, anisotropy_texture "anisotropyTexture" "anisotropy_map");
        add!(&layers.volume, thickness_texture "thicknessTexture" "thickness_map");
        add!(&layers.iridescence, iridescence_thickness_texture "iridescenceThicknessTexture" "film_map");
        add!(&layers.clearcoat, clearcoat_normal_texture "clearcoatNormalTexture" "clearcoat_normal_map");
        add!(&layers.clearcoat, clearcoat_roughness_texture "clearcoatRoughnessTexture" "clearcoat_roughness_map");
        add!(&layers.sheen, sheen_roughness_texture "sheenRoughnessTexture" "sheen_roughness_map");
        slots
    }
}
