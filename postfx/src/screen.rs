//! What full-screen draws share: a vertex stage, cached pipelines and space for uniforms.

use std::collections::hash_map::{Entry, HashMap};
use std::hash::{BuildHasher, Hash, RandomState};
use std::rc::Rc;

use chiaro_core::Result;
use chiaro_core::gpu::{
    BufferDesc, BufferId, BufferSlice, BufferUsage, Device, DeviceLimits, Draw, DrawList, PipelineDesc, PipelineId,
    PipelineState, TargetLayout, TextureBinding,
};
use chiaro_core::schema::Packing;
use chiaro_core::shader::{Composer, Shader, ShaderError, Source};

/// Above this many pipelines, those that the last frame did not use are freed.
const MOST_PIPELINES: usize = 128;
/// A block that no graph has wanted for this many is freed.
const IDLE_FRAMES: u64 = 64;

/// The vertex stage of a full-screen draw, which gives a `ChiaroScreen { pixel, uv }`.
pub fn screen_source() -> Source {
    Source::new("chiaro::screen", include_str!("screen.wgsl"))
}

/// A composer that holds [`screen_source`].
pub fn screen_composer(name: &str) -> Result<Composer, ShaderError> {
    let mut composer = Composer::new(name);
    composer.add(&screen_source())?;
    Ok(composer)
}

/// Makes full-screen draws on one device.
#[derive(Debug, Default)]
pub struct ScreenPasses {
    hasher: RandomState,
    pipelines: HashMap<u64, Cached>,
    /// The nth block of a frame goes in the nth buffer, so a frame like the last uploads nothing.
    blocks: Vec<Block>,
    blocks_used: usize,
    frame: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Cached {
    pub pipeline: PipelineId,
    pub shader: Shader,
    /// Of each effect in the shader.
    pub packings: Rc<[Packing]>,
    frame: u64,
}

#[derive(Debug)]
struct Block {
    buffer: BufferId,
    content: Vec<u8>,
    frame: u64,
}

impl ScreenPasses {
    /// Call before making the draws of a graph. Those made for earlier graphs must not be submitted again.
    pub fn begin(&mut self, device: &mut Device) {
        if self.pipelines.len() > MOST_PIPELINES {
            let unused = self.pipelines.extract_if(|_, cached| cached.frame < self.frame);
            unused.for_each(|(_, cached)| device.destroy_pipeline(cached.pipeline));
        }
        while let Some(idle) = self.blocks.pop_if(|block| self.frame - block.frame >= IDLE_FRAMES) {
            device.destroy_buffer(idle.buffer);
        }
        self.frame += 1;
        self.blocks_used = 0;
    }

    /// The pipeline of a shader, which `compile` makes the first time that `key` is seen with this state and target.
    pub fn pipeline(
        &mut self,
        device: &mut Device,
        key: impl Hash,
        state: PipelineState,
        targets: &TargetLayout,
        compile: impl FnOnce() -> Result<Shader, ShaderError>,
    ) -> Result<(PipelineId, Shader)> {
        let key = (std::any::type_name_of_val(&compile), key);
        self.packed_pipeline(device, key, state, targets, || Ok((compile()?, Vec::new())))
            .map(|it| (it.pipeline, it.shader))
    }

    pub(crate) fn packed_pipeline(
        &mut self,
        device: &mut Device,
        key: impl Hash,
        state: PipelineState,
        targets: &TargetLayout,
        compile: impl FnOnce() -> Result<(Shader, Vec<Packing>), ShaderError>,
    ) -> Result<Cached> {
        let cached = match self.pipelines.entry(self.hasher.hash_one((key, state, targets))) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let (shader, packings) = compile()?;
                let mut desc = PipelineDesc::new(shader, targets.clone());
                desc.state = state;
                entry.insert(Cached {
                    pipeline: device.create_pipeline(&desc)?,
                    shader: desc.shader,
                    packings: packings.into(),
                    frame: 0,
                })
            }
        };
        cached.frame = self.frame;
        Ok(cached.clone())
    }

    /// A uniform block that holds `content` until the next [`begin`](Self::begin).
    pub fn block(&mut self, device: &mut Device, content: &[u8]) -> Result<BufferSlice> {
        if self.blocks_used == self.blocks.len() {
            let buffer = device
                .create_buffer(BufferDesc::new(BufferUsage::Uniform, DeviceLimits::UNIFORM_BLOCK_SIZE as usize))?;
            self.blocks.push(Block { buffer, content: Vec::new(), frame: 0 });
        }
        let block = &mut self.blocks[self.blocks_used];
        (self.blocks_used, block.frame) = (self.blocks_used + 1, self.frame);
        if block.content != content {
            device.write_buffer(block.buffer, 0, content)?;
            content.clone_into(&mut block.content);
        }
        Ok(block.buffer.into())
    }

    /// One full-screen draw whose shader has one block, or none if `block` is empty.
    pub fn draw(
        &mut self,
        device: &mut Device,
        pipeline: PipelineId,
        block: &[u8],
        textures: &[TextureBinding],
    ) -> Result<DrawList> {
        let block = (!block.is_empty()).then(|| self.block(device, block)).transpose()?;
        Ok(Draw::new(pipeline, 0..3).uniforms(block.as_slice()).textures(textures).into())
    }
}
