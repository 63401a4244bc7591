//! The state of the keyboard, the mouse and the fingers during one frame.

mod key;
mod touch;
#[cfg(feature = "window")]
mod winit_events;

use std::path::PathBuf;

use glam::Vec2;
pub use key::{Key, MouseButton};
use touch::{AsPointer, Touches};
pub use touch::{Finger, TouchPhase};

use crate::Size;

/// How far a touchpad scrolls for what a wheel does in one notch. A browser reports the wheel in pixels too.
#[cfg(feature = "window")]
pub(crate) const PIXELS_PER_NOTCH: f32 = if cfg!(target_family = "wasm") { 100.0 } else { 50.0 };
/// In seconds. A longer step, after a stall, would throw animations far ahead.
#[cfg(feature = "window")]
pub(crate) const LONGEST_STEP: f32 = 0.25;

/// In pixels. A press that moves further is a drag.
const LONGEST_CLICK: f32 = 4.0;

/// Something that the user did. Programs with an event loop of their own pass these to [`Input::handle`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum InputEvent {
    /// A key went down. Repeats while it is held are ignored.
    KeyDown(Key),
    /// A key went up.
    KeyUp(Key),
    /// A mouse button went down.
    MouseDown(MouseButton),
    /// A mouse button went up.
    MouseUp(MouseButton),
    /// The pointer is at this pixel, counted from the top left.
    MouseMoved(Vec2),
    /// The mouse moved by about this many pixels while the pointer was locked; +Y is down.
    LockedMotion(Vec2),
    /// The pointer left the window.
    MouseExited,
    /// The wheel turned by this many notches; +Y is away from the user.
    Wheel(Vec2),
    /// A file was dropped on the window.
    FileDropped(PathBuf),
    /// The window lost the keyboard, so everything held is released.
    FocusLost,
    /// A finger on a touch screen. One alone acts as the left mouse button, and two pan and pinch.
    Touch {
        /// Which finger.
        finger: Finger,
        /// What it does.
        phase: TouchPhase,
        /// Its pixel, counted from the top left.
        position: Vec2,
    },
}

#[derive(Clone, Debug)]
struct Switches<T> {
    held: Vec<T>,
    pressed: Vec<T>,
    released: Vec<T>,
}

impl<T> Default for Switches<T> {
    fn default() -> Self {
        Self { held: Vec::new(), pressed: Vec::new(), released: Vec::new() }
    }
}

impl<T: Copy + PartialEq> Switches<T> {
    fn press(&mut self, switch: T) {
        if !self.held.contains(&switch) {
            self.held.push(switch);
            self.pressed.push(switch);
        }
    }

    fn release(&mut self, which: impl Fn(T) -> bool) {
        self.released.extend(self.held.extract_if(.., |switch| which(*switch)));
    }

    fn end_frame(&mut self) {
        self.pressed.clear();
        self.released.clear();
    }
}

/// The keyboard and mouse as they stand in one frame, and what happened since the last.
///
/// An `App` keeps one for you. With a loop of your own, [`handle`](Self::handle) events as they come, and put
/// [`begin_frame`](Self::begin_frame) and [`end_frame`](Self::end_frame) around each frame.
#[derive(Clone, Debug, Default)]
pub struct Input {
    keys: Switches<Key>,
    buttons: Switches<MouseButton>,
    position: Option<Vec2>,
    motion: Vec2,
    locked_motion: Vec2,
    drags: Vec<(MouseButton, Vec2)>,
    /// The buttons that are down, with where each went down, until the pointer strays from there.
    possible_clicks: Vec<(MouseButton, Vec2)>,
    clicks: Vec<(MouseButton, Vec2)>,
    wheel: Vec2,
    touches: Touches,
    dropped: Vec<PathBuf>,
    delta_seconds: f32,
    size: Size,
}

impl Input {
    /// Whether a key went down since the last frame, even if it is up again.
    pub fn key_pressed(&self, key: Key) -> bool {
        self.keys.pressed.contains(&key)
    }

