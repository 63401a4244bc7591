use serde_json::Value;
use test_support::{BACKENDS, assert_parity, scratch};

use crate::*;

#[test]
fn the_camera_background_and_exposure_options_do_what_they_say() {
    let folder = scratch("cli-options");
    let model = write_square(&folder, 1.0, [0.25, 0.0, 0.0]);
    for backend in BACKENDS {
        // From 4 units away at 90°, a unit is 5 of 40 pixels.
        let camera = "--size 60x40 --eye=-1,-1,4 --target -1,-1,0 --fov 90";
        let options = format!(
            "--backend {backend} {camera} --tonemap none --exposure 2 --background #102030 --samples 1 --supersample 2"
        );
        let inside = |x, y| (35..45).contains(&x) && (10..20).contains(&y);
        let expected = Image::from_fn((60, 40), |x, y| if inside(x, y) { [188, 0, 0, 255] } else { [16, 32, 48, 255] });
        test_support::assert_similar(
            "cli-options",
            &render(&model, &folder.join("out.png"), &options),
            &expected,
            1,
            1.0,
        );
    }
}

#[test]
fn a_model_of_any_scale_is_framed_and_anti_aliased_on_a_transparent_background() {
    let folder = scratch("cli-framing");
    let [tiny, plain, huge] = [1e-6, 1.0, 1e7]
        .map(|scale| render(&write_square(&folder, scale, [1.0; 3]), &folder.join("out.png"), "--size 120x90"));
    let covered = |y| (0..120).map(|x| f32::from(plain.pixel(x, y)[3]) / 255.0).sum::<f32>();
    assert!((80.0..88.0).contains(&covered(45)) && covered(0) == 0.0 && covered(89) == 0.0, "{}", covered(45));
    assert!(plain.pixels().iter().any(|pixel| (1..255).contains(&pixel[3])));
    assert_parity("cli-tiny", &tiny, &plain);
    assert_parity("cli-huge", &huge, &plain);
}

#[test]
fn info_measures_in_world_space() {
    let model = write_square(&scratch("cli-info"), 0.1, [1.0; 3]);
    let info: Value = serde_json::from_str(&succeed(chiaro("info --json").arg(&model))).unwrap();
    assert_eq!(
        [&info["triangles"], &info["points"], &info["bbox_min"], &info["bbox_max"]],
        [&json!(2), &json!(0), &json!([0.0, -0.1, 0.0]), &json!([0.2, 0.1, 0.0])]
    );
    assert!((info["area"].as_f64().unwrap() - 0.04).abs() < 1e-8);
    assert!(succeed(chiaro("info").arg(&model)).contains("triangles  2\n"));
}

