//! Works out the light on meshes that stand still, once, on the CPU.

mod trace;
mod unwrap;

use chiaro_core::texture::{Content, UvSet, Wrap};
use chiaro_core::{Image, Texture};
use chiaro_geometry::{Geometry, GeometryData, Topology};
use chiaro_material::{Shading, Style};
use glam::{Affine3A, Vec2, Vec3, Vec4};

use self::trace::Tracer;
use crate::{Mesh, NodeId, Scene, SceneError};

/// Bakes the lights that are marked as [baked](chiaro_light::Light::baked), with their shadows if they cast any, and the
/// occlusion of ambient light. Light does not bounce. Only the meshes that are baked together shade each other, and
/// cut-outs count as solid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Baker {
    texels_per_unit: f32,
    largest_side: u32,
    occlusion_rays: u32,
    occlusion_distance: Option<f32>,
}

/// A place to find the light at: its position, its smooth normal and the normal of its triangle.
type Site = (Vec3, Vec3, Vec3);

impl Default for Baker {
    fn default() -> Self {
        Self { texels_per_unit: 16.0, largest_side: 1024, occlusion_rays: 48, occlusion_distance: None }
    }
}

impl Baker {
    /// The detail of light maps. The default is 16.
    pub fn texels_per_unit(self, texels_per_unit: f32) -> Self {
        Self { texels_per_unit, ..self }
    }

    /// The side above which a light map gets less detail. The default is 1024.
    pub fn largest_side(self, largest_side: u32) -> Self {
        Self { largest_side: largest_side.clamp(8, 8192), ..self }
    }

    /// The rays that measure occlusion at each place; 0 for none. The default is 48.
    pub fn occlusion_rays(self, occlusion_rays: u32) -> Self {
        Self { occlusion_rays, ..self }
    }

    /// How near something must be to occlude. The default is an eighth of the size of all the meshes.
    pub fn occlusion_distance(self, distance: f32) -> Self {
        Self { occlusion_distance: Some(distance), ..self }
    }

    /// Gives each mesh a copy of its material with a `light_map` and an `occlusion_map`, and a second UV set if it has
    /// none. Lights that are not baked still light it. `progress` gets the share done. On failure nothing changes.
    pub fn bake_light_maps(
        &self,
        scene: &mut Scene,
        meshes: &[NodeId],
        progress: impl FnMut(f32),
    ) -> Result<(), SceneError> {
        let plan = |mesh: &Mesh, world: &Affine3A| {
            mesh.material
                .get("light_map")
                .map_err(|_| "its material has no `light_map`; use a lit one, or bake vertex colours".to_owned())?;
            let data = mesh.geometry.data();
            let (data, side) = match data.uvs1() {
                Some(_) => {
                    let area = GeometryData::clone(&data).transformed(*world).map_err(|error| error.to_string())?.area()
                        as f32;
                    (
                        GeometryData::clone(&data),
                        ((area.sqrt() * self.texels_per_unit * 1.2) as u32).clamp(8, self.largest_side),
                    )
                }
                None => unwrap::unwrap(&data, world, self.texels_per_unit, self.largest_side)
                    .map_err(|error| error.to_string())?,
            };
            let (texels, sites): (Vec<_>, _) = texel_sites(&data, world, side).into_iter().unzip();
            Ok((sites, move |mesh: &mut Mesh, light: &[Vec4]| {
                let mut pixels = vec![Vec4::W; (side * side) as usize];
                texels.iter().zip(light).for_each(|(&texel, light)| pixels[texel] = *light);
                let map = |texel: fn(Vec4) -> Vec4| {
                    let image = Image::new((side, side), pixels.iter().map(|it| texel(*it).to_array()).collect())?;
                    Texture::new(image, Content::Data)
                        .map(|it| it.uv_set(UvSet::Second).wrap(Wrap::Clamp).without_mipmaps())
                };
                let material = mesh.material.duplicate();
                map(|it| it).and_then(|it| material.set("light_map", it)).map_err(|error| error.to_string())?;
                // A map that the artist made knows of finer detail.
                if material.get("occlusion_map").is_ok_and(|it| it == None::<Texture>.into()) {
                    map(|it| Vec4::splat(it.w))
                        .and_then(|it| material.set("occlusion_map", it))
                        .map_err(|error| error.to_string())?;
                }
                (mesh.geometry, mesh.material) = (Geometry::new(data).map_err(|error| error.to_string())?, material);
                Ok(())
            }))
        };
        self.bake(scene, meshes, progress, plan)
    }

