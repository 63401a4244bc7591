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
        let (router, shapes, textures, painter) = Default::default();
        Self { context, events, router, shapes, textures, painter }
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
        input: egui::RawInput,
        mut add_panels: impl FnMut(&mut egui::Ui),
    ) -> (Rect, Duration) {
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
