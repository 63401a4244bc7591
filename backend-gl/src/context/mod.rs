//! Contexts of Chiaro's own: EGL or GLX on Linux, WGL on Windows, CGL on macOS and WebGL 2 in a browser.

#[cfg(target_family = "wasm")]
pub mod canvas;
#[cfg(target_os = "macos")]
mod cgl;
#[cfg(all(target_os = "linux", feature = "window"))]
mod glx;
#[cfg(not(target_family = "wasm"))]
pub mod headless;
#[cfg(windows)]
mod hidden_window;
#[cfg(all(not(target_family = "wasm"), any(not(target_os = "macos"), feature = "window")))]
pub mod native;

use chiaro_core::{Result, Size};

use crate::driver::Driver;

/// A context that is current when it has just been made.
pub trait Context {
    /// Finds the driver's functions.
    ///
    /// # Safety
    /// The context must be current.
    unsafe fn load(&self) -> Result<(glow::Context, Driver)>;

    /// A failure means that it is lost.
    fn make_current(&self) -> Result<()>;

    /// Whether its default framebuffer is shown.
    fn has_window(&self) -> bool {
        false
    }

    fn resize(&mut self, _size: Size) -> Result<()> {
        Ok(())
    }

    fn swap(&self) -> Result<()> {
        Ok(())
    }
}

#[cfg(not(target_family = "wasm"))]
fn unavailable(step: &str, cause: impl std::fmt::Display) -> chiaro_core::Error {
    let remedy = if cfg!(target_os = "linux") {
        "install an OpenGL driver (on Debian and Ubuntu: libegl1 libegl-mesa0 libgl1-mesa-dri)"
    } else {
        "update the graphics driver, or use the wgpu backend"
    };
    chiaro_core::Error::Unavailable(format!("{step} ({cause}); {remedy}"))
}
