use std::collections::HashSet;

use chiaro_geometry::{Aabb, GeometryData, Topology};
use chiaro_scene::Scene;
use glam::{Affine3A, Vec3};

/// Counts and measures of what a scene shows, in world space. A mesh counts each time that it appears.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// Nodes of every kind.
    pub nodes: usize,
    /// Meshes.
    pub meshes: usize,
    /// Different materials.
    pub materials: usize,
    /// Different texture images.
    pub textures: usize,
    /// Vertices.
    pub vertices: u64,
    /// Triangles.
    pub triangles: u64,
    /// Line segments.
    pub lines: u64,
    /// Points that are drawn as points.
    pub points: u64,
    /// The tightest box around every vertex that is drawn.
    pub bounds: Aabb,
    /// The area of all triangles.
    pub area: f64,
}

impl Summary {
    /// Measures a scene, which takes time in proportion to its triangles.
    pub fn of(scene: &Scene) -> Self {
        let [meshes, materials, textures] = [0; 3];
        let [vertices, triangles, lines, points] = [0; 4];
        let mut summary = Self {
            nodes: scene.len(),
            meshes,
            materials,
            textures,
            vertices,
            triangles,
            lines,
            points,
            bounds: Aabb::EMPTY,
            area: 0.0,
        };
        let (mut materials, mut textures) = (HashSet::new(), HashSet::new());
        for (mesh, geometry, world) in
            scene.shown().filter_map(|(id, world)| Some((scene[id].mesh()?, scene.posed_geometry(id)?, world)))
        {
            materials.insert(mesh.material.id());
            textures.extend(mesh.material.data().read().values().textures().map(|(_, texture)| texture.id()));
            let data = geometry.data();
            match &mesh.instances {
                None => summary.add(&data, world),
                Some(instances) => {
                    instances.data().read().transforms().iter().for_each(|it| summary.add(&data, world * *it))
                }
            }
        }
        Self { materials: materials.len(), textures: textures.len(), ..summary }
    }

    fn add(&mut self, data: &GeometryData, world: Affine3A) {
        let count = data.corner_count();
        let local = |at: usize| {
            data.positions()[data.indices().and_then(|indices| indices.get(at)).map_or(at, |it| it as usize)]
        };
        let placed = (0..count).map(|at| world.transform_point3(local(at))).filter(|point| point.is_finite());
        self.bounds = self.bounds.union(&Aabb::from_points(placed));
        self.meshes += 1;
        self.vertices += data.vertex_count() as u64;
        match data.topology() {
            Topology::Triangles => {
                self.triangles += count as u64 / 3;
                self.area +=
                    (0..count / 3).map(|at| area(&world, [0, 1, 2].map(|corner| local(3 * at + corner)))).sum::<f64>();
            }
            Topology::Points => self.points += count as u64,
            Topology::Lines => self.lines += count as u64 / 2,
            Topology::LineLoop if count > 2 => self.lines += count as u64,
            _ => self.lines += count.saturating_sub(1) as u64,
        }
    }
}

fn area(world: &Affine3A, [a, b, c]: [Vec3; 3]) -> f64 {
    let [u, v] = [b - a, c - a].map(|edge| world.transform_vector3(edge).as_dvec3());
    Some(u.cross(v).length() / 2.0).filter(|area| area.is_finite()).unwrap_or(0.0)
}
