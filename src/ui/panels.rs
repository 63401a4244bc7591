//! Runs egui for an app, with or without a window.

use std::time::Duration;

use egui::epaint::ClippedShape;
use egui::{TexturesDelta, ViewportId};
use winit::event::WindowEvent;
use winit::window::Window;

use super::painter::Painter;
use super::routing::Router;
use crate::{InputEvent, Rect, Result, Size};

pub(crate) struct Panels {
    context: egui::Context,
    /// Gathers a window's events, if there is one.
    events: Option<egui_winit::State>,
    router: Router,
    /// What this frame has laid out, and in how many pixels per point.
    shapes: Option<(Vec<ClippedShape>, f32)>,
    textures: TexturesDelta,
    painter: Painter,
    clock: Clock,
}

/// The time that egui is told. It takes a long press for no click, so one slow frame must not make a press seem long.
#[derive(Default)]
struct Clock {
    last_seconds: f64,
    skipped_seconds: f64,
}

impl Clock {
    /// While a button is down, no frame counts as longer than this many seconds.
    const LONGEST_FRAME: f64 = 0.1;

    fn tick(&mut self, seconds: f64, is_pressed: bool) -> f64 {
        let frame = seconds - std::mem::replace(&mut self.last_seconds, seconds);
        if is_pressed {
            self.skipped_seconds += (frame - Self::LONGEST_FRAME).max(0.0);
        }
        seconds - self.skipped_seconds
    }
}

impl Panels {
    /// `wake` is called when egui wants a frame at once, perhaps from another thread.
    pub fn new(window: Option<&Window>, wake: impl Fn() + Send + Sync + 'static) -> Self {
        let context = egui::Context::default();
        context.set_request_repaint_callback(move |request| {
            if request.delay.is_zero() {
                wake();
            }
        });
        let events =
            window.map(|window| egui_winit::State::new(context.clone(), ViewportId::ROOT, window, None, None, None));
        let (router, shapes, textures, painter, clock) = Default::default();
        Self { context, events, router, shapes, textures, painter, clock }
    }

    /// Tells egui of an event, and says whether that calls for a frame.
    pub fn take_in(&mut self, window: &Window, event: &WindowEvent) -> bool {
        self.events.as_mut().is_some_and(|events| events.on_window_event(window, event).repaint)
    }

    /// What the rest of the program should hear of an event.
    pub fn route(&mut self, event: InputEvent) -> Option<InputEvent> {
        self.router.route(&self.context, event)
    }

    /// The events since the last frame, and the screen.
    pub fn input(&mut self, window: Option<&Window>, size: Size, scale_factor: f32) -> egui::RawInput {
        let mut input =
            self.events.as_mut().zip(window).map(|(it, window)| it.take_egui_input(window)).unwrap_or_default();
        // The event that told of the focus may have come before the first panel.
        input.focused = window.is_none_or(Window::has_focus);
        let points = egui::vec2(size.width as f32, size.height as f32) / (scale_factor * self.context.zoom_factor());
        input.screen_rect = Some(egui::Rect::from_min_size(egui::Pos2::ZERO, points));
        input.viewports.entry(ViewportId::ROOT).or_default().native_pixels_per_point = Some(scale_factor);
        input
    }

    /// Gives the pixels that are left free, and how soon egui wants the next frame.
    pub fn lay_out(
        &mut self,
        window: Option<&Window>,
        mut input: egui::RawInput,
        mut add_panels: impl FnMut(&mut egui::Ui),
    ) -> (Rect, Duration) {
        let is_pressed = self.context.input(|state| state.pointer.any_down());
        input.time = input.time.map(|seconds| self.clock.tick(seconds, is_pressed));
        let output = self.context.run_ui(input, |ui| {
            add_panels(ui);
            self.router.free = ui.available_rect_before_wrap();
        });
        if let Some((events, window)) = self.events.as_mut().zip(window) {
            events.handle_platform_output(window, output.platform_output);
        }
        self.textures.append(output.textures_delta);
        self.shapes = Some((output.shapes, output.pixels_per_point));
        let delay = output.viewport_output.get(&ViewportId::ROOT).map_or(Duration::MAX, |it| it.repaint_delay);
        (super::pixels_of(self.router.free, output.pixels_per_point), delay)
    }

    pub fn is_laid_out(&self) -> bool {
        self.shapes.is_some()
    }

    /// Hands the layout to the painter, and says whether there is anything to paint.
    pub fn prepare(&mut self) -> Result<bool> {
        let Some((shapes, pixels_per_point)) = self.shapes.take() else { return Ok(false) };
        let primitives = self.context.tessellate(shapes, pixels_per_point);
        let updated = self.painter.update(&self.textures, primitives, pixels_per_point);
        self.textures.clear();
        updated
    }

    pub fn painter(&self) -> &Painter {
        &self.painter
    }
}

impl Drop for Panels {
    fn drop(&mut self) {
        // egui asserts that no change is dropped unseen, as those of a failed frame are.
        self.textures.clear();
    }
}

impl std::fmt::Debug for Panels {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Panels").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether a button is clicked by a press in the frame at one second and a release in the last of these frames.
    fn is_clicked(later_frames: &[f64]) -> bool {
        let mut panels = Panels::new(None, || {});
        let mut clicked = false;
        let mut frame = |seconds, pressed: Option<bool>| {
            let mut input = panels.input(None, Size::new(100, 100), 1.0);
            input.time = Some(seconds);
            input.events.extend(pressed.map(|pressed| egui::Event::PointerButton {
                pos: egui::pos2(10.0, 10.0),
                button: egui::PointerButton::Primary,
                pressed,
                modifiers: egui::Modifiers::NONE,
            }));
            panels.lay_out(None, input, |ui| clicked |= ui.button("a button").clicked());
        };
        frame(0.0, None);
        frame(1.0, Some(true));
        for (index, &seconds) in later_frames.iter().enumerate() {
            frame(seconds, (index + 1 == later_frames.len()).then_some(false));
        }
        clicked
    }

    #[test]
    fn a_click_outlasts_a_slow_frame_but_a_long_press_is_no_click() {
        assert!(is_clicked(&[4.0, 4.02]));
        let two_seconds: Vec<_> = (1..=40).map(|frame| 1.0 + 0.05 * f64::from(frame)).collect();
        assert!(!is_clicked(&two_seconds));
    }
}
