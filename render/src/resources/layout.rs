//! Which attributes a mesh has on the device, and how its vertices become triangles.

use std::ops::Range;

use chiaro_core::gpu::VertexFormat;
use chiaro_geometry::{AttributeFormat, GeometryData, Topology};

/// In a ribbon, comes before the name of an attribute for its value at the segment's other end.
pub(crate) const OTHER_END: &str = "chiaro_other_";
/// In a ribbon, the position to which a line goes on.
pub(super) const BEYOND: &str = "chiaro_beyond";

/// WebGPU promises 8 vertex buffers, and instances, their colours and constants take one each.
const MOST_SEPARATE_ATTRIBUTES: usize = 5;
/// WebGL allows no more bytes from one vertex to the next.
const LONGEST_STRIDE: u32 = 252;

/// Attributes whose values lie side by side, vertex after vertex, and so take one vertex buffer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct AttributeGroup {
    /// Their places among the layout's attributes.
    pub members: Range<usize>,
    pub stride: u32,
}

/// Which of the two meshes of a geometry is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum MeshStyle {
    Plain,
    /// The edges of its triangles, if it has any.
    Wireframe,
}

/// How the vertices of an uploaded geometry become triangles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DrawMode {
    Triangles,
    /// Each vertex is an instance of a small polygon.
    Points,
    /// A ribbon along lines.
    Lines,
    /// A ribbon along the edges of triangles.
    Wireframe,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct MeshLayout {
    pub mode: DrawMode,
    pub attributes: Vec<(String, VertexFormat)>,
    /// They lie one after another on the device.
    pub groups: Vec<AttributeGroup>,
}

impl MeshLayout {
    pub(super) fn of(data: &GeometryData, style: MeshStyle) -> Self {
        let mode = match (data.topology(), style) {
            (Topology::Triangles, MeshStyle::Plain) => DrawMode::Triangles,
            (Topology::Triangles, MeshStyle::Wireframe) => DrawMode::Wireframe,
            (Topology::Points, _) => DrawMode::Points,
            _ => DrawMode::Lines,
        };
        let own = data.attributes().map(|attribute| (attribute.name().to_owned(), vertex_format(attribute.format())));
        let mut attributes: Vec<_> = own.collect();
        if matches!(mode, DrawMode::Lines | DrawMode::Wireframe) {
            // The edges of triangles are many and short, so only their positions are worth interpolating when clipped.
            let carried = if mode == DrawMode::Lines { &attributes[..] } else { &attributes[..1] };
            let others: Vec<_> = carried.iter().map(|(name, format)| (format!("{OTHER_END}{name}"), *format)).collect();
            attributes.extend(others);
            attributes.push((BEYOND.to_owned(), VertexFormat::Float32x3));
        }
        Self { mode, groups: groups_of(&attributes), attributes }
    }

    /// The group that holds an attribute, and the attribute's offset within each vertex of it.
    pub fn locate(&self, attribute: usize) -> (usize, u32) {
        let group = self.groups.partition_point(|group| group.members.end <= attribute);
        let before = &self.attributes[self.groups[group].members.start..attribute];
        (group, before.iter().map(|(_, format)| format.size()).sum())
    }

    pub fn position_of(&self, name: &str) -> Option<usize> {
        self.attributes.iter().position(|(attribute, _)| attribute == name)
    }

    /// Whether it can be lit. Points and lines have no face to take a normal from.
    pub fn has_normals(&self) -> bool {
        self.mode == DrawMode::Triangles || self.has("normal")
    }

    pub fn has(&self, name: &str) -> bool {
        self.position_of(name).is_some()
    }
}

/// An attribute that lies alone is uploaded as it is, so only those that no buffer is left for are interleaved.
fn groups_of(attributes: &[(String, VertexFormat)]) -> Vec<AttributeGroup> {
    let mut groups: Vec<AttributeGroup> = Vec::new();
    for (index, (_, format)) in attributes.iter().enumerate() {
        match groups.last_mut() {
            Some(last) if index >= MOST_SEPARATE_ATTRIBUTES && last.stride + format.size() <= LONGEST_STRIDE => {
                last.members.end += 1;
                last.stride += format.size();
            }
            _ => groups.push(AttributeGroup { members: index..index + 1, stride: format.size() }),
        }
    }
    groups
}

fn vertex_format(format: AttributeFormat) -> VertexFormat {
    match format {
        AttributeFormat::Float32 => VertexFormat::Float32,
        AttributeFormat::Float32x2 => VertexFormat::Float32x2,
        AttributeFormat::Float32x3 => VertexFormat::Float32x3,
        AttributeFormat::Uint16x4 => VertexFormat::Uint16x4,
        _ => VertexFormat::Float32x4,
    }
}
