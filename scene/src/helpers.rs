//! Line drawings that show where things are. Each is an ordinary unlit [`Mesh`].

use chiaro_core::Color;
use chiaro_geometry::{Aabb, GeometryData};
use chiaro_light::{Light, LightKind};
use chiaro_material::{Style, Unlit};
use glam::{Vec2, Vec3};

use crate::{Camera, Mesh};

/// Lines from the origin along +X in red, +Y in green and +Z in blue.
pub fn axes(length: f32) -> Mesh {
    let ends = Vec3::AXES.into_iter().flat_map(|axis| [Vec3::ZERO, axis * length]);
    let colors = [Color::RED, Color::GREEN, Color::BLUE].into_iter().flat_map(|color| [color; 2]);
    Mesh::new(GeometryData::lines(ends).with_colors(colors), Unlit::new(Color::WHITE).line_width(2.0))
}

/// A square grid in the XZ plane, `size` wide with `cells` cells (at least one) along each side.
pub fn grid(size: f32, cells: u16, color: Color) -> Mesh {
    let (half, cells) = (size / 2.0, cells.max(1));
    let ends = (0..=cells).flat_map(|line| {
        let at = size * f32::from(line) / f32::from(cells) - half;
        [[at, 0.0, -half], [at, 0.0, half], [-half, 0.0, at], [half, 0.0, at]]
    });
    Mesh::new(GeometryData::lines(ends), Unlit::new(color))
}

/// The twelve edges of a box, such as [`Scene::bounds_of`](crate::Scene::bounds_of) gives.
pub fn bounding_box(bounds: Aabb, color: Color) -> Mesh {
    let ends = if bounds.is_empty() { Vec::new() } else { box_edges(|corner| bounds.min + bounds.size() * corner) };
    Mesh::new(GeometryData::lines(ends), Unlit::new(color))
}

/// The outline of what a camera sees at an aspect ratio. Add it as a child of the camera's node.
pub fn frustum(camera: &Camera, aspect: f32, color: Color) -> Mesh {
    let ends = box_edges(|corner| {
        let distance = if corner.z == 0.0 { camera.near } else { camera.far };
        let half_height = camera.half_height_at(distance);
        Vec3::new((corner.x * 2.0 - 1.0) * half_height * aspect, (corner.y * 2.0 - 1.0) * half_height, -distance)
    });
    Mesh::new(GeometryData::lines(ends), Unlit::new(color))
}

/// A light's shape in its colour, about `size` across: arrows for rays, a star for a point, the cone of a spot, the box of
/// a probe. Add it as a child of the light's node.
pub fn light(light: &Light, size: f32) -> Mesh {
    let ring = |radius: f32, z: f32| {
        let corner =
            move |step: u8| (Vec2::from_angle(f32::from(step) * std::f32::consts::TAU / 24.0) * radius).extend(z);
        (0..24).flat_map(move |step| [corner(step), corner(step + 1)])
    };
    let (half, sides) = (size / 2.0, [Vec3::X, Vec3::Y, Vec3::NEG_X, Vec3::NEG_Y]);
    let level = |radius| ring(radius, 0.0).map(|at| Vec3::new(at.x, 0.0, at.y));
    let ends: Vec<Vec3> = match light.kind {
        LightKind::Directional => {
            let tip = Vec3::NEG_Z * size;
            ring(half, 0.0)
                .chain([Vec3::ZERO, tip])
                .chain(sides.into_iter().flat_map(|side| [tip, tip * 0.8 + side * size * 0.1]))
                .collect()
        }
        LightKind::Spot(cone) => {
            let (radius, depth) = (size * cone.outer_radians.sin(), -size * cone.outer_radians.cos());
            ring(radius, depth)
                .chain(sides.into_iter().flat_map(|side| [Vec3::ZERO, (side * radius).with_z(depth)]))
                .collect()
        }
        LightKind::Point => {
            let rays = Aabb::new(Vec3::NEG_ONE, Vec3::ONE)
                .corners()
                .into_iter()
                .chain(Vec3::AXES)
                .chain(Vec3::AXES.map(|axis| -axis));
            rays.flat_map(|ray| [ray.normalize() * half * 0.3, ray.normalize() * half]).collect()
        }
        LightKind::Hemisphere { .. } => level(half).chain(ring(half, 0.0).map(|at| at.with_y(at.y.abs()))).collect(),
        LightKind::Blob { radius } => level(radius).collect(),
        LightKind::Probe(probe) => box_edges(|corner| (corner - 0.5) * probe.size),
        _ => level(half).chain(ring(half, 0.0)).collect(),
    };
    Mesh::new(GeometryData::lines(ends), Unlit::new(light.color.with_alpha(1.0)).fog(false))
}

/// Both ends of each edge of the unit cube, moved by `place`.
fn box_edges(place: impl Fn(Vec3) -> Vec3) -> Vec<Vec3> {
    let corners = Aabb::new(Vec3::ZERO, Vec3::ONE).corners();
    let edges_from = |corner: Vec3| {
        Vec3::AXES.into_iter().filter(move |axis| corner.dot(*axis) == 0.0).map(move |axis| [corner, corner + axis])
    };
    corners.into_iter().flat_map(edges_from).flatten().map(place).collect()
}
