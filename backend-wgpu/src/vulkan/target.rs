use ash::vk;
use chiaro_core::{Error, Result, Size};
use wgpu::hal::vulkan as hal;
use wgpu::{TextureFormat, TextureUses};

use super::adapter::kept_by_host;
use crate::WgpuTarget;

const FORMATS: [(vk::Format, TextureFormat); 6] = [
    (vk::Format::R8G8B8A8_SRGB, TextureFormat::Rgba8UnormSrgb),
    (vk::Format::B8G8R8A8_SRGB, TextureFormat::Bgra8UnormSrgb),
    (vk::Format::R8G8B8A8_UNORM, TextureFormat::Rgba8Unorm),
    (vk::Format::B8G8R8A8_UNORM, TextureFormat::Bgra8Unorm),
    (vk::Format::A2B10G10R10_UNORM_PACK32, TextureFormat::Rgb10a2Unorm),
    (vk::Format::R16G16B16A16_SFLOAT, TextureFormat::Rgba16Float),
];

/// An image of the host's. The picture goes to its first mip level.
///
/// # Contract
///
/// - **The image** is 2D with one sample and the usage `COLOR_ATTACHMENT`, has memory bound, belongs to the queue's
///   family, and lives until the work is done.
/// - **Layout.** It is in `COLOR_ATTACHMENT_OPTIMAL` when Chiaro's work runs, and is left so.
/// - **Before.** Earlier use on the same queue is ordered by the host's barrier to the stage `COLOR_ATTACHMENT_OUTPUT`
///   with read and write access. Use on another queue is ordered by [`wait_for`](Self::wait_for).
/// - **After.** The work is submitted, not finished, when the call returns. Later use on the same queue needs a barrier
///   from `COLOR_ATTACHMENT_OUTPUT` with write access. Use on another queue waits for [`signal`](Self::signal).
/// - **The queue** is used by no other thread during a call into the renderer, or while it is dropped.
#[derive(Clone, Copy, Debug)]
pub struct VulkanTarget {
    image: vk::Image,
    format: vk::Format,
    size: Size,
    layer: u32,
    blended: bool,
    pub(super) wait: Option<vk::Semaphore>,
    pub(super) signal: Option<vk::Semaphore>,
}

impl VulkanTarget {
    /// An image with its format and size: 8-bit RGBA or BGRA as `SRGB` or `UNORM`, `A2B10G10R10_UNORM_PACK32`, or
    /// `R16G16B16A16_SFLOAT`. The last gets linear light and the others sRGB.
    pub fn new(image: vk::Image, format: vk::Format, size: impl Into<Size>) -> Self {
        Self { image, format, size: size.into(), layer: 0, blended: false, wait: None, signal: None }
    }

    /// Draws into this layer of an array, such as one eye's.
    pub fn layer(self, layer: u32) -> Self {
        Self { layer, ..self }
    }

    /// Lays the picture over what the image holds, which shows wherever the picture is transparent.
    pub fn blended(self) -> Self {
        Self { blended: true, ..self }
    }

    /// Starts only after this binary semaphore, whose signal must have been submitted.
    pub fn wait_for(self, semaphore: vk::Semaphore) -> Self {
        Self { wait: Some(semaphore), ..self }
    }

    /// Signals this binary semaphore when the picture is complete.
    pub fn signal(self, semaphore: vk::Semaphore) -> Self {
        Self { signal: Some(semaphore), ..self }
    }

    /// # Safety
    /// The contract must be met, and the image be one of this device's.
    pub(super) unsafe fn import(&self, device: &wgpu::Device) -> Result<WgpuTarget> {
        let refuse = |cause: String| Error::Unavailable(format!("the host's image {cause}"));
        let (_, format) = *FORMATS
            .iter()
            .find(|(known, _)| *known == self.format)
            .ok_or_else(|| refuse(format!("is {:?}; use one of {:?}", self.format, FORMATS.map(|(known, _)| known))))?;
        if self.size.is_empty() || self.layer >= device.limits().max_texture_array_layers {
            return Err(refuse(format!("cannot have a layer {} of {} pixels", self.layer, self.size)));
        }
        let size =
            wgpu::Extent3d { width: self.size.width, height: self.size.height, depth_or_array_layers: self.layer + 1 };
        let (label, mip_level_count, sample_count, dimension) = (None, 1, 1, wgpu::TextureDimension::D2);
        let hal_desc = wgpu::hal::TextureDescriptor {
            label,
            size,
            mip_level_count,
            sample_count,
            dimension,
            format,
            usage: TextureUses::COLOR_TARGET,
            memory_flags: wgpu::hal::MemoryFlags::empty(),
            view_formats: Vec::new(),
        };
        let (usage, view_formats) = (wgpu::TextureUsages::RENDER_ATTACHMENT, &[][..]);
        let desc = wgpu::TextureDescriptor {
            label,
            size,
            mip_level_count,
            sample_count,
            dimension,
            format,
            usage,
            view_formats,
        };
        // SAFETY: the caller's promise. wgpu frees neither the image nor its memory, and since the image is only ever
        // a colour target, never changes its layout.
        let texture = unsafe {
            let raw = device.as_hal::<hal::Api>().ok_or_else(|| refuse("needs a Vulkan device".into()))?;
            let raw = raw.texture_from_raw(self.image, &hal_desc, kept_by_host(), hal::TextureMemory::External);
            device.create_texture_from_hal::<hal::Api>(raw, &desc, TextureUses::COLOR_TARGET)
        };
        let target = WgpuTarget::new(&texture.create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2),
            base_array_layer: self.layer,
            array_layer_count: Some(1),
            ..Default::default()
        }));
        Ok(if self.blended { target.blended() } else { target })
    }
}
