//! Opens devices on contexts of Chiaro's own.

use chiaro_core::gpu::{Device, DeviceInfo, DeviceOptions};
use chiaro_core::{Error, Result};

use crate::backend::GlBackend;
use crate::context::Context;

/// Opens one device when it is called.
pub type Candidate = Box<dyn FnOnce() -> Result<Device>>;

/// Opens a device that needs no window and no display server, preferring a GPU to a software rasteriser.
pub fn headless(options: DeviceOptions) -> Result<Device> {
    let index = options.device.unwrap_or(0);
    open_in_turn(options)?.nth(index).ok_or_else(|| Error::Unavailable(format!("there is no OpenGL device {index}")))
}

/// Every device that [`headless`] could open, the preferred one first.
pub fn devices() -> Result<Vec<DeviceInfo>> {
    Ok(open_in_turn(DeviceOptions::default())?.map(|device| device.info().clone()).collect())
}

/// Opens every device that [`devices`] lists, in the same order, for a caller that keeps one. There is at least one.
pub fn open_all(options: DeviceOptions) -> Result<Vec<Device>> {
    Ok(open_in_turn(options)?.collect())
}

fn open_in_turn(options: DeviceOptions) -> Result<impl Iterator<Item = Device>> {
    Ok(candidates(options)?.into_iter().filter_map(|open| open().ok()))
}

fn device_on(context: Box<dyn Context>, options: DeviceOptions) -> Result<Device> {
    Ok(Device::new(GlBackend::owning(context, options)?))
}

/// The first headless device that opens and then those that were not tried, or why none opens.
#[cfg(not(target_family = "wasm"))]
pub fn candidates(options: DeviceOptions) -> Result<Vec<Candidate>> {
    let mut causes = Vec::new();
    for list in crate::context::headless::INTERFACES {
        let openers = list().inspect_err(|error| causes.push(error.to_string())).unwrap_or_default();
        let mut untried =
            openers.into_iter().map(|open| Box::new(move || device_on(open(options)?, options)) as Candidate);
        let first = untried.find_map(|open| open().inspect_err(|error| causes.push(error.to_string())).ok());
        if let Some(first) = first {
            return Ok(std::iter::once(Box::new(|| Ok(first)) as Candidate).chain(untried).collect());
        }
    }
    Err(Error::Unavailable(causes.join("; ")))
}

/// The one device that a browser has.
#[cfg(target_family = "wasm")]
pub fn candidates(options: DeviceOptions) -> Result<Vec<Candidate>> {
    let device = device_on(Box::new(crate::context::canvas::CanvasContext::headless()?), options)?;
    Ok(vec![Box::new(|| Ok(device))])
}

/// Opens a device that draws into a window. The window system chooses which, whatever the options say.
#[cfg(all(feature = "window", not(target_family = "wasm")))]
pub fn windowed(window: std::sync::Arc<dyn chiaro_core::gpu::Window>, options: DeviceOptions) -> Result<Device> {
    device_on(Box::new(crate::context::native::NativeContext::windowed(window, options)?), options)
}

/// Opens a device that draws into a canvas. `alarm` is woken when its context is lost.
#[cfg(target_family = "wasm")]
pub async fn on_canvas(
    canvas: web_sys::HtmlCanvasElement,
    options: DeviceOptions,
    alarm: std::task::Waker,
) -> Result<Device> {
    device_on(Box::new(crate::context::canvas::CanvasContext::on(canvas, alarm).await?), options)
}
