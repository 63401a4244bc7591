//! The light at one point, by casting rays.

use chiaro_geometry::{Aabb, Faces, Geometry, Ray};
use chiaro_light::{Light, LightKind};
use chiaro_material::{Blending, Shading};
use glam::{Affine3A, Vec2, Vec3, Vec4};

use crate::{NodeId, Scene};

struct Occluder {
    geometry: Geometry,
    bounds: Aabb,
    to_world: Affine3A,
    to_local: Affine3A,
}

pub(super) struct Tracer {
    occluders: Vec<Occluder>,
    pub lights: Vec<(Light, Affine3A)>,
    /// How far a ray starts from its surface.
    lift: f32,
    rays: u32,
    occlusion_distance: f32,
}

impl Tracer {
    /// Only the given meshes block light, since the others may move.
    pub fn new(scene: &Scene, meshes: &[NodeId], rays: u32, occlusion_distance: Option<f32>) -> Self {
        let occluder = |&id: &NodeId| {
            let (mesh, to_world) = (scene[id].mesh()?, scene.world_transform(id));
            let state = mesh.material.state();
            let casts =
                mesh.casts_shadows && state.blending == Blending::Opaque && state.shading != Shading::ShadowCatcher;
            let to_local = crate::world::invert(&to_world).filter(|_| casts)?;
            Some(Occluder { geometry: mesh.geometry.clone(), bounds: mesh.bounds(&to_world), to_world, to_local })
        };
        let occluders: Vec<_> = meshes.iter().filter_map(occluder).collect();
        let all = occluders.iter().fold(Aabb::EMPTY, |all, it| all.union(&it.bounds));
        let lights =
            scene.shown().filter_map(|(id, world)| Some((scene[id].light().filter(|it| it.baked)?.clone(), world)));
        let (size, lift) = (all.size().length(), all.size().length() * 1e-4 + all.center().length() * 1e-6);
        Self {
            occluders,
            lights: lights.collect(),
            lift,
            rays,
            occlusion_distance: occlusion_distance.unwrap_or(size / 8.0),
        }
    }

    fn is_blocked(&self, ray: &Ray, within: f32) -> bool {
        let near =
            self.occluders.iter().filter(|it| ray.span_within(&it.bounds).is_some_and(|(enter, _)| enter < within));
        near.into_iter().any(|it| {
            let local =
                Ray::new(it.to_local.transform_point3(ray.origin()), it.to_local.transform_vector3(ray.direction()));
            let hit = it.geometry.raycast(&local, Faces::Both);
            hit.is_some_and(|hit| it.to_world.transform_point3(hit.point).distance(ray.origin()) < within)
        })
    }

    /// The share of the sky, weighed by the cosine, that nothing nearby hides.
    fn openness(&self, origin: Vec3, normal: Vec3, face: Vec3) -> f32 {
        let (right, up) = normal.any_orthonormal_pair();
        let is_open = |&ray: &u32| {
            let share = (ray as f32 + 0.5) / self.rays as f32;
            let across = Vec2::from_angle(ray as f32 * 2.399_963_2) * share.sqrt();
            let direction = right * across.x + up * across.y + normal * (1.0 - share).sqrt();
            // On a smooth surface a ray can dip under its own flat face.
            direction.dot(face) <= 0.0 || !self.is_blocked(&Ray::new(origin, direction), self.occlusion_distance)
        };
        if self.rays == 0 { 1.0 } else { (0..self.rays).filter(is_open).count() as f32 / self.rays as f32 }
    }

    /// What a white matte surface gives back, and its openness. `face` is the normal of the triangle itself.
    pub fn light_at(&self, point: Vec3, normal: Vec3, face: Vec3) -> Vec4 {
        let origin = point + face * self.lift;
        let openness = self.openness(origin, normal, face);
        let of = |(light, world): &(Light, Affine3A)| match (light.kind, light.arrival(world, point)) {
            (LightKind::Ambient, _) => light.color.rgb() * openness,
            (LightKind::Hemisphere { ground }, _) => ground.lerp(light.color, 0.5 + 0.5 * normal.dot(Vec3::from(world.y_axis).normalize_or_zero())).rgb() * openness,
            (_, Some((direction, distance, share))) => {
                let direct = share * normal.dot(direction).max(0.0);
                let shadows = light.shadows.filter(|_| direct > 0.0 && direction.dot(face) > 0.0 && self.is_blocked(&Ray::new(origin, direction), distance));
                light.color.rgb() * direct * shadows.map_or(1.0, |it| 1.0 - it.strength.clamp(0.0, 1.0)) + light.ambient.rgb() * share * openness
            }
            _ => Vec3::ZERO,
        } * light.intensity;
        self.lights.iter().map(of).sum::<Vec3>().extend(openness)
    }
}
