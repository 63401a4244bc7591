//! Wavefront OBJ with its MTL files.

mod library;
mod maps;
mod material;
mod numbering;
mod part;
mod parts;
mod pools;
mod statements;

use std::collections::HashMap;

use chiaro_geometry::{GeometryData, Topology};
use chiaro_scene::{Mesh, Scene};
use glam::Vec3;

use self::library::Library;
use self::material::Materials;
use self::parts::Parts;
use self::pools::Pools;
use crate::budget::Limit;
use crate::error::{Parsed, Within};
use crate::import::Import;
use crate::mesh::{self, sides};
use crate::text;

/// The scene and its origin.
pub fn load(file: &[u8], import: &Import<'_>) -> Parsed<(Scene, Vec3)> {
    let text = text::unmarked(file);
    // Vertices get a pass of their own, as a face may name one that comes later.
    let pools = Pools::read(&text, &import.budget)?;
    if pools.positions.is_empty() {
        return Err("it has no vertices, so it is not an OBJ model".into());
    }
    let mut library = Library::default();
    let parts = Parts::read(&text, &pools, &mut library, import)?;

    let origin = pools.origin;
    let mut scene = Scene::new();
    if parts.list.is_empty() {
        if !pools.uvs.is_empty() || text::Lines::new(&text).any(|line| text::split_word(line).0 == b"mtllib") {
            import
                .warn("it has materials or UVs but no faces, so it may be cut short; its vertices are shown as points");
        }
        mesh::add(&mut scene, "", vec![point_cloud(pools, import)?], origin, &import.budget)?;
        return Ok((scene, origin));
    }

    let mut materials = Materials::new(&library, &parts.materials, &parts.list, import)?;
    let sides_may_differ = parts.list.iter().any(|part| part.material != parts.list[0].material)
        || materials.has_textures()
        || !pools.colors.is_empty();
    let mut meshes = Vec::new();
    for part in parts.list {
        let group = part.group;
        let material = part.material;
        let data = part.into_data(&pools, &parts.smoothed);
        let material = materials.get(material, &data)?;
        meshes.push((group, Mesh::new(mesh::geometry(data, import)?, material)));
    }
    let mut groups = HashMap::<_, Vec<_>>::new();
    for (group, mesh) in sides::mend(meshes, sides_may_differ)? {
        groups.entry(group).or_default().push(mesh);
    }
    for (group, name) in parts.groups.iter().enumerate() {
        if let Some(meshes) = groups.remove(&group) {
            mesh::add(&mut scene, name, meshes, origin, &import.budget).within(format_args!("group {name:?}"))?;
        }
    }
    Ok((scene, origin))
}

fn point_cloud(pools: Pools, import: &Import<'_>) -> Parsed<Mesh> {
    import.budget.spend(Limit::Vertices, pools.positions.len())?;
    // With no faces to pair them, normals belong to the positions only if there is one for each.
    let has_normals =
        pools.normals.len() == pools.positions.len() && pools.normals.iter().any(|normal| *normal != Vec3::ZERO);
    let mut points = GeometryData::new(Topology::Points, pools.positions);
    if has_normals {
        points = points.with_normals(pools.normals.into_iter().map(|normal| normal.normalize_or(Vec3::Y)));
    }
    if !pools.colors.is_empty() {
        points = points.with_colors(pools.colors);
    }
    mesh::plain(points, import)
}
