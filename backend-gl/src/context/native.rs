//! Contexts through glutin.

use std::num::NonZeroU32;
use std::sync::Arc;

use chiaro_core::gpu::{DeviceOptions, Window};
use chiaro_core::{Error, Result, Size};
use glutin::config::{Api, Config, ConfigTemplateBuilder, GetGlConfig};
use glutin::context::{ContextApi, ContextAttributesBuilder, GlProfile, PossiblyCurrentContext, Robustness, Version};
use glutin::display::{Display, GetGlDisplay};
use glutin::prelude::*;
use glutin::surface::{Surface, SurfaceAttributesBuilder, SwapInterval, WindowSurface};
use raw_window_handle::RawWindowHandle;

use super::{Context, unavailable};
use crate::capabilities::Dialect;
use crate::driver::Driver;

pub struct NativeContext {
    context: PossiblyCurrentContext,
    surface: Option<Surface<WindowSurface>>,
    window: Option<Target>,
}

struct Target {
    /// Held so that it outlives its surface.
    _window: Arc<dyn Window>,
    handle: RawWindowHandle,
    vsync: bool,
    is_shown: bool,
}

impl NativeContext {
    #[cfg(not(target_os = "macos"))]
    pub fn surfaceless(display: &Display, options: DeviceOptions) -> Result<Self> {
        let template = ConfigTemplateBuilder::new().with_surface_type(glutin::config::ConfigSurfaceTypes::empty());
        let context = Self { context: create(display, template, None, options)?, surface: None, window: None };
        context.make_current().map_err(|error| unavailable("a context needs a surface", error))?;
        Ok(context)
    }

    /// With a window that only serves to give a context.
    #[cfg(windows)]
    pub fn behind_hidden_window(window: Arc<dyn Window>, options: DeviceOptions) -> Result<Self> {
        let mut context = Self::windowed(window, options)?;
        context.window.iter_mut().for_each(|target| target.is_shown = false);
        Ok(context)
    }

    #[cfg(any(feature = "window", windows))]
    pub fn windowed(window: Arc<dyn Window>, options: DeviceOptions) -> Result<Self> {
        use glutin::display::DisplayApiPreference;

        let no_handle = |error| Error::Unavailable(format!("the window has no handle: {error}"));
        let connection = window.display_handle().map_err(no_handle)?.as_raw();
        let handle = window.window_handle().map_err(no_handle)?.as_raw();
        let open = |display: Display| {
            let template = ConfigTemplateBuilder::new().compatible_with_native_window(handle);
            let target = Target { _window: window.clone(), handle, vsync: options.vsync, is_shown: true };
            let context = create(&display, template, Some(handle), options)?;
            let mut context = Self { context, surface: None, window: Some(target) };
            // The real size comes with the first frame.
            context.create_surface(NonZeroU32::MIN, NonZeroU32::MIN)?;
            Ok(context)
        };
        #[cfg(windows)]
        let api = DisplayApiPreference::WglThenEgl(Some(handle));
        #[cfg(target_os = "macos")]
        let api = DisplayApiPreference::Cgl;
        #[cfg(not(any(windows, target_os = "macos")))]
        let api = DisplayApiPreference::Egl;
        // SAFETY: both handles stay valid while `window` lives, and it is dropped after all that is made from them.
        let display = unsafe { Display::new(connection, api) };
        let opened = display.map_err(|error| unavailable("the display does not open", error)).and_then(open);
        #[cfg(target_os = "linux")]
        if let (Err(with_egl), RawWindowHandle::Xlib(_)) = (&opened, handle) {
            // SAFETY: as above.
            let with_glx = unsafe { super::glx::open_display(connection) }.and_then(open);
            return with_glx.map_err(|with_glx| Error::Unavailable(format!("{with_egl}; {with_glx}")));
        }
        opened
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
}

impl Context for NativeContext {
    unsafe fn load(&self) -> Result<(glow::Context, Driver)> {
        let display = self.context.display();
        // SAFETY: the caller has made the context current.
        unsafe { Driver::load(&mut |name| display.get_proc_address(name)) }
    }

