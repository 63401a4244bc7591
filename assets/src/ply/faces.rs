//! What joins the vertices of a PLY file: faces, triangle strips and edges.

use std::collections::BTreeMap;

use glam::{Vec2, Vec4};

use super::header::Element;
use super::records::{Records, whole};
use super::vertices::{ColorLayout, Vertices};
use crate::budget::Limit;
use crate::error::Parsed;
use crate::import::Import;
use crate::mesh::{self, Triangulator};

const INDICES: &[&str] = &["vertex_indices", "vertex_index"];

/// Triangles or segments. The UVs and colours are one for each index, or none.
#[derive(Default)]
pub struct Corners {
    pub indices: Vec<u32>,
    pub uvs: Vec<Vec2>,
    pub colors: Vec<Vec4>,
}

/// The triangles for each of the file's `textures`; without any, all are under `None`.
pub fn faces(
    element: &Element,
    records: &mut Records<'_>,
    vertices: &Vertices,
    textures: usize,
    import: &Import<'_>,
) -> Parsed<BTreeMap<Option<usize>, Corners>> {
    let list = element.list(INDICES).ok_or("its faces have no list `vertex_indices`")?;
    let (uv_list, texture) = (element.list(&["texcoord"]), element.value(&["texnumber"]));
    // MeshLab writes both kinds of colour even if only one was set.
    let has_own_colors = vertices.colors.windows(2).any(|pair| pair[0] != pair[1]);
    let color = ColorLayout::of(element).filter(|_| !has_own_colors);

    let mut parts = BTreeMap::<_, Corners>::new();
    let (mut triangulator, mut outline, mut has_surplus) = (Triangulator::default(), Vec::new(), false);
    records.each(element, |record| {
        has_surplus |= record.has_surplus;
        outline.clear();
        record.list(list).iter().try_for_each(|&number| vertices.index(number).map(|index| outline.push(index)))?;
        if outline.len() < 3 {
            import.warn("faces with fewer than 3 corners are left out");
            return Ok(());
        }
        let cut = triangulator.cut(outline.len(), |at| vertices.positions[outline[at] as usize], import)?;
        let number = texture.map_or(Some(0), |at| whole(record.value(at))).filter(|&number| number < textures);
        let part = parts.entry(number).or_default();
        if uv_list.is_some() || color.is_some() {
            import.budget.spend(Limit::DecompressedBytes, cut.len() * size_of::<(Vec2, Vec4)>())?;
        }
        part.indices.extend(cut.iter().map(|&at| outline[at as usize]));
        if let Some(uvs) = uv_list.map(|at| record.list(at)) {
            if !uvs.is_empty() && uvs.len() != 2 * outline.len() {
                return Err(format!("it has {} corners, but {} numbers in `texcoord`", outline.len(), uvs.len()));
            }
            let uv = |at: &u32| uvs.as_chunks().0.get(*at as usize).map_or([0.0; 2], |uv| uv.map(|it| it as f32));
            part.uvs.extend(cut.iter().map(uv).map(mesh::top_left_uv));
        }
        if let Some(layout) = &color {
            part.colors.resize(part.indices.len(), layout.read(record));
        }
        Ok(())
    })?;
    // MeshLab writes a list of colours for the corners where its header promises one colour.
    if has_surplus {
        import.warn("its faces have more numbers than the header declares; those and any face colours are ignored");
        parts.values_mut().for_each(|part| part.colors.clear());
    }
    color.inspect(|layout| parts.values_mut().for_each(|part| layout.linearize(&mut part.colors)));
    Ok(parts)
}

/// Triangle strips, in which −1 starts a new one.
pub fn strips(
    element: &Element,
    records: &mut Records<'_>,
    vertices: &Vertices,
    import: &Import<'_>,
) -> Parsed<Corners> {
    let list = element.list(INDICES).ok_or("its strips have no list `vertex_indices`")?;
    let mut indices = Vec::new();
    records.each(element, |record| {
        import.budget.spend(Limit::DecompressedBytes, record.list(list).len() * 12)?;
        for strip in record.list(list).split(|&number| number == -1.0) {
            for (at, three) in strip.windows(3).enumerate() {
                let [a, b, c] = [at % 2, 1 - at % 2, 2].map(|corner| vertices.index(three[corner]));
                let [a, b, c] = [a?, b?, c?];
                // A repeated vertex only turns the strip.
                if a != b && b != c && c != a {
                    indices.extend([a, b, c]);
                }
            }
        }
        Ok(())
    })?;
    Ok(Corners { indices, ..Corners::default() })
}

/// The names that exporters give to the two ends of an edge.
const EDGE_ENDS: &[[&str; 2]] = &[
    ["vertex1", "vertex2"],
    ["vertex0", "vertex1"],
    ["vertex_1", "vertex_2"],
    ["v0", "v1"],
    ["v1", "v2"],
    ["source", "target"],
    ["vertex_source", "vertex_target"],
];

pub fn edges(
    element: &Element,
    records: &mut Records<'_>,
    vertices: &Vertices,
    import: &Import<'_>,
) -> Parsed<Corners> {
    let ends = EDGE_ENDS.iter().find_map(|&[first, second]| element.values([&[first], &[second]]));
    let list = element.list(INDICES);
    if ends.is_none() && list.is_none() {
        import.warn("its edges are left out, as they have neither `vertex1` and `vertex2` nor a list `vertex_indices`");
    }
    let (mut corners, color) = (Corners::default(), ColorLayout::of(element));
    records.each(element, |record| {
        let ends = ends.map(|ends| ends.map(|at| record.value(at)));
        let path = list.map(|at| record.list(at)).or(ends.as_ref().map(|ends| &ends[..])).unwrap_or_default();
        for &number in path.windows(2).flatten() {
            corners.indices.push(vertices.index(number)?);
        }
        if let Some(layout) = &color {
            corners.colors.resize(corners.indices.len(), layout.read(record));
        }
        Ok(())
    })?;
    color.inspect(|layout| layout.linearize(&mut corners.colors));
    Ok(corners)
}
