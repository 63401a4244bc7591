use glam::{DVec3, Vec3};

use super::{area_vector, face_normal, first_at_same_place};
use crate::error::Result;
use crate::{Angle, GeometryData};

impl GeometryData {
    /// The same with each triangle's own normal at its corners. Tangents are dropped, as they would no longer fit.
    pub fn flat_normals(&self) -> Result<Self> {
        self.require_triangles("make normals")?;
        self.with_corner_normals(
            (0..self.triangle_count()).flat_map(|it| [face_normal(self.triangle_points(it)); 3]).collect(),
        )
    }

    /// The same with normals that are smooth wherever faces meet at `crease` or less, across seams too. Each face counts
    /// by its angle at the corner, so the way a polygon was cut into triangles makes no difference. Tangents are dropped.
    pub fn smooth_normals(&self, crease: Angle) -> Result<Self> {
        self.require_triangles("make normals")?;
        let faces: Vec<_> =
            (0..self.triangle_count()).map(|it| area_vector(self.triangle_points(it)).normalize_or_zero()).collect();
        let weighted = |corner: usize| {
            let points = self.triangle_points(corner / 3).map(|point| point.as_dvec3());
            let [u, v] = [1, 2].map(|step| points[(corner + step) % 3] - points[corner % 3]);
            faces[corner / 3] * u.cross(v).length().atan2(u.dot(v))
        };
        let (places, corners) = (first_at_same_place(self.positions()), self.corners());
        let mut by_place: Vec<_> =
            corners.iter().enumerate().map(|(corner, &vertex)| (places[vertex as usize], corner)).collect();
        by_place.sort_unstable();

        let least_cosine = f64::from(crease.to_radians().clamp(0.0, std::f32::consts::PI).cos()) - 1e-6;
        let mut normals = vec![Vec3::Y; corners.len()];
        for around in by_place.chunk_by(|a, b| a.0 == b.0) {
            let shares: Vec<_> = around.iter().map(|&(_, corner)| (faces[corner / 3], weighted(corner))).collect();
            let all: DVec3 = shares.iter().map(|(_, share)| share).sum();
            for &(_, corner) in around {
                let own = faces[corner / 3];
                let near =
                    || shares.iter().filter(|(face, _)| face.dot(own) >= least_cosine).map(|(_, share)| share).sum();
                let sum = if least_cosine <= -1.0 || own == DVec3::ZERO { all } else { near() };
                normals[corner] = sum.normalize_or(own.normalize_or(DVec3::Y)).as_vec3();
            }
        }
        self.with_corner_normals(normals)
    }

    fn with_corner_normals(&self, normals: Vec<Vec3>) -> Result<Self> {
        self.gathered(&self.corners()).without("tangent").with_normals(normals).welded(0.0)
    }
}
