//! Runs Chiaro's pass graphs on OpenGL 3.3 core.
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
//! - A context belongs to a thread. Each call makes its own current first, so renderers can take turns.
//! - Its state is global. On a host's context, that state is saved before Chiaro's calls and put back after them.
#![allow(unsafe_code, reason = "every OpenGL call is unsafe")]

mod backend;
mod buffer;
mod context;
mod convert;
mod copy;
mod driver;
mod framebuffer;
mod host;
mod owner;
mod pass;
mod program;
mod state;
mod texture;

use chiaro_core::gpu::{Device, DeviceInfo, DeviceOptions};
use chiaro_core::{Error, Result};

pub use glow;
pub use host::GlTarget;
#[doc(hidden)]
pub use host::{NextTarget, hosted, hosted_by_loader};
#[doc(hidden)]
pub use program::translate;

use crate::backend::GlBackend;

/// Opens a device that needs no window and no display server, preferring a GPU to a software rasteriser.
pub fn headless(options: DeviceOptions) -> Result<Device> {
    Ok(Device::new(
        open_in_turn(options)?
            .nth(options.device.unwrap_or(0))
            .ok_or_else(|| Error::Unavailable(format!("there is no OpenGL device {}", options.device.unwrap_or(0))))?,
    ))
}

/// Every device that [`headless`] could open, the preferred one first.
pub fn devices() -> Result<Vec<DeviceInfo>> {
    Ok(open_in_turn(DeviceOptions::default())?.map(|backend| backend.info.clone()).collect())
}

/// Opens every device that [`devices`] lists, in the same order, for a caller that keeps one. There is at least one.
#[doc(hidden)]
pub fn open_all(options: DeviceOptions) -> Result<Vec<Device>> {
    Ok(open_in_turn(options)?.map(Device::new).collect())
}

/// The devices that open, or why each of them does not.
fn open_in_turn(options: DeviceOptions) -> Result<impl Iterator<Item = GlBackend>> {
    let open = move |display| GlBackend::owning(context::Context::headless(&display, options)?, options);
    let (mut attempts, mut causes) = (context::headless_displays()?.into_iter().map(open), Vec::new());
    let first = attempts.find_map(|attempt| attempt.map_err(|error| causes.push(error.to_string())).ok());
    let first = first.ok_or_else(|| Error::Unavailable(causes.join("; ")))?;
    Ok(std::iter::once(first).chain(attempts.flatten()))
}

/// Opens a device that draws into a window. The window system chooses which, whatever the options say.
#[cfg(feature = "window")]
pub fn windowed(window: std::sync::Arc<dyn chiaro_core::gpu::Window>, options: DeviceOptions) -> Result<Device> {
    Ok(Device::new(GlBackend::owning(context::Context::windowed(window, options)?, options)?))
}
