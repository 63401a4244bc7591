//! Finds an adapter and opens a device on it.

use std::sync::Arc;

use chiaro_core::gpu::{BackendKind, Device, DeviceInfo, DeviceKind, DeviceOptions, Window};
use chiaro_core::{Error, Result};

use crate::backend::{Output, WgpuBackend};
use crate::errors::Errors;
use crate::surface::Surface;

pub const REMEDY: &str = if cfg!(target_os = "linux") {
    "install a Vulkan driver (on Debian and Ubuntu: libvulkan1 mesa-vulkan-drivers)"
} else {
    "update the graphics driver"
};

/// The instance extensions with which Mesa connects to the display.
#[cfg(any(target_os = "linux", feature = "vulkan"))]
pub const WINDOWING: [&std::ffi::CStr; 3] = [c"VK_KHR_wayland_surface", c"VK_KHR_xcb_surface", c"VK_KHR_xlib_surface"];

/// Opens a device that needs no window and no display server, preferring a GPU to a software rasteriser.
pub fn headless(options: DeviceOptions) -> Result<Device> {
    let (backend, _) = open_first(allowed_adapters(options)?, options)?;
    Ok(Device::new(backend))
}

/// Opens a device that draws into a window.
pub fn windowed(window: Arc<dyn Window>, options: DeviceOptions) -> Result<Device> {
    let instance = wgpu::Instance::new(describe_instance(options));
    let mut adapters = adapters(&instance)?;
    if options.device.is_some() {
        // An instance that knows the display may list the adapters in another order.
        let allowed: Vec<_> = allowed_adapters(options)?.iter().map(wgpu::Adapter::get_info).collect();
        adapters.retain(|adapter| allowed.contains(&adapter.get_info()));
    }
    let raw = crate::surface::create(&instance, &window)?;
    adapters.retain(|adapter| adapter.is_surface_supported(&raw));
    if adapters.is_empty() {
        return Err(Error::Unavailable(match options.device {
            Some(index) => format!("device {index} cannot draw into this window; choose another"),
            None => format!("no device can draw into this window; {REMEDY}"),
        }));
    }
    let (mut backend, adapter) = open_first(adapters, options)?;
    backend.output = Output::Window(Box::new(Surface::new(instance, window, raw, &adapter, options)?));
    Ok(Device::new(backend))
}

/// Every device that [`headless`] could open, the preferred one first.
pub fn devices() -> Result<Vec<DeviceInfo>> {
    let adapters = allowed_adapters(DeviceOptions::default())?;
    Ok(adapters.iter().map(|adapter| describe(adapter.get_info(), &adapter.limits())).collect())
}

/// The one that the options choose, or else all.
fn allowed_adapters(options: DeviceOptions) -> Result<Vec<wgpu::Adapter>> {
    let all = adapters(&headless_instance(options))?;
    let Some(index) = options.device else { return Ok(all) };
    let chosen = all.into_iter().nth(index).map(|adapter| vec![adapter]);
    chosen.ok_or_else(|| Error::Unavailable(format!("there is no wgpu device {index}")))
}

fn describe_instance(options: DeviceOptions) -> wgpu::InstanceDescriptor {
    let mut desc = wgpu::InstanceDescriptor::new_without_display_handle();
    desc.backends = wgpu::Backends::PRIMARY.with_env();
    desc.flags = if options.debug { wgpu::InstanceFlags::VALIDATION } else { wgpu::InstanceFlags::DISCARD_HAL_LABELS };
    desc
}

/// Without the window system's extensions. With them, Mesa connects to the display to choose a device, and prints an
/// error on a server that has none.
#[cfg(target_os = "linux")]
#[allow(unsafe_code, reason = "only wgpu's hal lets extensions be left out")]
fn headless_instance(options: DeviceOptions) -> wgpu::Instance {
    use wgpu::hal::vulkan;
    let desc = describe_instance(options);
    let hal_desc = wgpu::hal::InstanceDescriptor {
        name: "chiaro",
        flags: desc.flags,
        memory_budget_thresholds: desc.memory_budget_thresholds,
        backend_options: desc.backend_options.clone(),
        telemetry: None,
        display: None,
    };
    let leave_out = move |it: vulkan::CreateInstanceCallbackArgs<'_, '_, '_>| {
        it.extensions.retain(|name| !WINDOWING.contains(name))
    };
    // SAFETY: wgpu uses these extensions only to make surfaces, and this instance is never asked for one.
    let made = unsafe { vulkan::Instance::init_with_callback(&hal_desc, Some(Box::new(leave_out))) };
    // SAFETY: the instance has just been made by wgpu's own hal.
    made.map_or_else(|_| wgpu::Instance::new(desc), |made| unsafe { wgpu::Instance::from_hal::<vulkan::Api>(made) })
}

#[cfg(not(target_os = "linux"))]
fn headless_instance(options: DeviceOptions) -> wgpu::Instance {
    wgpu::Instance::new(describe_instance(options))
}

/// There is at least one.
fn adapters(instance: &wgpu::Instance) -> Result<Vec<wgpu::Adapter>> {
    let mut adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    adapters.sort_by_key(|adapter| match adapter.get_info().device_type {
        wgpu::DeviceType::DiscreteGpu => 0,
        wgpu::DeviceType::IntegratedGpu => 1,
        wgpu::DeviceType::VirtualGpu | wgpu::DeviceType::Other => 2,
        wgpu::DeviceType::Cpu => 3,
    });
    if adapters.is_empty() {
        return Err(Error::Unavailable(format!("there is no Vulkan, Metal or Direct3D 12 device; {REMEDY}")));
    }
    Ok(adapters)
}

fn open_first(adapters: Vec<wgpu::Adapter>, options: DeviceOptions) -> Result<(WgpuBackend, wgpu::Adapter)> {
    let mut causes = Vec::new();
    for adapter in adapters {
        let desc = wgpu::DeviceDescriptor {
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        match pollster::block_on(adapter.request_device(&desc)) {
            Ok((device, queue)) => {
                let errors = Errors::of_own(&device);
                let mut backend = WgpuBackend::new(device, queue, errors);
                backend.lose_after = options.lose_after;
                return Ok((backend, adapter));
            }
            Err(error) => causes.push(format!("{} does not open ({error})", adapter.get_info().name)),
        }
    }
    Err(Error::Unavailable(format!("{}; {REMEDY}", causes.join("; "))))
}

pub fn describe(about: wgpu::AdapterInfo, limits: &wgpu::Limits) -> DeviceInfo {
    let kind = if about.device_type == wgpu::DeviceType::Cpu { DeviceKind::Software } else { DeviceKind::Hardware };
    let driver = format!("{:?} {}", about.backend, about.driver_info).trim().to_owned();
    let mut info = DeviceInfo::new(Some(BackendKind::Wgpu), about.name, driver, kind);
    info.limits.texture_side = limits.max_texture_dimension_2d;
    info.limits.buffer_size = info.limits.buffer_size.min(limits.max_buffer_size);
    info
}
