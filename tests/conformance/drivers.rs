//! Other drivers than the two of the rest of the suite, which share Mesa's rasteriser: SwiftShader, OpenGL ES and GLX.

use std::process::Command;

use chiaro::Image;
use test_support::{Desktop, assert_similar, command, scratch, share_within, succeed};

use crate::examples::{capture, capture_with, example, names, stored_picture};

/// Between drivers, this share of the pixels is within the tolerance.
const LEAST_SHARE: f64 = 0.99;
const TOLERANCE: u8 = 8;
/// These are mostly edges, and SwiftShader places a vertex to 1/16 of a pixel where Mesa places it to 1/256.
const LEAST_SHARES_ON_SWIFTSHADER: [(&str, f64); 2] = [("points_and_lines", 0.975), ("shapes", 0.975)];
const SWIFTSHADER: &str = "/usr/lib/chromium/vk_swiftshader_icd.json";

/// Mesa then has too old a desktop OpenGL, so Chiaro falls back to OpenGL ES, of which it gets the oldest version.
fn with_only_opengl_es(mut command: Command) -> Command {
    command.env("MESA_GL_VERSION_OVERRIDE", "2.1").env("MESA_GLES_VERSION_OVERRIDE", "3.0");
    command.env_remove("MESA_GLSL_VERSION_OVERRIDE");
    command
}

fn without_egl(mut command: Command) -> Command {
    command.env("__EGL_VENDOR_LIBRARY_FILENAMES", "/nonexistent.json");
    command
}

/// Holds examples to their stored pictures, and prints how well they agree.
fn check_examples(driver: &str, names: &[String], exceptions: &[(&str, f64)], example: impl Fn(&str) -> Command) {
    let folder = scratch(&format!("drivers/{driver}"));
    let mut failed = Vec::new();
    for name in names {
        let picture = capture_with(&mut example(name), "320x200", &folder.join(format!("{name}.png")));
        let share = share_within(&picture, &stored_picture(name).unwrap(), TOLERANCE);
        let least = exceptions.iter().find(|(excepted, _)| *excepted == name).map_or(LEAST_SHARE, |&(_, least)| least);
        println!("{driver}: {name}: {:.2}% of pixels are within {TOLERANCE}/255", 100.0 * share);
        failed.extend((share < least).then_some((name, share)));
    }
    assert!(failed.is_empty(), "{failed:?}; see {}", folder.display());
}

#[test]
fn the_examples_agree_on_swiftshader() {
    // Hosts choose their own contexts and devices.
    let names: Vec<_> = names().into_iter().filter(|name| !name.starts_with("embed_")).collect();
    check_examples("swiftshader", &names, &LEAST_SHARES_ON_SWIFTSHADER, |name| {
        let mut command = example(name, "wgpu");
        command.env("VK_ICD_FILENAMES", SWIFTSHADER).env("CHIARO_DEVICE", "SwiftShader");
        command
    });
}

/// The tests in a browser run all the others through the same code.
#[test]
fn some_examples_agree_on_opengl_es() {
    let names = ["deferred", "effects", "glsl_shader", "many_lights", "panels", "shadows", "skysphere", "textures"];
    check_examples("opengl-es", &names.map(String::from), &[], |name| with_only_opengl_es(example(name, "gl")));
}

/// Runs the tests of the device model, and of reading pictures back, in a process whose OpenGL is ES.
#[test]
fn the_device_model_holds_on_opengl_es() {
    crate::examples::build("--bin=chiaro".into());
    let report = succeed(with_only_opengl_es(command(test_support::build_folder().join("chiaro"))).arg("doctor"));
    assert!(report.contains("gl: works") && report.contains("OpenGL ES 3.0"), "{report}");

    let mut suite = with_only_opengl_es(command(std::env::current_exe().unwrap()));
    let report = succeed(suite.args(["device::", "output::", "--skip", "drivers_are_held_to_the_feature_level"]));
    assert!(report.contains("0 failed") && !report.contains(" 0 passed"), "{report}");
}

/// The window shows the picture of a capture, and obeys a key.
fn check_window(name: &str, on_driver: impl Fn(Command) -> Command) {
    let desktop = Desktop::new(name);
    let expected = capture("first_triangle", "gl", "960x600", &desktop.folder().join("headless.png"));
    let program = desktop.start(&mut on_driver(example("first_triangle", "gl")), "First triangle");
    // The copy to the window may decode and encode sRGB, and be out by 1/255.
    program.wait_to_see("the picture", expected.size(), |shown| share_within(shown, &expected, 1) == 1.0);
    program.send("windowfocus --sync WINDOW key Escape");
    assert_eq!(program.finish(), "");
}

#[test]
fn a_window_is_drawn_with_opengl_es() {
    check_window("es-window", with_only_opengl_es);
}

#[test]
fn a_window_is_drawn_through_glx() {
    check_window("glx-window", without_egl);
    // A refused context is an X error, which must not end the program.
    check_window("glx-es-window", |command| with_only_opengl_es(without_egl(command)));
}

#[test]
fn headless_opengl_goes_through_an_x_server_where_egl_is_missing() {
    let desktop = Desktop::new("glx-headless");
    let path = desktop.folder().join("shadows.png");
    let mut shadows = without_egl(example("shadows", "gl"));
    assert!(!shadows.env("CHIARO_CAPTURE", &path).output().unwrap().status.success(), "EGL is still there");
    let picture: Image = capture_with(shadows.env("DISPLAY", desktop.display()), "320x200", &path);
    assert_similar("glx-headless", &picture, &capture("shadows", "gl", "320x200", &path), 0, 1.0);
}
