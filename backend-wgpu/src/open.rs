//! Finds an adapter and opens a device on it.

use std::path::Path;
use std::sync::Arc;
use std::task::Waker;

use chiaro_core::gpu::{Device, DeviceInfo, DeviceOptions, Window};
use chiaro_core::{Error, Result};

use crate::backend::{Output, WgpuBackend, describe};
use crate::loss::Loss;
use crate::surface::{Surface, SurfaceSource};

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
    Adapters::list(None, options)?.open_chosen_or_first()
}

/// Opens a device that draws into a window.
pub fn windowed(window: Arc<dyn Window>, options: DeviceOptions) -> Result<Device> {
    Adapters::list(Some(window), options)?.open_chosen_or_first()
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

    /// Opens the one at a place in this list. The folder is for its pipeline cache.
    pub fn open(&self, place: usize, cache_folder: Option<&Path>) -> Result<Device> {
        let adapter = self.all.get(place).ok_or_else(|| no_device(place))?;
        let surface = self.window.as_ref().map(|window| self.surface_for(window, adapter)).transpose()?;
        let desc = wgpu::DeviceDescriptor {
            required_features: adapter.features() & (wgpu::Features::TIMESTAMP_QUERY | wgpu::Features::PIPELINE_CACHE),
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&desc)).map_err(|error| {
            Error::Unavailable(format!("{} does not open ({error}); {REMEDY}", adapter.get_info().name))
        })?;
        // Only dropping something happens outside a scope, and then there is no caller to tell.
        device.on_uncaptured_error(Arc::new(|error: wgpu::Error| log::warn!("{error}")));
        let loss = Loss::of_own(&device, Waker::noop().clone());
        let mut backend = WgpuBackend::new(device, queue, loss, cache_folder)?;
        backend.lose_after = self.options.lose_after;
        if let Some(surface) = surface {
            backend.output = Output::Window(Box::new(surface));
        }
        Ok(Device::new(backend))
    }

    fn open_chosen_or_first(&self) -> Result<Device> {
        if let Some(index) = self.options.device {
            return self.open(self.place_of(index)?, None);
        }
        let mut causes = Vec::new();
        let mut attempts = (0..self.all.len()).map(|place| self.open(place, None));
        let first = attempts.find_map(|attempt| attempt.inspect_err(|error| causes.push(error.to_string())).ok());
        first.ok_or_else(|| Error::Unavailable(causes.join("; ")))
    }

    fn surface_for(&self, window: &Arc<dyn Window>, adapter: &wgpu::Adapter) -> Result<Surface> {
        let window = window.clone();
        let source = SurfaceSource::new(&self.instance, move || window.clone().into());
        let sample = source.create()?;
        if !adapter.is_surface_supported(&sample) {
            let name = adapter.get_info().name;
            return Err(Error::Unavailable(format!(
                "{name} cannot draw into this window; choose another, or {REMEDY}"
            )));
        }
        Surface::new(source, &sample, adapter, self.options)
    }
}

fn no_device(index: usize) -> Error {
    Error::Unavailable(format!("there is no wgpu device {index}"))
}

fn describe_instance(options: DeviceOptions) -> wgpu::InstanceDescriptor {
    let mut desc = wgpu::InstanceDescriptor::new_without_display_handle();
    // Vulkan on Apple's systems only wraps Metal, and would list each GPU a second time.
    let backends = if cfg!(target_vendor = "apple") { wgpu::Backends::METAL } else { wgpu::Backends::PRIMARY };
    desc.backends = backends.with_env();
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
