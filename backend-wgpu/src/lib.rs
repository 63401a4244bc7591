//! Runs Chiaro's pass graphs on wgpu: Vulkan, Metal, Direct3D 12, or a browser's WebGPU.
//!
//! wgpu differs from the model of [`Backend`](chiaro_core::gpu::Backend) in these ways:
//!
//! - Resources are bound in groups. Uniform blocks form group 0, with dynamic offsets, and textures group 1. Groups
//!   are made on demand and kept until something in them is destroyed.
//! - Its errors are fatal by default. Here they are caught in scopes and returned from the call that caused them, or
//!   from a later one where the verdict takes time. A loss is no error to wgpu, which only calls a callback.
//! - Rows of a readback are padded to 256 bytes, which is removed.

mod backend;
mod bindings;
#[cfg(target_family = "wasm")]
mod browser;
mod cache;
mod convert;
mod errors;
mod host;
mod loss;
#[cfg(not(target_family = "wasm"))]
mod open;
mod pass;
mod pipeline;
mod quirks;
mod readback;
mod surface;
mod texture;
mod timer;
#[cfg(feature = "vulkan")]
pub mod vulkan;

#[cfg(target_family = "wasm")]
#[doc(hidden)]
pub use browser::BrowserAdapter;
pub use host::WgpuTarget;
#[doc(hidden)]
pub use host::{NextTarget, hosted};
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub use open::Adapters;
#[cfg(not(target_family = "wasm"))]
pub use open::{devices, headless, windowed};
pub use wgpu;
