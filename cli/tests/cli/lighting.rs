//! The options for light and shadow.

use test_support::{BACKENDS, assert_parity, data, scratch};

use crate::*;

/// A rough white floor with a small square hovering over it, and one light.
fn write_lit_floor(folder: &Path, light: serde_json::Value) -> PathBuf {
    let path = write_square(folder, 1.0, [1.0; 3]);
    let mut model: serde_json::Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
    model["materials"][0] = json!({"pbrMetallicRoughness": {"metallicFactor": 0}});
    model["nodes"] = json!([
        {"mesh": 0},
        {"mesh": 0, "scale": [0.1, 0.1, 0.1], "translation": [0, 0, 1.5]},
        {"translation": [0, 0, 2], "extensions": {"KHR_lights_punctual": {"light": 0}}},
    ]);
    model["extensionsRequired"] = json!(["KHR_lights_punctual"]);
    model["extensions"] = json!({"KHR_lights_punctual": {"lights": [light]}});
    std::fs::write(&path, model.to_string()).unwrap();
    path
}

#[test]
fn a_files_own_lights_shine_in_their_units_and_cast_when_asked() {
    let folder = scratch("cli-lights");
    let (output, view) =
        (folder.join("out.png"), "--environment none --tonemap none --size 33x33 --eye=0,0,1 --target=0,0,0");
    for (kind, intensity) in [("directional", 1.0), ("point", 4.0), ("spot", 4.0)] {
        let model = write_lit_floor(&folder, json!({"type": kind, "color": [1, 0, 0], "intensity": intensity}));
        // One lux on white is 0.97 / π here, which is the byte 151.
        let [red, green, ..] = render(&model, &output, view).pixel(16, 16);
        assert!(red.abs_diff(151) <= 1 && green == 0, "{kind}: {red}, {green}");
        assert_eq!(render(&model, &output, &format!("{view} --shadows")).pixel(16, 16), [0, 0, 0, 255]);
    }
    let failure = |model: &Path, options: &str| {
        let result =
            chiaro("render").arg(model).arg("-o").arg(&output).args(options.split_whitespace()).output().unwrap();
        assert!(!result.status.success());
        String::from_utf8(result.stderr).unwrap()
    };
    let model = folder.join("model.gltf");
    assert!(failure(&model, "--environment missing.hdr").contains("missing.hdr"));
    assert!(failure(&model, "--environment none --skybox").contains("--environment is none"));
    assert!(failure(&write_lit_floor(&folder, json!({"type": "area"})), "").contains("light 0: its type is \"area\""));
}

#[test]
fn the_ground_shows_only_a_shadow_and_the_skybox_fills_the_picture() {
    let folder = scratch("cli-ground");
    let (model, output) = (write_square(&folder, 1.0, [1.0; 3]), folder.join("out.png"));
    let [plain, grounded, sky] = ["", "--ground", "--skybox"]
        .map(|option| render(&model, &output, &format!("--size 128x128 --samples 1 --eye=1,2,6 {option}")));
    let added: Vec<_> =
        grounded.pixels().iter().zip(plain.pixels()).filter(|(a, b)| a != b).map(|(pixel, _)| *pixel).collect();
    assert!(
        (50..1000).contains(&added.len()) && added.iter().all(|pixel| pixel[..3] == [0; 3] && pixel[3] < 200),
        "{added:?}"
    );
    assert!(sky.pixels().iter().all(|pixel| pixel[3] == 255) && sky.pixel(0, 0)[0] > 0);
}

#[test]
#[ignore = "needs CHIARO_TEST_DATA"]
fn real_panoramas_leave_no_black_spots_or_fireflies() {
    let folder = scratch("cli-panoramas");
    for name in ["courtyard.exr", "spruit_sunrise_1k_HDR.hdr"] {
        let [gl, wgpu] = BACKENDS.map(|backend| {
            let output = folder.join(format!("{name}-{backend}.png"));
            let options = format!("demo --size 200x150 --skybox --backend {backend} -o");
            succeed(chiaro(&options).arg(&output).arg("--environment").arg(data("environments").join(name)));
            Image::load(output).unwrap()
        });
        assert_parity(name, &gl, &wgpu);
        let stands_out = |&(x, y): &(u32, u32)| {
            let others = [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)].map(|(x, y)| gl.pixel(x, y)[1]);
            others.iter().all(|other| other.abs_diff(gl.pixel(x, y)[1]) > 150)
        };
        assert_eq!((1..199).flat_map(|x| (1..149).map(move |y| (x, y))).find(stands_out), None, "{name}");
    }
}
