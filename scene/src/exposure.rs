//! Meters the light that a scene's lamps give.

use chiaro_light::Light;
use chiaro_material::Shading;
use glam::{Affine3A, Vec3};

use crate::Scene;
use crate::sampling::{area_vector, spread};

/// With more than this on half of what is lit, even a grey of 25% is burnt white.
const TOO_BRIGHT: f32 = 4.0;
const SAMPLES_OF_A_MESH: usize = 256;
const MOST_SAMPLES: usize = 4096;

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
        let mut patches = Vec::new();
        for placed in self.placed_meshes().filter(|placed| placed.mesh.material.state().shading != Shading::Unlit) {
            for (corners, weight) in placed.triangles(SAMPLES_OF_A_MESH) {
                let middle = corners.into_iter().sum::<Vec3>() / 3.0;
                patches.push((middle, area_vector(corners).length() * f64::from(weight)));
            }
        }
        let sample = spread(patches.len(), MOST_SAMPLES).map(|at| patches[at]);
        let mut readings: Vec<_> = sample.map(|(point, area)| (light_at(point, &lights), area)).collect();
        readings.retain(|(light, area)| light.is_normal() && *light > 0.0 && area.is_normal());
        readings.sort_by(|a, b| a.0.total_cmp(&b.0));
        // The brightest tenth may burn out, as the inside of a lampshade does.
        match [0.5, 0.9].map(|share| quantile(&readings, share)) {
            [Some(usual), Some(bright)] if usual > TOO_BRIGHT => 1.0 / bright,
            _ => 1.0,
        }
    }
}

/// What a white surface at a point would show if it faced every light.
fn light_at(point: Vec3, lights: &[(&Light, Affine3A)]) -> f32 {
    let from_one = |(light, world): &(&Light, Affine3A)| {
        let (_, _, share) = light.arrival(world, point)?;
        Some(light.color.rgb().max_element() * light.intensity * share)
    };
    lights.iter().filter_map(from_one).sum()
}

/// The light below which a share of the area lies. The readings are sorted, and each has its area.
fn quantile(readings: &[(f32, f64)], share: f64) -> Option<f32> {
    let mut left = share * readings.iter().map(|(_, area)| area).sum::<f64>();
    for &(light, area) in readings {
        left -= area;
        if left <= 0.0 {
            return Some(light);
        }
    }
    None
}