#[test]
fn failures_name_their_cause_set_the_exit_code_and_leave_the_output_alone() {
    let folder = scratch("cli-failures");
    write_square(&folder, 1.0, [1.0; 3]);
    for (name, text) in
        [("out.png", "precious"), ("notes.gltf", "hello"), ("empty.gltf", r#"{"asset": {"version": "2.0"}}"#)]
    {
        std::fs::write(folder.join(name), text).unwrap();
    }
    for (arguments, code, cause) in [
        ("render lost.glb -o out.png", 1, "lost.glb"),
        ("render notes.gltf -o out.png", 1, "notes.gltf: it is not a glTF file"),
        ("info notes.gltf", 1, "notes.gltf"),
        ("render empty.gltf -o out.png", 1, "empty.gltf: it has nothing to draw"),
        (
            "render model.gltf -o out.png --size 900000x9 --effect bloom",
            1,
            "model.gltf: the effect `bloom` needs the whole picture",
        ),
        ("render model.gltf -o nowhere/out.png --size 8x8", 1, "nowhere/out.png"),
        ("render model.gltf", 2, "-o <OUT.png>"),
        ("render model.gltf -o out.txt", 2, ".png"),
        ("render model.gltf -o out.png --size 0x9", 2, "640x480"),
        ("render model.gltf -o out.png --samples 2", 2, "1, 4"),
        ("render model.gltf -o out.png --eye=1,2", 2, "three numbers"),
        ("render model.gltf -o out.png --eye=1,2,3 --target=1,2,3", 2, "same point"),
        ("render model.gltf -o out.png --fov 180", 2, "below 180"),
        ("render model.gltf -o out.png --exposure NaN", 2, "factor"),
        ("render model.gltf -o out.png --background red", 2, "#ffffff"),
    ] {
        let output = chiaro(arguments).current_dir(&folder).output().unwrap();
        let error = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(code) && error.contains(cause) && output.stdout.is_empty(),
            "{arguments}: {error}"
        );
    }
    assert_eq!(std::fs::read_to_string(folder.join("out.png")).unwrap(), "precious");
    assert_eq!(std::fs::read_dir(folder).unwrap().count(), 5);
}

#[test]
fn the_demo_is_the_same_on_both_backends() {
    let path = scratch("cli-demo").join("demo.png");
    let [gl, wgpu] = BACKENDS.map(|backend| {
        succeed(chiaro(&format!("demo --size 320x240 --backend {backend} -o")).arg(&path));
        Image::load(&path).unwrap()
    });
    assert!(count(&gl, [0; 4]) < 320 * 240 * 4 / 5);
    assert_parity("cli-demo", &gl, &wgpu);
}

#[test]
#[cfg(target_os = "linux")]
fn a_missing_driver_is_explained_and_the_other_backend_takes_over() {
    let folder = scratch("cli-doctor");
    let run = |arguments: &str, hidden: &[&str]| {
        let output = chiaro(arguments)
            .envs(hidden.iter().map(|name| (name, folder.join("none.json"))))
            .current_dir(&folder)
            .output()
            .unwrap();
        (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    };
    let [vulkan, egl] = ["VK_ICD_FILENAMES", "__EGL_VENDOR_LIBRARY_FILENAMES"];
    for (arguments, hidden, works, texts) in [
        ("doctor", &[][..], true, ["gl: works", "wgpu: works"]),
        ("doctor", &[][..], true, [")\n     draws\nwgpu", ")\n     draws\nvulkan"]),
        ("doctor", &[vulkan], true, ["mesa-vulkan-drivers", "auto: gl"]),
        ("doctor", &[egl], true, ["libegl-mesa0", "auto: wgpu"]),
        ("doctor", &[vulkan, egl], false, ["gl: does not work", "no backend works"]),
        ("demo -o out.png", &[vulkan, egl], false, ["mesa-vulkan-drivers", "libegl-mesa0"]),
    ] {
        let (worked, text) = run(arguments, hidden);
        assert!(worked == works && texts.iter().all(|it| text.contains(it)), "{arguments} without {hidden:?}: {text}");
    }
}

#[test]
fn effects_apply_in_order_and_a_wrong_one_is_a_usage_error() {
    let folder = scratch("cli-effects");
    let (model, output) = (write_square(&folder, 1.0, [1.0, 0.0, 0.0]), folder.join("out.png"));
    let image = render(&model, &output, "--size 40x40 --tonemap none --effect invert --effect tint:color=#00ff00");
    assert_eq!((image.pixel(20, 20), image.pixel(0, 0)[3]), ([0, 170, 0, 255], 0));
    let image = render(&model, &output, "--size 40x40 --eye=1,0,6 --effect outline:width=2,color=#0000ff");
    assert!(count(&image, [0, 0, 255, 255]) > 100);
    for name in chiaro::prelude::Effect::BUILT_IN {
        render(&model, &output, &format!("--size 8x8 --backend gl --environment studio --effect {name}"));
    }
    for (effect, expected) in
        [("shine", "there are tint"), ("bloom:size=1", "it has strength"), ("bloom:radius=wide", "a number")]
    {
        let result = chiaro("render -o out.png --effect").arg(effect).arg(&model).output().unwrap();
        assert!(
            result.status.code() == Some(2) && String::from_utf8_lossy(&result.stderr).contains(expected),
            "{effect}"
        );
    }
}
