//! Files of the kinds that viewers get wrong. Each is written here, and drawn by both backends.

mod clouds;
mod color;
mod files;
mod framing;
mod glass;
mod habits;
mod specification;

use std::path::Path;

use chiaro::glam::{DVec3, Vec2};
use chiaro::prelude::*;
use serde_json::{Value, json};
use test_support::{BACKENDS, scratch, succeed};

use self::files::*;
use crate::{chiaro, outcome};

/// No light, curve or anti-aliasing, so that unlit colours are exact.
const PLAIN: &str = "--environment none --tonemap none --background #000000 --samples 1";
const FROM_FRONT: &str = "--eye=0,0,4 --target=0,0,0";
const SIDE: u32 = 192;
const GREEN: [u8; 4] = [0, 255, 0, 255];

/// The picture from each backend, with what the command wrote to standard error.
fn pictures_and_warnings(model: &Path, options: &str) -> [(Image, String); 2] {
    BACKENDS.map(|backend| {
        let output = model.with_added_extension(format!("{backend}.png"));
        let size = if options.contains("--size") { String::new() } else { format!("--size {SIDE}x{SIDE}") };
        let (code, errors) =
            outcome(chiaro(&format!("render --backend {backend} {size} {options} -o")).arg(&output).arg(model));
        assert_eq!(code, Some(0), "{errors}");
        (Image::load(output).unwrap(), errors)
    })
}

/// The picture from each backend. There must be no warning, except that a plain picture has no light.
#[track_caller]
fn pictures(model: &Path, options: &str) -> [Image; 2] {
    pictures_and_warnings(model, options).map(|(image, errors)| {
        assert!(errors.lines().all(|line| line.contains("no light")), "{errors}");
        image
    })
}

/// The same, but there must be one warning with this text.
#[track_caller]
fn pictures_with_warning(model: &Path, options: &str, warning: &str) -> [Image; 2] {
    pictures_and_warnings(model, options).map(|(image, errors)| {
        assert_eq!(errors.matches(warning).count(), 1, "{errors}");
        image
    })
}

#[track_caller]
fn assert_same_pictures(found: [Image; 2], expected: [Image; 2], name: &str) {
    for (found, expected) in found.iter().zip(&expected) {
        assert!(solid_pixels(expected).len() > 1000);
        test_support::assert_parity(name, found, expected);
    }
}

fn info(model: &Path, options: &str) -> Value {
    serde_json::from_str(&succeed(chiaro(&format!("info --json {options}")).arg(model))).unwrap()
}

fn info_box(model: &Path, options: &str) -> [DVec3; 2] {
    let info = info(model, options);
    ["bbox_min", "bbox_max"].map(|key| DVec3::from_array(serde_json::from_value(info[key].clone()).unwrap()))
}

fn middle(image: &Image) -> [u8; 4] {
    image.pixel(image.size().width / 2, image.size().height / 2)
}

fn solid_pixels(image: &Image) -> Vec<[u8; 4]> {
    image.pixels().iter().copied().filter(|pixel| pixel[3] == 255).collect()
}

/// The share of the model's pixels that pass a test.
fn share(image: &Image, test: impl Fn([u8; 4]) -> bool) -> f32 {
    let pixels = solid_pixels(image);
    pixels.iter().filter(|&&pixel| test(pixel)).count() as f32 / pixels.len() as f32
}

/// Whether one channel is more than twice each of the others.
fn is_mostly(channel: usize) -> impl Fn([u8; 4]) -> bool {
    move |pixel| (0..3).all(|other| other == channel || u32::from(pixel[channel]) > 2 * u32::from(pixel[other]))
}

/// A percentile of the greys of the model's pixels.
fn grey(image: &Image, percentile: usize) -> u32 {
    let mut greys: Vec<u32> =
        solid_pixels(image).iter().map(|&[r, g, b, _]| (u32::from(r) + u32::from(g) + u32::from(b)) / 3).collect();
    greys.sort_unstable();
    greys[greys.len() * percentile / 100]
}

/// The smallest rectangle around the pixels that pass a test, as its two corners in shares of the picture.
fn extent(image: &Image, test: impl Fn([u8; 4]) -> bool) -> [Vec2; 2] {
    let size = image.size();
    let mut corners = [Vec2::INFINITY, Vec2::NEG_INFINITY];
    for (y, x) in (0..size.height).flat_map(|y| (0..size.width).map(move |x| (y, x))) {
        if test(image.pixel(x, y)) {
            let at = vec2(x as f32, y as f32);
            corners = [corners[0].min(at), corners[1].max(at + 1.0)];
        }
    }
    corners.map(|corner| corner / Vec2::from(size))
}

fn is_drawn(pixel: [u8; 4]) -> bool {
    pixel[3] > 0
}

/// What is drawn in all the pictures together spans 80 to 95% of the width or height, and touches no edge.
#[track_caller]
fn assert_framed(images: &[Image]) {
    let extents = images.iter().map(|image| extent(image, is_drawn));
    let [low, high] = extents.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap();
    let span = (high - low).max_element();
    assert!((0.8..=0.95).contains(&span) && low.min_element() > 0.0 && high.max_element() < 1.0, "{low} to {high}");
}
