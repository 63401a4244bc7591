//! Chiaro inside other programs.
#![allow(unsafe_code, reason = "the tests play the host")]

#[cfg(target_os = "linux")]
mod file_drop;
mod gl_host;
mod gl_state;
mod lifetime;
mod on_gl;
#[cfg(target_os = "linux")]
mod on_gl_es;
mod on_vulkan;
mod on_wgpu;
#[path = "../../../examples/embed_shared/mod.rs"]
mod scene;
mod starting;
#[cfg(target_os = "linux")]
mod toolkits;

use chiaro::BackendKind;
use chiaro::prelude::*;
use scene::still_life;
use test_support::{assert_similar, scratch};

use crate::examples::capture;
use crate::harness::{flat_stage, square, srgb, test_name};

const KINDS: [BackendKind; 2] = [BackendKind::Gl, BackendKind::Wgpu];
const SIZE: Size = Size::new(64, 48);

fn headless(backend: BackendKind) -> Renderer {
    Renderer::builder().backend(backend).debug(true).headless().unwrap()
}

/// The still life, as a renderer of Chiaro's own draws it.
fn plain_picture(backend: BackendKind, size: impl Into<Size>) -> Image {
    let (scene, camera) = still_life();
    headless(backend).render_image(&scene, camera, size).unwrap()
}

/// Every pixel is within 1/255, which allows for a copy that decodes and encodes sRGB.
#[track_caller]
fn assert_same(what: &str, found: &Image, expected: &Image) {
    assert_similar(&format!("{}-{what}", test_name()), found, expected, 1, 1.0);
}

fn image_of(bytes: &[u8]) -> Image {
    Image::new(SIZE, bytes.as_chunks().0.to_vec()).unwrap()
}

fn swap_red_and_blue([blue, green, red, alpha]: [u8; 4]) -> [u8; 4] {
    [red, green, blue, alpha]
}

/// A half-transparent red square in the middle of nothing.
fn red_glass() -> (Scene, NodeId) {
    let (mut scene, camera) = flat_stage(4.0);
    scene.set_background(Color::TRANSPARENT);
    scene.add(square(2.0, Unlit::new(Color::from(vec4(1.0, 0.0, 0.0, 0.5))).transparent()));
    (scene, camera)
}

/// That square over blue, in a target that blends light or in one that blends its stored values.
fn red_glass_over_blue(blends_light: bool) -> Image {
    let half = if blends_light { srgb(0.5) } else { 128 };
    let is_glass = |x, y| (20..44).contains(&x) && (12..36).contains(&y);
    Image::from_fn(SIZE, |x, y| if is_glass(x, y) { [half, 0, half, 255] } else { [0, 0, 255, 255] })
}

#[test]
fn each_hosts_example_saves_the_plain_picture() {
    let path = scratch("hosts").join("embedded.png");
    for (name, backend) in [("embed_gl", KINDS[0]), ("embed_wgpu", KINDS[1]), ("embed_vulkan", KINDS[1])] {
        assert_same(name, &capture(name, "auto", "301x187", &path), &plain_picture(backend, (301, 187)));
    }
}
