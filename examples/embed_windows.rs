//! A program with its own event loop shows one scene in two windows, each with its own renderer. A headless renderer
//! beside them saves `snapshot.png` when S is pressed. Escape quits.

mod embed_shared;

use std::sync::Arc;

use chiaro::InputEvent;
use chiaro::embed::winit::application::ApplicationHandler;
use chiaro::embed::winit::dpi::{LogicalPosition, LogicalSize};
use chiaro::embed::winit::event::WindowEvent;
use chiaro::embed::winit::event_loop::{ActiveEventLoop, EventLoop};
use chiaro::embed::winit::window::{Window, WindowId};
use chiaro::prelude::*;

type Result = std::result::Result<(), Box<dyn std::error::Error>>;

struct Host {
    scene: Scene,
    cameras: [NodeId; 2],
    windows: Vec<(Renderer, Arc<Window>, NodeId)>,
    headless: Renderer,
    result: Result,
}

impl Host {
    fn open(&mut self, event_loop: &ActiveEventLoop) -> Result {
        for (camera, (title, left)) in self.cameras.into_iter().zip([("Front", 0), ("Above", 320)]) {
            let attributes = Window::default_attributes().with_title(title).with_inner_size(LogicalSize::new(320, 400));
            let window = Arc::new(event_loop.create_window(attributes.with_position(LogicalPosition::new(left, 0)))?);
            self.windows.push((Renderer::builder().windowed(window.clone())?, window, camera));
        }
        Ok(())
    }

    fn handle(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) -> Result {
        let Some((renderer, window, camera)) = self.windows.iter_mut().find(|(_, window, _)| window.id() == id) else {
            return Ok(());
        };
        let size: (u32, u32) = window.inner_size().into();
        match (InputEvent::from_winit(&event), event) {
            (_, WindowEvent::RedrawRequested) => renderer.render_to_window(&self.scene, *camera, size)?,
            (Some(InputEvent::KeyDown(Key::S)), _) => {
                self.headless.render_image(&self.scene, *camera, size)?.save("snapshot.png")?
            }
            (Some(InputEvent::KeyDown(Key::Escape)), _) | (_, WindowEvent::CloseRequested) => event_loop.exit(),
            _ => {}
        }
        Ok(())
    }

    fn stop_on_error(&mut self, event_loop: &ActiveEventLoop, result: Result) {
        if result.is_err() {
            self.result = result;
            event_loop.exit();
        }
    }
}

impl ApplicationHandler for Host {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let opened = self.open(event_loop);
        self.stop_on_error(event_loop, opened);
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        let handled = self.handle(event_loop, id, event);
        self.stop_on_error(event_loop, handled);
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surfaces must go before the connection to the display does.
        self.windows.clear();
    }
}

fn main() -> Result {
    let (mut scene, front) = embed_shared::still_life();
    let above = scene.add(Camera::orthographic(7.0).at(vec3(0.0, 8.0, 1.0)).looking_at(Vec3::ZERO));
    let mut host =
        Host { scene, cameras: [front, above], windows: Vec::new(), headless: Renderer::headless()?, result: Ok(()) };
    EventLoop::new()?.run_app(&mut host)?;
    host.result
}
