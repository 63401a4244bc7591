//! One geometry on the device.

use std::ops::Range;

use chiaro_core::Result;
use chiaro_core::gpu::{
    BufferDesc, BufferId, BufferSlice, BufferUsage, Device, IndexBuffer, IndexFormat, VertexFormat,
};
use chiaro_geometry::{AttributeFormat, Changes, GeometryData, Indices, Topology};

use super::ribbon::{Ribbon, in_order};
use super::{Interned, Stream};

/// In a [`Ribbon`], comes before the name of an attribute for its value at the segment's other end.
pub(crate) const OTHER_END: &str = "chiaro_other_";
/// In a [`Ribbon`], the position to which a line goes on.
const BEYOND: &str = "chiaro_beyond";

/// How the vertices of an uploaded geometry become triangles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    Triangles,
    /// Each vertex is an instance of a small polygon.
    Points,
    /// A [`Ribbon`] along lines.
    Lines,
    /// A [`Ribbon`] along the edges of triangles.
    Wire,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Layout {
    pub form: Form,
    pub attributes: Vec<(String, VertexFormat)>,
}

impl Layout {
    pub fn position_of(&self, name: &str) -> Option<usize> {
        self.attributes.iter().position(|(attribute, _)| attribute == name)
    }
}

/// A geometry on the device.
pub(crate) struct GpuMesh {
    pub layout: Interned<Layout>,
    pub indices: Option<IndexBuffer>,
    /// Indices if there are any, or else vertices.
    pub elements: u32,
    /// Whether it lies in one plane of its axes, so that its back cannot hide its front.
    pub flat: bool,
    /// The attributes lie one after another in one buffer.
    vertices: BufferId,
    vertex_count: u64,
    /// Own the buffers of vertices and indices where these are derived from the geometry and not copies of it.
    derived: Option<Box<[Stream; 2]>>,
}

impl GpuMesh {
    pub(super) fn new(device: &mut Device, layout: Interned<Layout>, data: &GeometryData) -> Result<Self> {
        let is_copy = layout.form == Form::Triangles || layout.form == Form::Points && data.indices().is_none();
        let vertices = BufferId::default();
        let mut mesh =
            Self { layout, indices: None, elements: 0, flat: false, vertices, vertex_count: 0, derived: None };
        match if is_copy { mesh.copy(device, data) } else { mesh.derive(device, data) } {
            Ok(()) => Ok(mesh),
            Err(error) => {
                mesh.free(device);
                Err(error)
            }
        }
    }

    /// Follows an edit that left the layout as it was, if that can be done in place.
    pub(super) fn update(&mut self, device: &mut Device, data: &GeometryData, changes: &Changes) -> Result<bool> {
        match changes {
            _ if self.derived.is_some() => self.derive(device, data).map(|()| true),
            Changes::Vertices(changes) => self.patch(device, data, changes).map(|()| true),
            _ => Ok(false),
        }
    }

    pub fn attribute(&self, index: usize) -> BufferSlice {
        let before: u32 = self.layout.attributes[..index].iter().map(|(_, format)| format.size()).sum();
        BufferSlice { buffer: self.vertices, offset: u64::from(before) * self.vertex_count }
    }

    pub(super) fn free(self, device: &mut Device) {
        device.destroy_buffer(self.vertices);
        self.indices.inspect(|indices| device.destroy_buffer(indices.buffer));
    }

    /// Uploads parts of attributes of a mesh that is a plain copy.
    fn patch(&self, device: &mut Device, data: &GeometryData, changes: &[(String, Range<usize>)]) -> Result<()> {
        for (index, attribute) in data.attributes().enumerate() {
            let (slice, size) = (self.attribute(index), self.layout.attributes[index].1.size() as usize);
            for (_, range) in changes.iter().filter(|(name, _)| name == attribute.name()) {
                let bytes = range.start * size..range.end * size;
                device.write_buffer(slice.buffer, slice.offset + bytes.start as u64, &attribute.bytes()[bytes])?;
            }
        }
        Ok(())
    }

