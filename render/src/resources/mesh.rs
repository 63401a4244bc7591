//! One geometry on the device.

use std::borrow::Cow;
use std::ops::Range;

use chiaro_core::Result;
use chiaro_core::gpu::{BufferDesc, BufferId, BufferSlice, BufferUsage, IndexBuffer, IndexFormat};
use chiaro_geometry::{Changes, GeometryData, Indices};

use super::Interned;
use super::indices::MeshIndices;
use super::layout::{AttributeGroup, BEYOND, DrawMode, MeshLayout, OTHER_END};
use super::ribbon::{Ribbon, in_order};
use crate::gpu::{Gpu, OwnedBuffer, Stream};

/// A larger mesh that is replaced gets a new buffer, since a stream would keep a copy of it on the CPU.
const MOST_STREAMED_BYTES: usize = 16 << 20;

/// A geometry on the device. Its groups of attributes lie one after another.
pub(crate) struct GpuMesh {
    pub layout: Interned<MeshLayout>,
    /// Indices if there are any, or else vertices.
    pub elements: u32,
    /// Whether it lies in one plane of its axes, so that its back cannot hide its front.
    pub is_flat: bool,
    vertices: BufferSlice,
    vertex_count: u64,
    /// Holds the vertices until they change too much for a few writes.
    own_buffer: Option<OwnedBuffer>,
    /// Holds them after that, and those of ribbons and indexed points from the start.
    stream: Stream,
    indices: Option<MeshIndices>,
}

impl GpuMesh {
    pub(super) fn new(gpu: &mut Gpu, layout: Interned<MeshLayout>, data: &GeometryData) -> Result<Self> {
        let mut mesh = Self {
            layout,
            elements: 0,
            is_flat: false,
            vertices: BufferId::default().into(),
            vertex_count: 0,
            own_buffer: None,
            stream: Stream::default(),
            indices: None,
        };
        if mesh.is_plain_copy(data) {
            mesh.copy_to_own_buffers(gpu, data)?;
        } else {
            mesh.stream_derived(gpu, data)?;
        }
        Ok(mesh)
    }

    /// Follows an edit that left the layout as it was.
    pub(super) fn update(&mut self, gpu: &mut Gpu, data: &GeometryData, changes: &Changes) -> Result<()> {
        match changes {
            _ if !self.is_plain_copy(data) => self.stream_derived(gpu, data),
            Changes::Vertices(changes) if self.own_buffer.is_none() || gpu.reserve_direct_writes(changes.len()) => {
                self.patch(gpu, data, changes)
            }
            Changes::Vertices(_) => self.stream_vertices(gpu, data),
            _ if vertex_bytes(data) > MOST_STREAMED_BYTES => self.copy_to_own_buffers(gpu, data),
            _ => {
                self.stream_vertices(gpu, data)?;
                self.elements = element_count(data);
                match data.indices() {
                    Some(indices) => MeshIndices::update(&mut self.indices, gpu, format_of(indices), indices.bytes())?,
                    None => self.indices = None,
                }
                Ok(())
            }
        }
    }

    pub fn group(&self, index: usize) -> BufferSlice {
        BufferSlice { buffer: self.vertices.buffer, offset: self.vertices.offset + self.group_offset(index) }
    }

    pub fn indices(&self) -> Option<IndexBuffer> {
        self.indices.as_ref().map(MeshIndices::binding)
    }

    fn group_offset(&self, index: usize) -> u64 {
        let before: u32 = self.layout.groups[..index].iter().map(|group| group.stride).sum();
        u64::from(before) * self.vertex_count
    }

    /// Whether the device's vertices are the geometry's own, and not worked out from them.
    fn is_plain_copy(&self, data: &GeometryData) -> bool {
        self.layout.mode == DrawMode::Triangles || self.layout.mode == DrawMode::Points && data.indices().is_none()
    }

    fn copy_to_own_buffers(&mut self, gpu: &mut Gpu, data: &GeometryData) -> Result<()> {
        let buffer = gpu.create_buffer(BufferDesc::new(BufferUsage::Vertex, vertex_bytes(data)))?;
        self.vertex_count = data.vertex_count() as u64;
        for (index, group) in self.layout.groups.iter().enumerate() {
            let bytes = group_bytes(data, group, 0..data.vertex_count());
            gpu.device.write_buffer(buffer.id(), self.group_offset(index), &bytes)?;
        }
        self.vertices = buffer.id().into();
        self.own_buffer = Some(buffer);
        self.stream = Stream::default();
        self.indices = data.indices().map(|own| MeshIndices::new(gpu, format_of(own), own.bytes())).transpose()?;
        self.elements = element_count(data);
        Ok(())
    }

