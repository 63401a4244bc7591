use glam::{Vec2, Vec3, Vec4};

use crate::error::Result;
use crate::{GeometryData, GeometryError};

struct Corners<'a> {
    data: &'a GeometryData,
    normals: &'a [Vec3],
    uvs: &'a [Vec2],
    tangents: Vec<Vec4>,
}

impl Corners<'_> {
    fn vertex(&self, face: usize, corner: usize) -> usize {
        self.data.triangle(face)[corner] as usize
    }
}

impl bevy_mikktspace::Geometry for Corners<'_> {
    fn num_faces(&self) -> usize {
        self.data.triangle_count()
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.data.positions()[self.vertex(face, corner)].into()
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.normals[self.vertex(face, corner)].into()
    }

    /// MikkTSpace has v growing up the image.
    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        let uv = self.uvs[self.vertex(face, corner)];
        [uv.x, 1.0 - uv.y]
    }

    fn set_tangent(&mut self, space: Option<bevy_mikktspace::TangentSpace>, face: usize, corner: usize) {
        let found = space.map(|space| Vec4::from(space.tangent_encoded())).filter(|it| it.truncate().is_normalized());
        // Where the UVs collapse, any direction across the normal will do.
        let any = || self.normals[self.vertex(face, corner)].normalize_or(Vec3::Z).any_orthonormal_vector().extend(1.0);
        self.tangents[3 * face + corner] = found.unwrap_or_else(any);
    }
}

impl GeometryData {
    /// The same with MikkTSpace tangents, which most tools bake normal maps for. It needs normals and UVs.
    pub fn mikktspace_tangents(&self) -> Result<Self> {
        let operation = "make tangents";
        self.require_triangles(operation)?;
        let unsuitable = |cause| GeometryError::Unsuitable { operation, cause };
        let (normals, uvs) = self.normals().zip(self.uvs()).ok_or(unsuitable("the geometry needs normals and UVs"))?;
        let mut corners =
            Corners { data: self, normals, uvs, tangents: vec![Vec4::new(1.0, 0.0, 0.0, 1.0); self.corner_count()] };
        bevy_mikktspace::generate_tangents(&mut corners).map_err(|_| unsuitable("MikkTSpace refused the geometry"))?;
        self.gathered(&self.corners()).with_tangents(corners.tangents).welded(0.0)
    }
}
