use glam::{Vec3, Vec4, vec2, vec3, vec4};

use crate::samples::OBJ;
use crate::*;

const CORNERS: &str = "v 0 0 0\nv 2 0 0\nv 0 1 0\n";

#[test]
fn every_spelling_gives_the_same_faces_lines_and_points() {
    let others = [OBJ.replace("0.", "0,"), OBJ.replace(" -3/", " \\\n-3/"), OBJ.replace(" 0\n", " 0 # flat\n")];
    for file in respellings(OBJ).into_iter().chain(others.map(Vec::from)) {
        let model = load(&file);
        let Summary { triangles, lines, points, area, bounds, .. } = summary(&model);
        assert_eq!((triangles, lines, points, area, bounds.max), (4, 2, 1, 0.75, vec3(1.0, 1.0, 0.0)));
        assert_eq!((data(&model).uvs().unwrap()[0], data(&model).normals().unwrap()[0]), (vec2(0.25, 0.75), Vec3::Z));
        assert!(model.scene.find("ell").is_some());
        assert!(matches!(&model.warnings[..], [missing] if missing.contains("a.mtl")));
    }
}

#[test]
fn concave_polygons_keep_their_area_and_winding_from_any_corner_in_any_plane() {
    let outline = [(0, 0), (3, 0), (3, 2), (2, 2), (2, 1), (1, 1), (1, 2), (0, 2)];
    for (first, axis, side) in (0..8).flat_map(|first| (0..6).map(move |it| (first, it / 2, [1, -1][it % 2]))) {
        let vertex = |at: usize| {
            let (across, up) = outline[(first + at) % 8];
            let mut point = [7, across * side, up];
            point.rotate_right(axis);
            format!("v {} {} {}\n", point[0], point[1], point[2])
        };
        let data = data(&load((0..8).map(vertex).collect::<String>() + "f 1 2 3 4 5 6 7 8"));
        assert_eq!((data.triangle_count(), data.area()), (6, 5.0));
        for [a, b, c] in data.triangle_indices().map(|corners| corners.map(|at| data.positions()[at as usize])) {
            assert!((b - a).cross(c - a)[axis] * side as f32 >= 0.0);
        }
    }
}

#[test]
fn a_polygon_that_crosses_itself_is_a_warning() {
    assert!(load("v 0 0 0\nv 4 4 0\nv 4 0 0\nv 0 1 0\nf 1 2 3 4").warnings[0].contains("cross themselves"));
}

#[test]
fn missing_normals_follow_the_smoothing_groups() {
    let roof = |between: &str| load(format!("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\ns 1\nf 1 2 3\n{between}\nf 2 1 4\n"));
    assert!(data(&roof("")).normals().unwrap()[0].abs_diff_eq(vec3(0.0, 1.0, 1.0).normalize(), 1e-6));
    assert_eq!(data(&roof("s 2")).normals().unwrap(), [[Vec3::Z; 3], [Vec3::Y; 3]].concat());
    assert_eq!(meshes(&roof("s off"))[1].geometry.data().normals(), None);
    assert_eq!(data(&load(format!("{CORNERS}vn -1.#IND00 0 0\nf 1//1 2//1 3//1"))).normals(), None);
}

#[test]
fn indices_count_back_from_where_they_stand_and_may_look_ahead() {
    let model = load(format!("f 4 5 6\n{CORNERS}f -3 -2 -1\nv 0 0 0\nv 4 0 0\nv 0 4 0\n"));
    assert_eq!(summary(&model).area, 9.0);
}

#[test]
fn vertices_alone_are_a_point_cloud_with_colours_of_either_range() {
    for file in ["v 0 0 0 1 0 0\nv 1 1 1\n", "v 0 0 0 255 0 0\nv 1 1 1\n"] {
        let model = load(file);
        assert_eq!(summary(&model).points, 2);
        assert_eq!(data(&model).colors().unwrap(), [vec4(1.0, 0.0, 0.0, 1.0), Vec4::ONE]);
    }
}

#[test]
fn names_in_a_legacy_code_page_are_read() {
    assert!(load([b"o caf\xe9 \x80\n", CORNERS.as_bytes(), b"f 1 2 3"].concat()).scene.find("café €").is_some());
}

#[test]
fn bad_statements_name_their_line() {
    for (line, cause) in [
        ("f 1 2 4", "there is no vertex 4"),
        ("f 0 1 2", "there is no vertex 0"),
        ("f 1 2 -4", "there is no vertex -4"),
        ("f 1 2 -9223372036854775808", "there is no vertex"),
        ("f 1/2 2/1 3/1\nvt 0 0", "there is no texture coordinate 2"),
        ("f 1 2 x", "\"x\" is not a whole number"),
        ("v 1 2", "it has 2 numbers, but needs 3"),
        ("v 1,2,3", "\"1,2,3\" is not a number; a comma may only be a decimal comma"),
        ("v 1,234 0.5 0", "at \"0.5\", the file mixes decimal commas and points"),
    ] {
        assert_refused("a.obj", format!("{CORNERS}{line}\n"), &format!("line 4: {cause}"));
    }
    assert_refused("a.obj", "v 1 2 nan\n", "[1, 2, NaN], is not finite, and neither is any other");
    assert_refused("a.obj", "o nothing\n", "no vertices");
}

#[test]
fn a_file_that_ends_before_its_faces_gets_a_warning() {
    let is_warned = |text: &str| load(text).warnings.iter().any(|it| it.contains("cut short"));
    assert_eq!(["v 0 0 0", "mtllib a.mtl\nv 0 0 0", "v 0 0 0\nvt 0 0"].map(is_warned), [false, true, true]);
}
