//! `chiaro-site-bind FOLDER WASM...` writes each program, and the JavaScript module that loads it, into the folder.
//!
//! It does what `wasm-bindgen --target web` does. That command must be of the very version in `Cargo.lock`, and takes
//! several times as long to build.

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args_os().skip(1);
    let folder = arguments.next().ok_or("usage: chiaro-site-bind FOLDER WASM...")?;
    for program in arguments {
        let mut bindgen = Bindgen::new();
        bindgen.input_path(program).web(true)?.omit_default_module_path(false);
        bindgen.remove_name_section(true).remove_producers_section(true).generate(&folder)?;
    }
    Ok(())
}
