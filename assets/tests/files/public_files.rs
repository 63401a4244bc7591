//! Files made by others, against what other readers make of them.

use std::path::{Path, PathBuf};

use glam::Vec3;
use serde_json::Value;

use crate::*;

fn read_json(path: &str) -> Value {
    serde_json::from_slice(&std::fs::read(test_support::data(path)).unwrap()).unwrap()
}

#[test]
#[ignore = "needs CHIARO_TEST_DATA"]
fn meshes_have_the_counts_bounds_and_area_that_other_readers_agree_on() {
    let mut wrong = Vec::new();
    for (name, expected) in read_json("meshes/expected.json")["files"].as_object().unwrap() {
        let model = Model::load(test_support::data("meshes").join(name)).unwrap();
        let found = summary(&model);
        let [min, max] = ["bbox_min", "bbox_max"]
            .map(|key| Vec3::from(serde_json::from_value::<[f32; 3]>(expected[key].clone()).unwrap()));
        // The file gives six digits, and areas where readers agree within 0.1%.
        let digits = 1e-5 * min.abs().max(max.abs()).max_element();
        let has_marks = match expected["assimp_line_segments"].as_u64() {
            // Beside lines, "points" is the number of vertices in a file without faces.
            Some(lines) => {
                let is_count_right = found.triangles > 0 || expected["points"] == found.vertices;
                found.lines == lines && expected["assimp_point_primitives"] == found.points && is_count_right
            }
            None => expected["points"] == found.points,
        };
        let is_right = has_marks
            && expected["triangles"] == found.triangles
            && found.bounds.min.abs_diff_eq(min, digits)
            && found.bounds.max.abs_diff_eq(max, digits)
            && expected["area"].as_f64().is_none_or(|area| (found.area - area).abs() <= 1e-3 * area)
            && model.warnings.iter().all(|warning| !warning.contains("is left out"));
        wrong.extend((!is_right).then(|| format!("{name}: {found:?} {:?}, not {expected}", model.warnings)));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

fn gltf_files(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let all = paths.flat_map(|path| if path.is_dir() { gltf_files(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|it| it == "gltf" || it == "glb")).collect()
}

#[test]
#[ignore = "needs CHIARO_TEST_DATA"]
fn sample_models_load_with_all_their_images_and_compressed_ones_match_plain_ones() {
    let has_features = cfg!(all(feature = "draco", feature = "meshopt", feature = "ktx2"));
    let paths = gltf_files(&test_support::data("gltf"));
    assert!(!paths.is_empty());
    for path in paths {
        let model = match Model::load(&path) {
            Err(error) if !has_features && error.cause.contains("needs the cargo feature") => continue,
            result => result.unwrap(),
        };
        let is_loss = |it: &String| it.contains("is left out") && (has_features || !it.contains("the cargo feature"));
        assert!(!model.warnings.iter().any(is_loss), "{path:?}: {:?}", model.warnings);
        if path.parent().unwrap().ends_with("glTF-Draco") {
            let plain = Model::load(path.parent().unwrap().with_file_name("glTF").join(path.file_name().unwrap()));
            let (found, plain) = (summary(&model), summary(&plain.unwrap()));
            // Draco rounds positions to 11 bits or more.
            assert!(found.triangles == plain.triangles && (found.area / plain.area - 1.0).abs() < 0.01, "{path:?}");
        }
    }
}

#[test]
#[ignore = "needs CHIARO_TEST_DATA"]
fn generated_models_load_unless_they_are_marked_otherwise() {
    for group in read_json("gltf-generator/Manifest.json").as_array().unwrap() {
        let folder = test_support::data("gltf-generator").join(group["folder"].as_str().unwrap());
        for model in group["models"].as_array().unwrap() {
            let result = Model::load(folder.join(model["fileName"].as_str().unwrap())).map(|model| model.warnings);
            assert_eq!(result.is_ok(), model["loadable"] != false, "{}: {result:?}", model["fileName"]);
            assert!(result.unwrap_or_default().iter().all(|it| !it.contains("is left out")), "{}", model["fileName"]);
        }
    }
}
