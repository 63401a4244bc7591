//! WebGL 2 contexts.

use std::task::Waker;
use std::time::Duration;

use chiaro_core::browser::{describe, sleep};
use chiaro_core::{Error, Result, Size};
use wasm_bindgen::prelude::*;
use web_sys::{Event, HtmlCanvasElement, WebGl2RenderingContext, WebGlContextAttributes};

use super::Context;
use crate::driver::Driver;

const RESTORE_INTERVAL: Duration = Duration::from_millis(50);
/// A browser that has not restored a context after this many intervals has given up on it.
const MOST_RESTORE_INTERVALS: u32 = 600;

#[wasm_bindgen]
extern "C" {
    /// The extension `WEBGL_provoking_vertex`, which web-sys lacks.
    type ProvokingVertex;
    #[wasm_bindgen(method, js_name = provokingVertexWEBGL)]
    fn set(this: &ProvokingVertex, convention: u32);
}

pub struct CanvasContext {
    raw: WebGl2RenderingContext,
    /// `None` if the canvas is only there to give a context.
    shown: Option<HtmlCanvasElement>,
}

impl CanvasContext {
    /// On a canvas of its own, which is in no page.
    pub fn headless() -> Result<Self> {
        let document = web_sys::window().and_then(|window| window.document());
        let canvas = document.and_then(|document| document.create_element("canvas").ok());
        let canvas = canvas.ok_or_else(|| Error::Unavailable("WebGL needs a page, and this is a worker".into()))?;
        Ok(Self { raw: context_of(canvas.unchecked_ref())?, shown: None })
    }

    /// On a page's canvas. If its context is lost, this waits for the browser to restore it. `alarm` is woken by the
    /// next loss.
    pub async fn on(canvas: HtmlCanvasElement, alarm: Waker) -> Result<Self> {
        let raw = context_of(&canvas)?;
        for _ in (0..MOST_RESTORE_INTERVALS).take_while(|_| raw.is_context_lost()) {
            sleep(RESTORE_INTERVAL).await;
        }
        if raw.is_context_lost() {
            return Err(Error::Unavailable("the browser has not restored the lost context; reload the page".into()));
        }
        // The event comes after the loss, perhaps when this renderer is gone, so the canvas owns the listener.
        let listener = Closure::<dyn Fn(Event)>::new(move |event: Event| {
            // A browser restores only a context whose page asks for that in this way.
            event.prevent_default();
            alarm.wake_by_ref();
        });
        let added =
            canvas.add_event_listener_with_callback("webglcontextlost", listener.into_js_value().unchecked_ref());
        added.map_err(|error| Error::Unavailable(describe(&error)))?;
        Ok(Self { raw, shown: Some(canvas) })
    }
}

/// With the plainest buffers, since Chiaro draws into its own attachments and only copies to the canvas.
fn context_of(canvas: &HtmlCanvasElement) -> Result<WebGl2RenderingContext> {
    let attributes = WebGlContextAttributes::new();
    attributes.set_alpha(false);
    attributes.set_antialias(false);
    attributes.set_depth(false);
    let context = canvas.get_context_with_context_options("webgl2", &attributes);
    let context = context.map_err(|error| Error::Unavailable(describe(&error)))?;
    let cause = "the browser gives no WebGL 2 context; it is turned off, or the canvas has another kind of context";
    Ok(context.ok_or_else(|| Error::Unavailable(cause.into()))?.unchecked_into())
}

impl Context for CanvasContext {
    unsafe fn load(&self) -> Result<(glow::Context, Driver)> {
        // glow panics on a lost context.
        self.make_current()?;
        if let Ok(Some(extension)) = self.raw.get_extension("WEBGL_provoking_vertex") {
            extension.unchecked_ref::<ProvokingVertex>().set(glow::FIRST_VERTEX_CONVENTION);
        }
        Ok((glow::Context::from_webgl2_context(self.raw.clone()), Driver::default()))
    }

    fn make_current(&self) -> Result<()> {
        if self.raw.is_context_lost() {
            Err(Error::DeviceLost("the browser took the context away".into()))
        } else {
            Ok(())
        }
    }

    fn has_window(&self) -> bool {
        self.shown.is_some()
    }

    fn resize(&mut self, size: Size) -> Result<()> {
        if let Some(canvas) = &self.shown {
            canvas.set_width(size.width);
            canvas.set_height(size.height);
        }
        Ok(())
    }
}
