//! Runs Chiaro's pass graphs on OpenGL 3.3 core.
//!
//! OpenGL differs from the model of [`Backend`](chiaro_core::gpu::Backend) in these ways:
//!
//! - Its first row is the bottom one, and clip depth runs from −1. Shaders flip Y and remap depth, so every picture
//!   lies in memory as it does on other backends, with the winding reversed. It is flipped once, on the way to a window.
//! - It has no pipeline objects, passes or binding numbers. State is set piece by piece through a cache that drops
//!   redundant calls, framebuffers are made on demand, and resources are bound by the names that naga reports.
//! - A context belongs to a thread. Each call makes its own current first, so renderers can take turns.
#![allow(unsafe_code, reason = "every OpenGL call is unsafe")]

mod backend;
mod context;
mod convert;
mod framebuffer;
mod pass;
mod program;
mod state;
mod texture;

use chiaro_core::gpu::{Device, DeviceInfo, DeviceOptions};
use chiaro_core::{Error, Result};

pub use program::translate;

use crate::backend::GlBackend;

/// Opens a device that needs no window and no display server, preferring a GPU to a software rasteriser.
pub fn headless(options: DeviceOptions) -> Result<Device> {
    let mut causes = Vec::new();
    for display in context::headless_displays()? {
        match context::Context::headless(&display, options).and_then(|context| GlBackend::new(context, options)) {
            Ok(backend) => return Ok(Device::new(backend)),
            Err(error) => causes.push(error.to_string()),
        }
    }
    Err(Error::Unavailable(causes.join("; ")))
}

/// Every device that [`headless`] could open, the preferred one first.
pub fn devices() -> Result<Vec<DeviceInfo>> {
    let options = DeviceOptions::default();
    let open = |display| Ok(GlBackend::new(context::Context::headless(display, options)?, options)?.info.clone());
    let displays = context::headless_displays()?;
    let opened: Vec<Result<DeviceInfo>> = displays.iter().map(open).collect();
    if opened.iter().any(Result::is_ok) {
        Ok(opened.into_iter().flatten().collect())
    } else {
        opened.into_iter().collect()
    }
}

/// Opens a device that draws into a window.
#[cfg(feature = "window")]
pub fn windowed(window: std::sync::Arc<dyn chiaro_core::gpu::Window>, options: DeviceOptions) -> Result<Device> {
    Ok(Device::new(GlBackend::new(context::Context::windowed(window, options)?, options)?))
}
