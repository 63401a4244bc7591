use chiaro_material::{Blending, Shading};
use glam::{vec2, vec4};

use crate::samples::{PLY, binary_ply, png};
use crate::*;

const XYZ: &str = "property float x\nproperty float y\nproperty float z\n";
const SQUARE: &str = "0 0 0\n1 0 0\n0 1 0\n1 1 0\n";

fn text(header: &str, body: &str) -> String {
    format!("ply\nformat ascii 1.0\n{header}end_header\n{body}")
}

#[test]
fn every_encoding_gives_the_same_polygon_edge_and_colours() {
    let others = [binary_ply(false), binary_ply(true), PLY.replace("0.5", "0,5").into()];
    for file in respellings(PLY).into_iter().chain(others) {
        let model = load(&file);
        let Summary { triangles, lines, area, .. } = summary(&model);
        assert_eq!((triangles, lines, area, model.warnings.len()), (4, 1, 0.75, 0));
        assert_eq!(meshes(&model)[1].geometry.data().colors().unwrap()[0], vec4(1.0, 0.0, 0.0, 1.0));
    }
}

#[test]
fn binary_data_may_begin_with_a_line_feed() {
    for end in ["\n", "\r\n", "\r"] {
        let header = text(&format!("element vertex 1\n{XYZ}"), "").replace("ascii", "binary_little_endian");
        let file = [header.replace("float", "uchar").replace('\n', end).as_bytes(), &[10, 13, 10]].concat();
        assert_eq!(data(&load(file)).positions(), [glam::vec3(10.0, 13.0, 10.0)]);
    }
}

#[test]
fn point_clouds_are_unlit_in_their_colours_without_the_points_that_were_not_seen() {
    for (kind, full) in [("uchar", "255"), ("ushort", "65535"), ("float", "1.0"), ("float", "255")] {
        let colors: String = ["red", "green", "blue", "alpha"].map(|name| format!("property {kind} {name}\n")).concat();
        let model =
            load(text(&format!("element vertex 2\n{XYZ}{colors}"), &format!("nan 0 0 0 0 0 0\n1 2 3 0 {full} 0 0")));
        assert_eq!(data(&model).colors().unwrap(), [vec4(0.0, 1.0, 0.0, 1.0)]);
        let state = meshes(&model)[0].material.state();
        assert_eq!((summary(&model).points, state.shading, state.blending), (1, Shading::Unlit, Blending::Opaque));
        assert!(model.warnings[0].contains("not finite"));
    }
}

#[test]
fn strips_and_faces_may_come_before_the_vertices() {
    let header = format!("element tristrips 1\nproperty list int int vertex_indices\nelement vertex 4\n{XYZ}");
    let data = data(&load(text(&header, &format!("8 0 1 2 3 -1 0 0 1\n{SQUARE}"))));
    assert_eq!(data.triangle_indices().collect::<Vec<_>>(), [[0, 1, 2], [2, 1, 3]]);
}

#[test]
fn faces_carry_their_own_uvs_colours_and_texture() {
    let header = format!(
        "comment TextureFile A b.png\ncomment TextureFile c.png\nelement vertex 4\n{XYZ}element face 2\n\
         property list uchar int vertex_index\nproperty list uchar float texcoord\nproperty int texnumber\n\
         property uchar red\nproperty uchar green\nproperty uchar blue\n"
    );
    let file =
        text(&header, &format!("{SQUARE}3 0 1 2 6 0 0 1 0 0 1 0 255 0 0\n3 2 1 3 6 0.5 0.25 0 0 0 0 1 0 0 255\n"));
    let model = load_among(Limits::default(), "a", file.as_bytes(), &[("A b.png", &png(1, [9; 4]))]).unwrap();
    let [first, second] = meshes(&model)[..] else { panic!("one mesh for each texture") };
    assert!(texture(&first.material, "color_map").is_some() && model.warnings[0].contains("c.png"));
    let data = second.geometry.data();
    assert_eq!((data.uvs().unwrap()[0], data.colors().unwrap()[0]), (vec2(0.5, 0.75), vec4(0.0, 0.0, 1.0, 1.0)));

    let misdeclared = load(file.replace("255 0 0", "9 1 1 1 1 1 1 1 1 1"));
    assert!(crate::data(&misdeclared).colors().is_none() && misdeclared.warnings[0].contains("more numbers"));
}

#[test]
fn bad_headers_and_records_name_their_place() {
    for (from, to, cause) in [
        ("6 0 1 2", "6 0 1 6", "line 23: face 0: there is no vertex 6; the file has 6"),
        ("6 0 1 2", "6 0 1 -1", "there is no vertex -1"),
        ("6 0 1 2", "6 0 1 1.5", "there is no vertex 1.5"),
        ("6 0 1 2", "4000000000 0 1 2", "does not fit in the file"),
        ("255 0 0", "255 0 0 0", "line 17: vertex 0: it has more numbers"),
        ("255 0 0", "255 0", "line 17: vertex 0: it has fewer numbers"),
        ("double y", "real y", "line 6: \"real\" is not a type"),
        ("double y", "double w", "lack one of x, y and z"),
        ("ascii", "binary", "line 2"),
    ] {
        assert_refused("a.ply", PLY.replace(from, to), cause);
    }
    let binary = binary_ply(true);
    (0..binary.len()).for_each(|length| assert_refused("a.ply", &binary[..length], ""));
    assert!(load(PLY.replace("edge 1", "edge 0")).warnings[0].contains("is ignored"));
}
