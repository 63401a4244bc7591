//! The Khronos sample models, and those of the glTF Asset Generator.

use serde_json::Value;
use test_support::{BACKENDS, data, scratch, share_within};

use crate::*;

/// The strongest channel of a pixel that is clearly coloured. Lighting changes this little.
fn hue([r, g, b, alpha]: [u8; 4]) -> Option<usize> {
    let mut ranked = [(r, 0), (g, 1), (b, 2)];
    ranked.sort_unstable();
    (alpha == 255 && ranked[2].0 - ranked[1].0 > 25).then_some(ranked[2].1)
}

/// Every model below a folder, in order.
fn models_in(folder: &Path) -> Vec<PathBuf> {
    let mut entries: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    entries.sort();
    let is_model = |path: &Path| path.extension().is_some_and(|it| it == "gltf" || it == "glb");
    entries
        .into_iter()
        .flat_map(|path| if path.is_dir() { models_in(&path) } else { Vec::from_iter(is_model(&path).then_some(path)) })
        .collect()
}

#[test]
#[ignore = "needs CHIARO_TEST_DATA"]
fn every_gltf_file_draws_with_parity_unless_it_is_marked_as_not_loadable() {
    let manifest: Value =
        serde_json::from_slice(&std::fs::read(data("gltf-generator/Manifest.json")).unwrap()).unwrap();
    let listed = manifest.as_array().unwrap().iter().flat_map(|group| group["models"].as_array().unwrap());
    let refused: Vec<_> =
        listed.filter(|model| model["loadable"] == false).map(|model| model["fileName"].as_str().unwrap()).collect();
    let models: Vec<_> = ["gltf", "gltf-generator"]
        .iter()
        .flat_map(|it| models_in(&data(it)))
        .map(|it| it.strip_prefix(data("")).unwrap().to_owned())
        .collect();
    let [gl, wgpu] = BACKENDS.map(|backend| {
        let folder = scratch(&format!("cli-every-model/{backend}"));
        let options = format!("render --size 160x160 --time 0.4 --keep-paths --backend {backend} --out-dir");
        let output = chiaro(&options).arg(&folder).args(&models).current_dir(data("")).output().unwrap();
        let summary = format!("{} rendered, 0 skipped, {} failed\n", models.len() - refused.len(), refused.len());
        assert_eq!(String::from_utf8_lossy(&output.stdout), summary, "{}", String::from_utf8_lossy(&output.stderr));
        folder
    });
    let mut apart = Vec::new();
    for model in models.iter().filter(|model| refused.iter().all(|name| !model.ends_with(name))) {
        let [gl, wgpu] =
            [&gl, &wgpu].map(|folder| Image::load(folder.join(model).with_added_extension("png")).unwrap());
        apart.extend((share_within(&gl, &wgpu, 2) < 0.999).then(|| (model, share_within(&gl, &wgpu, 2))));
    }
    assert!(apart.is_empty() && models.len() > 200, "{apart:#?}");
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
