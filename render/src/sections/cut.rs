//! The geometry of one cap.

use chiaro_geometry::{ClipPlane, CrossSection, Geometry, GeometryData, SectionPolygon, Shape};
use glam::{Vec2, Vec3, Vec4};

/// Where a cap gets its texture coordinates and vertex colours.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Paint {
    /// From the surface along the cut, so that the mesh's own material gives it the mesh's colour.
    FromSurface,
    /// They are its places in the plane, and white.
    Planar,
}

/// In the space of its mesh.
pub(super) struct Cut {
    pub section: Option<CrossSection>,
    pub cap: Geometry,
    pub outline: Geometry,
}

impl Cut {
    /// `None` if the plane passes through no closed part. `posed` is `rest` with its vertices where they are drawn.
    pub fn new(rest: &Geometry, posed: &Geometry, plane: ClipPlane, paint: Paint) -> Option<Self> {
        if !rest.has_closed_part() {
            return None;
        }
        let section = rest.section_as(posed, plane).ok()?;
        let cap = section.build().ok().filter(|cap| cap.triangle_count() > 0)?;
        let cap = match paint {
            Paint::FromSurface => painted(cap, &section, &rest.data()),
            Paint::Planar => cap.with_colors_from(|_| Vec4::ONE),
        };
        Some(Self { cap: cap.into(), outline: section.edges().into(), section: Some(section) })
    }

    /// It has the attributes of any other, and covers no pixel.
    pub fn empty() -> Self {
        let cap = GeometryData::triangles([Vec3::ZERO; 3]).with_normals([Vec3::Z; 3]).with_uvs([Vec2::ZERO; 3]);
        let cap = cap.with_colors([Vec4::ONE; 3]).with_indices(0..3);
        Self { section: None, cap: cap.into(), outline: GeometryData::lines([Vec3::ZERO; 2]).into() }
    }
}

/// Gives each polygon one colour and one texture coordinate throughout.
fn painted(cap: GeometryData, section: &CrossSection, surface: &GeometryData) -> GeometryData {
    let mut uvs = Vec::new();
    let mut colors = Vec::new();
    for polygon in section.polygons() {
        let (uv, color) = paint_along(polygon, surface);
        let end = uvs.len() + polygon.loops().map(<[Vec3]>::len).sum::<usize>();
        uvs.resize(end, uv);
        colors.resize(end, color);
    }
    cap.with_uvs(uvs).with_colors(colors)
}

/// The middle of the largest triangle along the outline, since a mean could lie anywhere in an atlas, and the mean colour.
fn paint_along(polygon: &SectionPolygon, surface: &GeometryData) -> (Vec2, Vec4) {
    let vertex = |corner: u32| surface.indices().and_then(|indices| indices.get(corner as usize)).unwrap_or(corner);
    let vertices = |triangle: &u32| [0, 1, 2].map(|corner| vertex(3 * triangle + corner) as usize);
    let triangles = || polygon.triangles.iter().map(vertices);
    let area = |corners: &[usize; 3]| {
        let [a, b, c] = corners.map(|corner| surface.positions()[corner]);
        (b - a).cross(c - a).length()
    };
    let largest = triangles().max_by(|a, b| area(a).total_cmp(&area(b)));
    let uv = surface.uvs().zip(largest).map(|(uvs, corners)| corners.map(|at| uvs[at]).iter().sum::<Vec2>() / 3.0);
    let color_sum = surface.colors().map(|colors| triangles().flatten().map(|at| colors[at]).sum::<Vec4>());
    (uv.unwrap_or_default(), color_sum.map_or(Vec4::ONE, |sum| sum / (3 * polygon.triangles.len()) as f32))
}
