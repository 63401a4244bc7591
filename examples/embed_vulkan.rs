//! A program with a Vulkan device of its own has Chiaro draw into its `VkImage`, and saves that as `embedded.png`.
//! The host's side is in `embed_shared/vulkan_host.rs`. Your own program needs the feature `vulkan`.
#![allow(unsafe_code, reason = "the host calls Vulkan")]

mod embed_shared;
#[path = "embed_shared/output.rs"]
mod output;
#[path = "embed_shared/vulkan_host.rs"]
mod vulkan_host;

use chiaro::embed::ash::vk;
use chiaro::embed::{VulkanRenderer, VulkanTarget};

const FORMAT: vk::Format = vk::Format::R8G8B8A8_SRGB;

fn main() -> output::Result {
    let ((scene, camera), size) = (embed_shared::still_life(), output::size()?);
    // SAFETY: the host outlives the renderer, and hands the image over in the layout `COLOR_ATTACHMENT_OPTIMAL`.
    let bytes = unsafe {
        let (host, adapter) = vulkan_host::Host::new(size, FORMAT)?;
        let mut renderer = VulkanRenderer::new(adapter, &host.device, host.family, 0)?;
        host.hand_over()?;
        let target = VulkanTarget::new(host.image, FORMAT, size).wait_for(host.ready).signal(host.drawn);
        renderer.render(target, &scene, camera)?;
        host.take_back(0)?
    };
    output::save(size, bytes.chunks(size.width as usize * 4))
}
