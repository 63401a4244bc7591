use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};

use super::check::Check;
use super::sheet::Sheets;
use crate::error::Result;
use crate::{GeometryData, Shape};

const GOLDEN: f32 = 1.618_034;

/// One of the five regular solids.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "these are their names")]
pub enum PlatonicSolid {
    Tetrahedron,
    Cube,
    Octahedron,
    Dodecahedron,
    Icosahedron,
}

impl PlatonicSolid {
    /// On the unit sphere.
    fn corners(self) -> Vec<Vec3> {
        let signs = || crate::Aabb::new(Vec3::NEG_ONE, Vec3::ONE).corners().into_iter();
        let cycles = |of: Vec3| {
            signs()
                .map(move |sign| of * sign)
                .flat_map(|it| [it, Vec3::new(it.y, it.z, it.x), Vec3::new(it.z, it.x, it.y)])
        };
        let all: Vec<_> = match self {
            Self::Tetrahedron => signs().filter(|sign| sign.element_product() > 0.0).collect(),
            Self::Cube => signs().collect(),
            Self::Octahedron => cycles(Vec3::X).collect(),
            Self::Dodecahedron => signs().chain(cycles(Vec3::new(0.0, GOLDEN - 1.0, GOLDEN))).collect(),
            Self::Icosahedron => cycles(Vec3::new(0.0, GOLDEN, 1.0)).collect(),
        };
        all.iter()
            .enumerate()
            .filter(|(at, corner)| !all[..*at].contains(corner))
            .map(|(_, corner)| corner.normalize())
            .collect()
    }

    /// The normal and the anticlockwise corners of each face. The normals are the corners of the dual solid.
    fn faces(self) -> Vec<(Vec3, Vec<Vec3>)> {
        let normals = match self {
            Self::Tetrahedron => self.corners().into_iter().map(|corner| -corner).collect(),
            Self::Cube => Self::Octahedron.corners(),
            Self::Octahedron => Self::Cube.corners(),
            Self::Dodecahedron => Self::Icosahedron.corners(),
            Self::Icosahedron => Self::Dodecahedron.corners(),
        };
        let face = |normal: Vec3| {
            let mut corners = self.corners();
            let height = corners.iter().map(|corner| corner.dot(normal)).fold(0.0, f32::max);
            corners.retain(|corner| corner.dot(normal) > height - 1e-3);
            let (right, up) = normal.any_orthonormal_pair();
            corners.sort_by(|a, b| a.dot(up).atan2(a.dot(right)).total_cmp(&b.dot(up).atan2(b.dot(right))));
            (normal, corners)
        };
        normals.into_iter().map(face).collect()
    }
}

/// A regular solid with flat faces, each of which shows the middle of the image.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Platonic {
    solid: PlatonicSolid,
    radius: f32,
}

impl Platonic {
    /// A solid whose corners lie at `radius` from its middle.
    pub fn new(solid: PlatonicSolid, radius: f32) -> Self {
        Self { solid, radius }
    }
}

impl Shape for Platonic {
    fn build(&self) -> Result<GeometryData> {
        Check("Platonic").positive("radius", self.radius)?;
        Sheets::build(|sheets| {
            for (normal, corners) in self.solid.faces() {
                let up = (corners[0] + corners[1]).reject_from_normalized(normal).normalize();
                sheets.face(&corners.iter().map(|corner| corner * self.radius).collect::<Vec<_>>(), normal, -up);
            }
        })
    }
}

/// A sphere of nearly equal triangles, with the UVs of a [`Sphere`](crate::Sphere).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Icosphere {
    radius: f32,
    subdivisions: u32,
}

impl Icosphere {
    /// A sphere of 1,280 triangles.
    pub fn new(radius: f32) -> Self {
        Self { radius, subdivisions: 3 }
    }

    options! {
        /// How often each of an icosahedron's 20 triangles is cut into four. The default is 3.
        subdivisions: u32,
    }
}

impl Shape for Icosphere {
    fn build(&self) -> Result<GeometryData> {
        Check("Icosphere")
            .positive("radius", self.radius)?
            .vertices(4_u64.saturating_pow(self.subdivisions).saturating_mul(60))?;
        let mut triangles: Vec<_> =
            PlatonicSolid::Icosahedron.faces().into_iter().map(|(_, it)| [it[0], it[1], it[2]]).collect();
        for _ in 0..self.subdivisions {
            let quarters = |[a, b, c]: [Vec3; 3]| {
                let [ab, bc, ca] = [a + b, b + c, c + a].map(Vec3::normalize);
                [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
            };
            triangles = triangles.into_iter().flat_map(quarters).collect();
        }
        let data = Sheets::build(|sheets| {
            for corners in triangles {
                let indices = corners.map(|normal| {
                    sheets.vertex((normal * self.radius, normal, globe_uv(normal, corners.iter().sum())))
                });
                sheets.triangle(indices);
            }
        });
        data?.welded(0.0)
    }
}

/// The UV of a corner of a triangle that lies towards `middle`, which settles u at the seam and the poles.
fn globe_uv(corner: Vec3, middle: Vec3) -> Vec2 {
    let longitude = |at: Vec3| 0.5 + (at.x + 0.0).atan2(at.z) / TAU;
    let u = longitude(if corner.x == 0.0 && corner.z == 0.0 { middle } else { corner });
    Vec2::new(u + (longitude(middle) - u).round(), corner.y.clamp(-1.0, 1.0).acos() / PI)
}
