//! One primitive of a glTF mesh, as geometry.

use std::collections::BTreeMap;

use chiaro_geometry::{Geometry, GeometryData, Topology};
use glam::{Vec2, Vec3, Vec4};

use super::document::Document;
use super::json;
use super::uv_sets::UvSets;
use crate::budget::Limit;
use crate::error::{Parsed, Within};
use crate::mesh::{self, sides};

/// The geometry of a primitive. `None` if it has no positions, as is allowed.
pub fn geometry(document: &Document<'_>, primitive: &json::Primitive) -> Parsed<Option<Geometry>> {
    let vectors = |name: &str| attribute::<3, Vec3>(document, &primitive.attributes, name);
    #[cfg(not(feature = "draco"))]
    if primitive.extensions.draco.is_some() {
        let lacks_data = |&index: &usize| document.root.accessors.get(index).is_some_and(|it| it.buffer_view.is_none());
        if primitive.attributes.values().any(lacks_data) {
            return Err(crate::error::needs_feature("it has no plain copy, and so", "draco"));
        }
    }
    let Some(positions) = vectors("POSITION")? else { return Ok(None) };
    let budget = &document.import.budget;
    budget.spend(Limit::Vertices, positions.len())?;
    let given = primitive.indices.map(|index| document.indices(index)).transpose().within("indices")?;
    if matches!(primitive.mode, 5 | 6) {
        budget.spend(Limit::DecompressedBytes, given.as_ref().map_or(positions.len(), Vec::len).saturating_mul(12))?;
    }
    let (topology, indices) = connect(primitive.mode, given, positions.len())?;

    let mut data = GeometryData::new(topology, positions);
    if let Some(indices) = indices {
        data = data.with_indices(indices);
    }
    // Tangents are meaningless without the normals that they were made for.
    if let Some(normals) = vectors("NORMAL")? {
        data = data.with_normals(normals.into_iter().map(|normal| normal.normalize_or(Vec3::Y)));
        if let Some(tangents) = attribute::<4, Vec4>(document, &primitive.attributes, "TANGENT")? {
            data = data.with_tangents(
                tangents.into_iter().map(|it| if it.is_finite() { it } else { Vec4::new(1.0, 0.0, 0.0, 1.0) }),
            );
        }
    }
    let [first_uvs, second_uvs] = UvSets::of(&document.root, primitive).attributes();
    if let Some(uvs) = attribute::<2, Vec2>(document, &primitive.attributes, &first_uvs)? {
        data = data.with_uvs(uvs);
    }
    if let Some(uvs) = attribute::<2, Vec2>(document, &primitive.attributes, &second_uvs)? {
        data = data.with_uvs1(uvs);
    }
    if let Some(&index) = primitive.attributes.get("COLOR_0") {
        data = data.with_colors(colors(document, index).within("COLOR_0")?);
    }
    if let Some((joints, weights)) = super::deformation::influences(document, &primitive.attributes)? {
        data = data.with_joints(joints).with_weights(weights);
    }
    let geometry = mesh::geometry(data, document.import)?;
    // Where only some faces disagree with their normals, as in foliage, that is meant. A one-sided hull is turned inside
    // out on purpose too, to draw an outline.
    if is_double_sided(document, primitive) && sides::share_wound_against_normals(&geometry.data()) > 0.9 {
        return sides::wound_with_normals(&geometry.data()).map(Some);
    }
    Ok(Some(geometry))
}

pub fn is_double_sided(document: &Document<'_>, primitive: &json::Primitive) -> bool {
    let material = primitive.material.and_then(|index| document.root.materials.get(index));
    material.is_some_and(|material| material.double_sided)
}

/// Colours run from 0 to 1. Some exporters forget to mark their integers as normalised, or write bytes as floats.
fn colors(document: &Document<'_>, index: usize) -> Parsed<Vec<Vec4>> {
    /// Floats that run to 1 are seldom whole numbers, so the first few settle it for most files.
    const SAMPLED_COLORS: usize = 256;

    let mut colors: Vec<Vec4> = match document.width(index)? {
        3 => document.floats_as::<3, Vec3>(index, true)?.into_iter().map(|rgb| rgb.extend(1.0)).collect(),
        _ => document.floats_as::<4, Vec4>(index, true)?,
    };
    let is_bytes = |color: &Vec4| color.round() == *color && color.max_element() <= 255.0;
    if colors.iter().take(SAMPLED_COLORS).all(is_bytes) && mesh::full_intensity(&colors) > 1.0 {
        let full_alpha = if colors.iter().any(|color| color.w > 1.0) { 255.0 } else { 1.0 };
        for color in &mut colors {
            *color /= Vec3::splat(255.0).extend(full_alpha);
        }
    }
    Ok(colors)
}

pub fn attribute<const N: usize, T: From<[f32; N]>>(
    document: &Document<'_>,
    attributes: &BTreeMap<String, usize>,
    name: &str,
) -> Parsed<Option<Vec<T>>> {
    attributes.get(name).map(|&index| document.floats(index)).transpose().within(name)
}

/// The topology of a mode, with strips and fans made into plain triangles.
fn connect(mode: u32, indices: Option<Vec<u32>>, vertices: usize) -> Parsed<(Topology, Option<Vec<u32>>)> {
    let triangles = |corners: fn(usize) -> [usize; 3]| {
        let count = indices.as_ref().map_or(vertices, Vec::len).saturating_sub(2);
        let all = (0..count).flat_map(corners).map(|at| indices.as_ref().map_or(at as u32, |indices| indices[at]));
        (Topology::Triangles, Some(all.collect()))
    };
    Ok(match mode {
        0 => (Topology::Points, indices),
        1 => (Topology::Lines, indices),
        2 => (Topology::LineLoop, indices),
        3 => (Topology::LineStrip, indices),
        4 => (Topology::Triangles, indices),
        5 => triangles(|at| [at, at + 1 + at % 2, at + 2 - at % 2]),
        6 => triangles(|at| [at + 1, at + 2, 0]),
        _ => return Err(format!("{mode} is not a primitive mode")),
    })
}
