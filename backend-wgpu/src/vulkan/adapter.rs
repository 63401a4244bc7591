use std::ffi::CStr;

use ash::vk;
use chiaro_core::gpu::Device;
use chiaro_core::{Error, Result};
use wgpu::hal::vulkan as hal;

use super::VulkanTarget;
use crate::errors::Errors;
use crate::loss::Loss;
use crate::{NextTarget, WgpuTarget};

const NO_FEATURES: wgpu::Features = wgpu::Features::empty();

/// One of the host's physical devices. It says what the logical device must be made with.
#[derive(Debug)]
pub struct VulkanAdapter {
    instance: wgpu::Instance,
    exposed: wgpu::hal::ExposedAdapter<hal::Api>,
    families: Vec<vk::QueueFamilyProperties>,
}

/// Tells wgpu that the host destroys a handle.
pub(super) fn kept_by_host() -> Option<wgpu::hal::DropCallback> {
    Some(Box::new(|| ()))
}

fn unavailable(cause: impl ToString) -> Error {
    Error::Unavailable(cause.to_string())
}

impl VulkanAdapter {
    /// The least `apiVersion` that the host's instance should ask for. Devices of Vulkan 1.1 and 1.2 work with it too.
    pub const API_VERSION: u32 = vk::API_VERSION_1_3;

    /// The extensions that the host's instance must be made with, besides its own.
    pub fn instance_extensions(entry: &ash::Entry) -> Result<Vec<&'static CStr>> {
        let wanted = hal::Instance::desired_extensions(entry, Self::API_VERSION, wgpu::InstanceFlags::empty());
        Ok(wanted.map_err(unavailable)?.into_iter().filter(|name| !crate::open::WINDOWING.contains(name)).collect())
    }

    /// Fails, saying what is lacking, if Chiaro cannot run on the physical device.
    ///
    /// # Safety
    /// The instance must come from `entry`, with this `api_version` and the [extensions](Self::instance_extensions),
    /// and must outlive the adapter and all that is made from it. The physical device must be one of its own.
    pub unsafe fn new(
        entry: &ash::Entry,
        instance: &ash::Instance,
        api_version: u32,
        physical_device: vk::PhysicalDevice,
    ) -> Result<Self> {
        let (extensions, flags) = (Self::instance_extensions(entry)?, wgpu::InstanceFlags::DISCARD_HAL_LABELS);
        // SAFETY: the caller's promise. The extensions left out are only for surfaces, and none is made.
        unsafe {
            let properties = instance.get_physical_device_properties(physical_device);
            let families = instance.get_physical_device_queue_family_properties(physical_device);
            let lacks = |what| {
                let name = properties.device_name_as_c_str().unwrap_or_default().to_string_lossy();
                unavailable(format!("{name} lacks {what}"))
            };
            lacking(properties.api_version, &families).map_or(Ok(()), |what| Err(lacks(what)))?;
            // wgpu writes its shaders for the device's version, whatever the instance allows.
            let needed = vk::api_version_minor(properties.api_version.min(Self::API_VERSION));
            if vk::api_version_minor(api_version) < needed {
                return Err(unavailable(format!("the host's instance must ask for Vulkan 1.{needed} on this device")));
            }
            let (entry, instance, budget) = (entry.clone(), instance.clone(), Default::default());
            let raw = hal::Instance::from_raw(
                entry,
                instance,
                api_version,
                0,
                None,
                extensions,
                flags,
                budget,
                false,
                kept_by_host(),
            )
            .map_err(unavailable)?;
            let exposed = raw.expose_adapter(physical_device).ok_or_else(|| lacks("a conformant driver"))?;
            Ok(Self { instance: wgpu::Instance::from_hal::<hal::Api>(raw), exposed, families })
        }
    }

    /// The name that the driver gives it.
    pub fn name(&self) -> &str {
        &self.exposed.info.name
    }

    /// Calls `create` with a description that holds the extensions and features Chiaro needs, and the host's own
    /// `extensions`. The host adds its queues and further features, and makes the device.
    pub fn with_device_info<T>(&self, extensions: &[&CStr], create: impl FnOnce(vk::DeviceCreateInfo<'_>) -> T) -> T {
        let needed = self.exposed.adapter.required_device_extensions(NO_FEATURES);
        let mut features = self.exposed.adapter.physical_device_features(&needed, NO_FEATURES);
        let added = extensions.iter().filter(|name| !needed.contains(name));
        let names: Vec<_> = added.map(|name| name.as_ptr()).chain(needed.iter().map(|name| name.as_ptr())).collect();
        create(features.add_to_device_create(vk::DeviceCreateInfo::default().enabled_extension_names(&names)))
    }
}

