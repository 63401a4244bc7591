//! The side from which a scene is seen.

use chiaro_geometry::{Aabb, Angle};
use chiaro_material::Sides;
use glam::{DVec3, EulerRot, Quat, Vec3};

use crate::Scene;
use crate::sampling::area_vector;

/// Where a [`Framing`](super::Framing) puts the camera. +Y is up, and a model's front faces +Z.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Side {
    /// From +Z.
    Front,
    /// From −Z.
    Back,
    /// From −X.
    Left,
    /// From +X.
    Right,
    /// From +Y, with the front at the bottom of the picture.
    Top,
    /// From −Y, with the front at the top of the picture.
    Bottom,
    /// From the front, the right and above, at the same angle to all three axes.
    Iso,
    /// From any direction.
    Angles {
        /// How far around from the front, towards the right.
        azimuth: Angle,
        /// How far above the horizon.
        elevation: Angle,
    },
}

impl Side {
    /// The side on which a camera stands that is in this direction from its subject.
    pub fn towards(direction: Vec3) -> Self {
        Self::Angles {
            azimuth: Angle::radians(direction.x.atan2(direction.z)),
            elevation: Angle::radians(direction.y.atan2(direction.x.hypot(direction.z))),
        }
    }

    /// The orientation of a camera on this side.
    pub(super) fn rotation(self) -> Quat {
        let [azimuth, elevation] = match self {
            Self::Front => [0.0, 0.0],
            Self::Back => [180.0, 0.0],
            Self::Left => [-90.0, 0.0],
            Self::Right => [90.0, 0.0],
            Self::Top => [0.0, 90.0],
            Self::Bottom => [0.0, -90.0],
            Self::Iso => return Self::towards(Vec3::ONE).rotation(),
            Self::Angles { azimuth, elevation } => [azimuth.to_degrees(), elevation.to_degrees()],
        };
        Quat::from_euler(EulerRot::YXZ, azimuth.to_radians(), -elevation.to_radians(), 0.0)
    }
}

const THREE_QUARTERS: Vec3 = Vec3::new(0.42, 0.3, 0.86);
/// For a squat model, whose top says more than its side.
const RAISED: Vec3 = Vec3::new(0.38, 0.52, 0.77);
const FROM_ABOVE: Vec3 = Vec3::new(0.0, 0.8, 0.6);
const SAMPLES_OF_A_MESH: usize = 1024;

/// A triangle's area along the normal of the side that is drawn.
struct Face {
    area: DVec3,
    is_two_sided: bool,
}

/// A three-quarter view, or a flat model face on; from behind or below if that is the side which is drawn.
pub(super) fn best(scene: &Scene, points: &[Vec3]) -> Side {
    let faces = sample_faces(scene);
    let usual = usual_direction(points, &faces);
    let area_seen = |direction: Vec3| -> f64 {
        let seen = |face: &Face| {
            let area = face.area.dot(direction.as_dvec3());
            if face.is_two_sided { area.abs() } else { area.max(0.0) }
        };
        faces.iter().map(seen).sum()
    };
    let mut best = usual;
    // A closed surface shows the same area from opposite sides, so only an open one is ever turned to.
    if area_seen(-usual) > 4.0 * area_seen(usual) {
        let behind = Vec3::new(-usual.x, usual.y, -usual.z);
        let below = usual.with_y(-usual.y);
        best = [behind, below].into_iter().find(|&other| area_seen(other) > 0.5 * area_seen(-usual)).unwrap_or(-usual);
    }
    Side::towards(best)
}

fn usual_direction(points: &[Vec3], faces: &[Face]) -> Vec3 {
    let size = Aabb::from_points(points.iter().copied()).size();
    let is_thin_along = |direction: &Vec3| {
        let depths = || points.iter().map(|point| point.dot(*direction));
        depths().fold(f32::MIN, f32::max) - depths().fold(f32::MAX, f32::min) < 0.02 * size.max_element()
    };
    let upright_normal = common_normal(faces).filter(|normal| normal.y.abs() < 0.8);
    if let Some(normal) = [Vec3::Z, Vec3::X].into_iter().chain(upright_normal).find(is_thin_along) {
        normal
    } else if is_thin_along(&Vec3::Y) {
        FROM_ABOVE
    } else if size.y < 0.35 * size.x.min(size.z) {
        RAISED
    } else {
        THREE_QUARTERS
    }
}

/// The normal that all faces share, as those of a sign at any angle do. It points to the usual side.
fn common_normal(faces: &[Face]) -> Option<Vec3> {
    let sum: DVec3 = faces.iter().map(|face| face.area).sum();
    let total: f64 = faces.iter().map(|face| face.area.length()).sum();
    let normal = sum.try_normalize()?.as_vec3();
    (sum.length() > 0.99 * total).then(|| normal * normal.dot(THREE_QUARTERS).signum())
}

fn sample_faces(scene: &Scene) -> Vec<Face> {
    let mut faces = Vec::new();
    // Thousands of meshes share the samples among them.
    let samples = (256 * SAMPLES_OF_A_MESH / scene.len().max(1)).clamp(12, SAMPLES_OF_A_MESH);
    for placed in scene.placed_meshes().filter(|placed| placed.mesh.billboard.is_none()) {
        let sides = placed.mesh.material.state().sides;
        let outwards = if sides == Sides::Back { -1.0 } else { 1.0 };
        for (corners, weight) in placed.triangles(samples) {
            let area = area_vector(corners) * f64::from(weight) * outwards;
            faces.push(Face { area, is_two_sided: sides == Sides::Both });
        }
    }
    faces
}