    /// Multiplies the light into each mesh's vertex colours, and gives it an unlit copy of its material. It needs finely
    /// divided geometry, and is then the cheapest to draw. On failure nothing changes.
    pub fn bake_vertex_colors(
        &self,
        scene: &mut Scene,
        meshes: &[NodeId],
        progress: impl FnMut(f32),
    ) -> Result<(), SceneError> {
        let plan = |mesh: &Mesh, world: &Affine3A| {
            let data = mesh.geometry.data();
            let data = if data.normals().is_some() { Ok(GeometryData::clone(&data)) } else { data.flat_normals() };
            let data = data.map_err(|error| error.to_string())?;
            let placed = data
                .positions()
                .iter()
                .zip(data.normals().unwrap_or_default())
                .map(|(at, normal)| (world.transform_point3(*at), turn(world, *normal)));
            Ok((placed.map(|(at, normal)| (at, normal, normal)).collect(), move |mesh: &mut Mesh, light: &[Vec4]| {
                let own = |vertex: usize| {
                    data.colors().filter(|_| mesh.material.state().vertex_colors).map_or(Vec4::ONE, |all| all[vertex])
                };
                let colors: Vec<_> =
                    light.iter().enumerate().map(|(vertex, light)| light.with_w(1.0) * own(vertex)).collect();
                mesh.geometry = Geometry::new(data.with_colors(colors)).map_err(|error| error.to_string())?;
                mesh.material = mesh.material.duplicate().shading(Shading::Unlit).vertex_colors(true);
                Ok(())
            }))
        };
        self.bake(scene, meshes, progress, plan)
    }

