//! Chooses and starts a backend.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod native;

use std::path::PathBuf;

use chiaro_core::gpu::{BackendKind, Device, DeviceInfo, DeviceOptions};

#[cfg(target_family = "wasm")]
use self::browser as platform;
#[cfg(not(target_family = "wasm"))]
use self::native as platform;
use crate::error::variable;
use crate::{CoreError, DeviceChoice, Renderer, Result};

/// Makes a [`Renderer`] with choices that [`Renderer::headless`] leaves at their defaults.
///
/// The backend is the one given here, else that of `CHIARO_BACKEND=gl|wgpu`, else wgpu with a fall back to OpenGL. In
/// the last case a GPU on either comes before a software rasteriser. A device that starts but cannot draw gives way to
/// the next.
#[derive(Clone, Debug, Default)]
pub struct RendererBuilder {
    backend: Option<BackendKind>,
    device: Option<DeviceChoice>,
    options: DeviceOptions,
    #[cfg_attr(any(target_family = "wasm", not(feature = "wgpu")), expect(dead_code, reason = "only Vulkan has one"))]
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

    /// A renderer that needs no window and no display server. In a browser it is always one on WebGL 2.
    pub fn headless(self) -> Result<Renderer> {
        #[cfg(not(target_family = "wasm"))]
        return native::start(&self.with_variables()?, None);
        #[cfg(target_family = "wasm")]
        return browser::start_at_once(&self.with_variables()?);
    }

    /// The same in a form that can also use a browser's WebGPU.
    pub async fn headless_async(self) -> Result<Renderer> {
        #[cfg(not(target_family = "wasm"))]
        return self.headless();
        #[cfg(target_family = "wasm")]
        return browser::start(&self.with_variables()?, None, std::task::Waker::noop()).await;
    }

    /// A renderer for a window of any toolkit, such as an `Arc<winit::window::Window>`. Each window has its own
    /// renderer, and all can draw the same scenes.
    #[cfg(all(feature = "window", not(target_family = "wasm")))]
    pub fn windowed(self, window: std::sync::Arc<impl chiaro_core::gpu::Window>) -> Result<Renderer> {
        native::start(&self.with_variables()?, Some(&(window as _)))
    }

    /// A renderer for a page's canvas, on WebGPU with a fall back to WebGL 2. The canvas counts as its window.
    ///
    /// After a [loss](crate::Error::is_device_lost), call this again with the same canvas and the same backend. It
    /// waits for the browser to restore the context.
    #[cfg(target_family = "wasm")]
    pub async fn canvas(self, canvas: &web_sys::HtmlCanvasElement) -> Result<Renderer> {
        self.canvas_with_alarm(canvas, std::task::Waker::noop()).await
    }

    /// The same, and `alarm` is woken when the device is lost between frames.
    #[cfg(target_family = "wasm")]
    pub(crate) async fn canvas_with_alarm(
        self,
        canvas: &web_sys::HtmlCanvasElement,
        alarm: &std::task::Waker,
    ) -> Result<Renderer> {
        crate::web::hold_natural_size(canvas);
        browser::start(&self.with_variables()?, Some(canvas), alarm).await
    }

    /// A trial would use up one of the graphs before a rehearsed loss.
    #[cfg_attr(
        all(target_family = "wasm", not(feature = "wgpu")),
        expect(dead_code, reason = "WebGL has no fall back")
    )]
    fn allows_trial(&self) -> bool {
        self.options.lose_after.is_none()
    }

    /// Fills in from the environment what the program has left open.
    fn with_variables(mut self) -> Result<Self> {
        self.options.debug |=
            variable("CHIARO_DEBUG", "0 or 1", |it| ["0", "1"].iter().position(|&known| known == it))? == Some(1);
        let asked =
            |name: &str| if name.eq_ignore_ascii_case("auto") { Some(None) } else { name.parse().ok().map(Some) };
        if self.backend.is_none() {
            self.backend = variable("CHIARO_BACKEND", "gl, wgpu or auto", asked)?.flatten();
        }
        if self.device.is_none() {
            self.device = variable("CHIARO_DEVICE", "an index or a part of a name", |it| Some(it.into()))?;
        }
        if self.options.lose_after.is_none() {
            self.options.lose_after = variable("CHIARO_LOSE_DEVICE_AFTER", "a whole number", |it| it.parse().ok())?;
        }
        Ok(self)
    }
}

/// The devices on which a backend can render with no display, the preferred one first, or why there are none.
pub fn devices(backend: BackendKind) -> Result<Vec<DeviceInfo>, CoreError> {
    platform::devices(backend)
}

fn not_built(backend: BackendKind) -> CoreError {
    CoreError::Unavailable(format!("it is not in this build; turn on the cargo feature `{backend}`"))
}

#[cfg_attr(all(target_family = "wasm", not(feature = "wgpu")), expect(dead_code, reason = "WebGL has no fall back"))]
fn cannot_draw(device: &Device, cause: &CoreError) -> CoreError {
    CoreError::Unavailable(format!("{} starts but cannot draw ({cause})", device.info().name))
}
