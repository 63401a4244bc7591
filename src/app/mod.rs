//! A window, a loop and input, in a few lines.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod capture;
#[cfg(not(target_family = "wasm"))]
mod desktop;
mod frame;
#[cfg(feature = "egui")]
mod panels;
#[cfg(not(target_family = "wasm"))]
mod recovery;
mod run;
mod window;

#[cfg(target_family = "wasm")]
use browser as platform;
#[cfg(not(target_family = "wasm"))]
use desktop as platform;
pub use frame::Frame;
pub use run::Waker;

use crate::postfx::{Effect, ToneMapping};
use crate::{BackendKind, DeviceChoice, RendererBuilder, Result, Samples, Settings, Size};

/// When an [`App`] draws.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Redraw {
    /// At every refresh of the display.
    #[default]
    Always,
    /// After input, when the window needs it, when [asked](Frame::request_redraw) or [woken](Waker), and for as long as
    /// frames keep changing the scenes that they draw. Otherwise the program is idle.
    OnDemand,
}

/// Opens a window, or takes a canvas in a browser, and calls a closure for each frame.
///
/// ```no_run
/// use chiaro::prelude::*;
///
/// let mut scene = Scene::new();
/// let cube = scene.add(Mesh::new(Cuboid::cube(1.0), Unlit::new(Color::RED)));
/// let camera = scene.add(Camera::default().at(vec3(0.0, 0.0, 4.0)));
/// App::new("Cube").start(move |frame| {
///     scene[cube].rotate_y(Angle::radians(frame.delta_seconds()));
///     frame.render(&scene, camera)
/// })?;
/// # Ok::<(), chiaro::Error>(())
/// ```
///
/// # Without a display
///
/// With `CHIARO_CAPTURE=out.png` no window opens. The program draws `CHIARO_CAPTURE_FRAMES` frames (30), 1/60 s apart,
/// at `CHIARO_CAPTURE_SIZE` (as `640x480`; the window's size) and the scale factor `CHIARO_CAPTURE_SCALE` (1). It saves
/// the last and returns. The same run gives the same bytes.
#[derive(Clone, Debug)]
pub struct App {
    title: String,
    size: Size,
    fullscreen: bool,
    redraw: Redraw,
    renderer: RendererBuilder,
    settings: Settings,
    #[cfg(target_family = "wasm")]
    canvas: Option<web_sys::HtmlCanvasElement>,
}

impl App {
    /// An app with a window of 960 by 600, vsync and 4× anti-aliasing.
    pub fn new(title: impl Into<String>) -> Self {
        let (fullscreen, redraw, renderer, settings) = Default::default();
        Self {
            title: title.into(),
            size: Size::new(960, 600),
            fullscreen,
            redraw,
            renderer,
            settings,
            #[cfg(target_family = "wasm")]
            canvas: None,
        }
    }

    /// The window's first size, in pixels at a scale factor of 1.
    pub fn size(self, size: impl Into<Size>) -> Self {
        Self { size: size.into(), ..self }
    }

    /// Whether the window starts by filling the screen.
    pub fn fullscreen(self, fullscreen: bool) -> Self {
        Self { fullscreen, ..self }
    }

    /// When it draws.
    pub fn redraw(self, redraw: Redraw) -> Self {
        Self { redraw, ..self }
    }

    /// Whether each frame waits for the display's next refresh.
    pub fn vsync(self, vsync: bool) -> Self {
        Self { renderer: self.renderer.vsync(vsync), ..self }
    }

    /// Uses this backend, whatever `CHIARO_BACKEND` says.
    pub fn backend(self, backend: impl Into<Option<BackendKind>>) -> Self {
        Self { renderer: self.renderer.backend(backend), ..self }
    }

    /// Uses this [device](RendererBuilder::device), whatever `CHIARO_DEVICE` says.
    pub fn device(self, device: impl Into<DeviceChoice>) -> Self {
        Self { renderer: self.renderer.device(device), ..self }
    }

    /// The anti-aliasing of edges.
    pub fn samples(mut self, samples: Samples) -> Self {
        self.settings.samples = samples;
        self
    }

    /// How light is fitted to the display.
    pub fn tone_mapping(mut self, tone_mapping: ToneMapping) -> Self {
        self.settings.tone_mapping = tone_mapping;
        self
    }

    /// Adds an effect at the end of the chain. Keep a clone to change its parameters later.
    pub fn effect(mut self, effect: Effect) -> Self {
        self.settings.effects.push(effect);
        self
    }

    /// All choices of backend and device at once.
    pub fn renderer(self, renderer: RendererBuilder) -> Self {
        Self { renderer, ..self }
    }

    /// All of the renderer's first settings.
    pub fn settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Draws into this canvas, at the size that the page gives it. Otherwise the app takes the canvas with the id
    /// `chiaro`, or else adds one to the end of the page.
    #[cfg(target_family = "wasm")]
    pub fn canvas(self, canvas: web_sys::HtmlCanvasElement) -> Self {
        Self { canvas: Some(canvas), ..self }
    }

    /// Calls `draw` for each frame, until the window is closed, [`Frame::exit`] is called or `draw` fails. Call it on
    /// the main thread, and once. It works on every platform.
    ///
    /// On the desktop it returns when the app ends. In a browser it returns at once, frames are drawn after that, and
    /// an error is shown in the page.
    ///
    /// If the device is lost, `draw` goes on with a new renderer that has the same settings.
    ///
    /// Unless the program has set a logger, warnings go to standard error or the browser's console.
    pub fn start(self, draw: impl FnMut(&mut Frame<'_>) -> Result<()> + 'static) -> Result<()> {
        #[cfg(not(target_family = "wasm"))]
        return self.run(draw);
        #[cfg(target_family = "wasm")]
        {
            crate::log_to_stderr();
            window::spawn(self, Box::new(draw)).inspect_err(|error| crate::web::show_error(error))
        }
    }

    /// The same as [`start`](Self::start) for a closure that borrows. A browser does not have it, since it must block.
    #[cfg(not(target_family = "wasm"))]
    pub fn run(self, mut draw: impl FnMut(&mut Frame<'_>) -> Result<()>) -> Result<()> {
        crate::log_to_stderr();
        match capture::Capture::from_environment()? {
            Some(capture) => capture.run(&self, &mut draw),
            None => window::run(self, Box::new(draw)),
        }
    }
}

type Draw<'a> = dyn FnMut(&mut Frame<'_>) -> Result<()> + 'a;
