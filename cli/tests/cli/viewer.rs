//! `chiaro view` in a real window.

use std::time::Duration;

use test_support::{BACKENDS, Desktop, share_within};

use crate::*;

const SIZE: (u32, u32) = (320, 240);

/// A low orange pyramid with a black underside.
const SLAB: &str = "v -3 0 -3 1 .5 0\nv 3 0 -3 1 .5 0\nv 3 0 3 1 .5 0\nv -3 0 3 1 .5 0\nv 0 2 0 1 .5 0
    v -3 0 -3 0 0 0\nv 3 0 -3 0 0 0\nv 3 0 3 0 0 0\nv -3 0 3 0 0 0
    f 2 1 5\nf 3 2 5\nf 4 3 5\nf 1 4 5\nf 6 7 8 9";

#[test]
fn with_no_model_the_viewer_shows_the_demo() {
    let desktop = Desktop::new("viewer-demo");
    let options = "--size 320x240 --backend gl --samples 1 --background #204060";
    succeed(chiaro(&format!("demo -o headless.png {options}")).current_dir(desktop.folder()));
    let expected = Image::load(desktop.folder().join("headless.png")).unwrap();
    let program = desktop.start(&mut chiaro(&format!("view {options}")), "chiaro");
    program.wait_to_see("the headless picture", SIZE, |shown| share_within(shown, &expected, 2) >= 0.999);
}

#[test]
fn the_viewer_follows_the_mouse_keys_and_size_and_rests_when_left_alone() {
    for backend in BACKENDS {
        let desktop = Desktop::new(&format!("viewer-{backend}"));
        let (folder, options) = (desktop.folder(), format!("--backend {backend} --background #204060"));
        std::fs::write(folder.join("slab.obj"), SLAB).unwrap();
        let headless = |size: &str| {
            succeed(chiaro(&format!("render slab.obj -o headless.png --size {size} {options}")).current_dir(folder));
            Image::load(folder.join("headless.png")).unwrap()
        };
        // The orbit's angles round differently from a camera that is placed once.
        let equals = |expected: Image| move |shown: &Image| share_within(shown, &expected, 2) >= 0.999;
        let program = desktop.start(&mut chiaro(&format!("view slab.obj --size 320x240 {options}")), "chiaro");
        let first = program.wait_to_see("the headless picture", SIZE, equals(headless("320x240")));
        assert!(program.send("getwindowname WINDOW").contains(" ms - "));

        let background = |image: &Image| count(image, [0x20, 0x40, 0x60, 255]);
        program.send("mousemove 160 120 click --repeat 5 --delay 10 5");
        program.wait_to_see("the model to shrink", SIZE, |it| background(it) > 320 * 240 * 9 / 10);
        program.send("key f");
        program.wait_to_see("it to be framed again", SIZE, equals(first.clone()));
        // Upwards by a quarter of a turn, which brings the black underside into view.
        program.send("mousedown 1 mousemove 160 100 mousemove 160 60 mouseup 1");
        let is_dark = |pixel: &&[u8; 4]| pixel[..3].iter().all(|&channel| channel < 0x50);
        program.wait_to_see("the underside", SIZE, |it| it.pixels().iter().filter(is_dark).count() > 320 * 240 / 4);

        program.send("windowsize WINDOW 400 200");
        program.wait_to_see("the wider window", (400, 200), |it| it.pixel(399, 0) == [0x20, 0x40, 0x60, 255]);
        program.send("key f");
        let solid = program.wait_to_see("the resized picture", (400, 200), equals(headless("400x200")));
        program.send("key w key w");
        let wire = program.wait_to_see("a wireframe", (400, 200), |it| background(it) > background(&solid) + 4000);
        program.send("key s");
        let saved = program.wait_for("a screenshot", || Image::load(folder.join("chiaro-1.png")).ok());
        program.wait_to_show("the saved picture", &saved);
        assert!(background(&saved) >= background(&wire) / 2);

        program.wait_for("a rest", || {
            let before = program.cpu_ticks();
            std::thread::sleep(Duration::from_millis(400));
            (program.cpu_ticks() == before).then_some(())
        });
        program.send("key Escape");
        assert!(!program.finish().contains("error"));
    }
}

