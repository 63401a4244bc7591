//! The contexts that need no window of the program's.

use chiaro_core::Result;
use chiaro_core::gpu::DeviceOptions;

use super::Context;
#[cfg(not(target_os = "macos"))]
use super::native::NativeContext;

/// Makes a context on one device.
pub type Opener = Box<dyn FnOnce(DeviceOptions) -> Result<Box<dyn Context>>>;

/// Each lists the devices of one window system interface, GPUs first. They reach the same devices, so a later one
/// serves only where the earlier ones give no context.
pub const INTERFACES: &[fn() -> Result<Vec<Opener>>] = &[
    #[cfg(target_os = "macos")]
    cgl,
    #[cfg(windows)]
    wgl,
    #[cfg(not(target_os = "macos"))]
    egl,
    #[cfg(all(target_os = "linux", feature = "window"))]
    glx,
];

fn opener<C: Context + 'static>(open: impl FnOnce(DeviceOptions) -> Result<C> + 'static) -> Opener {
    Box::new(|options| Ok(Box::new(open(options)?)))
}

#[cfg(not(target_os = "macos"))]
fn egl() -> Result<Vec<Opener>> {
    use glutin::api::egl;
    use glutin::display::Display;

    use super::unavailable;

    let found = egl::device::Device::query_devices().map_err(|error| unavailable("EGL lists no devices", error))?;
    let mut devices: Vec<_> = found.collect();
    devices.sort_by_key(|device| device.extensions().contains("EGL_MESA_device_software"));
    let mut openers = Vec::new();
    let mut cause = "there are none".to_owned();
    for device in &devices {
        // SAFETY: no native display handle is passed.
        match unsafe { egl::display::Display::with_device(device, None) } {
            Ok(display) => openers.push(opener(|options| NativeContext::surfaceless(&Display::Egl(display), options))),
            Err(error) => cause = error.to_string(),
        }
    }
    if openers.is_empty() { Err(unavailable("no EGL device opens", cause)) } else { Ok(openers) }
}

/// The device of the X server, if there is one.
#[cfg(all(target_os = "linux", feature = "window"))]
fn glx() -> Result<Vec<Opener>> {
    let Some(server) = super::glx::own_connection() else { return Ok(Vec::new()) };
    // SAFETY: that connection is never closed.
    let display = unsafe { super::glx::open_display(server) }?;
    Ok(vec![opener(move |options| NativeContext::surfaceless(&display, options))])
}

/// WGL has one device, which the system chooses for the program, and gives a context only to a window.
#[cfg(windows)]
fn wgl() -> Result<Vec<Opener>> {
    let window = std::sync::Arc::new(super::hidden_window::HiddenWindow::new()?);
    Ok(vec![opener(|options| NativeContext::behind_hidden_window(window, options))])
}

#[cfg(target_os = "macos")]
fn cgl() -> Result<Vec<Opener>> {
    Ok(vec![opener(|_| super::cgl::CglContext::new())])
}
