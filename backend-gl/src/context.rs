//! Contexts, through glutin: EGL on Linux, WGL on Windows and CGL on macOS.

use std::ffi::{CStr, c_void};
use std::num::NonZeroU32;
use std::sync::Arc;

use chiaro_core::gpu::{DeviceOptions, Window};
use chiaro_core::{Error, Result, Size};
use glutin::config::{Api, Config, ConfigSurfaceTypes, ConfigTemplateBuilder, GetGlConfig};
use glutin::context::{ContextApi, ContextAttributesBuilder, GlProfile, PossiblyCurrentContext, Robustness, Version};
use glutin::display::{Display, GetGlDisplay};
use glutin::prelude::*;
use glutin::surface::{Surface, SurfaceAttributesBuilder, SwapInterval, WindowSurface};
use raw_window_handle::RawWindowHandle;

const REMEDY: &str = if cfg!(target_os = "linux") {
    "install an OpenGL driver (on Debian and Ubuntu: libegl1 libegl-mesa0 libgl1-mesa-dri)"
} else {
    "update the graphics driver, or use the wgpu backend"
};

fn unavailable(step: &str, cause: impl std::fmt::Display) -> Error {
    Error::Unavailable(format!("{step} ({cause}); {REMEDY}"))
}

pub struct Context {
    context: PossiblyCurrentContext,
    surface: Option<Surface<WindowSurface>>,
    window: Option<Target>,
}

struct Target {
    /// Held so that it outlives its surface.
    _window: Arc<dyn Window>,
    handle: RawWindowHandle,
    vsync: bool,
}

/// One display for each device, GPUs first. There is at least one.
#[cfg(not(target_vendor = "apple"))]
pub fn headless_displays() -> Result<Vec<Display>> {
    use glutin::api::egl;
    let found = egl::device::Device::query_devices().map_err(|error| unavailable("EGL lists no devices", error))?;
    let mut devices: Vec<_> = found.collect();
    devices.sort_by_key(|device| device.extensions().contains("EGL_MESA_device_software"));
    let (mut displays, mut cause) = (Vec::new(), "there are none".to_owned());
    for device in &devices {
        // SAFETY: no native display handle is passed.
        match unsafe { egl::display::Display::with_device(device, None) } {
            Ok(display) => displays.push(Display::Egl(display)),
            Err(error) => cause = error.to_string(),
        }
    }
    if displays.is_empty() { Err(unavailable("no EGL device opens", cause)) } else { Ok(displays) }
}

#[cfg(target_vendor = "apple")]
pub fn headless_displays() -> Result<Vec<Display>> {
    let handle = raw_window_handle::AppKitDisplayHandle::new().into();
    // SAFETY: an AppKit display handle holds no pointer.
    let display = unsafe { Display::new(handle, glutin::display::DisplayApiPreference::Cgl) };
    Ok(vec![display.map_err(|error| unavailable("CGL does not start", error))?])
}

impl Context {
    pub fn headless(display: &Display, options: DeviceOptions) -> Result<Self> {
        let template = ConfigTemplateBuilder::new().with_surface_type(ConfigSurfaceTypes::empty());
        let context = create(&choose_config(display, template)?, None, options)?;
        let context = Self { context, surface: None, window: None };
        context.make_current().map_err(|error| unavailable("a context needs a surface", error))?;
        Ok(context)
    }

    #[cfg(feature = "window")]
    pub fn windowed(window: Arc<dyn Window>, options: DeviceOptions) -> Result<Self> {
        use glutin::display::DisplayApiPreference;

        let no_handle = |error| Error::Unavailable(format!("the window has no handle: {error}"));
        let display = window.display_handle().map_err(no_handle)?.as_raw();
        let handle = window.window_handle().map_err(no_handle)?.as_raw();
        #[cfg(windows)]
        let api = DisplayApiPreference::WglThenEgl(Some(handle));
        #[cfg(target_vendor = "apple")]
        let api = DisplayApiPreference::Cgl;
        #[cfg(not(any(windows, target_vendor = "apple")))]
        let api = DisplayApiPreference::Egl;
        // SAFETY: both handles stay valid while `window` lives, and it is dropped after all that is made from them.
        let display =
            unsafe { Display::new(display, api) }.map_err(|error| unavailable("the display does not open", error))?;
        let config = choose_config(&display, ConfigTemplateBuilder::new().compatible_with_native_window(handle))?;
        let context = create(&config, Some(handle), options)?;
        let mut context =
            Self { context, surface: None, window: Some(Target { _window: window, handle, vsync: options.vsync }) };
        // The real size comes with the first frame.
        context.create_surface(NonZeroU32::MIN, NonZeroU32::MIN)?;
        Ok(context)
    }

