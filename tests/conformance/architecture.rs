//! The crates depend on each other in one direction, and light builds stay light.

use std::collections::BTreeSet;
use std::process::Command;

/// Each package in the tree of normal dependencies, as its name and version.
fn tree(arguments: &str) -> BTreeSet<(String, String)> {
    let output = Command::new(env!("CARGO"))
        .args(["tree", "--edges=normal", "--prefix=none", "--locked"])
        .args(arguments.split(' '))
        .output();
    let output = output.unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let entry =
        |line: &str| line.split_once(' ').map(|(name, rest)| (name.into(), rest.split(' ').next().unwrap().into()));
    String::from_utf8(output.stdout).unwrap().lines().filter_map(entry).collect()
}

#[test]
fn arrows_point_one_way() {
    for (package, below) in [
        ("geometry", ""),
        ("core", ""),
        ("material", "core"),
        ("light", "core"),
        ("postfx", "core"),
        ("backend-gl", "core"),
        ("backend-wgpu", "core"),
        ("scene", "core geometry light material"),
        ("assets", "core geometry light material scene"),
        ("text", "core geometry light material scene"),
        ("render", "core geometry light material postfx scene"),
    ] {
        let found = tree(&format!("--package=chiaro-{package} --all-features"));
        let ours: Vec<_> =
            found.iter().filter_map(|(name, _)| name.strip_prefix("chiaro-")).filter(|name| *name != package).collect();
        assert_eq!(ours.join(" "), below, "{package}");
    }
}

#[test]
fn light_builds_hold_nothing_heavy() {
    for (arguments, absent) in [
        ("--package=star-shape", "naga image wgpu glow winit chiaro-core"),
        ("--package=chiaro --no-default-features --features=gl", "wgpu ash winit serde_json"),
        ("--package=chiaro --no-default-features --features=gl,eframe", "wgpu ash"),
        ("--package=chiaro --features=egui", "eframe"),
        ("--package=chiaro", "egui eframe"),
        ("--package=chiaro --no-default-features --features=wgpu", "glow glutin winit"),
    ] {
        let found: Vec<_> =
            tree(arguments).into_iter().filter(|(name, _)| absent.split(' ').any(|it| it == name)).collect();
        assert_eq!(found, [], "{arguments}");
    }
}

#[test]
fn crates_whose_types_are_shared_come_once() {
    let all = tree("--package=chiaro --all-features");
    for name in ["ash", "egui", "glam", "glow", "image", "naga", "raw-window-handle", "wgpu", "winit"] {
        assert_eq!(all.iter().filter(|(found, _)| found == name).count(), 1, "{name}");
    }
}
