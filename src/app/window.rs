//! Runs an app in a window or a canvas, through winit.

use std::sync::Arc;
use std::time::Duration;

use chiaro_material::reload_watched_shaders;
use web_time::Instant;
use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Fullscreen, Window, WindowId};

use super::platform::{Presenter, place_window, window_error};
use super::run::{Moment, Run};
use super::{App, Draw, Redraw, Waker};
use crate::input::LONGEST_STEP;
use crate::{Result, Size};

const STEP_AFTER_IDLING: f32 = 1.0 / 60.0;
const SHADER_CHECK_INTERVAL: Duration = Duration::from_millis(250);

#[cfg(not(target_family = "wasm"))]
pub(super) fn run(app: App, draw: Box<Draw<'_>>) -> Result<()> {
    let event_loop = EventLoop::new().map_err(window_error)?;
    let mut handler = Handler::new(app, draw, &event_loop);
    let ended = event_loop.run_app(&mut handler).map_err(window_error);
    handler.result.and(ended)
}

#[cfg(target_family = "wasm")]
pub(super) fn spawn(app: App, draw: Box<Draw<'static>>) -> Result<()> {
    use winit::platform::web::EventLoopExtWebSys;

    let event_loop = EventLoop::new().map_err(window_error)?;
    let handler = Handler::new(app, draw, &event_loop);
    event_loop.spawn_app(handler);
    Ok(())
}

struct Open {
    presenter: Presenter,
    window: Arc<Window>,
}

struct Clock {
    first: Instant,
    last: Instant,
    idled: bool,
}

struct Handler<'a> {
    app: App,
    draw: Box<Draw<'a>>,
    run: Run,
    open: Option<Open>,
    clock: Option<Clock>,
    hidden: bool,
    next_shader_check: Instant,
    result: Result<()>,
}

impl<'a> Handler<'a> {
    fn new(app: App, draw: Box<Draw<'a>>, event_loop: &EventLoop<()>) -> Self {
        Self {
            app,
            draw,
            run: Run::new(Waker(Some(event_loop.create_proxy()))),
            open: None,
            clock: None,
            hidden: false,
            next_shader_check: Instant::now(),
            result: Ok(()),
        }
    }

    fn open(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let attributes = Window::default_attributes()
            .with_title(&self.app.title)
            .with_fullscreen(self.app.fullscreen.then_some(Fullscreen::Borderless(None)));
        let window = Arc::new(event_loop.create_window(place_window(&self.app, attributes)?).map_err(window_error)?);
        self.open = Some(Open { presenter: Presenter::new(&self.app, &window, &self.run.waker)?, window });
        self.request_redraw();
        Ok(())
    }

    fn request_redraw(&self) {
        self.open.as_ref().inspect(|open| open.window.request_redraw());
    }

    fn frame(&mut self) -> Result<()> {
        let Some(Open { presenter, window }) = &mut self.open else { return Ok(()) };
        let size = Size::from(<(u32, u32)>::from(window.inner_size()));
        // Nothing asks for the next frame either, until the window is resized or shown again.
        if !presenter.is_ready()? || size.is_empty() || self.hidden {
            return Ok(());
        }
        let now = Instant::now();
        let clock = self.clock.get_or_insert(Clock { first: now, last: now, idled: false });
        let since_last = (now - std::mem::replace(&mut clock.last, now)).as_secs_f32();
        let delta_seconds = since_last.min(if clock.idled { STEP_AFTER_IDLING } else { LONGEST_STEP });
        let (elapsed_seconds, scale_factor) = ((now - clock.first).as_secs_f64(), window.scale_factor() as f32);

        let moment = Moment { elapsed_seconds, delta_seconds, size, scale_factor };
        presenter.draw(moment, |renderer, moment| self.run.frame(renderer, Some(window), moment, &mut self.draw))?;
        clock.idled = self.app.redraw == Redraw::OnDemand && !self.run.restless;
        if !clock.idled {
            window.request_redraw();
        }
        Ok(())
    }

    fn finish_if_over(&mut self, event_loop: &ActiveEventLoop, result: Result<()>) {
        if result.is_err() || self.run.exit {
            self.result = result;
            self.open = None;
            event_loop.exit();
        }
    }
}

impl ApplicationHandler for Handler<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.open.is_none() {
            let opened = self.open(event_loop);
            self.finish_if_over(event_loop, opened);
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        self.request_redraw();
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if let (DeviceEvent::MouseMotion { delta: (x, y) }, true) = (event, self.run.is_pointer_locked) {
            self.run.input.handle(crate::InputEvent::LockedMotion(glam::vec2(x as f32, y as f32)));
            self.request_redraw();
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let mut result = Ok(());
        let Some(Open { window, .. }) = &self.open else { return };
        if event != WindowEvent::RedrawRequested && self.run.take_in(window, &event) {
            self.request_redraw();
        }
        match event {
            WindowEvent::RedrawRequested => result = self.frame(),
            WindowEvent::CloseRequested | WindowEvent::Destroyed => self.run.exit = true,
            WindowEvent::Resized(_) | WindowEvent::ScaleFactorChanged { .. } => self.request_redraw(),
            WindowEvent::Focused(false) => self.run.lock_pointer(window, false),
            WindowEvent::Occluded(hidden) => {
                self.hidden = hidden;
                self.request_redraw();
            }
            _ => {}
        }
        self.finish_if_over(event_loop, result);
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let now = Instant::now();
        if now >= self.next_shader_check {
            self.next_shader_check = now + SHADER_CHECK_INTERVAL;
            for result in reload_watched_shaders() {
                match result {
                    Ok(true) => self.request_redraw(),
                    Ok(false) => {}
                    Err(error) => log::warn!("the last good shader stays in use: {error}"),
                }
            }
        }
        if self.run.due.take_if(|due| now >= *due).is_some() {
            self.request_redraw();
        }
        let shader_check = chiaro_material::is_any_shader_watched().then_some(self.next_shader_check);
        let next = shader_check.into_iter().chain(self.run.due).min();
        event_loop.set_control_flow(next.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface must go before the connection to the display does.
        self.open = None;
        // No caller is left to return it to.
        #[cfg(target_family = "wasm")]
        if let Err(error) = &self.result {
            crate::web::show_error(error);
        }
    }
}
