//! The side from which a scene is seen.

use chiaro_geometry::{Aabb, Angle};
use chiaro_material::Sides;
use glam::{DVec3, EulerRot, Quat, Vec3};

use crate::sampling::{area_vector, spread};
use crate::{Scene, Transform};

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

/// For a tall model, or one that is little more than a board.
const THREE_QUARTERS: Vec3 = Vec3::new(0.42, 0.3, 0.86);
/// For a model with a top worth seeing.
const RAISED: Vec3 = Vec3::new(0.48, 0.48, 0.73);
/// For a squat model, such as a ring or a landscape.
const HIGH: Vec3 = Vec3::new(0.43, 0.6, 0.67);
const FROM_ABOVE: Vec3 = Vec3::new(0.0, 0.8, 0.6);
/// Of a mesh's instances, so many stand for all.
const MOST_COPIES: usize = 8;

/// Sums over all triangles, which tell where an open surface faces. Each area is doubled.
#[derive(Default)]
struct Faces {
    area: f64,
    /// The areas along their normals. It is zero for a closed surface.
    facing: DVec3,
    /// The same for the sides that are drawn, so that two-sided faces count for nothing.
    drawn_facing: DVec3,
    /// Negative if the faces look in towards the middle, as the walls of a room do.
    volume: f64,
}

impl Faces {
    fn of(scene: &Scene, middle: Vec3) -> Self {
        let mut sums = Self::default();
        for placed in scene.placed_meshes().filter(|placed| placed.mesh.billboard.is_none()) {
            let data = placed.geometry.data();
            let drawn = match placed.mesh.material.state().sides {
                Sides::Front => 1.0,
                Sides::Back => -1.0,
                Sides::Both => 0.0,
            };
            let copies = placed.copies.len();
            let weight = copies as f64 / copies.min(MOST_COPIES) as f64;
            for world in spread(copies, MOST_COPIES).map(|copy| placed.copies[copy]) {
                // A renderer keeps the front of a mirrored mesh on its outside.
                let factor = if Transform::mirrors(&world) { -weight } else { weight };
                for triangle in data.triangle_indices() {
                    let corners = triangle.map(|vertex| world.transform_point3(data.positions()[vertex as usize]));
                    let area = area_vector(corners) * factor;
                    sums.area += area.length();
                    sums.facing += area;
                    sums.drawn_facing += area * drawn;
                    sums.volume += area.dot((corners[0] - middle).as_dvec3());
                }
            }
        }
        sums
    }

    /// By what share of the whole area more is drawn towards a direction than away from it.
    fn lead(&self, direction: Vec3) -> f64 {
        self.drawn_facing.dot(direction.as_dvec3()) / self.area
    }

    /// The normal that all faces share, as those of a sign at any angle do. It points to the usual side.
    fn common_normal(&self) -> Option<Vec3> {
        let normal = self.facing.try_normalize()?.as_vec3();
        (self.facing.length() > 0.99 * self.area).then(|| normal * normal.dot(THREE_QUARTERS).signum())
    }

    /// Whether they are a room that lacks the wall at its back, which is about a fifth of its area.
    fn are_a_room_open_behind(&self) -> bool {
        self.volume < 0.0 && (0.1..0.3).contains(&(-self.facing.z / self.area))
    }
}

/// A three-quarter view, or a flat model face on; from behind or below if that is where it faces.
pub(super) fn best(scene: &Scene, points: &[Vec3]) -> Side {
    let bounds = Aabb::from_points(points.iter().copied());
    let faces = Faces::of(scene, bounds.center());
    if faces.are_a_room_open_behind() {
        return Side::Back;
    }
    let usual = usual_direction(points, bounds.size(), &faces);
    let lead_of_opposite = faces.lead(-usual);
    if lead_of_opposite > 0.25 {
        let behind = Vec3::new(-usual.x, usual.y, -usual.z);
        let below = usual.with_y(-usual.y);
        let nearly_as_good = [behind, below].into_iter().find(|&other| faces.lead(other) > 0.5 * lead_of_opposite);
        return Side::towards(nearly_as_good.unwrap_or(-usual));
    }
    Side::towards(usual)
}

fn usual_direction(points: &[Vec3], size: Vec3, faces: &Faces) -> Vec3 {
    let is_thin_along = |direction: &Vec3| {
        let depths = || points.iter().map(|point| point.dot(*direction));
        depths().fold(f32::MIN, f32::max) - depths().fold(f32::MAX, f32::min) < 0.02 * size.max_element()
    };
    let upright_normal = faces.common_normal().filter(|normal| normal.y.abs() < 0.8);
    if let Some(normal) = [Vec3::Z, Vec3::X].into_iter().chain(upright_normal).find(is_thin_along) {
        normal
    } else if is_thin_along(&Vec3::Y) {
        FROM_ABOVE
    } else if size.y < 0.35 * size.x.min(size.z) {
        HIGH
    } else if size.y < 1.25 * size.x.min(size.z) {
        RAISED
    } else {
        THREE_QUARTERS
    }
}
