//! Starts OpenGL.

use std::sync::Arc;

use chiaro_core::gpu::{Device, DeviceKind, DeviceOptions, Window};

use super::starter::{Candidate, Starter};
use crate::{CoreError, DeviceChoice, RendererBuilder};

pub(super) struct GlStarter {
    window: Option<Arc<dyn Window>>,
    options: DeviceOptions,
    /// The headless devices, once they were needed. Only an open context says what a device is, so these are open.
    listed: Option<Result<Vec<Device>, CoreError>>,
}

impl GlStarter {
    pub fn new(request: &RendererBuilder, window: Option<Arc<dyn Window>>) -> Self {
        Self { window, options: request.options, listed: None }
    }

    /// Takes the chosen device from the list, and closes the others.
    fn take_headless(&mut self, choice: &DeviceChoice) -> Result<Device, CoreError> {
        let mut devices = self.listed.take().unwrap_or_else(|| chiaro_backend_gl::open_all(self.options))?;
        let infos: Vec<_> = devices.iter().map(|device| device.info().clone()).collect();
        Ok(devices.swap_remove(choice.find(&infos)?))
    }

    /// The window system chooses the device, so a choice can only be checked.
    #[cfg(feature = "window")]
    fn open_window(mut self, window: Arc<dyn Window>, choice: Option<&DeviceChoice>) -> Result<Device, CoreError> {
        let mut wanted = None;
        if let Some(choice) = choice {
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

    fn candidates(mut self: Box<Self>, choice: Option<&DeviceChoice>) -> Result<Vec<Candidate>, CoreError> {
        let devices = match (self.window.take(), choice) {
            #[cfg(feature = "window")]
            (Some(window), _) => vec![self.open_window(window, choice)?],
            (_, Some(choice)) => vec![self.take_headless(choice)?],
            (_, None) => match self.listed {
                Some(listed) => listed?,
                None => return chiaro_backend_gl::candidates(self.options),
            },
        };
        Ok(devices.into_iter().map(|device| Box::new(|| Ok(device)) as Candidate).collect())
    }
}
