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
use chiaro_scene::Scene;

use self::library::Library;
use self::material::Materials;
use self::parts::Parts;
use self::pools::Pools;
use crate::budget::Limit;
use crate::error::{Parsed, Within};
use crate::import::Import;
use crate::{mesh, text};

pub fn load(file: &[u8], import: &Import<'_>) -> Parsed<Scene> {
    let text = text::unmarked(file);
    // Vertices get a pass of their own, as a face may name one that comes later.
    let pools = Pools::read(&text, &import.budget)?;
    if pools.positions.is_empty() {
        return Err("it has no vertices, so it is not an OBJ model".into());
    }
    let mut library = Library::default();
    let parts = Parts::read(&text, &pools, &mut library, import)?;

    let mut scene = Scene::new();
    if parts.list.is_empty() {
        if !pools.uvs.is_empty() || text::Lines::new(&text).any(|line| text::split_word(line).0 == b"mtllib") {
            import
                .warn("it has materials or UVs but no faces, so it may be cut short; its vertices are shown as points");
        }
        import.budget.spend(Limit::Vertices, pools.positions.len())?;
        let points = GeometryData::new(Topology::Points, pools.positions);
        let points = if pools.colors.is_empty() { points } else { points.with_colors(pools.colors) };
        mesh::add(&mut scene, "", vec![mesh::plain(points)?], &import.budget)?;
        return Ok(scene);
    }

    let mut materials = Materials::new(&library, &parts.materials, import)?;
    let mut groups = HashMap::<_, Vec<_>>::new();
    for part in parts.list {
        let (group, material) = (part.group, part.material);
        let data = part.into_data(&pools, &parts.smoothed);
        let material = materials.get(material, &data)?;
        groups.entry(group).or_default().push(mesh::checked(data, material)?);
    }
    for (group, name) in parts.groups.iter().enumerate() {
        if let Some(meshes) = groups.remove(&group) {
            mesh::add(&mut scene, name, meshes, &import.budget).within(format_args!("group {name:?}"))?;
        }
    }
    Ok(scene)
}
