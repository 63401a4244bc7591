#![allow(unsafe_code, reason = "only the host knows which context is current")]

use std::ffi::{CStr, c_void};
use std::sync::Arc;

use chiaro_backend_gl::{GlTarget, NextTarget, glow};
use chiaro_core::gpu::Device;
use chiaro_scene::{NodeId, Scene};

use crate::{Renderer, Result, Target, View};

/// Draws with the host's context, of OpenGL 3.3 or OpenGL ES 3.0 or later, into the host's framebuffers.
///
/// Whatever state the host has set, the picture is the same, and every call leaves that state as it found it. The
/// exceptions are few: unread errors may be consumed, and state that the host set for single draw buffers or viewports
/// comes back as that of the first. No query, conditional rendering or transform feedback may be active.
///
/// Dropping it deletes its objects.
#[derive(Debug)]
pub struct GlRenderer {
    renderer: Renderer,
    next: NextTarget,
}

impl GlRenderer {
    /// A renderer on the current context, whose functions `loader` finds, as `eglGetProcAddress` does.
    ///
    /// # Safety
    /// The loader must give the address of the function named, or null. Whenever the renderer is used or dropped, no
    /// other context may be current on the thread. If none is, the context counts as lost.
    pub unsafe fn from_loader(loader: impl FnMut(&CStr) -> *const c_void) -> Result<Self> {
        // SAFETY: the caller's promise.
        Ok(Self::on(unsafe { chiaro_backend_gl::hosted_by_loader(loader) }?))
    }

    /// A renderer on the host's glow context.
    ///
    /// Prefer [`from_loader`](Self::from_loader), since glow lacks two calls. Without `glProvokingVertex`, the `flat`
    /// outputs of your own shaders follow the host's convention. Without `glClipControl`, drawing is refused while the
    /// host has changed that.
    ///
    /// # Safety
    /// Now and whenever the renderer is used or dropped, no other context may be current on the thread.
    pub unsafe fn from_glow(gl: Arc<glow::Context>) -> Result<Self> {
        // SAFETY: the caller's promise.
        Ok(Self::on(unsafe { chiaro_backend_gl::hosted(gl) }?))
    }

    /// Draws a camera's picture into a framebuffer.
    pub fn render(&mut self, target: GlTarget, scene: &Scene, camera: NodeId) -> Result<()> {
        self.draw(target, |renderer| renderer.render_view(Target::Frame, &View::new(scene, camera)))
    }

    /// Draws a frame of several views, each to [`Target::Frame`]. The host makes no OpenGL calls within `views`.
    pub fn draw(&mut self, target: GlTarget, views: impl FnOnce(&mut Renderer) -> Result<()>) -> Result<()> {
        self.next.set(Some(target));
        let drawn = self.renderer.draw_frame(target.size(), views);
        self.next.set(None);
        drawn
    }

    /// The renderer, for its settings and statistics, render targets and images.
    pub fn renderer(&mut self) -> &mut Renderer {
        &mut self.renderer
    }

    fn on((device, next): (Device, NextTarget)) -> Self {
        Self { renderer: Renderer::from_device(device), next }
    }
}
