use chiaro_backend_wgpu::{NextTarget, WgpuTarget, wgpu};
use chiaro_core::gpu::Device;
use chiaro_scene::{NodeId, Scene};

use crate::{Renderer, Result, Target, View};

/// Draws with the host's wgpu device and queue into the host's texture views.
///
/// Its work is submitted by the time a call returns, so whatever the host submits next sees the picture. Its errors are
/// returned, and never reach the host's handlers or error scopes. The host also keeps its device-lost callback, and a
/// loss is returned all the same.
#[derive(Debug)]
pub struct WgpuRenderer {
    renderer: Renderer,
    next: NextTarget,
}

impl WgpuRenderer {
    /// A renderer on a device and its queue. It needs no optional feature, and wgpu's default limits are enough
    /// for a draw of up to 8 vertex buffers: one for each attribute, and up to two for instances. Beyond that, raise
    /// `max_vertex_buffers`.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Self> {
        Ok(Self::on(chiaro_backend_wgpu::hosted(device, queue)?))
    }

    /// Draws a camera's picture into a texture view.
    pub fn render(&mut self, target: WgpuTarget, scene: &Scene, camera: NodeId) -> Result<()> {
        self.draw(target, |renderer| renderer.render_view(Target::Frame, &View::new(scene, camera)))
    }

    /// Draws a frame of several views, each to [`Target::Frame`].
    pub fn draw(&mut self, target: WgpuTarget, views: impl FnOnce(&mut Renderer) -> Result<()>) -> Result<()> {
        let size = target.size();
        self.next.set(Some(target));
        let drawn = self.renderer.draw_frame(size, views);
        self.next.set(None);
        drawn
    }

    /// The renderer, for its settings and statistics, render targets and images.
    pub fn renderer(&mut self) -> &mut Renderer {
        &mut self.renderer
    }

    pub(super) fn on((device, next): (Device, NextTarget)) -> Self {
        Self { renderer: Renderer::from_device(device), next }
    }
}