    /// `plan` gives the places at which a mesh needs its light, and what to do with that.
    fn bake<Apply: FnOnce(&mut Mesh, &[Vec4]) -> Result<(), String>>(
        &self,
        scene: &mut Scene,
        meshes: &[NodeId],
        mut progress: impl FnMut(f32),
        plan: impl Fn(&Mesh, &Affine3A) -> Result<(Vec<Site>, Apply), String>,
    ) -> Result<(), SceneError> {
        let unbakeable = |id, cause| SceneError::Unbakeable { node: scene.describe(id), cause };
        let plans = meshes.iter().map(|&id| {
            let is_plain = |it: &&Mesh| {
                it.instances.is_none() && it.billboard.is_none() && it.geometry.data().topology() == Topology::Triangles
            };
            let mesh = scene
                .require(id, "mesh")?
                .mesh()
                .filter(is_plain)
                .ok_or("it is not a plain mesh of triangles".to_owned());
            let mesh = mesh.and_then(|it| {
                (self.texels_per_unit > 0.0 && self.texels_per_unit.is_finite())
                    .then_some(it)
                    .ok_or("the texels per unit must be above 0".into())
            });
            let world = Some(scene.world_transform(id))
                .filter(|it| crate::world::invert(it).is_some())
                .ok_or("it is scaled to nothing".to_owned());
            mesh.and_then(|mesh| Ok((id, mesh.clone(), plan(mesh, &world?)?))).map_err(|cause| unbakeable(id, cause))
        });
        let plans = plans.collect::<Result<Vec<_>, _>>()?;
        let tracer = Tracer::new(scene, meshes, self.occlusion_rays, self.occlusion_distance);
        if tracer.lights.is_empty() {
            return Err(SceneError::NoBakedLight);
        }

        let sites: Vec<Site> = plans.iter().flat_map(|(.., (sites, _))| sites).copied().collect();
        let (mut light, threads) =
            (Vec::with_capacity(sites.len()), std::thread::available_parallelism().map_or(1, usize::from));
        for step in sites.chunks(2048 * threads) {
            std::thread::scope(|scope| {
                let trace = |part: &[Site]| {
                    part.iter().map(|&(at, normal, face)| tracer.light_at(at, normal, face)).collect::<Vec<_>>()
                };
                // This thread takes the first part, so none is started where there is one core, or a browser.
                let (own, others) = step.split_at(step.len().min(2048));
                let workers: Vec<_> = others.chunks(2048).map(|part| scope.spawn(move || trace(part))).collect();
                light.extend(trace(own));
                for worker in workers {
                    light.extend(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
                }
            });
            progress(light.len() as f32 / sites.len() as f32);
        }

        let (mut baked, mut rest) = (Vec::new(), &light[..]);
        for (id, mut mesh, (sites, apply)) in plans {
            let (own, after) = rest.split_at(sites.len());
            apply(&mut mesh, own).map_err(|cause| unbakeable(id, cause))?;
            baked.push((id, mesh));
            rest = after;
        }
        baked.into_iter().for_each(|(id, mesh)| *scene[id].content_mut() = crate::NodeContent::Mesh(mesh));
        Ok(())
    }
}

fn turn(world: &Affine3A, normal: Vec3) -> Vec3 {
    world.matrix3.inverse().transpose().mul_vec3(normal).normalize_or(Vec3::Y)
}

/// Each texel that filtering can reach, with the nearest point of the triangle that is nearest to it.
fn texel_sites(data: &GeometryData, world: &Affine3A, side: u32) -> Vec<(usize, Site)> {
    let (uvs, mut nearest) = (data.uvs1().unwrap_or_default(), vec![None::<(f32, Site)>; (side * side) as usize]);
    for vertices in data.triangle_indices().map(|it| it.map(|vertex| vertex as usize)) {
        let ([a, b, c], points) = (vertices.map(|it| uvs[it] * side as f32), vertices.map(|it| data.positions()[it]));
        let face =
            turn(world, (points[1] - points[0]).normalize_or_zero().cross((points[2] - points[0]).normalize_or_zero()));
        let [low, high] =
            [a.min(b).min(c) - 2.0, a.max(b).max(c) + 2.0].map(|it| it.as_uvec2().min(glam::UVec2::splat(side - 1)));
        for (x, y) in (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| (x, y))) {
            let middle = Vec2::new(x as f32, y as f32) + 0.5;
            let weights = nearest_weights([a, b, c], middle);
            let (gap, best) =
                (middle.distance(a * weights.x + b * weights.y + c * weights.z), &mut nearest[(y * side + x) as usize]);
            if gap < best.map_or(1.5, |(gap, _)| gap) {
                // A hair inside, so that a point on the edge of a room is not behind the next wall.
                let blend =
                    |[a, b, c]: [Vec3; 3]| glam::Mat3::from_cols(a, b, c) * weights.lerp(Vec3::splat(1.0 / 3.0), 1e-3);
                let normal = data.normals().map_or(face, |all| turn(world, blend(vertices.map(|it| all[it]))));
                *best = Some((gap, (world.transform_point3(blend(points)), normal, face)));
            }
        }
    }
    nearest.into_iter().enumerate().filter_map(|(texel, found)| Some((texel, found?.1))).collect()
}

/// The share of each corner in the point of a triangle that is nearest to `point`.
fn nearest_weights(corners: [Vec2; 3], point: Vec2) -> Vec3 {
    let [a, b, c] = corners.map(|corner| corner - point);
    let areas = Vec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
    let on_edge = |from: usize| {
        let (start, step) = (corners[from] - point, corners[(from + 1) % 3] - corners[from]);
        let share = (-start.dot(step) / step.length_squared().max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
        ((start + step * share).length(), Vec3::AXES[from].lerp(Vec3::AXES[(from + 1) % 3], share))
    };
    let inside =
        Some(areas / areas.element_sum()).filter(|weights| weights.is_finite() && weights.min_element() >= 0.0);
    inside
        .or_else(|| (0..3).map(on_edge).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, weights)| weights))
        .unwrap_or(Vec3::X)
}
