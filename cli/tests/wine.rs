//! The command for Windows, under Wine, against the one for this system. `scripts/test-platforms` builds it and runs this.
#![cfg(target_os = "linux")]

use std::process::Command;

use chiaro::Image;
use test_support::{Desktop, assert_similar, command, share_within, succeed};

/// The automatic choice, and each backend.
const CHOICES: [&str; 3] = ["", "--backend gl", "--backend wgpu"];
const OPTIONS: &str = "pyramid.obj --size 320x240 --ground --background #204060";
const PYRAMID: &str = "v -3 0 -3 1 .5 0\nv 3 0 -3 1 .5 0\nv 3 0 3 0 .5 1\nv -3 0 3 1 .5 0\nv 0 4 0 1 1 1
    f 2 1 5\nf 3 2 5\nf 4 3 5\nf 1 4 5";
/// Both commands end on Mesa, so they are held to the parity of the backends.
const PARITY: (u8, f64) = (2, 0.999);

/// A desktop whose folder holds the model, and the native command's picture of that.
fn desktop(name: &str) -> (Desktop, Image) {
    let desktop = Desktop::new(name);
    std::fs::write(desktop.folder().join("pyramid.obj"), PYRAMID).unwrap();
    let mut native = command(env!("CARGO_BIN_EXE_chiaro"));
    succeed(native.args(format!("render -o native.png {OPTIONS}").split(' ')).current_dir(desktop.folder()));
    let picture = Image::load(desktop.folder().join("native.png")).unwrap();

    // A server that has outlived its display would give windows to that one.
    Command::new("wineserver").arg("--kill").status().unwrap();
    assert!(wine(&desktop).arg("wineboot").output().unwrap().status.success());
    (desktop, picture)
}

fn wine(desktop: &Desktop) -> Command {
    let mut wine = command("wine");
    wine.env_remove("CHIARO_DEBUG").env("DISPLAY", desktop.display()).current_dir(desktop.folder());
    // Wine then prints nothing of its own, and does not offer to download .NET or a browser.
    wine.env("WINEDEBUG", "-all").env("VKD3D_DEBUG", "none").env("VKD3D_SHADER_DEBUG", "none");
    wine.env("WINEDLLOVERRIDES", "mscoree,mshtml=");
    wine
}

fn chiaro(desktop: &Desktop, arguments: &str) -> Command {
    let mut chiaro = wine(desktop);
    chiaro.arg(std::env::var_os("CHIARO_WINDOWS_COMMAND").expect("run scripts/test-platforms"));
    chiaro.args(arguments.split_whitespace());
    chiaro
}

/// Runs a command that must succeed with no word of an error, and returns what it printed.
fn run(mut command: Command) -> String {
    let output = command.output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !errors.contains("error:"), "{command:?}: {errors}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_doctor_finds_both_backends_and_judges_each_device() {
    let (desktop, _) = desktop("wine-doctor");
    let report = run(chiaro(&desktop, "doctor"));
    println!("{report}");
    assert!(["gl: works", "wgpu: works", "auto: "].iter().all(|line| report.contains(line)), "{report}");
    let count = |text: &str| report.lines().filter(|line| line.starts_with(text)).count();
    assert_eq!(count("     d"), count("  ") / 2, "{report}");
}

#[test]
fn a_model_is_rendered_on_each_backend_and_on_a_chosen_device() {
    let (desktop, expected) = desktop("wine-render");
    for choice in CHOICES.into_iter().chain(["--backend gl --device 0", "--backend gl --device llvmpipe"]) {
        let output = desktop.folder().join("windows.png");
        run(chiaro(&desktop, &format!("render -o windows.png {OPTIONS} {choice}")));
        let picture = Image::load(&output).unwrap();
        println!("render {choice}: {} of the pixels agree", share_within(&picture, &expected, PARITY.0));
        assert_similar("wine-render", &picture, &expected, PARITY.0, PARITY.1);
        std::fs::remove_file(output).unwrap();
    }
}

#[test]
fn a_model_is_viewed_on_each_backend() {
    let (desktop, expected) = desktop("wine-view");
    for choice in CHOICES {
        let program = desktop.start(&mut chiaro(&desktop, &format!("view {OPTIONS} {choice}")), " ms - ");
        program.send("windowmove WINDOW 0 0");
        program.wait_to_see(choice, expected.size(), |shown| share_within(shown, &expected, PARITY.0) >= PARITY.1);
        program.send("mousemove 100 100 windowfocus --sync WINDOW key Escape");
        let errors = program.finish();
        assert!(!errors.contains("error:"), "{errors}");
    }
}
