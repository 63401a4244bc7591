//! PLY, as text or binary in either byte order: meshes, edges and point clouds.

mod cloud;
mod faces;
mod header;
mod records;
mod vertices;

use chiaro_core::texture::Content;
use chiaro_core::{Color, Texture};
use chiaro_geometry::Topology;
use chiaro_material::Style;
use chiaro_scene::{Mesh, Scene};
use glam::Vec3;

use self::faces::Corners;
use self::header::Header;
use self::records::Records;
use self::vertices::Vertices;
use crate::budget::Limit;
use crate::error::{Parsed, Within};
use crate::images::Images;
use crate::import::Import;
use crate::mesh::{self, sides};
use crate::text;

/// What becomes one mesh.
struct Part {
    topology: Topology,
    corners: Corners,
    /// Its place among the header's textures.
    texture: Option<usize>,
}

/// The scene and its origin.
pub fn load(name: &str, file: &[u8], import: &Import<'_>) -> Parsed<(Scene, Vec3)> {
    let file = text::unmarked(file);
    let (header, body) = Header::read(&file)?;
    let (mut vertices, parts) = read_body(&header, Records::new(header.encoding, body, &import.budget), import)?;

    let mut images = Images::new(import);
    for number in parts.iter().filter_map(|part| part.texture) {
        // MeshLab lets `<this>` stand for the model's name, so that both files can be renamed together.
        let path = header.textures[number].replace("<this>", stem(name));
        images.request(number, format!("the texture {path:?}"), Content::PackedColor, || import.search(&path))?;
    }
    let textures = images.decode()?;

    let origin = vertices.origin;
    let mut meshes = Vec::new();
    if parts.is_empty() {
        meshes.push(((), cloud::mesh(std::mem::take(&mut vertices), import)?));
    }
    let is_alone = parts.len() == 1;
    let sides_may_differ = !is_alone || parts.iter().any(|part| part.sides_may_differ(&vertices));
    for part in parts {
        let texture = part.texture.and_then(|number| textures.get(&(number, Content::PackedColor)));
        meshes.push(((), part.into_mesh(&mut vertices, is_alone, texture, import)?));
    }
    let meshes = sides::mend(meshes, sides_may_differ)?.into_iter().map(|((), mesh)| mesh).collect();
    let mut scene = Scene::new();
    mesh::add(&mut scene, "", meshes, origin, &import.budget)?;
    Ok((scene, origin))
}

/// The name of a file without its folder and its extension.
fn stem(path: &str) -> &str {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

fn read_body(header: &Header, mut records: Records<'_>, import: &Import<'_>) -> Parsed<(Vertices, Vec<Part>)> {
    let first = header.elements.iter().position(|it| it.name == "vertex").ok_or("it has no element `vertex`")?;
    // Faces may come before the vertices that they need, so what comes first is skipped and then read again.
    let mut start = records.clone();
    header.elements[..first].iter().try_for_each(|element| records.each(element, |_| Ok(())))?;
    let vertices = Vertices::read(&header.elements[first], &mut records, import)?;

    let mut parts = Vec::new();
    let mut add = |topology, texture, corners: Corners| {
        parts.extend((!corners.indices.is_empty()).then_some(Part { topology, corners, texture }));
    };
    for (at, element) in header.elements.iter().enumerate().filter(|(at, it)| *at != first && it.count > 0) {
        let records = if at < first { &mut start } else { &mut records };
        let textures = header.textures.len();
        match element.name.as_str() {
            "face" => {
                for (texture, corners) in faces::faces(element, records, &vertices, textures, import)? {
                    add(Topology::Triangles, texture, corners);
                }
            }
            "tristrips" => {
                let corners = faces::strips(element, records, &vertices, import)?;
                add(Topology::Triangles, (textures > 0).then_some(0), corners);
            }
            "edge" => add(Topology::Lines, None, faces::edges(element, records, &vertices, import)?),
            "vertex" => return Err("it has two elements `vertex`".into()),
            _ => records.each(element, |_| Ok(()))?,
        }
    }
    if !records.is_at_end() {
        import.warn("what follows the elements that its header declares is ignored");
    }
    Ok((vertices, parts))
}

impl Part {
    /// Whether two faces in one place could have different colours or UVs. In a scan they cannot, since its faces share
    /// their vertices, which gives it about twice as many faces as vertices.
    fn sides_may_differ(&self, vertices: &Vertices) -> bool {
        let on_faces = !self.corners.uvs.is_empty() || !self.corners.colors.is_empty();
        let on_vertices = !vertices.uvs.is_empty() || !vertices.colors.is_empty();
        let triangles = self.corners.indices.len() / 3;
        on_faces || on_vertices && 2 * triangles < 3 * vertices.positions.len()
    }

    /// A part that is alone and shares its vertices takes them, so that a large scan is never copied.
    fn into_mesh(
        self,
        all: &mut Vertices,
        is_alone: bool,
        texture: Option<&Texture>,
        import: &Import<'_>,
    ) -> Parsed<Mesh> {
        let Corners { mut indices, uvs, colors } = self.corners;
        indices.shrink_to_fit();
        // Exporters write zeros for normals that they never worked out. Without any, faces are shaded flat.
        let lacks_normals = indices.iter().any(|&at| all.normals.get(at as usize) == Some(&Vec3::ZERO));
        let mut data = if is_alone && uvs.is_empty() && colors.is_empty() {
            std::mem::take(all).into_data(self.topology).with_indices(indices)
        } else {
            import.budget.spend(Limit::Vertices, indices.len()).within("its faces")?;
            let mut own = all.gathered(&indices);
            own.uvs = if uvs.is_empty() { own.uvs } else { uvs };
            own.colors = if colors.is_empty() { own.colors } else { colors };
            own.into_data(self.topology)
        };
        if lacks_normals {
            data = data.without("normal");
        }
        match texture.filter(|_| data.uvs().is_some()) {
            // A scan's vertex colours repeat its texture, and would darken it.
            Some(texture) => {
                let material = mesh::surface(Color::WHITE).color_map(texture).vertex_colors(false);
                Ok(Mesh::new(mesh::geometry(data, import)?, material))
            }
            None => mesh::plain(data, import),
        }
    }
}
