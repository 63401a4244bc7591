//! What the built-in backends ask of their drivers, counted. A GPU pays for these calls where a software rasteriser
//! does not, so no picture and no timing shows them.
#![allow(unsafe_code, reason = "the tests play the host and the driver")]

mod divergence;
mod gl_buffers;
mod gl_frames;
mod gl_spy;
mod logged;
#[path = "../../examples/embed_shared/mod.rs"]
mod scene;
mod starting;
mod wgpu_frames;

use chiaro::gpu::{Device, Format, Graph, Load, Pass, TextureDesc};
use chiaro::prelude::*;

const SIZE: Size = Size::new(64, 48);

/// Turns the knot of the still life, so that the next frame has something to upload.
fn animate(scene: &mut Scene) {
    let knot = scene.find("knot").unwrap();
    scene[knot].rotate_y(Angle::degrees(5.0));
}

/// Runs a pass of which only the picture is read afterwards: its depth is not, nor are its samples if it has several.
fn run_one_pass(device: &mut Device, samples: Samples) {
    let desc = TextureDesc::target(SIZE, Format::Rgba8Srgb);
    let picture = device.create_texture(desc).unwrap();
    let mut graph = Graph::new();
    let target = graph.import("picture", picture);
    let depth = graph.transient("depth", TextureDesc::target(SIZE, Format::Depth24Stencil8).with_samples(samples));
    let pass = Pass::new("clear").depth(depth, Load::Clear(1.0));
    let pass = match samples {
        Samples::One => pass.color(target, Load::Clear(Vec4::ONE)),
        _ => {
            pass.resolved_color(graph.transient("samples", desc.with_samples(samples)), Load::Clear(Vec4::ONE), target)
        }
    };
    graph.add(pass);
    device.submit(&graph).unwrap();
    assert!(device.read_texture(picture, SIZE).unwrap().iter().all(|&byte| byte == 255));
}
