//! What OBJ, STL and PLY share: polygons, colours, and the look of a mesh that has no material.

mod polygon;
pub mod sides;
pub mod twins;

use std::sync::LazyLock;

use chiaro_core::Color;
use chiaro_geometry::{Geometry, GeometryData, Topology};
use chiaro_material::{Material, MaterialShader, Pbr, Shading, Style, Unlit};
use chiaro_scene::{Group, Mesh, Node, Scene};
use glam::{Vec2, Vec3, Vec4};

pub use self::polygon::Triangulator;
use crate::budget::{Budget, Limit};
use crate::coverage::{Alphas, Coverage};
use crate::error::{Parsed, Within};
use crate::import::Import;

/// Shows its shading under a bright environment.
pub const PLAIN_SURFACE: Color = Color::linear(0.6, 0.6, 0.6);
/// Shows against both black and white.
pub const PLAIN_MARKS: Color = Color::linear(0.25, 0.25, 0.25);
const POINT_PIXELS: f32 = 3.0;

/// These formats do not promise that faces are wound one way, and scans are open, so both sides are drawn.
pub fn surface(color: Color) -> Pbr {
    Pbr::new(color).roughness(0.6).double_sided()
}

/// For points and lines, which have no surface to be lit.
pub fn marks(color: Color) -> Material {
    Unlit::new(color).point_size(POINT_PIXELS).into_material()
}

/// For points that have normals.
fn shaded_points(color: Color) -> Material {
    static SHADER: LazyLock<MaterialShader> = LazyLock::new(|| {
        MaterialShader::from_wgsl("chiaro::cloud", include_str!("cloud.wgsl")).expect("a test compiles this shader")
    });
    let material = Material::new(&SHADER).with("color", color).expect("the shader has a colour");
    material.shading(Shading::Unlit).point_size(POINT_PIXELS)
}

/// The material of geometry that names none: its own colours, or else grey.
pub fn plain_material(data: &GeometryData) -> Material {
    let color = |plain| if data.colors().is_some() { Color::WHITE } else { plain };
    let material = match data.topology() {
        Topology::Triangles => surface(color(PLAIN_SURFACE)).into_material(),
        Topology::Points if data.normals().is_some() => shaded_points(color(PLAIN_SURFACE)),
        _ => marks(color(PLAIN_MARKS)),
    };
    vertex_coverage(data).apply(&material);
    material
}

pub fn vertex_coverage(data: &GeometryData) -> Coverage {
    Alphas::of_colors(data.colors().unwrap_or_default()).coverage()
}

/// What stands for full intensity among colours of no stated range: 1, or 255 if any is clearly above 1.
pub fn full_intensity(colors: &[Vec4]) -> f32 {
    if colors.iter().any(|color| color.truncate().max_element() >= 2.0) { 255.0 } else { 1.0 }
}

/// Makes sRGB colours from 0 to `full` linear. An alpha that is 0 throughout is one that the exporter left unset.
pub fn linearize(colors: &mut [Vec4], full: f32) {
    let has_alpha = colors.iter().any(|color| color.w > 0.0 && color.w.is_finite());
    for color in colors {
        let unit = (*color / full).clamp(Vec4::ZERO, Vec4::ONE);
        *color = Color::srgb(unit.x, unit.y, unit.z).rgb().extend(if has_alpha { unit.w } else { 1.0 });
    }
}

/// Stands for the alpha of a colour that has none, and becomes 1 at any range.
pub const NO_ALPHA: f32 = f32::INFINITY;

/// These formats count v from the bottom of an image. Exporters write NaN for vertices that were never unwrapped.
pub fn top_left_uv([u, v]: [f32; 2]) -> Vec2 {
    Some(Vec2::new(u, 1.0 - v)).filter(|uv| uv.is_finite()).unwrap_or_default()
}

/// Checks geometry. What uses a position that is not finite is left out, with a warning.
pub fn geometry(data: GeometryData, import: &Import<'_>) -> Parsed<Geometry> {
    let (geometry, bad_count) = Geometry::repaired(data).map_err(|error| error.to_string())?;
    if bad_count > 0 {
        import.warn("vertices whose position is not finite are left out, with all that uses them");
    }
    Ok(geometry)
}

pub fn plain(data: GeometryData, import: &Import<'_>) -> Parsed<Mesh> {
    let material = plain_material(&data);
    Ok(Mesh::new(geometry(data, import)?, material))
}

/// Adds one named thing: a mesh, or a group of several. Their positions count from `origin`.
pub fn add(scene: &mut Scene, name: &str, mut meshes: Vec<Mesh>, origin: Vec3, budget: &Budget) -> Parsed<()> {
    meshes.iter().try_for_each(|mesh| budget.spend_on_drawing(mesh))?;
    let mut node: Node = if meshes.len() == 1 { meshes.remove(0).into() } else { Group.into() };
    budget.spend(Limit::Nodes, 1 + meshes.len())?;
    if !name.is_empty() {
        node.set_name(name);
    }
    node.set_position(origin);
    let parent = scene.add(node);
    meshes.into_iter().try_for_each(|mesh| scene.add_child(parent, mesh).map(drop)).within(name)
}
