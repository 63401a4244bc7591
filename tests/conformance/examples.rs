//! Runs every example with no display, on each backend.
//!
//! Each must match its picture in `tests/pictures`. For a new example, or after a change that is meant, look at the
//! picture that the failure names and copy it there.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Once;

use chiaro::Image;
use test_support::{BACKENDS, assert_parity, assert_similar, build_folder, command, scratch, succeed};

/// An example's program, built from today's source even when only this test was asked for.
pub fn example(name: &str, backend: &str) -> Command {
    static BUILD: Once = Once::new();
    BUILD.call_once(|| {
        let mut cargo = Command::new(env!("CARGO"));
        // Cargo sets these for a test, and build scripts that watch them would run again.
        for (name, _) in
            std::env::vars().filter(|(name, _)| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_"))
        {
            cargo.env_remove(name);
        }
        cargo.args(["build", "--quiet", "--examples"]).args((!cfg!(debug_assertions)).then_some("--release"));
        assert!(cargo.status().unwrap().success());
    });
    let mut example = command(build_folder().join("examples").join(name));
    example.env("CHIARO_BACKEND", backend);
    example
}

pub fn capture(name: &str, backend: &str, size: &str, path: &Path) -> Image {
    succeed(
        example(name, backend)
            .env("CHIARO_CAPTURE", path)
            .env("CHIARO_CAPTURE_SIZE", size)
            .env("CHIARO_CAPTURE_FRAMES", "4"),
    );
    Image::load(path).unwrap()
}

fn root() -> PathBuf {
    env!("CARGO_MANIFEST_DIR").into()
}

#[test]
fn every_example_agrees_between_backends_and_with_its_picture() {
    let files = std::fs::read_dir(root().join("examples")).unwrap().map(|entry| entry.unwrap().path());
    let sources = files.filter(|path| path.extension().is_some_and(|extension| extension == "rs"));
    let names: Vec<String> = sources.map(|path| path.file_stem().unwrap().to_string_lossy().into()).collect();
    assert!(names.len() >= 3);
    let folders = BACKENDS.map(|backend| (backend, scratch(&format!("examples/{backend}"))));
    let check = |name: &str| {
        let file = format!("{name}.png");
        let [gl, wgpu] =
            folders.each_ref().map(|(backend, folder)| capture(name, backend, "320x200", &folder.join(&file)));
        assert_parity(&format!("example-{name}"), &gl, &wgpu);
        let stored = Image::load(root().join("tests/pictures").join(&file));
        let stored = stored.unwrap_or_else(|error| panic!("{error}; look at {}", folders[0].1.join(&file).display()));
        // Looser than parity, as the stored picture may come from another driver.
        assert_similar(&format!("example-{name}-stored"), &gl, &stored, 6, 0.99);
    };
    let failed: Vec<_> = names.iter().filter(|name| std::panic::catch_unwind(|| check(name)).is_err()).collect();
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
