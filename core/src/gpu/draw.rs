use std::ops::Range;
use std::sync::Arc;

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

/// The part of the depth buffer's range that clip depth, from 0 to 1, is mapped to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DepthRange {
    /// What is stored at the near plane.
    pub near: f32,
    /// What is stored at the far plane.
    pub far: f32,
}

impl DepthRange {
    /// All of it.
    pub const FULL: Self = Self { near: 0.0, far: 1.0 };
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
    /// Always [`DepthRange::FULL`] unless the backend [has depth ranges](super::Backend::has_depth_ranges).
    pub depth_range: DepthRange,
}

impl<'a> Draw<'a> {
    /// One instance, with nothing bound.
    pub fn new(pipeline: PipelineId, elements: Range<u32>) -> Self {
        Self {
            pipeline,
            elements,
            instances: 1,
            indices: None,
            vertex_buffers: &[],
            uniforms: &[],
            textures: &[],
            depth_range: DepthRange::FULL,
        }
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

    /// The same within a part of the depth buffer's range.
    pub fn depth_range(self, depth_range: DepthRange) -> Self {
        Self { depth_range, ..self }
    }
}

/// Draws in order. Its storage is flat, so refilling a list allocates nothing, and it can be kept between frames.
/// Clones share that storage until one of them changes.
#[derive(Clone, Debug, Default)]
pub struct DrawList(Arc<Storage>);

#[derive(Clone, Debug, Default)]
struct Storage {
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
        let storage = Arc::make_mut(&mut self.0);
        storage.draws.push(Stored {
            vertex_buffers: append(&mut storage.buffers, draw.vertex_buffers),
            uniforms: append(&mut storage.buffers, draw.uniforms),
            textures: append(&mut storage.textures, draw.textures),
            unbound: Draw::new(draw.pipeline, draw.elements)
                .instances(draw.instances)
                .indices(draw.indices)
                .depth_range(draw.depth_range),
        });
    }

    /// Removes all draws and keeps the memory.
    pub fn clear(&mut self) {
        match Arc::get_mut(&mut self.0) {
            Some(storage) => {
                storage.draws.clear();
                storage.buffers.clear();
                storage.textures.clear();
            }
            None => *self = Self::default(),
        }
    }

    /// The draws in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Draw<'_>> {
        let storage = &*self.0;
        storage.draws.iter().map(|stored| Draw {
            vertex_buffers: &storage.buffers[stored.vertex_buffers.clone()],
            uniforms: &storage.buffers[stored.uniforms.clone()],
            textures: &storage.textures[stored.textures.clone()],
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