    /// Uploads ranges of the attributes with these names.
    fn patch(&self, gpu: &mut Gpu, data: &GeometryData, changes: &[(String, Range<usize>)]) -> Result<()> {
        for (name, vertices) in changes {
            let Some(attribute) = self.layout.position_of(name) else { continue };
            let (index, _) = self.layout.locate(attribute);
            let group = &self.layout.groups[index];
            let bytes = group_bytes(data, group, vertices.clone());
            let offset = self.group_offset(index) as usize + vertices.start * group.stride as usize;
            match &self.own_buffer {
                Some(buffer) => gpu.device.write_buffer(buffer.id(), offset as u64, &bytes)?,
                None => self.stream.patch(gpu, offset, &bytes),
            }
        }
        Ok(())
    }

    fn stream_vertices(&mut self, gpu: &mut Gpu, data: &GeometryData) -> Result<()> {
        for group in &self.layout.groups {
            self.stream.words.extend(words_of(&group_bytes(data, group, 0..data.vertex_count())));
        }
        self.upload_stream(gpu, data.vertex_count())
    }

    /// Works out the vertices of a ribbon or of indexed points.
    fn stream_derived(&mut self, gpu: &mut Gpu, data: &GeometryData) -> Result<()> {
        let ribbon = match self.layout.mode {
            DrawMode::Points => {
                Ribbon { corners: in_order(data).into_iter().map(|point| [point; 3]).collect(), indices: Vec::new() }
            }
            _ => Ribbon::new(data),
        };
        for group in &self.layout.groups {
            let members = self.layout.attributes[group.members.clone()].iter();
            let sources: Vec<_> =
                members.map(|(name, format)| (ribbon_source(data, name), format.size() as usize)).collect();
            for corner in &ribbon.corners {
                for &((bytes, which), size) in &sources {
                    self.stream.words.extend(words_of(&bytes[corner[which] as usize * size..][..size]));
                }
            }
        }
        self.upload_stream(gpu, ribbon.corners.len())?;
        if self.layout.mode == DrawMode::Points {
            self.elements = ribbon.corners.len() as u32;
            return Ok(());
        }
        self.elements = ribbon.indices.len() as u32;
        MeshIndices::update(&mut self.indices, gpu, IndexFormat::U32, bytemuck::cast_slice(&ribbon.indices))
    }

    fn upload_stream(&mut self, gpu: &mut Gpu, vertex_count: usize) -> Result<()> {
        self.vertices = self.stream.upload(gpu, BufferUsage::Vertex)?;
        self.vertex_count = vertex_count as u64;
        self.own_buffer = None;
        Ok(())
    }
}

/// The values of a group's attributes at some vertices, as the device holds them.
fn group_bytes<'a>(data: &'a GeometryData, group: &AttributeGroup, vertices: Range<usize>) -> Cow<'a, [u8]> {
    let stride = group.stride as usize;
    let members = data.attributes().take(group.members.end).skip(group.members.start);
    let members: Vec<_> = members.map(|attribute| attribute.bytes()).collect();
    if let [alone] = members[..] {
        return Cow::Borrowed(&alone[vertices.start * stride..vertices.end * stride]);
    }
    let mut bytes = Vec::with_capacity(vertices.len() * stride);
    for vertex in vertices {
        for values in &members {
            let size = values.len() / data.vertex_count();
            bytes.extend_from_slice(&values[vertex * size..][..size]);
        }
    }
    Cow::Owned(bytes)
}

/// The values from which a ribbon's attribute is taken, and which vertex of each corner it takes.
fn ribbon_source<'a>(data: &'a GeometryData, name: &str) -> (&'a [u8], usize) {
    let (source, which) = match name.strip_prefix(OTHER_END) {
        Some(source) => (source, 1),
        None if name == BEYOND => ("position", 2),
        None => (name, 0),
    };
    let attribute = data.attributes().find(|attribute| attribute.name() == source);
    (attribute.map_or(&[], |attribute| attribute.bytes()), which)
}

fn vertex_bytes(data: &GeometryData) -> usize {
    data.attributes().map(|attribute| attribute.bytes().len()).sum()
}

fn element_count(data: &GeometryData) -> u32 {
    data.indices().map_or(data.vertex_count(), Indices::len) as u32
}

fn format_of(indices: &Indices) -> IndexFormat {
    if matches!(indices, Indices::U16(_)) { IndexFormat::U16 } else { IndexFormat::U32 }
}

fn words_of(bytes: &[u8]) -> impl Iterator<Item = u32> {
    bytes.as_chunks().0.iter().map(|word| u32::from_ne_bytes(*word))
}
