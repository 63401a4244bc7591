//! Finds an adapter and opens a device on it.

use std::path::Path;
use std::sync::Arc;

use chiaro_core::gpu::{BackendKind, Device, DeviceInfo, DeviceKind, DeviceOptions, Window};
use chiaro_core::{Error, Result};

use crate::backend::{Output, WgpuBackend};
use crate::loss::Loss;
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
    Adapters::list(None, options)?.open(options.device, None)
}

/// Opens a device that draws into a window.
pub fn windowed(window: Arc<dyn Window>, options: DeviceOptions) -> Result<Device> {
    let adapters = Adapters::list(Some(window), options)?;
    let chosen = options.device.map(|index| adapters.place_of(index)).transpose()?;
    adapters.open(chosen, None)
}

/// Every device that [`headless`] could open, the preferred one first.
pub fn devices() -> Result<Vec<DeviceInfo>> {
    Ok(Adapters::list(None, DeviceOptions::default())?.devices())
}

/// The adapters of one instance. Listing them starts every driver, so the list is kept until one is opened.
pub struct Adapters {
    instance: wgpu::Instance,
    all: Vec<wgpu::Adapter>,
    window: Option<Arc<dyn Window>>,
    options: DeviceOptions,
}

impl Adapters {
    /// Lists them, in order to draw into a window or into none. There is at least one.
    pub fn list(window: Option<Arc<dyn Window>>, options: DeviceOptions) -> Result<Self> {
        let instance = match window {
            Some(_) => wgpu::Instance::new(describe_instance(options)),
            None => headless_instance(options),
        };
        Ok(Self { all: adapters(&instance)?, instance, window, options })
    }

    /// What each of them is, the preferred one first.
    pub fn devices(&self) -> Vec<DeviceInfo> {
        self.all.iter().map(|adapter| describe(adapter.get_info(), &adapter.limits())).collect()
    }

    /// The place in this list of the device that has `index` in the list of [`devices`].
    pub fn place_of(&self, index: usize) -> Result<usize> {
        let adapter = self.all.get(index).ok_or_else(|| no_device(index))?;
        let peers = self.all.iter().filter(|other| rank(other) == rank(adapter)).count();
        if self.window.is_none() || peers == 1 {
            return Ok(index);
        }
        // An instance that knows the display may list adapters of one rank in another order.
        let wanted = adapters(&headless_instance(self.options))?.get(index).map(wgpu::Adapter::get_info);
        self.all.iter().position(|adapter| Some(adapter.get_info()) == wanted).ok_or_else(|| no_device(index))
    }

    /// Opens the one at a place in this list, or else the first that works. The folder is for its pipeline cache.
    pub fn open(self, chosen: Option<usize>, cache_folder: Option<&Path>) -> Result<Device> {
        let Self { instance, mut all, window, options } = self;
        if let Some(index) = chosen {
            all = vec![all.into_iter().nth(index).ok_or_else(|| no_device(index))?];
        }
        let Some(window) = window else {
            let (backend, _) = open_first(all, options, cache_folder)?;
            return Ok(Device::new(backend));
        };
        let raw = crate::surface::create(&instance, &window)?;
        all.retain(|adapter| adapter.is_surface_supported(&raw));
        if all.is_empty() {
            return Err(Error::Unavailable(match chosen {
                Some(index) => format!("device {index} cannot draw into this window; choose another"),
                None => format!("no device can draw into this window; {REMEDY}"),
            }));
        }
        let (mut backend, adapter) = open_first(all, options, cache_folder)?;
        backend.output = Output::Window(Box::new(Surface::new(instance, window, raw, &adapter, options)?));
        Ok(Device::new(backend))
    }
}

fn no_device(index: usize) -> Error {
    Error::Unavailable(format!("there is no wgpu device {index}"))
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
    adapters.sort_by_key(rank);
    if adapters.is_empty() {
        return Err(Error::Unavailable(format!("there is no Vulkan, Metal or Direct3D 12 device; {REMEDY}")));
    }
    Ok(adapters)
}

/// The lower, the more it is preferred.
fn rank(adapter: &wgpu::Adapter) -> u32 {
    match adapter.get_info().device_type {
        wgpu::DeviceType::DiscreteGpu => 0,
        wgpu::DeviceType::IntegratedGpu => 1,
        wgpu::DeviceType::VirtualGpu | wgpu::DeviceType::Other => 2,
        wgpu::DeviceType::Cpu => 3,
    }
}

fn open_first(
    adapters: Vec<wgpu::Adapter>,
    options: DeviceOptions,
    cache_folder: Option<&Path>,
) -> Result<(WgpuBackend, wgpu::Adapter)> {
    let mut causes = Vec::new();
    for adapter in adapters {
        let desc = wgpu::DeviceDescriptor {
            required_features: adapter.features() & (wgpu::Features::TIMESTAMP_QUERY | wgpu::Features::PIPELINE_CACHE),
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        match pollster::block_on(adapter.request_device(&desc)) {
            Ok((device, queue)) => {
                // Only dropping something happens outside a scope, and then there is no caller to tell.
                device.on_uncaptured_error(Arc::new(|error: wgpu::Error| log::warn!("{error}")));
                let loss = Loss::of_own(&device);
                let mut backend = WgpuBackend::new(device, queue, loss, cache_folder)?;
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
