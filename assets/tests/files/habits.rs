//! Exporters' habits, in each format that they can occur in. The command's tests look at the pictures.

use chiaro_material::{Blending, Sides};
use serde_json::{Value as Json, json};

use crate::*;

/// A glTF file with one node, whose primitives each have these positions and a double-sided material of their own.
pub fn gltf(primitives: &[&[[f32; 3]]]) -> Json {
    let mut file = json!({"asset": {"version": "2.0"}, "nodes": [{"mesh": 0}], "materials": [], "accessors": [], "bufferViews": [], "buffers": []});
    let mut listed = Vec::new();
    for (index, positions) in primitives.iter().enumerate() {
        listed.push(json!({"attributes": {"POSITION": add_floats(&mut file, positions)}, "material": index}));
        push(&mut file, "materials", json!({"doubleSided": true}));
    }
    file["meshes"] = json!([{"primitives": listed}]);
    file
}

fn push(file: &mut Json, list: &str, item: Json) -> usize {
    let items = file[list].as_array_mut().unwrap();
    items.push(item);
    items.len() - 1
}

/// Returns the index of the new accessor.
pub fn add_floats<const N: usize>(file: &mut Json, values: &[[f32; N]]) -> usize {
    let bytes: Vec<u8> = values.as_flattened().iter().flat_map(|number| number.to_le_bytes()).collect();
    let buffer = push(file, "buffers", json!({"uri": samples::data_uri(&bytes)}));
    let view = push(file, "bufferViews", json!({"buffer": buffer, "byteLength": bytes.len()}));
    let shape = ["SCALAR", "VEC2", "VEC3", "VEC4"][N - 1];
    push(file, "accessors", json!({"bufferView": view, "componentType": 5126, "count": values.len(), "type": shape}))
}

pub const TRIANGLE: [[f32; 3]; 3] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

/// How many triangles are drawn from the front alone, and how many from both sides.
fn sidedness(model: &Model) -> [usize; 2] {
    [Sides::Front, Sides::Both].map(|sides| {
        let with_these_sides = meshes(model).into_iter().filter(|mesh| mesh.material.state().sides == sides);
        with_these_sides.map(|mesh| mesh.geometry.data().triangle_count()).sum()
    })
}

/// A flat grid of 60 by 60 squares in OBJ. `faces` gives the text for one of them from its number and its corners.
fn grid(faces: impl Fn(usize, [usize; 4]) -> String) -> Model {
    let mut text: String = (0..61 * 61).map(|at| format!("v {} {} 0\n", at % 61, at / 61)).collect();
    for square in 0..3600 {
        let first = square / 60 * 61 + square % 60 + 1;
        text += &faces(square, [first, first + 1, first + 62, first + 61]);
    }
    load(text)
}

#[test]
fn only_faces_that_have_a_twin_become_one_sided() {
    let partly_doubled = grid(|square, [a, b, c, d]| {
        let back = if square >= 3400 { format!("usemtl back\nf {d} {c} {b} {a}\n") } else { String::new() };
        format!("usemtl front\nf {a} {b} {c} {d}\n{back}")
    });
    assert_eq!(sidedness(&partly_doubled), [800, 6800]);
    // Neighbours that are wound opposite ways do not cover each other.
    let mixed = grid(|square, [a, b, c, d]| {
        if square % 7 < 3 { format!("usemtl a\nf {a} {b} {c} {d}\n") } else { format!("usemtl b\nf {d} {c} {b} {a}\n") }
    });
    assert_eq!(sidedness(&mixed), [0, 7200]);
}

#[test]
fn twins_are_found_in_ply_stl_and_gltf() {
    let header = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n\
                  element face 2\nproperty list uchar int vertex_indices\n\
                  property uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n";
    let ply = format!("{header}0 0 0\n1 0 0\n0 1 0\n3 0 1 2 255 0 0\n3 2 1 0 0 0 255\n");
    let [a, b, c] = TRIANGLE;
    let mut stl = samples::binary_stl(b"", &[0xfc00, 0x801f]);
    for (start, corners) in [(96, [a, b, c]), (146, [c, b, a])] {
        stl[start..start + 36].copy_from_slice(
            &corners.as_flattened().iter().flat_map(|number| number.to_le_bytes()).collect::<Vec<_>>(),
        );
    }
    for file in [ply.into_bytes(), stl, gltf(&[&[a, b, c], &[c, b, a]]).to_string().into_bytes()] {
        assert_eq!(sidedness(&load(file)), [2, 0]);
    }
    assert_eq!(sidedness(&load(gltf(&[&TRIANGLE, &TRIANGLE]).to_string())), [0, 2]);
}

#[test]
fn what_uses_a_position_that_is_not_finite_is_left_out_in_every_format() {
    let [a, b, c] = TRIANGLE;
    let bad = [0.0, f32::INFINITY, 0.0];
    let mut stl = samples::binary_stl(b"", &[0; 2]);
    stl[96..100].copy_from_slice(&f32::NAN.to_le_bytes());
    let obj = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv nan 0 0\nf 1 2 3\nf 1 2 4\ng lost\nf 4 4 4";
    let text_stl = samples::STL.replacen("vertex 0 0 0", "vertex 1.#QNAN 0 0", 1);
    for file in [obj.into(), text_stl.into(), stl, gltf(&[&[a, b, c, a, bad, c]]).to_string().into_bytes()] {
        let model = load(file);
        assert!(
            summary(&model).triangles == 1 && model.warnings.len() == 1 && model.warnings[0].contains("not finite")
        );
    }
    let mut line_loop = gltf(&[&[a, bad, b, c]]);
    line_loop["meshes"][0]["primitives"][0]["mode"] = json!(2);
    assert_eq!(data(&load(line_loop.to_string())).indices().unwrap().iter().collect::<Vec<_>>(), [2, 3, 3, 0]);
}

#[test]
fn a_blended_material_blends_only_if_something_is_translucent() {
    let blending = |factor: f32, vertex_alpha: f32| {
        let mut file = gltf(&[&TRIANGLE]);
        file["materials"][0] =
            json!({"alphaMode": "BLEND", "pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1, factor]}});
        file["meshes"][0]["primitives"][0]["attributes"]["COLOR_0"] =
            add_floats(&mut file, &[[1.0, 1.0, 1.0, vertex_alpha]; 3]).into();
        let state = meshes(&load(file.to_string()))[0].material.state();
        (state.blending, state.depth_write)
    };
    assert_eq!(blending(0.999, 254.0 / 255.0), (Blending::Opaque, None));
    assert_eq!([blending(0.9, 1.0), blending(1.0, 0.9)], [(Blending::Alpha, None); 2]);
}

#[test]
fn d_0_stays_invisible_beside_a_material_that_shows() {
    let file = b"mtllib a.mtl\nv 0 0 0\nusemtl ghost\nf 1 1 1\nusemtl wall\nf 1 1 1\n";
    let model = load_among(Limits::default(), "a.obj", file, &[("a.mtl", b"newmtl ghost\nd 0\nnewmtl wall")]).unwrap();
    assert!(
        meshes(&model)[0].material.state().blending == Blending::Alpha && model.warnings[0].contains("is invisible")
    );
}

#[test]
fn the_normals_of_an_obj_cloud_are_read() {
    assert_eq!(data(&load("v 0 0 0\nvn 0 0 2\nv 1 0 0\nvn 1 0 0")).normals().unwrap(), [glam::Vec3::Z, glam::Vec3::X]);
}
