//! What an app keeps and does between frames.

use std::collections::HashMap;
use std::num::NonZeroU32;

use chiaro_core::{ResourceId, shared_epoch};
use chiaro_geometry::Geometry;
use chiaro_scene::{Changes, Cursor, Scene};
use web_time::Instant;
use winit::event::WindowEvent;
use winit::event_loop::EventLoopProxy;
use winit::window::{CursorGrabMode, Window};

use super::{Draw, Frame};
use crate::error::variable;
#[cfg(feature = "egui")]
use crate::ui::Panels;
use crate::{Input, InputEvent, Renderer, Result, Size};

/// Makes an [`App`](super::App) draw a frame, from any thread.
#[derive(Clone, Debug)]
pub struct Waker(pub(super) Option<EventLoopProxy<()>>);

impl Waker {
    /// Asks for a frame. Returns `false` if no window is there to draw one any more.
    pub fn wake(&self) -> bool {
        self.0.as_ref().is_some_and(|proxy| proxy.send_event(()).is_ok())
    }
}

/// What lasts from one frame to the next, with or without a window.
#[derive(Debug)]
pub(super) struct Run {
    pub input: Input,
    pub waker: Waker,
    pub exit: bool,
    pub is_pointer_locked: bool,
    /// Whether the last frame changed something or asked for another.
    pub restless: bool,
    /// When a frame is wanted even if nothing happens.
    pub due: Option<Instant>,
    #[cfg(feature = "egui")]
    pub panels: Option<Panels>,
    pub index: u64,
    cursors: HashMap<ResourceId, (Cursor, u64)>,
}

/// When a frame is, and on what.
#[derive(Clone, Copy, Debug)]
pub(super) struct Moment {
    pub elapsed_seconds: f64,
    pub delta_seconds: f32,
    pub size: Size,
    pub scale_factor: f32,
}

impl Moment {
    /// That of a frame in a capture, where frames are 1/60 s apart however long they take.
    pub fn captured(index: u32, size: Size, scale_factor: f32) -> Self {
        const FRAMES_PER_SECOND: f64 = 60.0;
        let delta_seconds = if index == 0 { 0.0 } else { FRAMES_PER_SECOND.recip() as f32 };
        Self { elapsed_seconds: f64::from(index) / FRAMES_PER_SECOND, delta_seconds, size, scale_factor }
    }
}

/// How many frames a capture is asked to draw.
pub(super) fn captured_frames() -> Result<Option<u32>> {
    variable("CHIARO_CAPTURE_FRAMES", "a whole number above 0", |it| it.parse().ok().map(NonZeroU32::get))
}

impl Run {
    pub fn new(waker: Waker) -> Self {
        Self {
            input: Input::default(),
            waker,
            exit: false,
            is_pointer_locked: false,
            restless: false,
            due: None,
            #[cfg(feature = "egui")]
            panels: None,
            index: 0,
            cursors: HashMap::new(),
        }
    }

    /// Passes an event to the panels and, unless it was meant for them, to the input. Says whether it calls for a frame.
    #[cfg_attr(not(feature = "egui"), expect(unused_variables, reason = "only panels need the window"))]
    pub fn take_in(&mut self, window: &Window, event: &WindowEvent) -> bool {
        let input = InputEvent::from_winit(event);
        #[cfg(feature = "egui")]
        if let Some(panels) = &mut self.panels {
            let wants_frame = panels.take_in(window, event) || input.is_some();
            input.and_then(|it| panels.route(it)).into_iter().for_each(|it| self.input.handle(it));
            return wants_frame;
        }
        input.map(|it| self.input.handle(it)).is_some()
    }

    pub fn lock_pointer(&mut self, window: &Window, locked: bool) {
        if locked != self.is_pointer_locked {
            // Each window system has only one of the two ways.
            let modes =
                if locked { &[CursorGrabMode::Locked, CursorGrabMode::Confined][..] } else { &[CursorGrabMode::None] };
            self.is_pointer_locked = modes.iter().any(|&mode| window.set_cursor_grab(mode).is_ok()) && locked;
            window.set_cursor_visible(!self.is_pointer_locked);
        }
    }

    /// Notes whether a scene has changed, and so calls for another frame.
    pub fn follow(&mut self, scene: &Scene) {
        let (cursor, drawn_in) = self.cursors.entry(scene.identity().0).or_default();
        self.restless |= matches!(scene.changes_since(cursor), Changes::All | Changes::Nodes([_, ..]));
        *drawn_in = self.index;
    }

    /// Calls the program for one frame, and shows what it drew.
    pub fn frame(
        &mut self,
        renderer: &mut Renderer,
        window: Option<&Window>,
        moment: Moment,
        draw: &mut Draw<'_>,
    ) -> Result<()> {
        let edits = || (shared_epoch().0, Geometry::epoch());
        let edits_before = edits();
        self.restless = false;
        self.input.begin_frame(moment.delta_seconds, moment.size);
        renderer.set_time(moment.elapsed_seconds as f32);
        let mut frame = Frame { run: self, renderer, window, moment, drawable: None };
        let drawn = draw(&mut frame);
        // Before the panels, whose own meshes and textures count as edits too.
        frame.run.restless |= edits() != edits_before;
        #[cfg(feature = "egui")]
        let drawn = frame.finish_panels(drawn);
        if let (Some(window), Some(true)) = (window, frame.drawable) {
            window.pre_present_notify();
        }
        let finished = renderer.finish_frame(drawn);
        self.input.end_frame();
        self.cursors.retain(|_, (_, drawn_in)| *drawn_in == self.index);
        self.index += 1;
        finished
    }
}
