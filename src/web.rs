//! For programs that run in a browser. The crates whose types appear are re-exported, so that their versions match.

pub use wasm_bindgen_futures::spawn_local;
use web_sys::{Document, HtmlCanvasElement};
pub use {wasm_bindgen, web_sys};

use crate::Size;

/// The pixels that a canvas covers on the screen, which follow the page's layout and the device pixel ratio. Give this
/// to [`Renderer::render_to_window`](crate::Renderer::render_to_window) in each frame.
pub fn canvas_size(canvas: &HtmlCanvasElement) -> Size {
    let ratio = web_sys::window().map_or(1.0, |window| window.device_pixel_ratio());
    let pixels = |css_pixels: i32| (f64::from(css_pixels) * ratio).round() as u32;
    Size::new(pixels(canvas.client_width()), pixels(canvas.client_height()))
}

/// Shows an error in the page, as plain text, and in the console.
///
/// The text goes into the element with the id `chiaro-error`, which is made if the page has none. An `App` shows its
/// errors so by itself.
pub fn show_error(error: impl std::fmt::Display) {
    let message = error.to_string();
    web_sys::console::error_1(&message.as_str().into());
    if let Some(element) = document().and_then(|document| error_element(&document)) {
        element.set_text_content(Some(&message));
    }
}

fn error_element(document: &Document) -> Option<web_sys::Element> {
    const ID: &str = "chiaro-error";
    const STYLE: &str = "position: fixed; inset: auto 0 0; margin: 0; padding: 1em; white-space: pre-wrap; \
                         color: #fff; background: #8b1a1a";
    document.get_element_by_id(ID).or_else(|| {
        let element = document.create_element("pre").ok()?;
        for (name, value) in [("id", ID), ("role", "alert"), ("style", STYLE)] {
            element.set_attribute(name, value).ok()?;
        }
        document.body()?.append_child(&element).ok()?;
        Some(element)
    })
}

pub(crate) fn document() -> Option<Document> {
    web_sys::window()?.document()
}

/// A page has no environment. `CHIARO_BACKEND` is its `html` element's `data-chiaro-backend`, and so on.
pub(crate) fn variable(name: &str) -> Option<String> {
    document()?.document_element()?.get_attribute(&format!("data-{}", name.to_ascii_lowercase().replace('_', "-")))
}

/// A canvas that no style sizes is as large as its picture. On a dense display, each would then keep enlarging the
/// other. This fixes the size that the page sees at what it is now, and leaves the page's own styles in force.
pub(crate) fn hold_natural_size(canvas: &HtmlCanvasElement) {
    const SIZE: &str = "contain-intrinsic-size";
    let style = canvas.style();
    if style.get_property_value(SIZE).is_ok_and(|held| held.is_empty()) {
        // Only a computed style refuses a change.
        let _ = style.set_property(SIZE, &format!("{}px {}px", canvas.width(), canvas.height()));
        let _ = style.set_property("contain", "size");
    }
}
