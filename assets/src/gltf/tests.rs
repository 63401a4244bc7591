use base64::Engine;
use glam::vec3;
use serde_json::{Value, json};

use crate::{Folder, Loader, Model, ModelError, Summary};

/// Three corners of a unit square, each followed by a gap, then the indices 0, 1, 2.
fn buffer() -> Vec<u8> {
    let corners = [0.0_f32, 0.0, 0.0, 9.0, 1.0, 0.0, 0.0, 9.0, 0.0, 1.0, 0.0, 9.0];
    corners.iter().flat_map(|it| it.to_le_bytes()).chain([0, 1, 2, 0]).collect()
}

fn triangle() -> Value {
    let uri = format!("data:application/octet-stream;base64,{}", base64::prelude::BASE64_STANDARD.encode(buffer()));
    json!({
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"children": [1], "scale": [2, 3, 1]}, {"name": "é", "mesh": 0, "translation": [1, 0, 5]}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"},
            {"bufferView": 1, "componentType": 5121, "count": 3, "type": "SCALAR"},
        ],
        "bufferViews": [{"buffer": 0, "byteLength": 48, "byteStride": 16}, {"buffer": 0, "byteOffset": 48, "byteLength": 3}],
        "buffers": [{"uri": uri}],
    })
}

fn edited(edits: &[(&str, Value)]) -> Value {
    let mut file = triangle();
    for (pointer, value) in edits {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        file.pointer_mut(parent).unwrap()[key] = value.clone();
    }
    file
}

fn load(bytes: &[u8]) -> Result<Model, ModelError> {
    Model::from_bytes("test.gltf", bytes, &|_: &str| Err(std::io::ErrorKind::NotFound.into()))
}

fn glb() -> Vec<u8> {
    let mut text = edited(&[("/buffers", json!([{}]))]).to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let word = |number: usize| (number as u32).to_le_bytes().to_vec();
    let length = word(28 + text.len() + buffer().len());
    [
        b"glTF".into(),
        word(2),
        length,
        word(text.len()),
        b"JSON".into(),
        text,
        word(buffer().len()),
        b"BIN\0".into(),
        buffer(),
    ]
    .concat()
}

#[test]
fn every_encoding_gives_the_same_triangle() {
    let text = triangle().to_string();
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for file in [text.clone().into_bytes(), format!("\u{feff}{text}\r\n").into_bytes(), utf16, glb()] {
        let model = load(&file).unwrap();
        let summary = Summary::of(&model.scene);
        assert_eq!((summary.triangles, summary.area), (1, 3.0));
        assert_eq!((summary.bounds.min, summary.bounds.max), (vec3(2.0, 0.0, 5.0), vec3(4.0, 3.0, 5.0)));
        assert!(model.scene.find("é").is_some() && model.warnings.is_empty());
    }
}

#[test]
fn sparse_and_normalised_accessors_are_read() {
    // No data but the first vertex, which is the bytes 0, 1, 2 over 255.
    let sparse = json!({"count": 1, "indices": {"bufferView": 1, "componentType": 5121}, "values": {"bufferView": 1}});
    let accessor = json!({"componentType": 5121, "normalized": true, "count": 3, "type": "VEC3", "sparse": sparse});
    let mut file = triangle();
    file["accessors"][0] = accessor;
    let scene = load(file.to_string().as_bytes()).unwrap().scene;
    let data = scene[scene.find("é").unwrap()].mesh().unwrap().geometry.data();
    assert_eq!(data.positions(), [vec3(0.0, 1.0, 2.0) / 255.0, glam::Vec3::ZERO, glam::Vec3::ZERO]);
}

#[test]
fn bad_files_name_the_file_the_place_and_the_cause() {
    for (pointer, value, cause) in [
        ("/asset/version", json!("1.0"), "needs glTF \"1.0\""),
        ("/extensionsRequired", json!(["EXT_new"]), "requires the extension \"EXT_new\""),
        ("/nodes/1/children", json!([0]), "node 0 is its own ancestor"),
        ("/nodes/1/mesh", json!(4), "node 1: mesh 4: there is no mesh 4"),
        ("/nodes/0/scale", json!("big"), "nodes[0].scale: invalid type"),
        ("/accessors/0/count", json!(u64::MAX), "POSITION: accessor 0: its 18446744073709551615 elements"),
        ("/accessors/0/count", json!(2), "primitive 0: "),
        ("/accessors/0/type", json!("VEC2"), "is VEC2, but 3 components"),
        ("/accessors/1/componentType", json!(5126), "unsigned integers"),
        ("/bufferViews/0/byteStride", json!(4), "stride of 4"),
        ("/bufferViews/1/byteLength", json!(99), "cut short"),
        ("/buffers/0/uri", json!("my%20data.bin"), "buffer 0: cannot read \"my data.bin\""),
        ("/buffers/0/uri", json!("https://localhost/data.bin"), "never fetched"),
    ] {
        let error = load(edited(&[(pointer, value)]).to_string().as_bytes()).unwrap_err().to_string();
        assert!(error.starts_with("cannot load test.gltf: ") && error.contains(cause), "{pointer}: {error}");
    }
}

#[test]
fn a_missing_texture_or_unknown_extension_is_a_warning() {
    let file = edited(&[
        ("/extensionsUsed", json!(["EXT_new"])),
        ("/meshes/0/primitives/0/material", json!(0)),
        ("/materials", json!([{"normalTexture": {"index": 0}}])),
        ("/textures", json!([{"source": 0}])),
        ("/images", json!([{"uri": "lost.png"}])),
    ]);
    let model = load(file.to_string().as_bytes()).unwrap();
    assert!(matches!(&model.warnings[..], [first, second] if first.contains("EXT_new") && second.contains("lost.png")));
    assert_eq!(Summary::of(&model.scene).triangles, 1);
}

#[test]
fn every_truncation_is_an_error_and_no_changed_byte_panics() {
    let file = glb();
    for length in 0..file.len() {
        assert!(load(&file[..length]).is_err(), "{length}");
        for byte in [0, b'9', b'-', 0xff] {
            let mut changed = file.clone();
            changed[length] = byte;
            assert!(load(&changed).map_or(true, |model| Summary::of(&model.scene).triangles <= 3));
        }
    }
}

#[test]
fn files_outside_the_folder_are_read_only_when_allowed() {
    let folder = std::env::temp_dir().join(format!("chiaro-outside-{}", std::process::id()));
    let path = folder.join("model/triangle.gltf");
    std::fs::create_dir_all(folder.join("model")).unwrap();
    std::fs::write(folder.join("data.bin"), buffer()).unwrap();
    std::fs::write(&path, edited(&[("/buffers/0/uri", json!("../data.bin"))]).to_string()).unwrap();
    assert!(Model::load(&path).unwrap_err().cause.contains("allow_outside"));
    assert_eq!(Loader::default().load_with(&path, &Folder::of(&path).allow_outside()).unwrap().scene.len(), 2);
    assert!(Model::load(&folder).unwrap_err().cause.contains("not a regular file"));
    std::fs::remove_dir_all(folder).unwrap();
}
