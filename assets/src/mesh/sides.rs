//! Makes each side of a two-sided face show what it should.

use std::collections::HashMap;

use chiaro_geometry::{Geometry, GeometryData};
use chiaro_material::{Sides, Style};
use chiaro_scene::Mesh;

use super::twins;
use crate::error::Parsed;

/// So many triangles of a mesh are compared with their normals before all are, which keeps clean files quick.
const WINDING_SAMPLES: usize = 1024;

/// The share of a sample of triangles that are wound against their normals. The back of a face is lit by its reversed
/// normal, so these would be lit from within.
pub fn share_wound_against_normals(data: &GeometryData) -> f32 {
    let count = data.triangle_count();
    if count == 0 || data.normals().is_none() {
        return 0.0;
    }
    let sample = (0..count).step_by(count.div_ceil(WINDING_SAMPLES));
    let size = sample.len();
    sample.filter(|&triangle| data.is_wound_against_normals(triangle)).count() as f32 / size as f32
}

pub fn wound_with_normals(data: &GeometryData) -> Parsed<Geometry> {
    Geometry::new(data.clone().wound_with_normals()).map_err(|error| error.to_string())
}

/// Mends the two-sided meshes of one file, each of which has a tag. Faces that have a twin become a one-sided mesh with
/// the same tag, and the others are wound as their normals say. `sides_may_differ` says whether twins could be told
/// apart, and so must be looked for.
pub fn mend<Tag: Copy>(meshes: Vec<(Tag, Mesh)>, sides_may_differ: bool) -> Parsed<Vec<(Tag, Mesh)>> {
    let mut meshes = if sides_may_differ { separate_twins(meshes)? } else { meshes };
    for (_, mesh) in &mut meshes {
        let data = mesh.geometry.data();
        if mesh.material.state().sides == Sides::Both && share_wound_against_normals(&data) > 0.0 {
            mesh.geometry = wound_with_normals(&data)?;
        }
    }
    Ok(meshes)
}

fn separate_twins<Tag: Copy>(meshes: Vec<(Tag, Mesh)>) -> Parsed<Vec<(Tag, Mesh)>> {
    let data: Vec<_> = meshes.iter().map(|(_, mesh)| mesh.geometry.data()).collect();
    let parts: Vec<&GeometryData> = data.iter().map(AsRef::as_ref).collect();
    let Some(has_twin) = twins::find(&parts) else { return Ok(meshes) };

    let mut one_sided_materials = HashMap::new();
    let mut separated = Vec::new();
    for (((tag, mesh), data), has_twin) in meshes.into_iter().zip(parts).zip(has_twin) {
        if !has_twin.contains(&true) {
            separated.push((tag, mesh));
            continue;
        }
        let one_sided = one_sided_materials
            .entry(mesh.material.id())
            .or_insert_with(|| mesh.material.duplicate().sides(Sides::Front))
            .clone();
        if has_twin.contains(&false) {
            separated.push((tag, Mesh::new(data.only_triangles(|triangle| !has_twin[triangle]), &mesh.material)));
            separated.push((tag, Mesh::new(data.only_triangles(|triangle| has_twin[triangle]), one_sided)));
        } else {
            separated.push((tag, Mesh::new(mesh.geometry, one_sided)));
        }
    }
    Ok(separated)
}
