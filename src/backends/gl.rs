//! Starts OpenGL.

use std::sync::Arc;

use chiaro_core::gpu::{Device, DeviceKind, DeviceOptions, Window};

use super::starter::{Request, Starter};
use crate::{CoreError, DeviceChoice};

pub(super) struct GlStarter {
    window: Option<Arc<dyn Window>>,
    options: DeviceOptions,
    /// The headless devices, once they were needed. Only an open context says what a device is, so these are open.
    listed: Option<Result<Vec<Device>, CoreError>>,
}

impl GlStarter {
    pub fn new(request: &Request) -> Self {
        Self { window: request.window.clone(), options: request.options, listed: None }
    }

    /// Takes the chosen device, or else the first, from the list, and closes the others.
    fn take_headless(&mut self, choice: Option<&DeviceChoice>) -> Result<Device, CoreError> {
        let listed = self.listed.take();
        let Some(choice) = choice else {
            return match listed {
                Some(devices) => Ok(devices?.swap_remove(0)),
                None => chiaro_backend_gl::headless(self.options),
            };
        };
        let mut devices = listed.unwrap_or_else(|| chiaro_backend_gl::open_all(self.options))?;
        let infos: Vec<_> = devices.iter().map(|device| device.info().clone()).collect();
        Ok(devices.swap_remove(choice.find(&infos)?))
    }

    /// The window system chooses the device, so a choice can only be checked.
    #[cfg(feature = "window")]
    fn open_window(mut self, window: Arc<dyn Window>, choice: Option<&DeviceChoice>) -> Result<Device, CoreError> {
        let mut wanted = None;
        if choice.is_some() {
            wanted = Some(self.take_headless(choice)?.info().name.clone());
        }
        self.listed = None;
        let device = chiaro_backend_gl::windowed(window, self.options)?;
        match wanted {
            Some(wanted) if device.info().name != wanted => Err(CoreError::Unavailable(format!(
                "the window system draws this window with {}, not {wanted}; choose there (with Mesa, by DRI_PRIME)",
                device.info().name
            ))),
            _ => Ok(device),
        }
    }
}

impl Starter for GlStarter {
    fn has_gpu(&mut self) -> bool {
        let listed = self.listed.get_or_insert_with(|| chiaro_backend_gl::open_all(self.options));
        listed.iter().flatten().any(|device| device.info().kind == DeviceKind::Hardware)
    }

    fn open(mut self: Box<Self>, choice: Option<&DeviceChoice>) -> Result<Device, CoreError> {
        match self.window.take() {
            #[cfg(feature = "window")]
            Some(window) => self.open_window(window, choice),
            _ => self.take_headless(choice),
        }
    }
}
