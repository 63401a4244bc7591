//! Runs every example on each backend: with no display, or under Xvfb if it has an event loop of its own.
//!
//! Each must match its picture in `tests/pictures`. For a new example, or after a change that is meant, look at the
//! picture that the failure names and copy it there.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, PoisonError};

use chiaro::Image;
use test_support::{
    BACKENDS, Desktop, assert_parity, assert_similar, build_folder, command, scratch, share_within, succeed,
};

/// Builds a target of the workspace from today's source, even when only this test was asked for.
pub fn build(target: String) {
    static BUILT: Mutex<Vec<String>> = Mutex::new(Vec::new());
    let mut built = BUILT.lock().unwrap_or_else(PoisonError::into_inner);
    if built.contains(&target) {
        return;
    }
    let mut cargo = Command::new(env!("CARGO"));
    // Cargo sets these for a test, and build scripts that watch them would run again.
    for (name, _) in
        std::env::vars().filter(|(name, _)| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_"))
    {
        cargo.env_remove(name);
    }
    // With an example among the targets, the features are those that the tests were built with.
    cargo.args(["build", "--quiet", "--example=first_triangle", &target]);
    assert!(cargo.args((!cfg!(debug_assertions)).then_some("--release")).status().unwrap().success());
    built.push(target);
}

/// An example's program.
pub fn example(name: &str, backend: &str) -> Command {
    build(format!("--example={name}"));
    let mut example = command(build_folder().join("examples").join(name));
    example.env("CHIARO_BACKEND", backend);
    example
}

pub fn capture(name: &str, backend: &str, size: &str, path: &Path) -> Image {
    capture_with(&mut example(name, backend), size, path)
}

pub fn capture_with(example: &mut Command, size: &str, path: &Path) -> Image {
    succeed(example.env("CHIARO_CAPTURE", path).env("CHIARO_CAPTURE_SIZE", size).env("CHIARO_CAPTURE_FRAMES", "4"));
    Image::load(path).unwrap()
}

fn root() -> PathBuf {
    env!("CARGO_MANIFEST_DIR").into()
}

/// Of all examples.
pub fn names() -> Vec<String> {
    let files = std::fs::read_dir(root().join("examples")).unwrap().map(|entry| entry.unwrap().path());
    let sources = files.filter(|path| path.extension().is_some_and(|extension| extension == "rs"));
    let names: Vec<String> = sources.map(|path| path.file_stem().unwrap().to_string_lossy().into()).collect();
    assert!(names.len() >= 3);
    names
}

fn has_own_loop(name: &str) -> bool {
    let source = std::fs::read_to_string(root().join(format!("examples/{name}.rs"))).unwrap();
    ["EventLoop::new", "eframe::run_native"].iter().any(|call| source.contains(call))
}

pub fn stored_picture(name: &str) -> Result<Image, chiaro::CoreError> {
    Image::load(root().join(format!("tests/pictures/{name}.png")))
}

/// Looser than parity, as a stored picture may come from another driver.
const STORED_TOLERANCE: (u8, f64) = (6, 0.99);

/// The top left of the screen, once it has come to rest on the stored picture.
fn photograph(name: &str, backend: &str, stored: Option<&Image>) -> Image {
    let desktop = Desktop::new(&format!("example-{name}-{backend}"));
    let program = desktop.start(&mut example(name, backend), ".");
    let (mut previous, (tolerance, share)) = (None, STORED_TOLERANCE);
    program.wait_for("the picture in tests/pictures", || {
        let shown = program.screenshot((640, 400));
        let is_at_rest = previous.replace(shown.clone()).as_ref() == Some(&shown);
        (is_at_rest && share_within(&shown, stored?, tolerance) >= share).then_some(shown)
    })
}

fn check_example(name: &str) {
    let stored = stored_picture(name);
    let folder = scratch(&format!("examples/{name}"));
    let [gl, wgpu] = BACKENDS.map(|backend| match has_own_loop(name) {
        true => photograph(name, backend, stored.as_ref().ok()),
        false => capture(name, backend, "320x200", &folder.join(format!("{backend}.png"))),
    });
    assert_parity(&format!("example-{name}"), &gl, &wgpu);
    let stored = stored.unwrap_or_else(|error| panic!("{error}; look at {}", folder.join("gl.png").display()));
    assert_similar(&format!("example-{name}-stored"), &gl, &stored, STORED_TOLERANCE.0, STORED_TOLERANCE.1);
}

#[test]
fn every_example_agrees_between_backends_and_with_its_picture() {
    let failed: Vec<_> =
        names().into_iter().filter(|name| std::panic::catch_unwind(|| check_example(name)).is_err()).collect();
    assert!(failed.is_empty(), "{failed:?}");
}

#[test]
fn a_capture_repeats_to_the_byte_and_follows_its_frame_count() {
    let path = scratch("capture").join("cube.png");
    for backend in BACKENDS {
        let bytes = |frames: &str| {
            succeed(
                example("spinning_cube", backend).env("CHIARO_CAPTURE", &path).env("CHIARO_CAPTURE_FRAMES", frames),
            );
            std::fs::read(&path).unwrap()
        };
        assert!(bytes("3") == bytes("3") && bytes("3") != bytes("4"));
        assert_eq!(Image::load(&path).unwrap().size(), (960, 600).into());
    }
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_display_or_a_bad_variable_the_error_says_what_to_do() {
    let path = scratch("capture-errors").join("never.png");
    let failure = |command: &mut Command| {
        let output = command.output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(failure(&mut example("spinning_cube", "gl")).contains("set CHIARO_CAPTURE=out.png"));
    for (name, value) in
        [("CHIARO_CAPTURE_SIZE", "0x9"), ("CHIARO_CAPTURE_FRAMES", "many"), ("CHIARO_BACKEND", "metal")]
    {
        let error = failure(example("spinning_cube", "gl").env("CHIARO_CAPTURE", &path).env(name, value));
        assert!(error.contains(&format!("{name} is \"{value}\", but it must be")) && !path.exists(), "{error}");
    }
}
