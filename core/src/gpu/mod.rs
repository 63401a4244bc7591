//! The device layer: resources, pipelines, draws and the pass graph, as plain data that any [`Backend`] can run.
//!
//! Programs talk to a [`Device`], which checks every call and then hands it to its backend.
//!
//! Types that are not `#[non_exhaustive]`, such as [`TargetLayout`] and [`BlendFactor`], are plain values that will not
//! grow: write them as literals, and match them in full.

mod backend;
mod device;
mod draw;
mod format;
mod graph;
mod info;
mod order;
mod outline;
mod pipeline;
mod readback;
mod recording;
mod resource;
mod state;
mod transient;
mod trial;
mod validate;

pub use backend::{Backend, DeviceOptions, PassCommands, Window};
pub use device::{Device, Stats};
pub use draw::{BufferSlice, DepthRange, Draw, DrawList, IndexBuffer, TextureBinding, TextureSource};
pub use format::{Format, IndexFormat, NumberKind, VertexFormat};
pub use graph::{Attachment, ColorTarget, DepthTarget, Graph, GraphTexture, Load, Pass, Section};
pub use info::{BackendKind, DeviceInfo, DeviceKind, DeviceLimits};
pub use order::GraphError;
pub use outline::{Outline, PassOutline};
pub use pipeline::{PipelineDesc, Primitive, Step, TargetLayout, VertexAttribute, VertexLayout};
pub use readback::Readback;
pub use recording::{Call, Recording, RecordingBackend};
#[doc(hidden)]
pub use resource::Table;
pub use resource::{
    Address, BufferDesc, BufferId, BufferUsage, Dimension, PipelineId, Region, Sampler, Samples, TextureDesc,
    TextureId, TextureUsage,
};
pub use state::{
    Blend, BlendComponent, BlendFactor, BlendOperation, Compare, Cull, DepthBias, PipelineState, Stencil,
    StencilOperation, Winding,
};
pub use validate::ValidationError;

#[cfg(test)]
mod tests;