    fn copy(&mut self, device: &mut Device, data: &GeometryData) -> Result<()> {
        let size = data.attributes().map(|attribute| attribute.bytes().len()).sum();
        self.vertices = device.create_buffer(BufferDesc::new(BufferUsage::Vertex, size))?;
        (self.vertex_count, self.elements) = (data.vertex_count() as u64, data.vertex_count() as u32);
        for (index, attribute) in data.attributes().enumerate() {
            device.write_buffer(self.vertices, self.attribute(index).offset, attribute.bytes())?;
        }
        if let Some(indices) = data.indices() {
            let format = if matches!(indices, Indices::U16(_)) { IndexFormat::U16 } else { IndexFormat::U32 };
            self.indices = Some(IndexBuffer {
                buffer: device.create_buffer_with(BufferUsage::Index(format), indices.bytes())?,
                format,
            });
            self.elements = indices.len() as u32;
        }
        Ok(())
    }

    /// Fills or refills the buffers of ribbons and indexed points.
    fn derive(&mut self, device: &mut Device, data: &GeometryData) -> Result<()> {
        let ribbon = match self.layout.form {
            Form::Points => {
                Ribbon { corners: in_order(data).into_iter().map(|it| [it; 3]).collect(), indices: Vec::new() }
            }
            _ => Ribbon::new(data),
        };
        let [vertices, indices] = &mut **self.derived.get_or_insert_default();
        for (name, format) in &self.layout.attributes {
            let (source, which) = match name.strip_prefix(OTHER_END) {
                Some(source) => (source, 1),
                None if name == BEYOND => ("position", 2),
                None => (name.as_str(), 0),
            };
            let bytes = data.attributes().find(|it| it.name() == source).map_or(&[][..], |it| it.bytes());
            let size = format.size() as usize;
            let values = ribbon.corners.iter().map(|corner| &bytes[corner[which] as usize * size..][..size]);
            vertices.words.extend(values.flat_map(|value| value.as_chunks().0).map(|word| u32::from_ne_bytes(*word)));
        }
        self.vertices = vertices.upload(device, BufferUsage::Vertex)?;
        // The device bounds a buffer's indices by the largest ever written, so a shorter line needs a new one.
        if (ribbon.corners.len() as u64) < self.vertex_count {
            indices.free(device);
        }
        (self.vertex_count, self.elements) = (ribbon.corners.len() as u64, ribbon.corners.len() as u32);
        if self.layout.form != Form::Points {
            self.elements = ribbon.indices.len() as u32;
            indices.words = ribbon.indices;
            let format = IndexFormat::U32;
            self.indices = Some(IndexBuffer { buffer: indices.upload(device, BufferUsage::Index(format))?, format });
        }
        Ok(())
    }
}

pub(super) fn layout_of(data: &GeometryData, wire: bool) -> Layout {
    let form = match data.topology() {
        Topology::Triangles if wire => Form::Wire,
        Topology::Triangles => Form::Triangles,
        Topology::Points => Form::Points,
        _ => Form::Lines,
    };
    let own = data.attributes().map(|attribute| {
        let format = match attribute.format() {
            AttributeFormat::Float32 => VertexFormat::Float32,
            AttributeFormat::Float32x2 => VertexFormat::Float32x2,
            AttributeFormat::Float32x3 => VertexFormat::Float32x3,
            AttributeFormat::Uint16x4 => VertexFormat::Uint16x4,
            _ => VertexFormat::Float32x4,
        };
        (attribute.name().to_owned(), format)
    });
    let mut attributes: Vec<_> = own.collect();
    if matches!(form, Form::Lines | Form::Wire) {
        // The edges of triangles are many and short, so only their positions are worth interpolating when clipped.
        let carried = if form == Form::Lines { &attributes[..] } else { &attributes[..1] };
        let others: Vec<_> = carried.iter().map(|(name, format)| (format!("{OTHER_END}{name}"), *format)).collect();
        attributes.extend(others.into_iter().chain([(BEYOND.to_owned(), VertexFormat::Float32x3)]));
    }
    Layout { form, attributes }
}
