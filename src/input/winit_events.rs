use glam::Vec2;
use winit::event::{KeyEvent, MouseScrollDelta, WindowEvent};
use winit::keyboard::PhysicalKey;

use super::{Finger, InputEvent, Key, MouseButton, PIXELS_PER_NOTCH, TouchPhase};

impl InputEvent {
    /// The input in an event of winit 0.30, if there is any.
    pub fn from_winit(event: &WindowEvent) -> Option<Self> {
        Some(match event {
            WindowEvent::KeyboardInput {
                event: KeyEvent { physical_key: PhysicalKey::Code(code), state, .. },
                is_synthetic,
                ..
            } => {
                let key = Key::from_winit(*code)?;
                // A key that was down when the window got the focus was meant for another window.
                if state.is_pressed() { (!is_synthetic).then_some(Self::KeyDown(key))? } else { Self::KeyUp(key) }
            }
            WindowEvent::MouseInput { state, button, .. } => {
                let button = match button {
                    winit::event::MouseButton::Left => MouseButton::Left,
                    winit::event::MouseButton::Right => MouseButton::Right,
                    winit::event::MouseButton::Middle => MouseButton::Middle,
                    winit::event::MouseButton::Back => MouseButton::Back,
                    winit::event::MouseButton::Forward => MouseButton::Forward,
                    winit::event::MouseButton::Other(_) => return None,
                };
                if state.is_pressed() { Self::MouseDown(button) } else { Self::MouseUp(button) }
            }
            WindowEvent::CursorMoved { position, .. } => {
                Self::MouseMoved(Vec2::new(position.x as f32, position.y as f32))
            }
            WindowEvent::CursorLeft { .. } => Self::MouseExited,
            WindowEvent::MouseWheel { delta: MouseScrollDelta::LineDelta(x, y), .. } => Self::Wheel(Vec2::new(*x, *y)),
            WindowEvent::MouseWheel { delta: MouseScrollDelta::PixelDelta(by), .. } => {
                Self::Wheel(Vec2::new(by.x as f32, by.y as f32) / PIXELS_PER_NOTCH)
            }
            WindowEvent::Touch(touch) => Self::Touch {
                finger: Finger(touch.id),
                phase: match touch.phase {
                    winit::event::TouchPhase::Started => TouchPhase::Down,
                    winit::event::TouchPhase::Moved => TouchPhase::Moved,
                    winit::event::TouchPhase::Ended => TouchPhase::Up,
                    winit::event::TouchPhase::Cancelled => TouchPhase::Cancelled,
                },
                position: Vec2::new(touch.location.x as f32, touch.location.y as f32),
            },
            WindowEvent::DroppedFile(path) => Self::FileDropped(path.clone()),
            WindowEvent::Focused(false) => Self::FocusLost,
            _ => return None,
        })
    }
}
