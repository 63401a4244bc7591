use chiaro_scene::{NodeId, Scene};
use winit::window::{Fullscreen, Window};

use super::run::{Moment, Run, Waker};
use crate::{Input, Passes, Renderer, Result, Size, Target, View};

/// One frame of an [`App`](super::App): the time, the input, and the window to draw into.
#[derive(Debug)]
pub struct Frame<'a> {
    pub(super) run: &'a mut Run,
    pub(super) renderer: &'a mut Renderer,
    pub(super) window: Option<&'a Window>,
    pub(super) moment: Moment,
    /// `None` until the first view is drawn.
    pub(super) drawable: Option<bool>,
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
        self.run.follow(view.scene());
        if self.begin()? { self.renderer.render_view(Target::Frame, view) } else { Ok(()) }
    }

    /// Draws a view [with passes of your own](Renderer::render_with) into the window.
    pub fn render_with(
        &mut self,
        view: &View<'_>,
        extend: impl FnOnce(&mut Passes<'_, '_>) -> Result<()>,
    ) -> Result<()> {
        self.run.follow(view.scene());
        if self.begin()? { self.renderer.render_with(Target::Frame, view, extend) } else { Ok(()) }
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

    /// The place in a HUD of a pixel of the window, such as the mouse or [`project`](crate::scene::Viewpoint::project)
    /// gives.
    pub fn to_hud(&self, pixel: glam::Vec2) -> glam::Vec3 {
        glam::Vec3::new(pixel.x, self.moment.size.height as f32 - pixel.y, 0.0) / self.moment.scale_factor
    }

    /// Hides the pointer and keeps it in the window, so that the mouse gives [`Input::locked_motion`]; or frees it.
    /// Losing the focus frees it too.
    pub fn lock_pointer(&mut self, locked: bool) {
        self.window.inspect(|window| self.run.lock_pointer(window, locked));
    }

    /// Whether the pointer is locked. The window system may have refused.
    pub fn is_pointer_locked(&self) -> bool {
        self.run.is_pointer_locked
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

    /// Ends the app after this frame.
    pub fn exit(&mut self) {
        self.run.exit = true;
    }
}