#[test]
fn watching_reloads_and_a_broken_save_keeps_the_last_good_model() {
    for backend in BACKENDS {
        let desktop = Desktop::new(&format!("watch-{backend}"));
        let model = write_square(desktop.folder(), 1.0, [1.0, 0.0, 0.0]);
        let program = desktop.start(
            chiaro(&format!("view --watch --size 320x240 --tonemap none --backend {backend}")).arg(&model),
            "chiaro",
        );
        let red = program.wait_to_see("a red square", SIZE, |it| it.pixel(160, 120) == [255, 0, 0, 255]);

        std::fs::write(desktop.folder().join("model.bin"), [0; 5]).unwrap();
        program.wait_for("the title to say so", || {
            program.send("getwindowname WINDOW").contains("did not load").then_some(())
        });
        program.wait_to_show("the last good model", &red);
        assert!(program.errors().contains("model.gltf") && program.errors().contains("cut short"));

        write_square(desktop.folder(), 1.0, [0.0, 1.0, 0.0]);
        let green = program.wait_to_see("a green square", SIZE, |it| it.pixel(160, 120) == [0, 255, 0, 255]);
        assert_eq!(count(&green, [0, 255, 0, 255]), count(&red, [255, 0, 0, 255]), "the camera stays");
    }
}

#[test]
fn the_viewer_plays_an_animation_and_its_panel_hides_a_node_and_cuts_it() {
    for backend in BACKENDS {
        let desktop = Desktop::new(&format!("panel-{backend}"));
        let model = write_square(desktop.folder(), 1.0, [1.0, 0.0, 0.0]);
        std::fs::write(
            desktop.folder().join("keys.bin"),
            [0.0_f32, 2.0, 1.0, 1.0, 1.0, 0.5, 0.5, 0.5].map(f32::to_le_bytes).concat(),
        )
        .unwrap();
        edit(&model, |root| {
            let mut add = |list: &str, item| root[list].as_array_mut().unwrap().push(item);
            add("buffers", json!({"uri": "keys.bin"}));
            add("bufferViews", json!({"buffer": 1, "byteLength": 32}));
            add("accessors", json!({"bufferView": 1, "componentType": 5126, "count": 2, "type": "SCALAR"}));
            add(
                "accessors",
                json!({"bufferView": 1, "byteOffset": 8, "componentType": 5126, "count": 2, "type": "VEC3"}),
            );
            root["animations"] = json!([{"samplers": [{"input": 1, "output": 2}], "channels": [{"sampler": 0, "target": {"node": 0, "path": "scale"}}]}]);
        });
        let (size, red) = ((560, 300), |image: &Image| count(image, [255, 0, 0, 255]));
        let program = desktop
            .start(chiaro(&format!("view --size 560x300 --tonemap none --backend {backend}")).arg(&model), "chiaro");
        let first = program.wait_to_see("the square", size, |it| red(it) > 5000);
        program.wait_to_see("it to change its size", size, |it| red(it).abs_diff(red(&first)) > 5000);
        program.send("mousemove 400 150 key space key p");
        let panel = program
            .wait_to_see("the panel", size, |it| it.pixel(200, 290) != first.pixel(0, 0) && it.pixel(200, 290)[0] < 99);
        panel.save(desktop.folder().join("panel.png")).unwrap();
        program.send("mousemove 33 33 sleep 0.2 click 1");
        program.wait_to_see("the square to go", size, |it| red(it) == 0);
        program.send("click 1");
        program.wait_to_see("it to come back", size, |it| red(it) > 0);
        // The axis X, and then the middle of the slider.
        program.send("mousemove 38 228 sleep 0.2 click 1 sleep 0.2 mousemove 76 204 sleep 0.2 mousedown 1");
        let is_red = |image: &Image, x| image.pixel(x, 150) == [255, 0, 0, 255];
        program.wait_to_see("the right half to go", size, |it| is_red(it, 380) && !is_red(it, 410));
    }
}
