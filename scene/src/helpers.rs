//! Line drawings that show where things are. Each is an ordinary unlit [`Mesh`].

use chiaro_core::Color;
use chiaro_geometry::{Aabb, GeometryData};
use chiaro_material::{Style, Unlit};
use glam::Vec3;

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

/// Both ends of each edge of the unit cube, moved by `place`.
fn box_edges(place: impl Fn(Vec3) -> Vec3) -> Vec<Vec3> {
    let corners = Aabb::new(Vec3::ZERO, Vec3::ONE).corners();
    let edges_from = |corner: Vec3| {
        Vec3::AXES.into_iter().filter(move |axis| corner.dot(*axis) == 0.0).map(move |axis| [corner, corner + axis])
    };
    corners.into_iter().flat_map(edges_from).flatten().map(place).collect()
}
