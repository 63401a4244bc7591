//! Small samples of large meshes, for estimates whose cost must not grow with the model.

use chiaro_geometry::{Geometry, GeometryData};
use chiaro_material::Shading;
use glam::{Affine3A, Vec3};

use crate::{Mesh, Scene};

/// Up to `most` of the numbers below `count`, spread evenly. Each is moved within its stretch by the golden ratio's
/// sequence, since a fixed step could pick the same column from every row of a scan.
pub(crate) fn spread(count: usize, most: usize) -> impl Iterator<Item = usize> {
    let taken = count.min(most);
    (0..taken).map(move |step| {
        let [start, end] = [step, step + 1].map(|step| (step as u64 * count as u64 / taken as u64) as usize);
        start + ((step as f64 * 0.618_033_988_749_895).fract() * (end - start) as f64) as usize
    })
}

/// The positions of up to `most` of the vertices that are drawn.
pub(crate) fn positions(data: &GeometryData, most: usize) -> impl Iterator<Item = Vec3> {
    spread(data.corner_count(), most).map(|corner| {
        let vertex = data.indices().and_then(|indices| indices.get(corner)).map_or(corner, |vertex| vertex as usize);
        data.positions()[vertex]
    })
}

/// A mesh as it stands.
pub(crate) struct Placed<'a> {
    pub mesh: &'a Mesh,
    /// With its skin and morph targets applied.
    pub geometry: Geometry,
    /// From the geometry to the world, for each instance.
    pub copies: Vec<Affine3A>,
}

impl Scene {
    /// The meshes that can be seen. A shadow catcher is not one of them.
    pub(crate) fn placed_meshes(&self) -> impl Iterator<Item = Placed<'_>> {
        self.shown().filter_map(|(id, world)| {
            let mesh = self[id].mesh()?;
            let state = mesh.material.state();
            if state.shading == Shading::ShadowCatcher || !state.color_write {
                return None;
            }
            let mut copies = match &mesh.instances {
                Some(instances) => instances.data().read().transforms().iter().map(|&local| world * local).collect(),
                None => vec![world],
            };
            copies.retain(|copy| copy.is_finite() && copy.matrix3 != glam::Mat3A::ZERO);
            Some(Placed { mesh, geometry: self.posed_geometry(id)?, copies })
        })
    }
}

impl Placed<'_> {
    /// Up to `most` of its triangles in the world. Each comes with the number that it stands for.
    pub fn triangles(&self, most: usize) -> Vec<([Vec3; 3], f32)> {
        let data = self.geometry.data();
        let each = data.triangle_count();
        let count = each.saturating_mul(self.copies.len());
        let weight = count as f32 / count.min(most) as f32;
        let triangle = |at: usize| {
            let world = &self.copies[at / each];
            let local = data.triangle_vertices(at % each).map(|vertex| data.positions()[vertex as usize]);
            (local.map(|corner| world.transform_point3(corner)), weight)
        };
        spread(count, most).map(triangle).collect()
    }
}

/// Twice the area of a triangle, along its normal. In `f64`, so that tiny and huge triangles have one too.
pub(crate) fn area_vector([a, b, c]: [Vec3; 3]) -> glam::DVec3 {
    (b - a).as_dvec3().cross((c - a).as_dvec3())
}
