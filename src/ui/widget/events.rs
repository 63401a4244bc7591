//! egui's pointer events as Chiaro's.

use egui::{Event, MouseWheelUnit, PointerButton};
use glam::vec2;

use crate::input::{LONGEST_STEP, PIXELS_PER_NOTCH};
use crate::{Input, InputEvent, MouseButton, Size};

/// Starts a frame of `input` with the events that are the widget's, and says whether there were any.
pub(super) fn gather(input: &mut Input, widget: &egui::Response, size: Size) -> bool {
    let (events, step, scale) = widget.ctx.input(|it| (it.events.clone(), it.stable_dt, it.pixels_per_point));
    let is_on_widget =
        |point| widget.interact_rect.contains(point) && widget.ctx.layer_id_at(point) == Some(widget.layer_id);
    let moved_to = |point: egui::Pos2| {
        InputEvent::MouseMoved(vec2(point.x - widget.rect.min.x, point.y - widget.rect.min.y) * scale)
    };
    // Such as the edge of a panel, which lies over the widget.
    let other_is_dragged = widget.ctx.dragged_id().is_some_and(|id| id != widget.id);
    input.end_frame();
    input.begin_frame(step.min(LONGEST_STEP), size);
    let mut any = false;
    for event in events {
        let is_dragging = BUTTONS.iter().any(|&(_, button)| input.mouse_held(button));
        let event = match event {
            Event::PointerMoved(point) if !other_is_dragged && (is_dragging || is_on_widget(point)) => moved_to(point),
            Event::PointerMoved(_) | Event::PointerGone if input.mouse_position().is_some() => InputEvent::MouseExited,
            Event::PointerButton { pos, button, pressed, .. } => {
                match BUTTONS.iter().find(|(known, _)| *known == button) {
                    Some(&(_, button)) if !pressed => InputEvent::MouseUp(button),
                    Some(&(_, button)) if is_on_widget(pos) && !other_is_dragged => InputEvent::MouseDown(button),
                    _ => continue,
                }
            }
            Event::MouseWheel { unit, delta, .. } if widget.hovered() => InputEvent::Wheel(
                vec2(delta.x, delta.y) / if unit == MouseWheelUnit::Point { PIXELS_PER_NOTCH } else { 1.0 },
            ),
            Event::WindowFocused(false) => InputEvent::FocusLost,
            _ => continue,
        };
        input.handle(event);
        any = true;
    }
    any
}

const BUTTONS: [(PointerButton, MouseButton); 5] = [
    (PointerButton::Primary, MouseButton::Left),
    (PointerButton::Secondary, MouseButton::Right),
    (PointerButton::Middle, MouseButton::Middle),
    (PointerButton::Extra1, MouseButton::Back),
    (PointerButton::Extra2, MouseButton::Forward),
];
