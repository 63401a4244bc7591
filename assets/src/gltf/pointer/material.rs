//! The values of materials that a pointer can name.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use chiaro_core::schema::Value;
use chiaro_material::Material;
use chiaro_scene::{Binding, Node};
use glam::Vec3;

use crate::gltf::json;

/// One setting of our materials. Several of glTF's values may go into it, each as a range of its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Setting {
    Uniform(&'static str),
    /// A colour and a strength.
    Emission,
    Cutoff,
    /// Of a texture: its offset, rotation and scale.
    Placement(&'static str),
}

impl Setting {
    /// What a path within a material names. The keys of values are unique but for `specularFactor`, so the objects that
    /// they are in can be passed over.
    fn named(path: &str, source: &json::Material) -> Option<(Self, Range<usize>)> {
        if let Some((texture, key)) = path.split_once("/extensions/KHR_texture_transform/") {
            let slot = source.textures().into_iter().find(|slot| texture.rsplit('/').next() == Some(slot.key))?;
            let range = match key {
                "offset" => 0..2,
                "rotation" => 2..3,
                "scale" => 3..5,
                _ => return None,
            };
            return Some((Self::Placement(slot.parameter), range));
        }
        let key = match path.strip_prefix("extensions/") {
            Some(path) => path.split_once('/')?.1,
            None => path.strip_prefix("pbrMetallicRoughness/").unwrap_or(path),
        };
        let (uniform, range) = match key {
            "emissiveFactor" => return Some((Self::Emission, 0..3)),
            "emissiveStrength" => return Some((Self::Emission, 3..4)),
            "alphaCutoff" => return Some((Self::Cutoff, 0..1)),
            "baseColorFactor" | "diffuseFactor" => ("color", 0..4),
            "metallicFactor" => ("metallic", 0..1),
            "roughnessFactor" => ("roughness", 0..1),
            "normalTexture/scale" => ("normal_strength", 0..1),
            "occlusionTexture/strength" => ("occlusion_strength", 0..1),
            "ior" => ("ior", 0..1),
            "specularFactor" if path.contains("SpecularGlossiness") => ("specular_color", 0..3),
            "specularFactor" => ("specular_weight", 0..1),
            "specularColorFactor" => ("specular_color", 0..3),
            "glossinessFactor" => ("glossiness", 0..1),
            "clearcoatFactor" => ("clearcoat", 0..1),
            "clearcoatRoughnessFactor" => ("clearcoat_roughness", 0..1),
            "clearcoatNormalTexture/scale" => ("clearcoat_normal_strength", 0..1),
            "sheenColorFactor" => ("sheen", 0..3),
            "sheenRoughnessFactor" => ("sheen_roughness", 0..1),
            "transmissionFactor" => ("transmission", 0..1),
            "dispersion" => ("dispersion", 0..1),
            "diffuseTransmissionFactor" => ("diffuse_transmission", 0..1),
            "diffuseTransmissionColorFactor" => ("diffuse_transmission_color", 0..3),
            "thicknessFactor" => ("thickness", 0..1),
            "attenuationColor" => ("attenuation_color", 0..3),
            "attenuationDistance" => ("attenuation_distance", 0..1),
            "iridescenceFactor" => ("iridescence", 0..1),
            "iridescenceIor" => ("film_ior", 0..1),
            "iridescenceThicknessMinimum" => ("film_nanometres", 0..1),
            "iridescenceThicknessMaximum" => ("film_nanometres", 1..2),
            "anisotropyStrength" => ("anisotropy", 0..1),
            "anisotropyRotation" => ("anisotropy_radians", 0..1),
            _ => return None,
        };
        Some((Self::Uniform(uniform), range))
    }

    /// Its numbers as the file has them. `None` if the material has no such setting.
    fn at_rest(self, source: &json::Material, material: &Material) -> Option<Vec<f32>> {
        Some(match self {
            Self::Uniform(name) => match material.get(name).ok()? {
                Value::F32(number) => vec![number],
                Value::Vec2(vector) => vector.to_array().into(),
                Value::Vec3(vector) => vector.to_array().into(),
                Value::Vec4(vector) => vector.to_array().into(),
                _ => return None,
            },
            Self::Emission => [&source.emissive_factor[..], &[source.extensions.emission.emissive_strength]].concat(),
            Self::Cutoff => vec![source.alpha_cutoff],
            Self::Placement(parameter) => {
                let slot = source.textures().into_iter().find(|slot| slot.parameter == parameter)?;
                let unchanged = json::TextureTransform::default();
                let transform = slot.info.extensions.transform.as_ref().unwrap_or(&unchanged);
                [&transform.offset[..], &[transform.rotation], &transform.scale].concat()
            }
        })
    }

    fn set(self, material: &Material, numbers: &[f32]) {
        let (name, value): (_, Value) = match (self, numbers) {
            (Self::Uniform(name), &[number]) => (name, number.into()),
            (Self::Uniform(name), _) => (name, numbers.to_vec().into()),
            (Self::Emission, _) => ("emissive", (Vec3::from_slice(numbers) * numbers[3]).into()),
            (Self::Cutoff, _) => {
                return material.edit_state(|state| state.alpha_cutoff = state.alpha_cutoff.map(|_| numbers[0]));
            }
            (Self::Placement(name), _) => {
                let Ok(Value::Texture(Some(texture))) = material.get(name) else { return };
                let texture = texture.offset(numbers[0], numbers[1]).rotation_radians(numbers[2]);
                (name, texture.repeat(numbers[3], numbers[4]).into())
            }
        };
        // Only an unlit material refuses a value, and glTF has it ignore those.
        _ = material.set(name, value);
    }
}

/// One of glTF's values, bound to the materials that were made from its material.
#[derive(Debug)]
struct MaterialValue {
    materials: Vec<Material>,
    setting: Setting,
    /// All numbers of the setting, shared with the other values that go into it.
    numbers: Arc<Mutex<Vec<f32>>>,
    range: Range<usize>,
}

impl MaterialValue {
    fn numbers(&self) -> MutexGuard<'_, Vec<f32>> {
        self.numbers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Binding for MaterialValue {
    fn width(&self) -> usize {
        self.range.len()
    }

    fn is_shared(&self) -> bool {
        true
    }

    fn read(&self, _: &Node) -> Vec<f32> {
        self.numbers()[self.range.clone()].to_vec()
    }

    fn write(&self, _: &mut Node, value: &[f32]) {
        let mut numbers = self.numbers();
        numbers[self.range.clone()].copy_from_slice(value);
        for material in &self.materials {
            self.setting.set(material, &numbers);
        }
    }
}

/// Binds the values of one file's materials.
#[derive(Default)]
pub struct MaterialValues {
    numbers: HashMap<(usize, Setting), Arc<Mutex<Vec<f32>>>>,
}

impl MaterialValues {
    /// `materials` were made from `source`, which has this index. `None` if they have no value at that path.
    pub fn bind(
        &mut self,
        index: usize,
        source: &json::Material,
        materials: Vec<Material>,
        path: &str,
    ) -> Option<Arc<dyn Binding>> {
        let (setting, range) = Setting::named(path, source)?;
        let at_rest = setting.at_rest(source, materials.first()?)?;
        let numbers = self.numbers.entry((index, setting)).or_insert_with(|| Arc::new(Mutex::new(at_rest))).clone();
        Some(Arc::new(MaterialValue { materials, setting, numbers, range }))
    }
}
