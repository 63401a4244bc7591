//! Turns fingers into gestures: one acts as the left mouse button, and two pan and pinch.

use glam::Vec2;

/// Tells one finger from the others while it is down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Finger(pub u64);

/// What a finger does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TouchPhase {
    /// It touched the screen.
    Down,
    /// It moved.
    Moved,
    /// It was lifted.
    Up,
    /// The system took it for a gesture of its own, or for a palm.
    Cancelled,
}

/// What a touch means for the pointer.
pub(super) enum AsPointer {
    Nothing,
    Pressed,
    Moved,
    Released,
    /// Released with no click, since the touch has turned out to be something else.
    Abandoned,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Touches {
    /// In the order in which they came.
    fingers: Vec<(Finger, Vec2)>,
    /// Fingers never leave together, so the last one of a pinch must not turn the view as it goes.
    first_is_pointer: bool,
    pub pan: Vec2,
    /// The natural logarithm of the factor by which two fingers have spread.
    pub spread: f32,
}

impl Touches {
    pub fn handle(&mut self, finger: Finger, phase: TouchPhase, position: Vec2) -> AsPointer {
        let index = self.fingers.iter().position(|(down, _)| *down == finger);
        let was_pointer = self.first_is_pointer;
        let effect = match (phase, index) {
            (TouchPhase::Down, None) => {
                self.fingers.push((finger, position));
                self.first_is_pointer = self.fingers.len() == 1;
                if self.first_is_pointer {
                    return AsPointer::Pressed;
                }
                AsPointer::Abandoned
            }
            (TouchPhase::Down | TouchPhase::Moved, Some(index)) => {
                self.move_finger(index, position);
                AsPointer::Moved
            }
            (TouchPhase::Up | TouchPhase::Cancelled, Some(index)) => {
                self.fingers.remove(index);
                self.first_is_pointer = false;
                if phase == TouchPhase::Up { AsPointer::Released } else { AsPointer::Abandoned }
            }
            (_, None) => AsPointer::Nothing,
        };
        if was_pointer { effect } else { AsPointer::Nothing }
    }

    fn move_finger(&mut self, index: usize, position: Vec2) {
        let before = std::mem::replace(&mut self.fingers[index].1, position);
        let ([(_, first), (_, second), ..], 0 | 1) = (&self.fingers[..], index) else { return };
        let other = if index == 0 { *second } else { *first };
        self.pan += (position - before) / 2.0;
        let gap = |finger: Vec2| finger.distance(other).max(1.0);
        self.spread += (gap(position) / gap(before)).ln();
    }

    pub fn release_all(&mut self) {
        self.fingers.clear();
        self.first_is_pointer = false;
    }

    pub fn end_frame(&mut self) {
        self.pan = Vec2::ZERO;
        self.spread = 0.0;
    }
}

#[cfg(test)]
mod tests {
    use glam::vec2;

    use super::TouchPhase::*;
    use super::*;
    use crate::{Input, InputEvent, MouseButton};

    fn after(touches: &[(u64, TouchPhase, f32)]) -> Input {
        let mut input = Input::default();
        for &(finger, phase, x) in touches {
            input.handle(InputEvent::Touch { finger: Finger(finger), phase, position: vec2(x, 50.0) });
        }
        input
    }

    #[test]
    fn one_finger_taps_and_drags_as_the_left_button_does() {
        let tap = after(&[(1, Down, 10.0), (1, Up, 10.0)]);
        assert_eq!(tap.mouse_clicked(MouseButton::Left), Some(vec2(10.0, 50.0)));
        assert_eq!(after(&[(1, Down, 10.0), (1, Cancelled, 10.0)]).mouse_clicked(MouseButton::Left), None);

        let two_drags = after(&[(1, Down, 10.0), (1, Moved, 30.0), (1, Up, 30.0), (2, Down, 200.0), (2, Moved, 205.0)]);
        assert_eq!((two_drags.mouse_drag(MouseButton::Left).x, two_drags.mouse_motion().x), (25.0, 25.0));
        assert_eq!((two_drags.touch_pan(), two_drags.pinch()), (Vec2::ZERO, 1.0));
    }

    #[test]
    fn two_fingers_pan_and_pinch_and_neither_drags_nor_clicks() {
        let spread = [(1, Down, 100.0), (2, Down, 200.0), (1, Moved, 90.0), (2, Moved, 290.0)];
        let mut input = after(&[&spread[..], &[(2, Up, 290.0), (1, Moved, 0.0), (1, Up, 0.0)]].concat());
        assert_eq!(input.touch_pan(), vec2(40.0, 0.0));
        assert!((input.pinch() - 2.0).abs() < 1e-5);
        assert_eq!((input.mouse_drag(MouseButton::Left), input.mouse_clicked(MouseButton::Left)), (Vec2::ZERO, None));
        assert!(!input.mouse_held(MouseButton::Left));
        input.end_frame();
        assert_eq!((input.touch_pan(), input.pinch()), (Vec2::ZERO, 1.0));
    }
}
