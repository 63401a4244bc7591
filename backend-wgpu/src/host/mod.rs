//! Draws with a device that another program owns.

mod copy;
mod target;

use std::cell::RefCell;
use std::rc::Rc;

use chiaro_core::gpu::{Device, DeviceLimits, Format, TextureDesc, TextureUsage};
use chiaro_core::{Error, Result};
pub use target::WgpuTarget;

use crate::backend::{Output, WgpuBackend};
use crate::loss::Loss;
use crate::texture::Texture;
use copy::Copier;

/// Names the view that a hosted device's next frame goes to.
#[derive(Clone, Debug, Default)]
pub struct NextTarget(Rc<RefCell<Option<WgpuTarget>>>);

impl NextTarget {
    /// Sets it, or unsets it with `None`. Acquiring a frame takes it.
    pub fn set(&self, target: Option<WgpuTarget>) {
        self.0.replace(target);
    }
}

/// A device on the host's wgpu device and queue. The host's error and loss handlers stay as they are.
pub fn hosted(device: &wgpu::Device, queue: &wgpu::Queue) -> Result<(Device, NextTarget)> {
    hosted_with(device, queue, Loss::of_host(device, queue))
}

pub fn hosted_with(device: &wgpu::Device, queue: &wgpu::Queue, loss: Loss) -> Result<(Device, NextTarget)> {
    check_limits(&device.limits())?;
    let next = NextTarget::default();
    let mut backend = WgpuBackend::new(device.clone(), queue.clone(), loss, None)?;
    backend.output = Output::Host(Box::new(Host { next: next.clone(), ..Host::default() }));
    Ok((Device::new(backend), next))
}

fn check_limits(limits: &wgpu::Limits) -> Result<()> {
    let (blocks, textures) = (DeviceLimits::UNIFORM_BLOCKS as u32, DeviceLimits::TEXTURES as u32);
    let needs = [
        ("max_bind_groups", limits.max_bind_groups, 2),
        ("max_sampled_textures_per_shader_stage", limits.max_sampled_textures_per_shader_stage, textures),
        ("max_samplers_per_shader_stage", limits.max_samplers_per_shader_stage, textures),
        ("max_uniform_buffers_per_shader_stage", limits.max_uniform_buffers_per_shader_stage, blocks),
        ("max_vertex_attributes", limits.max_vertex_attributes, DeviceLimits::VERTEX_ATTRIBUTES),
    ];
    needs.into_iter().find(|(_, has, needed)| has < needed).map_or(Ok(()), |(name, has, needed)| {
        Err(Error::Unavailable(format!("the host's device has a {name} of {has}; request at least {needed}")))
    })
}

#[derive(Default)]
pub struct Host {
    next: NextTarget,
    /// The target of the frame under way, if that is drawn apart and then copied.
    copy_to: Option<WgpuTarget>,
    stand_in: Option<Texture>,
    copier: Copier,
    /// A host names its target anew for each frame, so the last frame is the best guide to the next.
    pub last_format: Option<Format>,
}

impl Host {
    /// The next target itself where passes can draw into it, or else a texture that stands in for it.
    pub fn acquire(&mut self, device: &wgpu::Device) -> Result<Texture> {
        let target = self.next.0.take().ok_or(Error::NoWindow)?;
        let desc = TextureDesc::target(target.size(), target.picture_format(device)?);
        self.last_format = Some(desc.format);
        if target.is_direct(desc.format) {
            self.copy_to = None;
            self.stand_in = None;
            self.copier.forget_picture();
            return Texture::of_view(&target.view, desc.with_usage(TextureUsage::AttachmentOnly));
        }
        self.copy_to = Some(target);
        self.stand_in.take().filter(|kept| kept.desc == desc).map_or_else(|| Texture::new(device, &desc), Ok)
    }

    pub fn present(&mut self, device: &wgpu::Device, queue: &wgpu::Queue, picture: Texture) -> Result<()> {
        let Some(target) = self.copy_to.take() else { return Ok(()) };
        let picture = self.stand_in.insert(picture);
        queue.submit([self.copier.record(device, &picture.sampled, &target)?]);
        Ok(())
    }
}