    fn make_current(&self) -> Result<()> {
        if self.context.is_current() {
            return Ok(());
        }
        let made = match (&self.surface, &self.context) {
            (Some(surface), context) => context.make_current(surface),
            #[cfg(not(target_os = "macos"))]
            (None, PossiblyCurrentContext::Egl(context)) => context.make_current_surfaceless(),
            #[cfg(all(target_os = "linux", feature = "window"))]
            (None, PossiblyCurrentContext::Glx(context)) => context.make_current_surfaceless(),
            #[allow(unreachable_patterns, reason = "another crate can turn on more of glutin's APIs")]
            (None, _) => Err(glutin::error::ErrorKind::NotSupported("this API needs a window").into()),
        };
        made.map_err(|error| Error::DeviceLost(error.to_string()))
    }

    fn has_window(&self) -> bool {
        self.window.as_ref().is_some_and(|target| target.is_shown)
    }

    fn resize(&mut self, size: Size) -> Result<()> {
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

    fn swap(&self) -> Result<()> {
        let swapped = self.surface.as_ref().map_or(Ok(()), |surface| surface.swap_buffers(&self.context));
        swapped.map_err(|error| Error::DeviceLost(error.to_string()))
    }
}

impl Drop for NativeContext {
    fn drop(&mut self) {
        // A context that is still current is not freed. If releasing it fails, there is nothing more to try.
        if self.context.is_current() {
            let _ = self.context.make_not_current_in_place();
        }
    }
}

/// A desktop context or, where the driver has none, one of OpenGL ES.
fn create(
    display: &Display,
    template: ConfigTemplateBuilder,
    window: Option<RawWindowHandle>,
    options: DeviceOptions,
) -> Result<PossiblyCurrentContext> {
    let attempt = |dialect| create_in(dialect, &choose_config(display, template.clone(), dialect)?, window, options);
    attempt(Dialect::Desktop).or_else(|error| attempt(Dialect::Embedded).map_err(|_| error))
}

/// The plainest 8-bit configuration: Chiaro draws into its own attachments and only copies to the window.
fn choose_config(display: &Display, template: ConfigTemplateBuilder, dialect: Dialect) -> Result<Config> {
    let api = if dialect == Dialect::Desktop { Api::OPENGL } else { Api::GLES3 };
    let template = template.with_api(api).with_alpha_size(0).with_depth_size(0).with_stencil_size(0).build();
    // SAFETY: a window handle in the template is valid, as its window is alive.
    let configs =
        unsafe { display.find_configs(template) }.map_err(|error| unavailable("no pixel format fits", error))?;
    let bytes = Some(glutin::config::ColorBufferType::Rgb { r_size: 8, g_size: 8, b_size: 8 });
    configs
        .min_by_key(|it| (it.color_buffer_type() != bytes, it.num_samples(), it.alpha_size(), it.depth_size()))
        .ok_or_else(|| unavailable("no pixel format fits", "the driver lists none for OpenGL or OpenGL ES 3"))
}

fn create_in(
    dialect: Dialect,
    config: &Config,
    window: Option<RawWindowHandle>,
    options: DeviceOptions,
) -> Result<PossiblyCurrentContext> {
    let attempt = |robustness| {
        let attributes = ContextAttributesBuilder::new().with_debug(options.debug).with_robustness(robustness);
        let attributes = match dialect {
            Dialect::Desktop => {
                attributes.with_context_api(ContextApi::OpenGl(Some(Version::new(3, 3)))).with_profile(GlProfile::Core)
            }
            Dialect::Embedded => attributes.with_context_api(ContextApi::Gles(Some(Version::new(3, 0)))),
        };
        // SAFETY: the window handle, if any, is valid, as its window is alive.
        unsafe { config.display().create_context(config, &attributes.build(window)) }
    };
    // Only a robust context is told when the GPU is reset.
    let context = attempt(Robustness::RobustLoseContextOnReset).or_else(|_| attempt(Robustness::NotRobust));
    let context =
        context.map_err(|error| unavailable("there is no OpenGL 3.3 core or OpenGL ES 3.0 context", error))?;
    Ok(context.treat_as_possibly_current())
}
