//! Chooses and starts a backend.

#[cfg(feature = "gl")]
mod gl;
mod starter;
#[cfg(feature = "wgpu")]
mod wgpu;

use std::path::PathBuf;
use std::sync::Arc;

use chiaro_core::gpu::{BackendKind, DeviceInfo, DeviceOptions, Window};

use self::starter::{Request, Starter, not_built};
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
    pipeline_cache: Option<PathBuf>,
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

    /// Keeps the driver's compiled pipelines in this folder between runs, which can shorten a program's start. They are
    /// read when the renderer starts and written when it is dropped. Without a folder, Chiaro writes nothing.
    ///
    /// Only wgpu on Vulkan has such a cache, and elsewhere this does nothing. A file that is damaged or from another
    /// driver is replaced. The driver runs the code in it, so use a folder that only the user can write to.
    pub fn pipeline_cache(self, folder: impl Into<PathBuf>) -> Self {
        Self { pipeline_cache: Some(folder.into()), ..self }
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
        let request = Request { window, options: self.options, pipeline_cache: self.pipeline_cache };
        let starters = match chosen {
            Some(backend) => vec![(backend, starter(backend, &request))],
            None => in_order_of_preference(&request),
        };
        let mut attempts = Vec::new();
        for (backend, starter) in starters {
            match starter.and_then(|starter| starter.open(self.device.as_ref())) {
                Ok(device) => return Ok(Renderer::from_device(device)),
                Err(cause) => attempts.push((backend, cause)),
            }
        }
        Err(Error::NoBackend(attempts))
    }
}

/// What starts a backend, or why nothing can.
type Prospect = Result<Box<dyn Starter>, CoreError>;

/// wgpu comes first, unless only OpenGL has a GPU or is built.
fn in_order_of_preference(request: &Request) -> Vec<(BackendKind, Prospect)> {
    let has_gpu = |prospect: &mut Prospect| prospect.as_mut().is_ok_and(|starter| starter.has_gpu());
    let mut wgpu = starter(BackendKind::Wgpu, request);
    let mut gl = starter(BackendKind::Gl, request);
    let gl_first = cfg!(feature = "gl") && (!cfg!(feature = "wgpu") || !has_gpu(&mut wgpu) && has_gpu(&mut gl));
    let mut both = vec![(BackendKind::Wgpu, wgpu), (BackendKind::Gl, gl)];
    if gl_first {
        both.reverse();
    }
    both
}

fn starter(backend: BackendKind, request: &Request) -> Prospect {
    match (backend, request) {
        #[cfg(feature = "gl")]
        (BackendKind::Gl, request) => Ok(Box::new(gl::GlStarter::new(request))),
        #[cfg(feature = "wgpu")]
        (BackendKind::Wgpu, request) => Ok(Box::new(wgpu::WgpuStarter::new(request)?)),
        _ => Err(not_built(backend)),
    }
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
