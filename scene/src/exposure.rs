//! Meters the light that a scene's lamps give.

use chiaro_core::schema::Value;
use chiaro_core::{Color, Texture};
use chiaro_light::Light;
use chiaro_material::{Material, Shading};
use glam::{Affine3A, Vec3};

use crate::Scene;
use crate::sampling::{area_vector, spread};

/// Lamps are too bright if half of what they light gives back more than this, where 1 is white.
const BURNT: f32 = 2.5;
/// Even a black surface or a metal has a broad sheen.
const LEAST_REFLECTANCE: f32 = 0.05;
const SAMPLES_OF_A_MESH: usize = 256;
const MOST_SAMPLES: usize = 4096;

/// A piece of a surface.
#[derive(Clone, Copy)]
struct Patch {
    middle: Vec3,
    normal: Vec3,
    area: f64,
    reflectance: f32,
}

impl Scene {
    /// An exposure at which the scene's directional, point and spot lights do not burn it white, as lamps in real
    /// candela and lux do. It is exactly 1 unless they are far too bright. Shadows and the environment are not counted.
    ///
    /// ```
    /// use {chiaro_core::Color, chiaro_geometry::Sphere, chiaro_light::DirectionalLight, chiaro_material::Pbr};
    /// use chiaro_scene::{Mesh, Scene};
    ///
    /// let mut scene = Scene::new();
    /// scene.add(Mesh::new(Sphere::new(1.0), Pbr::new(Color::WHITE)));
    /// scene.add(DirectionalLight::new(Color::WHITE).intensity(500.0));
    /// assert_eq!(scene.suggested_exposure(), 1.0 / 500.0);
    /// ```
    pub fn suggested_exposure(&self) -> f32 {
        let lights: Vec<_> = self.shown().filter_map(|(id, world)| Some((self[id].light()?, world))).collect();
        if lights.is_empty() {
            return 1.0;
        }
        let mut arriving = Vec::new();
        let mut leaving = Vec::new();
        for patch in self.patches() {
            let [facing, slanted] = light_on(&patch, &lights);
            if facing.is_normal() && facing > 0.0 && patch.area.is_normal() {
                arriving.push((facing, patch.area));
                leaving.push((slanted * patch.reflectance, patch.area));
            }
        }
        // The brightest tenth may burn out, as the inside of a lampshade does.
        match (quantile(leaving, 0.5), quantile(arriving, 0.9)) {
            (Some(usual), Some(bright)) if usual > BURNT => bright.recip().min(1.0),
            _ => 1.0,
        }
    }

    /// A sample of the surfaces that light acts on.
    fn patches(&self) -> Vec<Patch> {
        let mut patches = Vec::new();
        for placed in self.placed_meshes().filter(|placed| placed.mesh.material.state().shading != Shading::Unlit) {
            let reflectance = reflectance(&placed.mesh.material);
            for (corners, weight) in placed.triangles(SAMPLES_OF_A_MESH) {
                let (normal, area) = area_vector(corners).normalize_and_length();
                let middle = corners.into_iter().sum::<Vec3>() / 3.0;
                patches.push(Patch { middle, normal: normal.as_vec3(), area: area * f64::from(weight), reflectance });
            }
        }
        spread(patches.len(), MOST_SAMPLES).map(|at| patches[at]).collect()
    }
}

/// The share of a lamp's light that a material scatters in its strongest channel. A metal scatters none: it has only
/// highlights, which may well be white.
fn reflectance(material: &Material) -> f32 {
    let mean_of = |map: &str| match material.get(map) {
        Ok(Value::Texture(Some(texture))) => mean_color(&texture),
        _ => Color::WHITE,
    };
    let color = if let Ok(Value::Vec4(color)) = material.get("color") { color.truncate() } else { Vec3::ONE };
    let metallic = if let Ok(Value::F32(metallic)) = material.get("metallic") { metallic } else { 0.0 };
    let scattering = 1.0 - metallic * mean_of("metallic_roughness_map").b;
    ((color * mean_of("color_map").rgb()).max_element() * scattering).max(LEAST_REFLECTANCE)
}

fn mean_color(texture: &Texture) -> Color {
    const TEXELS: usize = 64;
    let store = texture.store().read();
    if store.is_target() {
        return Color::WHITE;
    }
    let width = store.size().width as usize;
    let texel = |at: usize| store.linear_texel(0, 0, (at % width) as u32, (at / width) as u32).rgb();
    let sum: Vec3 = spread(store.size().area(), TEXELS).map(texel).sum();
    (sum / store.size().area().min(TEXELS) as f32).extend(1.0).into()
}

/// What a white surface would show at a patch: if it faced every light, and at the patch's own slant. Either side may be
/// the one that is lit.
fn light_on(patch: &Patch, lights: &[(&Light, Affine3A)]) -> [f32; 2] {
    let mut facing = 0.0;
    let mut slanted = 0.0;
    for (light, world) in lights {
        if let Some((direction, _, share)) = light.arrival(world, patch.middle) {
            let strength = light.color.rgb().max_element() * light.intensity * share;
            facing += strength;
            slanted += strength * direction.dot(patch.normal).abs();
        }
    }
    [facing, slanted]
}

/// The light below which a share of the area lies. Each reading has its area.
fn quantile(mut readings: Vec<(f32, f64)>, share: f64) -> Option<f32> {
    readings.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = share * readings.iter().map(|(_, area)| area).sum::<f64>();
    for (light, area) in readings {
        left -= area;
        if left <= 0.0 {
            return Some(light);
        }
    }
    None
}
