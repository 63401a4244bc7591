//! The rules of the device, checked once for all backends.

mod pass;
mod pipeline;
mod resource;

use slotmap::{SecondaryMap, SlotMap};

use super::{BufferDesc, BufferId, DeviceLimits, PipelineDesc, PipelineId, TextureDesc, TextureId};

/// A call that breaks a rule of the device. The text says which, with the values concerned.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ValidationError(String);

impl ValidationError {
    fn within(self, context: std::fmt::Arguments<'_>) -> Self {
        Self(format!("{context}: {}", self.0))
    }
}

type Checked<T = ()> = Result<T, ValidationError>;

/// Fails with a formatted message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::gpu::validate::ValidationError(format!($($message)+)));
        }
    };
}
use require;

#[derive(Debug)]
pub(super) struct BufferRecord {
    desc: BufferDesc,
    /// The bytes from the start that have been written. Indices past them could point anywhere.
    written: u64,
    /// No index in the buffer is larger. OpenGL does not check that indices stay inside vertex buffers.
    largest_index: u32,
}

impl BufferRecord {
    pub fn new(desc: BufferDesc) -> Self {
        Self { desc, written: 0, largest_index: 0 }
    }
}

/// What is known of each live resource.
#[derive(Debug)]
pub(super) struct Registry {
    limits: DeviceLimits,
    pub has_depth_ranges: bool,
    pub buffers: SlotMap<BufferId, BufferRecord>,
    pub textures: SlotMap<TextureId, TextureDesc>,
    pub pipelines: SlotMap<PipelineId, PipelineDesc>,
    /// The textures that came from a window.
    pub frames: SecondaryMap<TextureId, ()>,
}

impl Registry {
    pub fn new(limits: DeviceLimits, has_depth_ranges: bool) -> Self {
        Self {
            limits,
            has_depth_ranges,
            buffers: SlotMap::default(),
            textures: SlotMap::default(),
            pipelines: SlotMap::default(),
            frames: SecondaryMap::new(),
        }
    }

    fn buffer(&self, id: BufferId) -> Checked<&BufferRecord> {
        self.buffers.get(id).ok_or_else(|| missing("buffer"))
    }

    pub fn texture(&self, id: TextureId) -> Checked<&TextureDesc> {
        self.textures.get(id).ok_or_else(|| missing("texture"))
    }

    fn pipeline(&self, id: PipelineId) -> Checked<&PipelineDesc> {
        self.pipelines.get(id).ok_or_else(|| missing("pipeline"))
    }
}

fn missing(kind: &str) -> ValidationError {
    ValidationError(format!("the {kind} was destroyed or belongs to another device"))
}
