//! Chooses and starts a backend.

use std::sync::Arc;

use chiaro_core::gpu::{BackendKind, Device, DeviceInfo, DeviceKind, DeviceOptions, Window};

use crate::error::variable;
use crate::{CoreError, DeviceChoice, Error, Renderer, Result};

/// Makes a [`Renderer`] with choices that [`Renderer::headless`] leaves at their defaults.
///
/// The backend is the one given here, else that of `CHIARO_BACKEND=gl|wgpu`, else wgpu with a fall back to OpenGL. In
/// the last case a GPU on either comes before a software rasteriser.
#[derive(Clone, Debug, Default)]
pub struct RendererBuilder {
    backend: Option<BackendKind>,
    device: Option<DeviceChoice>,
    options: DeviceOptions,
}

impl RendererBuilder {
    /// Uses this backend and no other.
    pub fn backend(self, backend: impl Into<Option<BackendKind>>) -> Self {
        Self { backend: backend.into(), ..self }
    }

    /// Uses this device and no other, whatever `CHIARO_DEVICE` says: an index into [`devices`], or a part of a name.
    /// Unless a backend is chosen too, it is looked for on each in turn.
    pub fn device(self, device: impl Into<DeviceChoice>) -> Self {
        Self { device: Some(device.into()), ..self }
    }

    /// Destroys the device after this many pass graphs, as `CHIARO_LOSE_DEVICE_AFTER` does, to test how a program
    /// recovers from a loss. A view takes at least one graph.
    pub fn lose_device_after(mut self, graphs: u32) -> Self {
        self.options.lose_after = Some(graphs);
        self
    }

    /// Whether a window's picture waits for the display's next refresh. It does by default.
    pub fn vsync(mut self, vsync: bool) -> Self {
        self.options.vsync = vsync;
        self
    }

    /// Whether the driver checks every call too, as it does with `CHIARO_DEBUG=1`. It is slow.
    pub fn debug(mut self, debug: bool) -> Self {
        self.options.debug = debug;
        self
    }

    /// A renderer that needs no window and no display server.
    pub fn headless(self) -> Result<Renderer> {
        self.start(None)
    }

    /// A renderer for a window of any toolkit, such as an `Arc<winit::window::Window>`. Each window has its own
    /// renderer, and all can draw the same scenes.
    #[cfg(feature = "window")]
    pub fn windowed(self, window: Arc<impl Window>) -> Result<Renderer> {
        self.start(Some(window))
    }

    fn start(mut self, window: Option<Arc<dyn Window>>) -> Result<Renderer> {
        self.options.debug |=
            variable("CHIARO_DEBUG", "0 or 1", |it| ["0", "1"].iter().position(|&known| known == it))? == Some(1);
        let asked =
            |name: &str| if name.eq_ignore_ascii_case("auto") { Some(None) } else { name.parse().ok().map(Some) };
        let chosen = match self.backend {
            Some(backend) => Some(backend),
            None => variable("CHIARO_BACKEND", "gl, wgpu or auto", asked)?.flatten(),
        };
        if self.device.is_none() {
            self.device = variable("CHIARO_DEVICE", "an index or a part of a name", |it| Some(it.into()))?;
        }
        if self.options.lose_after.is_none() {
            self.options.lose_after = variable("CHIARO_LOSE_DEVICE_AFTER", "a whole number", |it| it.parse().ok())?;
        }
        let mut attempts = Vec::new();
        for backend in chosen.map_or_else(preference, |backend| vec![backend]) {
            match self.attempt(backend, window.clone()) {
                Ok(device) => return Ok(Renderer::from_device(device)),
                Err(cause) => attempts.push((backend, cause)),
            }
        }
        Err(Error::NoBackend(attempts))
    }

    fn attempt(&self, backend: BackendKind, window: Option<Arc<dyn Window>>) -> Result<Device, CoreError> {
        let mut options = self.options;
        let Some(choice) = &self.device else { return open(backend, window, options) };
        let all = devices(backend)?;
        let wanted = &all[*options.device.insert(choice.find(&all)?)].name;
        let device = open(backend, window, options)?;
        if device.info().name == *wanted {
            return Ok(device);
        }
        Err(CoreError::Unavailable(format!(
            "the window system draws this window with {}, not {wanted}; choose there (with Mesa, by DRI_PRIME)",
            device.info().name
        )))
    }
}

fn preference() -> Vec<BackendKind> {
    let has_gpu =
        |backend| devices(backend).is_ok_and(|all| all.iter().any(|device| device.kind == DeviceKind::Hardware));
    let gl_first =
        cfg!(feature = "gl") && (!cfg!(feature = "wgpu") || !has_gpu(BackendKind::Wgpu) && has_gpu(BackendKind::Gl));
    if gl_first { vec![BackendKind::Gl, BackendKind::Wgpu] } else { vec![BackendKind::Wgpu, BackendKind::Gl] }
}

fn not_built(backend: BackendKind) -> CoreError {
    CoreError::Unavailable(format!("it is not in this build; turn on the cargo feature `{backend}`"))
}

/// The devices on which a backend can render with no display, the preferred one first, or why there are none.
pub fn devices(backend: BackendKind) -> Result<Vec<DeviceInfo>, CoreError> {
    match backend {
        #[cfg(feature = "gl")]
        BackendKind::Gl => chiaro_backend_gl::devices(),
        #[cfg(feature = "wgpu")]
        BackendKind::Wgpu => chiaro_backend_wgpu::devices(),
        _ => Err(not_built(backend)),
    }
}

fn open(backend: BackendKind, window: Option<Arc<dyn Window>>, options: DeviceOptions) -> Result<Device, CoreError> {
    match (backend, window, options) {
        #[cfg(feature = "gl")]
        (BackendKind::Gl, None, options) => chiaro_backend_gl::headless(options),
        #[cfg(all(feature = "gl", feature = "window"))]
        (BackendKind::Gl, Some(window), options) => chiaro_backend_gl::windowed(window, options),
        #[cfg(feature = "wgpu")]
        (BackendKind::Wgpu, None, options) => chiaro_backend_wgpu::headless(options),
        #[cfg(feature = "wgpu")]
        (BackendKind::Wgpu, Some(window), options) => chiaro_backend_wgpu::windowed(window, options),
        _ => Err(not_built(backend)),
    }
}
