//! The part of a frame that belongs to egui.

use web_time::Instant;

use super::Frame;
use crate::ui::Panels;
use crate::{Rect, Result};

impl Frame<'_> {
    /// Lays out [egui](crate::ui) panels and windows, and returns the pixels that the panels leave free.
    ///
    /// They are painted over everything when the frame ends, so this can come before or after [`render`](Self::render).
    /// Call it at most once in a frame. egui may call `add_panels` twice, to settle a layout.
    ///
    /// Clicks, drags and the wheel on a panel, and keys while a widget has the focus, do not reach
    /// [`input`](Self::input).
    pub fn ui(&mut self, add_panels: impl FnMut(&mut egui::Ui)) -> Rect {
        let (waker, moment) = (self.waker(), self.moment);
        let panels = self.run.panels.get_or_insert_with(|| Panels::new(self.window, move || _ = waker.wake()));
        let mut input = panels.input(self.window, moment.size, moment.scale_factor);
        input.time = Some(moment.elapsed_seconds);
        input.max_texture_side = Some(self.renderer.info().limits.texture_side as usize);
        let (free, delay) = panels.lay_out(self.window, input, add_panels);
        self.run.due = Instant::now().checked_add(delay);
        free.intersection(moment.size.into())
    }

    /// Paints the panels, if the program's part of the frame succeeded.
    pub(super) fn finish_panels(&mut self, drawn: Result<()>) -> Result<()> {
        drawn?;
        if self.run.panels.as_ref().is_some_and(|panels| !panels.is_laid_out()) {
            // egui must still hear of every event, or it would miss the release of a button.
            self.ui(|_| {});
        }
        let has_any = self.run.panels.as_mut().map_or(Ok(false), Panels::prepare)?;
        let shows = has_any && self.begin()?;
        let painter = self.run.panels.as_ref().filter(|_| shows).map(Panels::painter);
        painter.map_or(Ok(()), |painter| painter.paint(self.renderer, self.moment.size))
    }
}
