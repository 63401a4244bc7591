//! A host's own OpenGL context. This one has no window; GLFW, SDL or Qt would serve as well.

use glutin::config::{Api, ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::{ContextApi, ContextAttributesBuilder, Version};
use glutin::prelude::*;

#[cfg(target_vendor = "apple")]
pub use glutin::api::cgl::{context::PossiblyCurrentContext as Context, display::Display};
#[cfg(not(target_vendor = "apple"))]
pub use glutin::api::egl::{context::PossiblyCurrentContext as Context, device::Device, display::Display};

/// Makes a context, and makes it current.
pub fn create() -> Result<(Display, Context), Box<dyn std::error::Error>> {
    let template = ConfigTemplateBuilder::new().with_api(Api::OPENGL).with_surface_type(ConfigSurfaceTypes::empty());
    let attributes = ContextAttributesBuilder::new().with_context_api(ContextApi::OpenGl(Some(Version::new(3, 3))));
    // SAFETY: no handle of a window or of a display server is passed.
    unsafe {
        #[cfg(target_vendor = "apple")]
        let display = Display::new(chiaro::raw_window_handle::AppKitDisplayHandle::new().into())?;
        #[cfg(not(target_vendor = "apple"))]
        let display =
            Device::query_devices()?.find_map(|it| Display::with_device(&it, None).ok()).ok_or("no EGL device")?;
        let config = display.find_configs(template.build())?.next().ok_or("no pixel format")?;
        let context = display.create_context(&config, &attributes.build(None))?.make_current_surfaceless()?;
        Ok((display, context))
    }
}
