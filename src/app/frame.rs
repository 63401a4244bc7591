use std::collections::HashMap;
use std::time::Instant;

use chiaro_core::{ResourceId, shared_epoch};
use chiaro_geometry::Geometry;
use chiaro_scene::{Changes, Cursor, NodeId, Scene};
use winit::event::WindowEvent;
use winit::event_loop::EventLoopProxy;
use winit::window::{Fullscreen, Window};

use super::Draw;
#[cfg(feature = "egui")]
use crate::ui::Panels;
use crate::{Input, InputEvent, Passes, Renderer, Result, Size, Target, View};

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
    /// Whether the last frame changed something or asked for another.
    pub restless: bool,
    /// When a frame is wanted even if nothing happens.
    pub due: Option<Instant>,
    #[cfg(feature = "egui")]
    pub panels: Option<Panels>,
    index: u64,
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

impl Run {
    pub fn new(waker: Waker) -> Self {
        Self {
            input: Input::default(),
            waker,
            exit: false,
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

    /// Calls the program for one frame, and shows what it drew.
    pub fn frame(
        &mut self,
        renderer: &mut Renderer,
        window: Option<&Window>,
        moment: Moment,
        draw: Draw<'_>,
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
        let presented = renderer.present();
        self.input.end_frame();
        self.cursors.retain(|_, (_, drawn_in)| *drawn_in == self.index);
        self.index += 1;
        // A loss comes first, since the program's own error may follow from it.
        if presented.as_ref().is_err_and(crate::Error::is_device_lost) { presented } else { drawn.and(presented) }
    }
}

/// One frame of an [`App`](super::App): the time, the input, and the window to draw into.
#[derive(Debug)]
pub struct Frame<'a> {
    pub(super) run: &'a mut Run,
    pub(super) renderer: &'a mut Renderer,
    pub(super) window: Option<&'a Window>,
    pub(super) moment: Moment,
    /// `None` until the first view is drawn.
    drawable: Option<bool>,
}

impl Frame<'_> {
    /// Draws a camera's picture into the window.
    pub fn render(&mut self, scene: &Scene, camera: NodeId) -> Result<()> {
        self.render_view(&View::new(scene, camera))
    }

    /// Draws a [HUD](View::hud) over the picture so far, in units of [`logical_size`](Self::logical_size).
    pub fn render_hud(&mut self, scene: &Scene) -> Result<()> {
        self.render_view(&View::hud(scene, self.moment.scale_factor))
    }

    /// Draws a view, with its viewport and way of clearing, into the window.
    pub fn render_view(&mut self, view: &View<'_>) -> Result<()> {
        self.follow(view);
        if self.begin()? { self.renderer.render_view(Target::Frame, view) } else { Ok(()) }
    }

    /// Draws a view [with passes of your own](Renderer::render_with) into the window.
    pub fn render_with(
        &mut self,
        view: &View<'_>,
        extend: impl FnOnce(&mut Passes<'_, '_>) -> Result<()>,
    ) -> Result<()> {
        self.follow(view);
        if self.begin()? { self.renderer.render_with(Target::Frame, view, extend) } else { Ok(()) }
    }

    /// Notes whether a view's scene has changed, and so calls for another frame.
    fn follow(&mut self, view: &View<'_>) {
        let (cursor, drawn_in) = self.run.cursors.entry(view.scene().identity().0).or_default();
        self.run.restless |= matches!(view.scene().changes_since(cursor), Changes::All | Changes::Nodes([_, ..]));
        *drawn_in = self.run.index;
    }

    /// Begins the frame, the first time, and says whether it can be drawn to.
    pub(super) fn begin(&mut self) -> Result<bool> {
        let drawable = self.drawable.map_or_else(|| self.renderer.begin_frame(self.moment.size), Ok)?;
        Ok(*self.drawable.insert(drawable))
    }

    /// The renderer, for its settings and statistics, render targets and screenshots.
    pub fn renderer(&mut self) -> &mut Renderer {
        self.renderer
    }

    /// The keyboard and mouse.
    pub fn input(&self) -> &Input {
        &self.run.input
    }

    /// The time since the last frame: 0 in the first, at most 1/4 s, and 1/60 s after being idle.
    pub fn delta_seconds(&self) -> f32 {
        self.moment.delta_seconds
    }

    /// The time since the first frame.
    pub fn elapsed_seconds(&self) -> f32 {
        self.moment.elapsed_seconds as f32
    }

    /// How many frames came before this one.
    pub fn index(&self) -> u64 {
        self.run.index
    }

    /// The size of the window in pixels. It is never empty.
    pub fn size(&self) -> Size {
        self.moment.size
    }

    /// The pixels in one logical pixel: 2 on many dense displays.
    pub fn scale_factor(&self) -> f32 {
        self.moment.scale_factor
    }

    /// The size of the window in logical pixels, which are the units of a HUD.
    pub fn logical_size(&self) -> glam::Vec2 {
        glam::Vec2::from(self.moment.size) / self.moment.scale_factor
    }

    /// Changes the window's title.
    pub fn set_title(&self, title: &str) {
        self.window.inspect(|window| window.set_title(title));
    }

    /// Whether the window fills the screen.
    pub fn is_fullscreen(&self) -> bool {
        self.window.is_some_and(|window| window.fullscreen().is_some())
    }

    /// Fills the screen, or stops doing so.
    pub fn set_fullscreen(&self, fullscreen: bool) {
        self.window.inspect(|window| window.set_fullscreen(fullscreen.then_some(Fullscreen::Borderless(None))));
    }

    /// Asks for another frame after this one, for an app that draws [on demand](super::Redraw::OnDemand).
    pub fn request_redraw(&mut self) {
        self.run.restless = true;
    }

    /// A handle through which another thread asks for a frame.
    pub fn waker(&self) -> Waker {
        self.run.waker.clone()
    }

    /// Makes [`App::run`](super::App::run) return after this frame.
    pub fn exit(&mut self) {
        self.run.exit = true;
    }
}
