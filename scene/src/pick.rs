//! Finds what a ray hits, on the CPU.

use chiaro_core::Size;
use chiaro_geometry::{Faces, Geometry, Ray};
use chiaro_material::Sides;
use glam::{Affine3A, Mat3A, Vec2, Vec3};

use crate::transform::facing;
use crate::{Camera, Layers, NodeId, Scene, SceneError, Viewpoint};

/// Where a ray meets a mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The node.
    pub node: NodeId,
    /// Which of the mesh's [`Instances`](crate::Instances), if it has them.
    pub instance: Option<usize>,
    /// How far along the ray, in world units.
    pub distance: f32,
    /// The point, in world space.
    pub point: Vec3,
    /// The outward unit normal there, in world space.
    pub normal: Vec3,
    /// The texture coordinates there, if the geometry has them.
    pub uv: Option<Vec2>,
    /// The index of the triangle.
    pub triangle: usize,
}

impl Scene {
    /// The triangle that a camera sees at a pixel of a viewport, counted from the top left.
    ///
    /// It respects skins, morphs, visibility, layers, clip planes and the sides that materials draw. It does not run shaders, so it
    /// knows nothing of cut-outs and displacement, nor of points and lines; a renderer's id picture does.
    pub fn pick(&self, camera: NodeId, size: impl Into<Size>, pixel: Vec2) -> Result<Option<Hit>, SceneError> {
        let view = self.viewpoint(camera, size)?;
        let far = if view.camera().has_automatic_far() { f32::INFINITY } else { view.camera().far };
        Ok(self.hit_past_near_plane(&view, pixel).filter(|hit| depth_of(hit, &view) <= far))
    }

    fn hit_past_near_plane(&self, view: &Viewpoint, pixel: Vec2) -> Option<Hit> {
        let ray = view.ray(pixel);
        let cast = |ray: &Ray| self.nearest_hit(ray, view.layers(), Mat3A::from_quat(view.rotation()));
        if !view.camera().has_automatic_near() {
            return cast(&ray);
        }
        let hit = cast(&Ray::new(view.unproject(pixel, 0.0), ray.direction()))?;
        let depth = depth_of(&hit, view);
        if depth >= view.camera().near {
            return Some(Hit { distance: hit.point.distance(ray.origin()), ..hit });
        }
        // An automatic near plane comes closer for a small mesh, whose distance is then measured from the camera.
        let bounds = self[hit.node].mesh()?.bounds(&self.world_transform(hit.node));
        if depth >= Camera::closest_automatic_near(bounds.size().length()) { Some(hit) } else { cast(&ray) }
    }

    /// The nearest shown triangle on the given layers that a ray in world space hits. Billboards face the ray.
    pub fn raycast(&self, ray: &Ray, layers: Layers) -> Option<Hit> {
        self.nearest_hit(ray, layers, Mat3A::from_quat(facing(ray.direction(), Vec3::Y)?))
    }

    fn nearest_hit(&self, ray: &Ray, layers: Layers, camera: Mat3A) -> Option<Hit> {
        let mut nearest: Option<Hit> = None;
        for (node, world) in self.shown() {
            let Some(mesh) = self[node].mesh().filter(|it| it.pickable && self[node].layers().intersects(layers))
            else {
                continue;
            };
            let pose = self.pose(node);
            if pose.as_ref().is_some_and(|pose| ray.span_within(&mesh.bounds_around(pose.bounds, &world)).is_none()) {
                continue;
            }
            let geometry = pose.map_or_else(|| mesh.geometry.clone(), |pose| mesh.posed_geometry(&pose));
            let faces = match mesh.material.state().sides {
                Sides::Front => Faces::Front,
                Sides::Back => Faces::Back,
                Sides::Both => Faces::Both,
            };
            let mut consider = |instance, world: Affine3A| {
                let world = mesh.billboard.map_or(world, |billboard| billboard.orient(&world, &camera));
                let hit = hit_one(node, &geometry, &world, ray, faces).map(|hit| Hit { instance, ..hit });
                nearest = nearest.into_iter().chain(hit).min_by(|a, b| a.distance.total_cmp(&b.distance));
            };
            match &mesh.instances {
                None => consider(None, world),
                Some(instances) => {
                    let data = instances.data().read();
                    data.transforms().iter().enumerate().for_each(|(index, it)| consider(Some(index), world * *it));
                }
            }
        }
        nearest
    }
}

/// The distance of a hit along the view direction.
fn depth_of(hit: &Hit, view: &Viewpoint) -> f32 {
    (hit.point - view.position()).dot(view.forward())
}

fn hit_one(node: NodeId, geometry: &Geometry, world: &Affine3A, ray: &Ray, faces: Faces) -> Option<Hit> {
    let inverse = crate::world::invert(world)?;
    let local = Ray::new(inverse.transform_point3(ray.origin()), inverse.transform_vector3(ray.direction()));
    let hit = geometry.raycast(&local, faces)?;
    let (point, normal) =
        (world.transform_point3(hit.point), inverse.matrix3.transpose().mul_vec3(hit.normal).normalize_or_zero());
    Some(Hit {
        node,
        instance: None,
        distance: point.distance(ray.origin()),
        point,
        normal,
        uv: hit.uv,
        triangle: hit.triangle,
    })
}
