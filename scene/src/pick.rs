//! Finds what a ray hits, on the CPU.

use chiaro_core::Size;
use chiaro_geometry::{ClipPlane, Faces, Geometry, Ray};
use chiaro_material::Sides;
use glam::{Affine3A, Mat3A, Vec2, Vec3};

use crate::transform::facing;
use crate::{Camera, Clipping, Layers, Mesh, NodeId, Scene, SceneError, Viewpoint};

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
    /// The index of the triangle. On a cap, it is one of those that the cap's outline runs over.
    pub triangle: usize,
    /// Whether it lies on the cap of a [section](crate::Clipping), and not on the mesh's own surface.
    pub is_on_cap: bool,
}

impl Scene {
    /// The triangle that a camera sees at a pixel of a viewport, counted from the top left.
    ///
    /// It respects skins, morphs, visibility, layers, clip planes, caps and the sides that materials draw. It does not
    /// run shaders, so it knows nothing of cut-outs and displacement, nor of points and lines; a renderer's id picture
    /// does.
    pub fn pick(&self, camera: NodeId, size: impl Into<Size>, pixel: Vec2) -> Result<Option<Hit>, SceneError> {
        let view = self.viewpoint(camera, size)?;
        let far = if view.camera().has_automatic_far() { f32::INFINITY } else { view.camera().far };
        Ok(self.hit_past_near_plane(&view, self[camera].clipping(), pixel).filter(|hit| depth_of(hit, &view) <= far))
    }

    fn hit_past_near_plane(&self, view: &Viewpoint, clipping: Option<&Clipping>, pixel: Vec2) -> Option<Hit> {
        let ray = view.ray(pixel);
        let cast = |ray: &Ray| self.nearest_hit(ray, view.layers(), clipping, Mat3A::from_quat(view.rotation()));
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
        self.nearest_hit(ray, layers, None, Mat3A::from_quat(facing(ray.direction(), Vec3::Y)?))
    }

    fn nearest_hit(&self, ray: &Ray, layers: Layers, of_view: Option<&Clipping>, camera: Mat3A) -> Option<Hit> {
        let has_clippings = self.iter().any(|(_, node)| node.clipping().is_some());
        let mut nearest: Option<Candidate> = None;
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
            let clippings: Vec<_> =
                if has_clippings { self.clippings_of(node).chain(of_view.cloned()).collect() } else { Vec::new() };
            let Some(kept) = KeptPart::of(ray, &clippings) else { continue };
            let mut consider = |instance, world: Affine3A| {
                let world = mesh.billboard.map_or(world, |billboard| billboard.orient(&world, &camera));
                let copy = PlacedMesh { node, instance, mesh, geometry: &geometry, world };
                let found = copy.hit_cap(ray, &kept).or_else(|| copy.hit_surface(ray, &kept));
                if let Some(found) = found.filter(|found| nearest.is_none_or(|nearest| found.comes_before(&nearest))) {
                    nearest = Some(found);
                }
            };
            match &mesh.instances {
                None => consider(None, world),
                Some(instances) => {
                    let data = instances.data().read();
                    data.transforms().iter().enumerate().for_each(|(index, it)| consider(Some(index), world * *it));
                }
            }
        }
        nearest.map(|candidate| candidate.hit)
    }
}

/// The distance of a hit along the view direction.
fn depth_of(hit: &Hit, view: &Viewpoint) -> f32 {
    (hit.point - view.position()).dot(view.forward())
}

#[derive(Clone, Copy)]
struct Candidate {
    hit: Hit,
    /// In world units. Of two caps in one place, the smaller is seen.
    cap_area: f64,
}

impl Candidate {
    fn comes_before(&self, other: &Self) -> bool {
        (self.hit.distance, self.cap_area) < (other.hit.distance, other.cap_area)
    }
}

/// The stretch of a ray that some clip planes keep.
struct KeptPart<'a> {
    start: f32,
    end: f32,
    /// The plane at which it starts, unless that is the ray's origin.
    entry: Option<(&'a ClipPlane, &'a Clipping)>,
}

impl<'a> KeptPart<'a> {
    fn of(ray: &Ray, clippings: &'a [Clipping]) -> Option<Self> {
        let mut kept = Self { start: 0.0, end: f32::INFINITY, entry: None };
        for clipping in clippings {
            for plane in clipping.planes() {
                let height = plane.distance(ray.origin());
                let slope = plane.normal().dot(ray.direction());
                if height < 0.0 && slope <= 0.0 {
                    return None;
                } else if slope < 0.0 {
                    kept.end = kept.end.min(-height / slope);
                } else if -height / slope > kept.start {
                    kept.start = -height / slope;
                    kept.entry = Some((plane, clipping));
                }
            }
        }
        (kept.start <= kept.end).then_some(kept)
    }
}

/// A mesh, or one of its instances, in its pose.
struct PlacedMesh<'a> {
    node: NodeId,
    instance: Option<usize>,
    mesh: &'a Mesh,
    geometry: &'a Geometry,
    world: Affine3A,
}

impl PlacedMesh<'_> {
    fn hit_surface(&self, ray: &Ray, kept: &KeptPart<'_>) -> Option<Candidate> {
        let faces = match self.mesh.material.state().sides {
            Sides::Front => Faces::Front,
            Sides::Back => Faces::Back,
            Sides::Both => Faces::Both,
        };
        let inverse = crate::world::invert(&self.world)?;
        // A little early, since a face that lies in the plane is kept.
        let start = ray.origin() + ray.direction() * (kept.start * (1.0 - 4e-6));
        let local = Ray::new(inverse.transform_point3(start), inverse.transform_vector3(ray.direction()));
        let found = self.geometry.raycast(&local, faces)?;
        let point = self.world.transform_point3(found.point);
        let hit = Hit {
            node: self.node,
            instance: self.instance,
            distance: point.distance(ray.origin()),
            point,
            normal: inverse.matrix3.transpose().mul_vec3(found.normal).normalize_or_zero(),
            uv: found.uv,
            triangle: found.triangle,
            is_on_cap: false,
        };
        (hit.distance <= kept.end).then_some(Candidate { hit, cap_area: 0.0 })
    }

    fn hit_cap(&self, ray: &Ray, kept: &KeptPart<'_>) -> Option<Candidate> {
        let (plane, clipping) = kept.entry?;
        let point = ray.origin() + ray.direction() * kept.start;
        let local_point = crate::world::invert(&self.world)?.transform_point3(point);
        if !self.geometry.bounds().contains(local_point) {
            return None;
        }
        clipping.cap_material(self.mesh)?;
        let section = self.mesh.geometry.section_as(self.geometry, plane.relative_to(&self.world)).ok()?;
        let hit = Hit {
            node: self.node,
            instance: self.instance,
            distance: kept.start,
            point,
            normal: -plane.normal(),
            uv: None,
            triangle: section.polygon_at(local_point)?.triangles[0] as usize,
            is_on_cap: true,
        };
        Some(Candidate { hit, cap_area: section.area_after(&self.world) })
    }
}