    /// Gives the window a new surface, and makes that current.
    fn create_surface(&mut self, width: NonZeroU32, height: NonZeroU32) -> Result<()> {
        let Some(Target { handle, vsync, .. }) = self.window else { return Ok(()) };
        let failed = |error| unavailable("the window gives no surface", error);
        // A window takes one surface at a time, and one that is current lives on.
        if self.surface.take().is_some() {
            self.context.make_not_current_in_place().map_err(failed)?;
        }
        let attributes = SurfaceAttributesBuilder::<WindowSurface>::new().build(handle, width, height);
        // SAFETY: the handle stays valid while the window lives, and that is dropped after the surface.
        let surface = unsafe { self.context.display().create_window_surface(&self.context.config(), &attributes) };
        let surface = self.surface.insert(surface.map_err(failed)?);
        self.context.make_current(surface).map_err(failed)?;
        let interval = if vsync { SwapInterval::Wait(NonZeroU32::MIN) } else { SwapInterval::DontWait };
        if let Err(error) = surface.set_swap_interval(&self.context, interval) {
            log::info!("the driver keeps its own vsync setting: {error}");
        }
        Ok(())
    }

    pub fn address_of(&self, function: &CStr) -> *const c_void {
        self.context.display().get_proc_address(function)
    }

    pub fn make_current(&self) -> Result<()> {
        if self.context.is_current() {
            return Ok(());
        }
        let made = match (&self.surface, &self.context) {
            (Some(surface), context) => context.make_current(surface),
            #[cfg(not(target_vendor = "apple"))]
            (None, PossiblyCurrentContext::Egl(context)) => context.make_current_surfaceless(),
            #[cfg(all(windows, feature = "window"))]
            (None, PossiblyCurrentContext::Wgl(context)) => context.make_current_surfaceless(),
            #[cfg(target_vendor = "apple")]
            (None, PossiblyCurrentContext::Cgl(context)) => context.make_current_surfaceless(),
            #[allow(unreachable_patterns, reason = "another crate can turn on more of glutin's APIs")]
            (None, _) => Err(glutin::error::ErrorKind::NotSupported("this API needs a window").into()),
        };
        made.map_err(|error| Error::DeviceLost(error.to_string()))
    }

    pub fn has_window(&self) -> bool {
        self.surface.is_some()
    }

    pub fn resize(&mut self, size: Size) -> Result<()> {
        let (Some(surface), Some(width), Some(height)) =
            (&self.surface, NonZeroU32::new(size.width), NonZeroU32::new(size.height))
        else {
            return Ok(());
        };
        // On Wayland, Mesa sizes a surface's first picture when it becomes current, and resizing affects only the next.
        let on_wayland = matches!(self.window, Some(Target { handle: RawWindowHandle::Wayland(_), .. }));
        if on_wayland && (surface.width(), surface.height()) == (Some(1), Some(1)) {
            return self.create_surface(width, height).map_err(|error| Error::DeviceLost(error.to_string()));
        }
        surface.resize(&self.context, width, height);
        Ok(())
    }

    pub fn swap(&self) -> Result<()> {
        let swapped = self.surface.as_ref().map_or(Ok(()), |surface| surface.swap_buffers(&self.context));
        swapped.map_err(|error| Error::DeviceLost(error.to_string()))
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // A context that is still current is not freed. If releasing it fails, there is nothing more to try.
        if self.context.is_current() {
            let _ = self.context.make_not_current_in_place();
        }
    }
}

/// The plainest 8-bit configuration: Chiaro draws into its own attachments and only copies to the window.
fn choose_config(display: &Display, template: ConfigTemplateBuilder) -> Result<Config> {
    let template = template.with_api(Api::OPENGL).with_alpha_size(0).with_depth_size(0).with_stencil_size(0).build();
    // SAFETY: a window handle in the template is valid, as its window is alive.
    let configs =
        unsafe { display.find_configs(template) }.map_err(|error| unavailable("no pixel format fits", error))?;
    let bytes = Some(glutin::config::ColorBufferType::Rgb { r_size: 8, g_size: 8, b_size: 8 });
    configs
        .min_by_key(|it| (it.color_buffer_type() != bytes, it.num_samples(), it.alpha_size(), it.depth_size()))
        .ok_or_else(|| unavailable("no pixel format fits", "the driver lists none for desktop OpenGL"))
}

fn create(config: &Config, window: Option<RawWindowHandle>, options: DeviceOptions) -> Result<PossiblyCurrentContext> {
    let attempt = |robustness| {
        let attributes = ContextAttributesBuilder::new()
            .with_context_api(ContextApi::OpenGl(Some(Version::new(3, 3))))
            .with_profile(GlProfile::Core)
            .with_debug(options.debug)
            .with_robustness(robustness)
            .build(window);
        // SAFETY: the window handle, if any, is valid, as its window is alive.
        unsafe { config.display().create_context(config, &attributes) }
    };
    // Only a robust context is told when the GPU is reset.
    let context = attempt(Robustness::RobustLoseContextOnReset).or_else(|_| attempt(Robustness::NotRobust));
    Ok(context.map_err(|error| unavailable("there is no OpenGL 3.3 core context", error))?.treat_as_possibly_current())
}