    /// Whether a key is down.
    pub fn key_held(&self, key: Key) -> bool {
        self.keys.held.contains(&key)
    }

    /// Whether a key went up since the last frame.
    pub fn key_released(&self, key: Key) -> bool {
        self.keys.released.contains(&key)
    }

    /// −1, 0 or 1, by which of two keys are held.
    pub fn axis(&self, negative: Key, positive: Key) -> f32 {
        f32::from(self.key_held(positive)) - f32::from(self.key_held(negative))
    }

    /// Whether a mouse button went down since the last frame, even if it is up again.
    pub fn mouse_pressed(&self, button: MouseButton) -> bool {
        self.buttons.pressed.contains(&button)
    }

    /// Whether a mouse button is down.
    pub fn mouse_held(&self, button: MouseButton) -> bool {
        self.buttons.held.contains(&button)
    }

    /// Whether a mouse button went up since the last frame.
    pub fn mouse_released(&self, button: MouseButton) -> bool {
        self.buttons.released.contains(&button)
    }

    /// The pixel at which a button was pressed, if it has been released since the last frame without being dragged.
    pub fn mouse_clicked(&self, button: MouseButton) -> Option<Vec2> {
        self.clicks.iter().rfind(|(clicked, _)| *clicked == button).map(|(_, at)| *at)
    }

    /// The pixel under the pointer, counted from the top left, unless it is outside the window.
    pub fn mouse_position(&self) -> Option<Vec2> {
        self.position
    }

    /// How many pixels the pointer moved since the last frame; +Y is down.
    pub fn mouse_motion(&self) -> Vec2 {
        self.motion
    }

    /// The part of that motion during which a button was down.
    pub fn mouse_drag(&self, button: MouseButton) -> Vec2 {
        self.drags.iter().filter(|(held, _)| *held == button).map(|(_, motion)| motion).sum()
    }

    /// How far the mouse moved since the last frame while the pointer was locked, with no edge to stop it.
    pub fn locked_motion(&self) -> Vec2 {
        self.locked_motion
    }

    /// How many notches the wheel turned since the last frame; +Y is away from the user.
    pub fn wheel(&self) -> Vec2 {
        self.wheel
    }

    /// How many pixels the point between two fingers moved since the last frame; +Y is down.
    pub fn touch_pan(&self) -> Vec2 {
        self.touches.pan
    }

    /// The factor by which two fingers moved apart since the last frame. It is 1 without a pinch.
    pub fn pinch(&self) -> f32 {
        self.touches.spread.exp()
    }

    /// The files dropped on the window since the last frame.
    pub fn dropped_files(&self) -> &[PathBuf] {
        &self.dropped
    }

    /// The time since the last frame.
    pub fn delta_seconds(&self) -> f32 {
        self.delta_seconds
    }

    /// The size of the window in pixels.
    pub fn size(&self) -> Size {
        self.size
    }

    /// Takes in an event.
    pub fn handle(&mut self, event: InputEvent) {
        match event {
            InputEvent::KeyDown(key) => self.keys.press(key),
            InputEvent::KeyUp(key) => self.keys.release(|held| held == key),
            InputEvent::MouseDown(button) => {
                self.buttons.press(button);
                self.possible_clicks.extend(self.position.map(|at| (button, at)));
            }
            InputEvent::MouseUp(button) => {
                self.buttons.release(|held| held == button);
                self.clicks.extend(self.possible_clicks.extract_if(.., |(held, _)| *held == button));
            }
            InputEvent::LockedMotion(motion) => self.locked_motion += motion,
            InputEvent::MouseMoved(position) => {
                let motion = self.position.replace(position).map_or(Vec2::ZERO, |previous| position - previous);
                self.motion += motion;
                self.possible_clicks.retain(|(_, at)| at.distance(position) <= LONGEST_CLICK);
                self.drags.extend(self.buttons.held.iter().map(|&button| (button, motion)));
            }
            // A drag goes on outside the window.
            InputEvent::MouseExited => self.position = self.position.filter(|_| !self.buttons.held.is_empty()),
            InputEvent::Wheel(notches) => self.wheel += notches,
            InputEvent::FileDropped(path) => self.dropped.push(path),
            InputEvent::FocusLost => {
                self.keys.release(|_| true);
                self.buttons.release(|_| true);
                self.possible_clicks.clear();
                self.touches.release_all();
            }
            InputEvent::Touch { finger, phase, position } => self.handle_touch(finger, phase, position),
        }
    }

