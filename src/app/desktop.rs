//! What an app does in a window of the desktop, where `browser.rs` serves a page.

use std::sync::Arc;

use winit::dpi::LogicalSize;
use winit::window::{Window, WindowAttributes};

use super::recovery::Recovering;
use super::run::Moment;
use super::{App, Waker};
use crate::{Error, Renderer, Result};

/// winit puts the place in its own source before the cause.
pub(super) fn window_error(error: impl ToString) -> Error {
    let text = error.to_string();
    let cause =
        text.strip_prefix("os error at ").and_then(|rest| rest.split_once(": ")).map_or(&*text, |(_, cause)| cause);
    Error::Window(cause.trim_end_matches('.').into())
}

pub(super) fn place_window(app: &App, attributes: WindowAttributes) -> Result<WindowAttributes> {
    Ok(attributes.with_inner_size(LogicalSize::new(app.size.width.max(1), app.size.height.max(1))))
}

/// The renderer of a window.
pub(super) struct Presenter(Recovering);

impl Presenter {
    pub fn new(app: &App, window: &Arc<Window>, _: &Waker) -> Result<Self> {
        let (builder, window) = (app.renderer.clone(), window.clone());
        Recovering::new(move || builder.clone().windowed(window.clone()), &app.settings).map(Self)
    }

    /// Whether a frame can be drawn now.
    pub fn is_ready(&mut self) -> Result<bool> {
        Ok(true)
    }

    pub fn draw(&mut self, moment: Moment, frame: impl FnMut(&mut Renderer, Moment) -> Result<()>) -> Result<()> {
        self.0.draw(moment, frame)
    }
}
