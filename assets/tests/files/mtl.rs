use chiaro_material::Blending;
use glam::{Vec2, vec2, vec3, vec4};

use crate::samples::png;
use crate::*;

const OBJ: &[u8] = b"mtllib my file.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl Material #1\nf 1/1 2/1 3/1\n";

fn load_material(statements: &str, images: &[(&str, &[u8])]) -> (Material, Vec<String>) {
    let mtl = format!("newmtl other\nKd 0 0 1\nnewmtl Material #1\n{statements}");
    let others = [&[("my file.mtl", mtl.as_bytes())], images].concat();
    let model = load_among(Limits::default(), "a.obj", OBJ, &others).unwrap();
    (meshes(&model)[0].material.clone(), model.warnings)
}

#[test]
fn colours_and_factors_become_those_of_pbr() {
    for (statements, parameter, expected) in [
        ("Kd 1 0 0", "color", Value::from(vec4(1.0, 0.0, 0.0, 1.0))),
        ("kd 1,0\nd 0,5\nTr 0,9", "color", vec4(1.0, 1.0, 1.0, 0.5).into()),
        ("Kd 1\nTr 0.25", "color", vec4(1.0, 1.0, 1.0, 0.75).into()),
        ("Kd 1\nTr 1", "color", vec4(1.0, 1.0, 1.0, 1.0).into()),
        ("Ke 4 0 0", "emissive", vec3(4.0, 0.0, 0.0).into()),
        ("Ns 30", "roughness", 0.5_f32.into()),
        ("Ns 30\nKs 0 0 0", "roughness", 1.0_f32.into()),
        ("Ns 30\nPr 0.25", "roughness", 0.25_f32.into()),
        ("Pm 1", "metallic", 1.0_f32.into()),
    ] {
        let (material, warnings) = load_material(statements, &[]);
        assert_eq!((material.get(parameter).unwrap(), warnings), (expected, vec![]), "{statements}");
    }
    assert_eq!(load_material("d 0.5", &[]).0.state().blending, Blending::Alpha);
}

#[test]
fn a_map_s_options_move_the_texture_as_they_would_from_the_bottom_left() {
    let (material, _) = load_material("Kd 0 0 0\nmap_Kd -s 2 3 -o 0.5 0.25 0 1 2.png", &[]);
    assert!(texture(&material, "color_map").is_none());
    let (material, _) = load_material("Kd 0 0 0\nmap_Kd -s 2 3 -o 0.5 0.25 0 1 2.png", &[("1 2.png", &png(1, [9; 4]))]);
    let transform = texture(&material, "color_map").unwrap().uv_transform().unwrap();
    assert_eq!([Vec2::Y, Vec2::X].map(|uv| transform.transform_point2(uv)), [vec2(0.5, 0.75), vec2(2.5, -2.25)]);
    assert_eq!(material.get("color").unwrap(), Value::from(glam::Vec4::ONE));
}

#[test]
fn separate_maps_are_packed_and_bump_maps_are_told_from_normal_maps() {
    let [red, grey, blue] = [[255, 0, 0, 255], [51, 51, 51, 255], [128, 128, 255, 255]].map(|texel| png(2, texel));
    let images = [("red.png", &red[..]), ("grey.png", &grey), ("blue.png", &blue)];
    let (material, warnings) = load_material("map_Kd red.png\nmap_d grey.png\nmap_Pr grey.png\nbump grey.png", &images);
    assert_eq!(first_texel(&texture(&material, "color_map").unwrap()).to_srgb8(), [255, 0, 0, 51]);
    assert!((first_texel(&texture(&material, "metallic_roughness_map").unwrap()).g - 0.2).abs() < 1e-6);
    assert!(texture(&material, "bump_map").is_some() && texture(&material, "normal_map").is_none());
    assert!(warnings.is_empty() && material.state().blending == Blending::Alpha);
    assert!(texture(&load_material("map_Bump -bm 1 blue.png", &images).0, "normal_map").is_some());
}

#[test]
fn what_is_missing_or_broken_is_a_warning() {
    let (_, warnings) = load_material("Kd red\nmap_Kd lost.png\nnorm bad.png", &[("bad.png", b"no image")]);
    let expected = ["line 4 of \"my file.mtl\"", "lost.png", "bad.png"];
    assert!(warnings.len() == 3 && warnings.iter().zip(expected).all(|(it, part)| it.contains(part)), "{warnings:?}");
    let model = load_among(Limits::default(), "a.obj", OBJ, &[("my file.mtl", b"newmtl other")]).unwrap();
    assert!(model.warnings[0].contains("\"Material #1\" is in no MTL file") && summary(&model).triangles == 1);
}

#[test]
fn several_files_are_read_and_textures_are_beside_theirs() {
    let file = b"mtllib a.mtl sub\\b.mtl\nv 0 0 0\nusemtl a\nf 1 1 1\nusemtl b\nf 1 1 1\nusemtl a\nl 1 1\n";
    let others = [
        ("a.mtl", &b"newmtl a\nKd 0 1 0"[..]),
        ("sub/b.mtl", b"newmtl b\nmap_Kd c.png"),
        ("sub/c.png", &png(1, [9; 4])),
    ];
    let model = load_among(Limits::default(), "a.obj", file, &others).unwrap();
    assert_eq!((summary(&model).textures, model.warnings.len()), (1, 0));
    assert_eq!(meshes(&model)[2].material.get("color").unwrap(), Value::from(vec4(0.0, 1.0, 0.0, 1.0)));
}

#[test]
fn options_may_follow_the_name_and_choose_a_channel() {
    let image = png(2, [10, 102, 30, 204]);
    let images = [("a -b.png", &image[..])];
    let (material, warnings) =
        load_material("bump a -b.png -bm 5 -imfchan g\nmap_Pr -imfchan m a -b.png -s 2 2", &images);
    assert_eq!((material.get("bump_strength").unwrap(), warnings), ((0.004_f32 * 5.0).into(), vec![]));
    assert!((first_texel(&texture(&material, "bump_map").unwrap()).r - 0.4).abs() < 1e-6);
    let packed = texture(&material, "metallic_roughness_map").unwrap();
    assert!((first_texel(&packed).g - 0.8).abs() < 1e-6 && packed.uv_transform().unwrap().matrix2.x_axis.x == 2.0);
}

#[test]
fn the_alpha_of_a_colour_map_blends_unless_it_was_left_unset() {
    let blending = |alpha| load_material("map_Kd a.png", &[("a.png", &png(2, [9, 9, 9, alpha]))]).0.state().blending;
    assert_eq!([0, 128, 254].map(blending), [Blending::Opaque, Blending::Alpha, Blending::Opaque]);
}
