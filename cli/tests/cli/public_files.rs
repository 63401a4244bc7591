//! The Khronos sample models, against what other renderers make of them.

use serde_json::Value;
use test_support::{BACKENDS, assert_parity, data, scratch};

use crate::*;

const MODELS: [&str; 8] = [
    "Avocado",
    "Suzanne",
    "BoxTextured",
    "OrientationTest",
    "TextureCoordinateTest",
    "TextureSettingsTest",
    "NegativeScaleTest",
    "AlphaBlendModeTest",
];

/// The strongest channel of a pixel that is clearly coloured. Lighting changes this little.
fn hue([r, g, b, alpha]: [u8; 4]) -> Option<usize> {
    let mut ranked = [(r, 0), (g, 1), (b, 2)];
    ranked.sort_unstable();
    (alpha == 255 && ranked[2].0 - ranked[1].0 > 25).then_some(ranked[2].1)
}

#[test]
#[ignore = "needs CHIARO_TEST_DATA"]
fn models_have_parity_and_the_outline_and_colours_of_the_reference_renders() {
    let folder = scratch("cli-models");
    let scenarios: Vec<Value> =
        serde_json::from_slice(&std::fs::read(data("fidelity/scenarios.json")).unwrap()).unwrap();
    for name in MODELS {
        let scenario = scenarios.iter().find(|scenario| scenario["name"] == name).unwrap();
        let file = |path: &Value| data("fidelity").join(path.as_str().unwrap());
        let point = |key: &str| scenario[key].to_string().replace(['[', ']'], "");
        let reference = Image::load(file(&scenario["goldens"]["model-viewer"])).unwrap();
        let camera = format!(
            "--eye={} --target={} --fov 45 --size {} --tonemap aces",
            point("eye"),
            point("target"),
            reference.size()
        );
        let [gl, wgpu] = BACKENDS.map(|it| {
            render(
                &file(&scenario["model"]),
                &folder.join(format!("{name}-{it}.png")),
                &format!("{camera} --backend {it}"),
            )
        });
        assert_parity(name, &gl, &wgpu);

        let pairs = || gl.pixels().iter().zip(reference.pixels());
        let covered = |by: fn(bool, bool) -> bool| {
            pairs().filter(|(ours, theirs)| by(ours[3] > 127, theirs[3] > 127)).count() as f32
        };
        let overlap = covered(|a, b| a && b) / covered(|a, b| a || b);
        let hues: Vec<_> = pairs().filter_map(|(ours, theirs)| Some(hue(*ours)? == hue(*theirs)?)).collect();
        let wrong = hues.iter().filter(|same| !**same).count();
        assert!(
            overlap > 0.97 && wrong <= hues.len() / 100,
            "{name}: overlap {overlap}, {wrong} of {} hues differ",
            hues.len()
        );
    }
}

#[test]
#[ignore = "needs CHIARO_TEST_DATA"]
fn text_binary_and_embedded_files_give_one_picture() {
    let output = scratch("cli-containers").join("out.png");
    let [text, binary, embedded] =
        ["glTF/BoxTextured.gltf", "glTF-Binary/BoxTextured.glb", "glTF-Embedded/BoxTextured.gltf"]
            .map(|file| render(&data("gltf/BoxTextured").join(file), &output, "--size 96x96"));
    assert!(text == binary && text == embedded && text.pixels().iter().filter_map(|pixel| hue(*pixel)).count() > 200);
}
