//! The `chiaro` command, run as a user runs it, with no display unless a test makes one.

mod batches;
mod commands;
mod faults;
mod fidelity;
mod imports;
mod lighting;
mod posing;
mod public_files;
#[cfg(target_os = "linux")]
mod viewer;

use std::path::{Path, PathBuf};
use std::process::Command;

use chiaro::Image;
use chiaro::glam::Vec3;
use serde_json::json;
use test_support::succeed;

/// The command, with arguments that hold no spaces.
fn chiaro(arguments: &str) -> Command {
    let mut command = test_support::command(env!("CARGO_BIN_EXE_chiaro"));
    command.args(arguments.split_whitespace());
    command
}

fn render(model: &Path, output: &Path, options: &str) -> Image {
    succeed(chiaro("render").arg(model).arg("-o").arg(output).args(options.split_whitespace()));
    Image::load(output).unwrap()
}

/// Writes `model.gltf` and `model.bin`: an unlit square of side 2 × `scale` that faces +Z, around (`scale`, 0, 0).
fn write_square(folder: &Path, scale: f32, color: [f32; 3]) -> PathBuf {
    let corners = [-1.0_f32, -1.0, 0.0, 1.0, -1.0, 0.0, -1.0, 1.0, 0.0, 1.0, 1.0, 0.0];
    std::fs::write(folder.join("model.bin"), corners.map(f32::to_le_bytes).concat()).unwrap();
    let [r, g, b] = color;
    let model = json!({
        "asset": {"version": "2.0"},
        "nodes": [{"mesh": 0, "scale": [scale, scale, scale], "translation": [scale, 0, 0]}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": 5, "material": 0}]}],
        "materials": [{"pbrMetallicRoughness": {"baseColorFactor": [r, g, b, 1]}, "extensions": {"KHR_materials_unlit": {}}}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": 48}],
        "buffers": [{"uri": "model.bin"}],
    });
    std::fs::write(folder.join("model.gltf"), model.to_string()).unwrap();
    folder.join("model.gltf")
}

/// Changes the JSON of a model that is on disk.
fn edit(model: &Path, change: impl FnOnce(&mut serde_json::Value)) {
    let mut root = serde_json::from_slice(&std::fs::read(model).unwrap()).unwrap();
    change(&mut root);
    std::fs::write(model, root.to_string()).unwrap();
}

/// The exit code and the errors of a command.
fn outcome(command: &mut Command) -> (Option<i32>, String) {
    let output = command.output().unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

fn count(image: &Image, pixel: [u8; 4]) -> usize {
    image.pixels().iter().filter(|&&it| it == pixel).count()
}
