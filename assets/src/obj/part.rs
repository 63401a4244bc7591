//! What becomes one mesh of an OBJ file.

use chiaro_geometry::{GeometryData, Topology};
use glam::Vec3;

use super::numbering::Index;
use super::pools::Pools;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Faces with no normals, which are shaded flat.
    Facets,
    /// Faces with normals from the file or from a smoothing group.
    Surface,
    Lines,
    Points,
}

/// Indices into the file's lists.
#[derive(Clone, Copy)]
pub struct Corner {
    pub position: u32,
    pub uv: Option<Index>,
    /// Those that were made for smoothing groups come after the file's.
    pub normal: Option<Index>,
}

/// The things of one kind that share a group and a material.
pub struct Part {
    pub group: usize,
    pub material: Option<usize>,
    pub kind: Kind,
    pub vertices: Vec<Corner>,
    pub indices: Vec<u32>,
}

impl Part {
    pub fn into_data(mut self, pools: &Pools, smoothed: &[Vec3]) -> GeometryData {
        self.indices.shrink_to_fit();
        let topology = match self.kind {
            Kind::Facets | Kind::Surface => Topology::Triangles,
            Kind::Lines => Topology::Lines,
            Kind::Points => Topology::Points,
        };
        let vertices = || self.vertices.iter();
        let mut data = GeometryData::new(topology, vertices().map(|it| pools.positions[it.position as usize]));
        if self.kind == Kind::Surface {
            let normal = |at: Index| match at.get().checked_sub(pools.normals.len()) {
                Some(made) => smoothed[made].normalize_or(Vec3::Y),
                None => pools.normals[at.get()],
            };
            data = data.with_normals(vertices().map(|it| it.normal.map_or(Vec3::Y, normal)));
        }
        if vertices().any(|it| it.uv.is_some()) {
            data = data.with_uvs(vertices().map(|it| it.uv.map(|at| pools.uvs[at.get()]).unwrap_or_default()));
        }
        if !pools.colors.is_empty() {
            data = data.with_colors(vertices().map(|it| pools.colors[it.position as usize]));
        }
        data.with_indices(self.indices)
    }
}
