//! What an app does in a page, where `desktop.rs` serves a window. Nothing may block here, so renderers start between
//! frames.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;
use std::task::Wake;

use wasm_bindgen::JsCast;
use web_sys::HtmlCanvasElement;
use winit::platform::web::{WindowAttributesExtWebSys, WindowExtWebSys};
use winit::window::{Window, WindowAttributes};

use super::run::{Moment, captured_frames};
use super::{App, Waker};
use crate::{CoreError, Error, Renderer, RendererBuilder, Result, Settings};

/// Of the canvas that an app takes when it is given none.
const CANVAS_ID: &str = "chiaro";

pub(super) fn window_error(error: impl ToString) -> Error {
    CoreError::Unavailable(format!("the app cannot start in this page: {}", error.to_string())).into()
}

pub(super) fn place_window(app: &App, attributes: WindowAttributes) -> Result<WindowAttributes> {
    let document = crate::web::document().ok_or_else(|| window_error("it is a worker, and has no canvas"))?;
    let existing = app.canvas.clone().or_else(|| document.get_element_by_id(CANVAS_ID)?.dyn_into().ok());
    // The focus would scroll a page to its canvas, so only one that is the page's whole purpose takes it.
    let takes_focus = existing.is_none();
    let canvas = existing.or_else(|| append_canvas(&document, app)).ok_or_else(|| window_error("it has no body"))?;
    crate::web::hold_natural_size(&canvas);
    // Otherwise the browser takes a drag for scrolling, and a pinch for zooming the page.
    let _ = canvas.style().set_property("touch-action", "none");
    Ok(attributes.with_canvas(Some(canvas)).with_active(takes_focus))
}

fn append_canvas(document: &web_sys::Document, app: &App) -> Option<HtmlCanvasElement> {
    let canvas: HtmlCanvasElement = document.create_element("canvas").ok()?.unchecked_into();
    canvas.set_width(app.size.width.max(1));
    canvas.set_height(app.size.height.max(1));
    canvas.style().set_property("max-width", "100%").ok()?;
    document.body()?.append_child(&canvas).ok()?;
    Some(canvas)
}

/// Asks for a frame when it is woken, so that an idle app learns of a new renderer or a lost one.
struct Alarm(Waker);

impl Wake for Alarm {
    fn wake(self: Arc<Self>) {
        self.0.wake();
    }
}

/// The renderer of a canvas.
pub(super) struct Presenter {
    /// `None` while one is starting.
    renderer: Option<Renderer>,
    /// Where the start leaves its outcome.
    started: Rc<Cell<Option<Result<Renderer>>>>,
    builder: RendererBuilder,
    /// Those of the next renderer.
    settings: Settings,
    canvas: HtmlCanvasElement,
    alarm: std::task::Waker,
    /// Whether the last frame was lost with its device.
    was_lost: bool,
    capture: Option<Capture>,
}

/// A fixed number of frames at fixed times, the last of which stays in the canvas.
struct Capture {
    drawn: u32,
    frames: u32,
}

impl Presenter {
    pub fn new(app: &App, window: &Arc<Window>, waker: &Waker) -> Result<Self> {
        let presenter = Self {
            renderer: None,
            started: Rc::default(),
            builder: app.renderer.clone(),
            settings: app.settings.clone(),
            canvas: window.canvas().ok_or_else(|| window_error("it has no canvas"))?,
            alarm: Arc::new(Alarm(waker.clone())).into(),
            was_lost: false,
            capture: captured_frames()?.map(|frames| Capture { drawn: 0, frames }),
        };
        presenter.start();
        Ok(presenter)
    }

    /// Whether a frame can be drawn now. If not, one is asked for once it can.
    pub fn is_ready(&mut self) -> Result<bool> {
        if let Some(started) = self.started.take() {
            let renderer = self.renderer.insert(started?);
            renderer.settings_mut().clone_from(&self.settings);
            // A canvas keeps its kind of context for good.
            self.builder = self.builder.clone().backend(renderer.info().backend);
        }
        let is_captured = self.capture.as_ref().is_some_and(|capture| capture.drawn == capture.frames);
        Ok(self.renderer.is_some() && !is_captured)
    }

    /// If the device is lost, the frame is dropped and a new renderer is started. A second loss in a row is an error,
    /// as the frame itself is then the likely cause.
    pub fn draw(&mut self, moment: Moment, mut frame: impl FnMut(&mut Renderer, Moment) -> Result<()>) -> Result<()> {
        let Some(renderer) = &mut self.renderer else { return Ok(()) };
        let moment = match &self.capture {
            Some(capture) => Moment::captured(capture.drawn, moment.size, moment.scale_factor),
            None => moment,
        };
        let drawn = frame(renderer, moment);
        let is_lost = drawn.as_ref().is_err_and(Error::is_device_lost);
        let was_lost = std::mem::replace(&mut self.was_lost, is_lost);
        if is_lost && !was_lost {
            log::warn!("the graphics device was lost; going on with a new one");
            self.settings.clone_from(renderer.settings());
            self.renderer = None;
            self.start();
            return Ok(());
        }
        drawn?;
        if let Some(capture) = &mut self.capture {
            capture.drawn += 1;
            // The name and the value are valid, so this cannot fail.
            let _ = self.canvas.set_attribute("data-chiaro-frames", &capture.drawn.to_string());
            self.alarm.wake_by_ref();
        }
        Ok(())
    }

    fn start(&self) {
        let (builder, canvas) = (self.builder.clone(), self.canvas.clone());
        let (started, alarm) = (self.started.clone(), self.alarm.clone());
        crate::web::spawn_local(async move {
            started.set(Some(builder.canvas_with_alarm(&canvas, &alarm).await));
            alarm.wake();
        });
    }
}