/// What a physical device lacks, of the things that can be told by name.
fn lacking(api_version: u32, families: &[vk::QueueFamilyProperties]) -> Option<&'static str> {
    let draws = families.iter().any(|family| family.queue_flags.contains(vk::QueueFlags::GRAPHICS));
    [(api_version >= vk::API_VERSION_1_1, "Vulkan 1.1"), (draws, "a graphics queue")]
        .into_iter()
        .find_map(|(has, what)| (!has).then_some(what))
}

/// The host's logical device and one of its queues, as wgpu's.
#[derive(Debug)]
pub struct VulkanDevice {
    device: wgpu::Device,
    queue: wgpu::Queue,
    loss: Loss,
}

impl VulkanDevice {
    /// Wraps a device and the queue `queue_index` of `queue_family`.
    ///
    /// # Safety
    /// The device must have been made from the adapter's [description](VulkanAdapter::with_device_info) with that
    /// queue, and must outlive the result and all that is made from it.
    pub unsafe fn new(
        adapter: VulkanAdapter,
        device: &ash::Device,
        queue_family: u32,
        queue_index: u32,
    ) -> Result<Self> {
        let VulkanAdapter { instance, exposed, families } = adapter;
        if !families.get(queue_family as usize).is_some_and(|it| it.queue_flags.contains(vk::QueueFlags::GRAPHICS)) {
            return Err(unavailable(format!(
                "queue family {queue_family} cannot draw; use one with the flag GRAPHICS"
            )));
        }
        let desc = wgpu::DeviceDescriptor {
            // This asks for no extension or feature of the host's device.
            required_features: exposed.features & wgpu::Features::PIPELINE_CACHE,
            required_limits: exposed.capabilities.limits.clone(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        // SAFETY: the caller's promise.
        let (device, queue) = unsafe {
            let open = exposed.adapter.device_from_raw(
                device.clone(),
                kept_by_host(),
                &exposed.adapter.required_device_extensions(NO_FEATURES),
                desc.required_features,
                &desc.required_limits,
                &desc.memory_hints,
                queue_family,
                queue_index,
            );
            instance.create_adapter_from_hal(exposed).create_device_from_hal(open.map_err(unavailable)?, &desc)
        }
        .map_err(unavailable)?;
        // The host has only the Vulkan handles, so wgpu's callback is free.
        let loss = Loss::of_own(&device, std::task::Waker::noop().clone());
        Ok(Self { device, queue, loss })
    }

    /// A device that draws with it.
    pub fn hosted(&self) -> Result<(Device, NextTarget)> {
        crate::host::hosted_with(&self.device, &self.queue, self.loss.clone())
    }

    /// Calls `draw` with the image as a view, between the target's wait and its signal. Both happen even if drawing
    /// fails, so that the host's semaphores stay in step.
    ///
    /// # Safety
    /// The target must meet the contract of [`VulkanTarget`].
    pub unsafe fn lend<T, E: From<Error>>(
        &self,
        target: &VulkanTarget,
        draw: impl FnOnce(WgpuTarget) -> Result<T, E>,
    ) -> Result<T, E> {
        let errors = Errors::new(&self.device, self.loss.clone());
        let submit = |prepare: &dyn Fn(&hal::Queue)| {
            // SAFETY: the queue is not destroyed, and the caller vouches for the semaphores.
            unsafe { self.queue.as_hal::<hal::Api>() }.inspect(|queue| prepare(queue));
            errors.catch(|| Ok(self.queue.submit([]))).and_then(|_| errors.loss.check())
        };
        if let Some(semaphore) = target.wait {
            submit(&|queue| queue.add_wait_semaphore(semaphore, None, vk::PipelineStageFlags::ALL_COMMANDS))?;
        }
        // SAFETY: the caller's promise.
        let drawn = errors.catch(|| unsafe { target.import(&self.device) }).map_err(E::from).and_then(draw);
        if let Some(semaphore) = target.signal {
            submit(&|queue| queue.add_signal_semaphore(semaphore, None))?;
        }
        drawn
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_old_or_compute_only_device_is_told_what_it_lacks() {
        let family = |queue_flags| vk::QueueFamilyProperties { queue_flags, ..Default::default() };
        let [compute, graphics] = [vk::QueueFlags::COMPUTE, vk::QueueFlags::GRAPHICS].map(family);
        assert_eq!(lacking(vk::API_VERSION_1_0, &[graphics]), Some("Vulkan 1.1"));
        assert_eq!(lacking(vk::API_VERSION_1_3, &[compute]), Some("a graphics queue"));
        assert_eq!(lacking(vk::API_VERSION_1_1, &[compute, graphics]), None);
    }
}
