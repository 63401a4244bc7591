use std::ops::Range;

use super::{BufferId, IndexFormat, PipelineId, Sampler, TextureId};

/// A buffer from some byte on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BufferSlice {
    /// The buffer.
    pub buffer: BufferId,
    /// The first byte: a multiple of 4 for vertices, and of [`DeviceLimits::UNIFORM_ALIGNMENT`](super::DeviceLimits) for uniforms.
    pub offset: u64,
}

impl From<BufferId> for BufferSlice {
    fn from(buffer: BufferId) -> Self {
        Self { buffer, offset: 0 }
    }
}

/// A buffer of indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IndexBuffer {
    /// The buffer.
    pub buffer: BufferId,
    /// The width that it was created with.
    pub format: IndexFormat,
}

/// Where a draw finds a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TextureSource {
    /// A texture that the graph does not write.
    Texture(TextureId),
    /// The nth texture that the pass [reads](super::Pass::read). A list that uses these can serve many graphs.
    Input(usize),
}

/// A texture and the way it is sampled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextureBinding {
    /// The texture.
    pub source: TextureSource,
    /// Ignored where the shader only loads texels.
    pub sampler: Sampler,
}

/// One draw call, with everything that it binds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Draw<'a> {
    /// The pipeline.
    pub pipeline: PipelineId,
    /// The range of vertices, or of indices if there is an index buffer.
    pub elements: Range<u32>,
    /// The number of instances. There is no first instance: offset the instance buffer instead.
    pub instances: u32,
    /// The indices, if any.
    pub indices: Option<IndexBuffer>,
    /// One for each of the pipeline's vertex layouts.
    pub vertex_buffers: &'a [BufferSlice],
    /// One for each of [the shader's blocks](crate::shader::Shader::blocks).
    pub uniforms: &'a [BufferSlice],
    /// One for each of [the shader's textures](crate::shader::Shader::textures).
    pub textures: &'a [TextureBinding],
}

impl<'a> Draw<'a> {
    /// One instance, with nothing bound.
    pub fn new(pipeline: PipelineId, elements: Range<u32>) -> Self {
        Self { pipeline, elements, instances: 1, indices: None, vertex_buffers: &[], uniforms: &[], textures: &[] }
    }

    /// The same, drawn `instances` times.
    pub fn instances(self, instances: u32) -> Self {
        Self { instances, ..self }
    }

    /// The same with an index buffer, or without.
    pub fn indices(self, indices: impl Into<Option<IndexBuffer>>) -> Self {
        Self { indices: indices.into(), ..self }
    }

    /// The same with these vertex buffers.
    pub fn vertex_buffers(self, vertex_buffers: &'a [BufferSlice]) -> Self {
        Self { vertex_buffers, ..self }
    }

    /// The same with these uniform blocks.
    pub fn uniforms(self, uniforms: &'a [BufferSlice]) -> Self {
        Self { uniforms, ..self }
    }

    /// The same with these textures.
    pub fn textures(self, textures: &'a [TextureBinding]) -> Self {
        Self { textures, ..self }
    }
}

/// Draws in order. Its storage is flat, so refilling a list allocates nothing, and it can be kept between frames.
#[derive(Clone, Debug, Default)]
pub struct DrawList {
    draws: Vec<Stored>,
    buffers: Vec<BufferSlice>,
    textures: Vec<TextureBinding>,
}

#[derive(Clone, Debug)]
struct Stored {
    unbound: Draw<'static>,
    vertex_buffers: Range<usize>,
    uniforms: Range<usize>,
    textures: Range<usize>,
}

impl DrawList {
    /// Adds a draw at the end.
    pub fn push(&mut self, draw: Draw<'_>) {
        fn append<T: Copy>(all: &mut Vec<T>, more: &[T]) -> Range<usize> {
            all.extend_from_slice(more);
            all.len() - more.len()..all.len()
        }
        self.draws.push(Stored {
            vertex_buffers: append(&mut self.buffers, draw.vertex_buffers),
            uniforms: append(&mut self.buffers, draw.uniforms),
            textures: append(&mut self.textures, draw.textures),
            unbound: Draw::new(draw.pipeline, draw.elements).instances(draw.instances).indices(draw.indices),
        });
    }

    /// Removes all draws and keeps the memory.
    pub fn clear(&mut self) {
        self.draws.clear();
        self.buffers.clear();
        self.textures.clear();
    }

    /// The draws in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Draw<'_>> {
        self.draws.iter().map(|stored| Draw {
            vertex_buffers: &self.buffers[stored.vertex_buffers.clone()],
            uniforms: &self.buffers[stored.uniforms.clone()],
            textures: &self.textures[stored.textures.clone()],
            ..stored.unbound.clone()
        })
    }
}

impl From<Draw<'_>> for DrawList {
    fn from(draw: Draw<'_>) -> Self {
        let mut list = Self::default();
        list.push(draw);
        list
    }
}
