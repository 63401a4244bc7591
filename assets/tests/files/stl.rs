use glam::vec4;

use crate::samples::{STL, binary_stl};
use crate::*;

#[test]
fn every_spelling_of_text_gives_the_same_square() {
    let others =
        [STL.to_uppercase(), STL.replace('.', ","), STL.replace('\n', " "), STL.replace("0 0 1", "1.#QNAN 0 0")];
    for file in respellings(STL).into_iter().chain(others.map(Vec::from)) {
        let model = load(&file);
        assert_eq!((summary(&model).triangles, summary(&model).area, model.warnings.len()), (2, 2.25, 0));
    }
}

#[test]
fn each_solid_is_a_named_node() {
    let model = load(format!("{STL}{}", STL.replace("plate", "a solid lid")));
    assert!(model.scene.find("plate").is_some() && model.scene.find("a solid lid").is_some());
    assert_eq!(summary(&model).triangles, 4);
}

#[test]
fn a_binary_file_may_begin_with_anything_and_end_with_padding() {
    for title in ["", "solid part", "solid facet normal", "ply\n", "{", "v 1 2 3\n"] {
        assert_eq!(summary(&load(binary_stl(title.as_bytes(), &[0; 3]))).area, 3.0, "{title}");
    }
    for title in ["solid part", "solid with a facet"] {
        assert_eq!(summary(&load([binary_stl(title.as_bytes(), &[0; 3]), b"\r\n".into()].concat())).area, 3.0);
    }
    let mut uncounted = binary_stl(b"solid", &[0; 3]);
    uncounted[80] = 0;
    let model = load(uncounted);
    assert!(summary(&model).triangles == 3 && model.warnings[0].contains("declares no triangles"));
}

#[test]
fn both_conventions_for_colour_are_read() {
    let [red, green, blue] = [vec4(1.0, 0.0, 0.0, 1.0), vec4(0.0, 1.0, 0.0, 1.0), vec4(0.0, 0.0, 1.0, 1.0)];
    let colors = |title: &[u8], marks| data(&load(binary_stl(title, marks))).colors().map(|all| [all[0], all[3]]);
    assert_eq!(colors(b"", &[0xfc00, 0x801f]), Some([red, blue]));
    assert_eq!(colors(b"COLOR=\0\xff\0\xff", &[0x001f, 0x8000]), Some([red, green]));
    assert_eq!(colors(b"", &[0x2020, 0]), None);
    let plain = load(binary_stl(b"COLOR=\0\xff\0\xff", &[0]));
    assert_eq!(meshes(&plain)[0].material.get("color").unwrap(), Value::from(green));
}

#[test]
fn every_truncation_and_bad_word_is_an_error() {
    let binary = binary_stl(b"solid part", &[0; 2]);
    (0..binary.len()).for_each(|length| assert_refused("a.stl", &binary[..length], ""));
    (0..STL.find("endsolid").unwrap() + 7).for_each(|length| assert_refused("a.stl", &STL[..length], ""));
    assert_refused("a.stl", &binary[..150], "declares 2 triangles, but holds 1");
    assert_refused("a.stl", STL.replacen("vertex 0 0 0\n", "", 1), "line 6: a facet has 2 vertices");
    assert_refused("a.stl", STL.replacen("1.5 0 0", "1.5 0 0 7", 1), "line 5: \"7\" is not a word of STL");
}
