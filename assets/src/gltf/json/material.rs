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
