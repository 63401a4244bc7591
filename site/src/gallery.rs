//! Every example that runs in a browser. A page starts one of them by its name.

use wasm_bindgen::prelude::*;

type Main = fn() -> chiaro::Result<()>;

include!(concat!(env!("OUT_DIR"), "/examples.rs"));

fn main() {
    chiaro::log_to_stderr();
}

/// Runs the `main` of an example.
#[wasm_bindgen]
pub fn run(name: &str) {
    let example = EXAMPLES.iter().find(|(known, _)| *known == name);
    let ran =
        example.map_or_else(|| Err(chiaro::Error::other(format!("there is no example {name:?}"))), |(_, main)| main());
    if let Err(error) = ran {
        chiaro::web::show_error(error);
    }
}
