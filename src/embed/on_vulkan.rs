#![allow(unsafe_code, reason = "only the host knows how long its Vulkan handles live")]

use chiaro_backend_wgpu::vulkan::{VulkanAdapter, VulkanDevice, VulkanTarget, ash};
use chiaro_scene::{NodeId, Scene};

use super::WgpuRenderer;
use crate::{Renderer, Result, Target, View};

/// Draws with the host's Vulkan device into the host's images. [`VulkanTarget`] gives the rules for layout and
/// synchronisation.
///
/// It destroys none of the host's handles. Dropping it waits for its work.
#[derive(Debug)]
pub struct VulkanRenderer {
    renderer: WgpuRenderer,
    device: VulkanDevice,
}

impl VulkanRenderer {
    /// A renderer that submits to the queue `queue_index` of `queue_family`.
    ///
    /// # Safety
    /// The device must have been made from the adapter's [description](VulkanAdapter::with_device_info) with that
    /// queue, and must outlive the renderer. No other thread may use the queue while the renderer is made, used or
    /// dropped.
    pub unsafe fn new(
        adapter: VulkanAdapter,
        device: &ash::Device,
        queue_family: u32,
        queue_index: u32,
    ) -> Result<Self> {
        // SAFETY: the caller's promise.
        let device = unsafe { VulkanDevice::new(adapter, device, queue_family, queue_index) }?;
        Ok(Self { renderer: WgpuRenderer::on(device.hosted()?), device })
    }

    /// Draws a camera's picture into an image.
    ///
    /// # Safety
    /// The image and semaphores must be this device's, and meet the contract of [`VulkanTarget`].
    pub unsafe fn render(&mut self, target: VulkanTarget, scene: &Scene, camera: NodeId) -> Result<()> {
        // SAFETY: the caller's promise.
        unsafe { self.draw(target, |renderer| renderer.render_view(Target::Frame, &View::new(scene, camera))) }
    }

    /// Draws a frame of several views, each to [`Target::Frame`]. The target's semaphores are waited for and signalled
    /// even if drawing fails, unless the device is lost.
    ///
    /// # Safety
    /// As for [`render`](Self::render).
    pub unsafe fn draw(&mut self, target: VulkanTarget, views: impl FnOnce(&mut Renderer) -> Result<()>) -> Result<()> {
        // SAFETY: the caller's promise.
        unsafe { self.device.lend(&target, |view| self.renderer.draw(view, views)) }
    }

    /// The renderer, for its settings and statistics, render targets and images.
    pub fn renderer(&mut self) -> &mut Renderer {
        self.renderer.renderer()
    }
}