    fn handle_touch(&mut self, finger: Finger, phase: TouchPhase, position: Vec2) {
        match self.touches.handle(finger, phase, position) {
            AsPointer::Nothing => {}
            AsPointer::Pressed => {
                // A finger does not travel to where it lands.
                self.position = Some(position);
                self.handle(InputEvent::MouseDown(MouseButton::Left));
            }
            AsPointer::Moved => self.handle(InputEvent::MouseMoved(position)),
            AsPointer::Released => self.handle(InputEvent::MouseUp(MouseButton::Left)),
            AsPointer::Abandoned => {
                self.possible_clicks.clear();
                self.handle(InputEvent::MouseUp(MouseButton::Left));
            }
        }
    }

    /// Sets the time step and window size that controls will use.
    pub fn begin_frame(&mut self, delta_seconds: f32, size: impl Into<Size>) {
        (self.delta_seconds, self.size) = (delta_seconds, size.into());
    }

    /// Forgets what happened since the last frame, and keeps what is held.
    pub fn end_frame(&mut self) {
        self.keys.end_frame();
        self.buttons.end_frame();
        self.drags.clear();
        self.clicks.clear();
        self.dropped.clear();
        self.touches.end_frame();
        (self.motion, self.locked_motion, self.wheel) = Default::default();
    }
}

#[cfg(test)]
mod tests {
    use glam::vec2;

    use super::InputEvent::*;
    use super::*;

    fn after(input: &mut Input, events: impl IntoIterator<Item = InputEvent>) -> [bool; 3] {
        input.end_frame();
        events.into_iter().for_each(|event| input.handle(event));
        [input.key_pressed(Key::A), input.key_held(Key::A), input.key_released(Key::A)]
    }

    #[test]
    fn keys_are_pressed_held_and_released() {
        let input = &mut Input::default();
        assert_eq!(after(input, [KeyDown(Key::A)]), [true, true, false]);
        assert_eq!(after(input, [KeyDown(Key::A)]), [false, true, false], "a repeat is no press");
        assert_eq!(after(input, [FocusLost]), [false, false, true]);
        assert_eq!(after(input, [KeyUp(Key::A)]), [false, false, false], "it was released already");
        assert_eq!(after(input, [KeyDown(Key::A), KeyUp(Key::A)]), [true, false, true]);
    }

    #[test]
    fn a_drag_within_one_frame_counts_and_entering_the_window_does_not() {
        let (input, left) = (&mut Input::default(), MouseButton::Left);
        let at = |x| MouseMoved(vec2(x, 0.0));
        after(input, [at(100.0), at(101.0), MouseDown(left), at(111.0), MouseUp(left), at(115.0), MouseExited]);
        assert_eq!((input.mouse_motion().x, input.mouse_drag(left).x, input.mouse_position()), (15.0, 10.0, None));
    }

    #[test]
    fn a_click_is_where_the_button_went_down_and_a_drag_is_none() {
        use InputEvent::{MouseDown, MouseMoved, MouseUp};
        for (strays_to, expected) in [(12.0, Some(Vec2::splat(10.0))), (40.0, None)] {
            let (mut input, to) = (Input::default(), |at| MouseMoved(Vec2::splat(at)));
            let events =
                [to(10.0), MouseDown(MouseButton::Left), to(strays_to), to(10.0), MouseUp(MouseButton::Left), to(99.0)];
            events.into_iter().for_each(|event| input.handle(event));
            assert_eq!(
                (input.mouse_clicked(MouseButton::Left), input.mouse_clicked(MouseButton::Right)),
                (expected, None)
            );
            input.end_frame();
            assert_eq!(input.mouse_clicked(MouseButton::Left), None);
        }
    }
}
