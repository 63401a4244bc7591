//! What several crates need of a browser.

use std::time::Duration;

use js_sys::{Function, Promise};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = setTimeout)]
    fn set_timeout(callback: &Function, milliseconds: f64);
}

/// Lets the browser do other work for at least this long.
pub async fn sleep(time: Duration) {
    let timeout = Promise::new(&mut |resolve, _| set_timeout(&resolve, time.as_secs_f64() * 1e3));
    // Nothing rejects it.
    let _ = JsFuture::from(timeout).await;
}

/// The message of something that JavaScript threw.
pub fn describe(thrown: &JsValue) -> String {
    match thrown.dyn_ref::<js_sys::Error>() {
        Some(error) => error.message().into(),
        None => thrown.as_string().unwrap_or_else(|| "an unknown error".into()),
    }
}
