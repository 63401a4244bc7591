//! Decides which input is the panels' alone.

use egui::{Context, Order, Pos2, vec2};

use crate::{InputEvent, MouseButton, TouchPhase};

/// It judges by where the pointer is, since egui's own answer is a frame late for a click that follows a move at once.
pub(super) struct Router {
    /// What the side panels leave free, in points.
    pub free: egui::Rect,
    pointer_is_on_panel: bool,
    /// Each button that is down, and whether it went down on a panel. A drag stays with the side that it began on.
    held: Vec<(MouseButton, bool)>,
}

impl Default for Router {
    fn default() -> Self {
        Self { free: egui::Rect::EVERYTHING, pointer_is_on_panel: false, held: Vec::new() }
    }
}

impl Router {
    pub fn route(&mut self, context: &Context, event: InputEvent) -> Option<InputEvent> {
        if let InputEvent::MouseMoved(pixel) = event {
            self.pointer_is_on_panel = self.covers(context, pixel);
        }
        let for_panels = self.held.first().map_or(self.pointer_is_on_panel, |&(_, on_panel)| on_panel);
        match event {
            InputEvent::MouseDown(button) => self.held.push((button, for_panels)),
            InputEvent::MouseUp(button) => self.held.retain(|&(held, _)| held != button),
            InputEvent::FocusLost => self.held.clear(),
            _ => {}
        }
        match event {
            InputEvent::MouseMoved(_) if for_panels => Some(InputEvent::MouseExited),
            InputEvent::MouseDown(_) | InputEvent::Wheel(_) if for_panels => None,
            // `Input` ignores a finger that it has not seen land.
            InputEvent::Touch { phase: TouchPhase::Down, position, .. } if self.covers(context, position) => None,
            InputEvent::KeyDown(_) if context.egui_wants_keyboard_input() => None,
            event => Some(event),
        }
    }

    /// Whether a panel or window is at a pixel, or so near that its edge would be grabbed.
    fn covers(&self, context: &Context, pixel: glam::Vec2) -> bool {
        let point = Pos2::new(pixel.x, pixel.y) / context.pixels_per_point();
        let reach = context.global_style().interaction.resize_grab_radius_side;
        let around = [vec2(-1.0, -1.0), vec2(1.0, -1.0), vec2(-1.0, 1.0), vec2(1.0, 1.0)];
        around.map(|corner| context.content_rect().shrink(0.5).clamp(point + corner * reach)).into_iter().any(|point| {
            !self.free.contains(point) || context.layer_id_at(point).is_some_and(|it| it.order != Order::Background)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::InputEvent::*;
    use crate::{Input, Key};

    /// The input that is left of some events, beside a panel 100 wide and a window at (300, 200).
    fn after(typing: bool, events: impl IntoIterator<Item = InputEvent>) -> Input {
        let (context, mut router, mut input) = (Context::default(), Router::default(), Input::default());
        let screen_rect = Some(egui::Rect::from_min_size(Pos2::ZERO, vec2(600.0, 400.0)));
        for _ in 0..3 {
            let mut output = context.run_ui(egui::RawInput { screen_rect, ..Default::default() }, |ui| {
                let field = egui::Panel::left("side").exact_size(100.0).show(ui, |ui| ui.text_edit_singleline(&mut ""));
                typing.then(|| field.inner.request_focus());
                egui::Window::new("Window").fixed_pos([300.0, 200.0]).show(ui, |ui| ui.label("Text"));
                router.free = ui.available_rect_before_wrap();
            });
            output.textures_delta.clear();
        }
        events.into_iter().filter_map(|event| router.route(&context, event)).for_each(|event| input.handle(event));
        input
    }

    #[test]
    fn a_drag_belongs_to_the_side_that_it_began_on() {
        let left = MouseButton::Left;
        for (from, to, reaches_scene) in [
            ([50.0, 50.0], [200.0, 50.0], false),
            ([101.0, 50.0], [200.0, 50.0], false),
            ([310.0, 210.0], [200.0, 50.0], false),
            ([200.0, 50.0], [50.0, 50.0], true),
            ([599.0, 399.0], [310.0, 210.0], true),
        ] {
            let [from, to] = [from, to].map(glam::Vec2::from);
            let input =
                after(false, [MouseMoved(from), Wheel(glam::Vec2::Y), MouseDown(left), MouseMoved(to), MouseUp(left)]);
            let share = f32::from(reaches_scene);
            assert_eq!((input.mouse_drag(left), input.wheel().y), ((to - from) * share, share), "{from}");
            assert_eq!(input.mouse_pressed(left), reaches_scene, "{from}");

            let touch = |phase, position| Touch { finger: crate::Finger(1), phase, position };
            let input = after(false, [touch(TouchPhase::Down, from), touch(TouchPhase::Moved, to)]);
            assert_eq!(input.mouse_drag(left), (to - from) * share, "a finger at {from}");
        }
    }

    #[test]
    fn keys_reach_the_scene_unless_a_widget_has_the_focus() {
        assert_eq!([false, true].map(|typing| after(typing, [KeyDown(Key::W)]).key_held(Key::W)), [true, false]);
    }
}
