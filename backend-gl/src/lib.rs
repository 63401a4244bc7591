//! Runs Chiaro's pass graphs on OpenGL 3.3 core, OpenGL ES 3.0 and WebGL 2.
//!
//! OpenGL differs from the model of [`Backend`](chiaro_core::gpu::Backend) in these ways:
//!
//! - Its first row is the bottom one, and clip depth runs from −1. Shaders flip Y and remap depth, so every picture
//!   lies in memory as it does on other backends, with the winding reversed. It is flipped once, on the way to a window.
//! - It has no pipeline objects, passes or binding numbers. State is set piece by piece through a cache that drops
//!   redundant calls, framebuffers are made on demand, and resources are bound by the names that naga reports.
//! - A write to a buffer that the GPU is reading stalls. A buffer that is rewritten has several versions, and fences
//!   tell which are idle.
//! - Asking for errors stalls a threaded driver. Outside debug mode that is done only after allocating or waiting.
//! - Before version 4.4 a blit mishandles sRGB. There, shaders resolve and copy to the window.
//! - OpenGL ES always converts sRGB, and has no BGRA. It reads back few formats, so the others are converted on the CPU.
//! - A context belongs to a thread. Each call makes its own current first, so renderers can take turns.
//! - Its state is global. On a host's context, that state is saved before Chiaro's calls and put back after them.
#![allow(unsafe_code, reason = "every OpenGL call is unsafe")]

mod backend;
mod buffer;
mod capabilities;
mod context;
mod convert;
mod copy;
mod driver;
mod framebuffer;
#[cfg(not(target_family = "wasm"))]
mod host;
#[cfg(target_family = "wasm")]
mod late_readback;
mod open;
mod owner;
mod pass;
mod program;
mod readback;
mod state;
mod texture;

#[doc(hidden)]
pub use capabilities::Dialect;
pub use glow;
#[cfg(not(target_family = "wasm"))]
pub use host::GlTarget;
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub use host::{NextTarget, hosted, hosted_by_loader};
#[cfg(target_family = "wasm")]
#[doc(hidden)]
pub use open::on_canvas;
#[cfg(all(feature = "window", not(target_family = "wasm")))]
pub use open::windowed;
#[doc(hidden)]
pub use open::{candidates, open_all};
pub use open::{devices, headless};
#[doc(hidden)]
pub use program::translate;
