//! One geometry on the device.

use std::ops::Range;

use chiaro_core::Result;
use chiaro_core::gpu::{BufferDesc, BufferId, BufferSlice, BufferUsage, IndexBuffer, IndexFormat};
use chiaro_geometry::{Changes, GeometryData, Indices};

use super::Interned;
use super::indices::MeshIndices;
use super::layout::{BEYOND, DrawMode, MeshLayout, OTHER_END};
use super::ribbon::{Ribbon, in_order};
use crate::gpu::{Gpu, OwnedBuffer, Stream};

/// A larger mesh that is replaced gets a new buffer, since a stream would keep a copy of it on the CPU.
const MOST_STREAMED_BYTES: usize = 16 << 20;

/// A geometry on the device. Its attributes lie one after another.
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

    pub fn attribute(&self, index: usize) -> BufferSlice {
        BufferSlice { buffer: self.vertices.buffer, offset: self.vertices.offset + self.attribute_offset(index) }
    }

    pub fn indices(&self) -> Option<IndexBuffer> {
        self.indices.as_ref().map(MeshIndices::binding)
    }

    fn attribute_offset(&self, index: usize) -> u64 {
        let before: u32 = self.layout.attributes[..index].iter().map(|(_, format)| format.size()).sum();
        u64::from(before) * self.vertex_count
    }

    /// Whether the device's vertices are the geometry's own, and not worked out from them.
    fn is_plain_copy(&self, data: &GeometryData) -> bool {
        self.layout.mode == DrawMode::Triangles || self.layout.mode == DrawMode::Points && data.indices().is_none()
    }

    fn copy_to_own_buffers(&mut self, gpu: &mut Gpu, data: &GeometryData) -> Result<()> {
        let buffer = gpu.create_buffer(BufferDesc::new(BufferUsage::Vertex, vertex_bytes(data)))?;
        self.vertex_count = data.vertex_count() as u64;
        for (index, attribute) in data.attributes().enumerate() {
            gpu.device.write_buffer(buffer.id(), self.attribute_offset(index), attribute.bytes())?;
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
        for (index, attribute) in data.attributes().enumerate() {
            let size = self.layout.attributes[index].1.size() as usize;
            for (_, range) in changes.iter().filter(|(name, _)| name == attribute.name()) {
                let bytes = &attribute.bytes()[range.start * size..range.end * size];
                let offset = self.attribute_offset(index) as usize + range.start * size;
                match &self.own_buffer {
                    Some(buffer) => gpu.device.write_buffer(buffer.id(), offset as u64, bytes)?,
                    None => self.stream.patch(gpu, offset, bytes),
                }
            }
        }
        Ok(())
    }

    fn stream_vertices(&mut self, gpu: &mut Gpu, data: &GeometryData) -> Result<()> {
        for attribute in data.attributes() {
            self.stream.words.extend(words_of(attribute.bytes()));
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
        for (name, format) in &self.layout.attributes {
            let (source, which) = match name.strip_prefix(OTHER_END) {
                Some(source) => (source, 1),
                None if name == BEYOND => ("position", 2),
                None => (name.as_str(), 0),
            };
            let attribute = data.attributes().find(|attribute| attribute.name() == source);
            let bytes = attribute.map_or(&[][..], |attribute| attribute.bytes());
            let size = format.size() as usize;
            let values = ribbon.corners.iter().map(|corner| &bytes[corner[which] as usize * size..][..size]);
            self.stream.words.extend(values.flat_map(words_of));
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
