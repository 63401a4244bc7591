//! What exporters write, whatever the specifications say.

use chiaro::image;

use super::*;

#[test]
fn solid_texels_of_a_blended_material_hide_what_is_behind_them() {
    let folder = scratch("fault-blend");
    let mut file = Gltf::of(
        &ring(),
        json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicFactor": 0}, "doubleSided": true}),
    );
    file.set_texture(&folder, &checks());
    let opaque = pictures(&file.write(&folder, "opaque"), "");
    file.json["materials"][0]["alphaMode"] = json!("BLEND");
    assert_same_pictures(pictures(&file.write(&folder, "blend"), ""), opaque, "blend-opaque");

    // The ring uses only the solid half of an atlas.
    let uvs: Vec<_> = ring().uvs().unwrap().iter().map(|uv| [0.1 + 0.4 * uv.x, uv.y]).collect();
    let uvs = file.add_floats(&uvs);
    file.set_attribute("TEXCOORD_0", uvs);
    // The exact mode shades each sample, and an opaque mesh each pixel, so those two are compared with one sample.
    let modes = ["--transparency sorted", "--samples 1"];
    let solid = modes.map(|options| pictures(&file.write(&folder, "solid"), options));
    let checks = checks();
    file.set_texture(
        &folder,
        &Image::from_fn((64, 64), |x, y| if x >= 56 { [0, 0, 0, 100] } else { checks.pixel(x, y) }),
    );
    for (options, solid) in modes.into_iter().zip(solid) {
        assert_same_pictures(pictures(&file.write(&folder, "atlas"), options), solid, "blend-atlas");
    }
}

#[test]
fn an_alpha_of_254_is_opaque() {
    let square = square();
    let near = square
        .positions()
        .iter()
        .zip([254.0, 255.0, 255.0, 255.0])
        .map(|(&at, alpha)| row(at, &[0.0, 255.0, 0.0, alpha]));
    let far = square.positions().iter().map(|&at| row(at - Vec3::Z, &[255.0, 0.0, 0.0, 255.0]));
    let faces: Vec<_> = [0, 4]
        .into_iter()
        .flat_map(|first| square.triangle_indices().map(move |face| face.map(|at| at + first)))
        .collect();
    let model =
        write(&scratch("fault-alpha"), "pair.ply", ply(&format!("{XYZ_RGB}, uchar alpha"), near.chain(far), &faces));
    for image in pictures(&model, FROM_FRONT) {
        assert!(is_mostly(1)(middle(&image)));
    }
}

#[test]
fn of_two_faces_back_to_back_the_one_towards_the_camera_shows() {
    let folder = scratch("fault-twins");
    write(&folder, "cube.mtl", "newmtl back\nKd .6 .65 .75\nnewmtl front\nKd .9 .15 .1\n");
    let corners: String = (0..8).map(|at| format!("v {} {} {}\n", at / 4, at / 2 % 2, at % 2)).collect();
    let quads = [[1, 2, 4, 3], [5, 7, 8, 6], [1, 5, 6, 2], [3, 4, 8, 7], [1, 3, 7, 5], [2, 6, 8, 4]];
    let fronts = quads.map(|[a, b, c, d]| format!("f {a} {b} {c} {d}\n")).concat();
    let backs = quads.map(|[a, b, c, d]| format!("f {d} {c} {b} {a}\n")).concat();
    let model =
        write(&folder, "cube.obj", format!("mtllib cube.mtl\n{corners}usemtl front\n{fronts}usemtl back\n{backs}"));
    for image in pictures(&model, "") {
        assert!(share(&image, is_mostly(0)) >= 0.98);
    }
    for image in pictures(&model, "--eye=0.5,0.5,0.5 --target=0,0,0") {
        assert_eq!(share(&image, is_mostly(0)), 0.0);
    }
}

#[test]
fn faces_that_are_wound_against_their_normals_are_lit_from_outside() {
    let folder = scratch("fault-winding");
    let flipped = ring().with_indices(ring().triangle_indices().flat_map(|[a, b, c]| [a, c, b]));
    let [right, bare, wrong] =
        [("right.obj", ring()), ("bare.obj", flipped.clone().without("normal")), ("wrong.obj", flipped.clone())]
            .map(|(name, shape)| pictures(&write(&folder, name, obj(&shape, DVec3::ZERO)), ""));
    assert!(wrong.iter().zip(&bare).all(|(wrong, bare)| grey(wrong, 50).abs_diff(grey(bare, 50)) <= 15));
    assert_same_pictures(wrong, right, "winding-obj");

    let mut material = plastic(ORANGE);
    material["doubleSided"] = json!(true);
    let [right, wrong] =
        [ring(), flipped].map(|shape| pictures(&Gltf::of(&shape, material.clone()).write(&folder, "ring"), ""));
    assert_same_pictures(wrong, right, "winding-gltf");
}

#[test]
fn integer_colours_are_normalised_whether_or_not_they_say_so() {
    let folder = scratch("fault-colours");
    let ring = ring();
    let bytes: Vec<[u8; 4]> = ring.uvs().unwrap().iter().map(|uv| Color::hsl(uv.x, 1.0, 0.5).to_srgb8()).collect();
    let mut file = Gltf::of(&ring, plastic([1.0; 3]));
    let colors = file.add_accessor(5121, "VEC4", bytes.len(), bytes.as_flattened());
    file.set_attribute("COLOR_0", colors);
    let unmarked = pictures(&file.write(&folder, "unmarked"), "");
    file.json["accessors"][colors]["normalized"] = json!(true);
    let marked = pictures(&file.write(&folder, "marked"), "");
    assert_same_pictures(unmarked, marked.clone(), "colours-unmarked");
    let floats = file.add_floats(&bytes.iter().map(|color| color.map(f32::from)).collect::<Vec<_>>());
    file.set_attribute("COLOR_0", floats);
    assert_same_pictures(pictures(&file.write(&folder, "floats"), ""), marked, "colours-floats");
}

#[test]
fn json_that_javascript_and_python_accept_loads() {
    let folder = scratch("fault-json");
    let text = std::fs::read_to_string(Gltf::of(&square(), unlit([1.0; 3])).write(&folder, "square")).unwrap();
    let volume = |distance: &str| {
        format!(r#""KHR_materials_volume":{{"attenuationDistance":{distance}}},"KHR_materials_unlit""#)
    };
    for (from, to) in [
        (r#""KHR_materials_unlit""#, &*volume("null")),
        (r#""KHR_materials_unlit""#, &volume("Infinity")),
        (r#""count":6"#, r#""count":6.0"#),
        (r#""byteLength":48"#, r#""byteLength":4.8e1"#),
        (r#""mesh":0"#, r#""mesh":7,"name":"NaN \" NaN","mesh":0"#),
    ] {
        assert!(text.contains(from));
        assert_eq!(info(&write(&folder, "odd.gltf", text.replace(from, to)), "")["triangles"], 2, "{to}");
    }
    let (code, errors) =
        outcome(chiaro("info").arg(write(&folder, "bad.gltf", text.replace(r#""count":6"#, r#""count":6.5"#))));
    assert!(code == Some(1) && errors.contains("count: invalid type"), "{errors}");
}

#[track_caller]
fn assert_checked(images: [Image; 2]) {
    for image in images {
        assert!(share(&image, is_mostly(0)) >= 0.25 && share(&image, is_mostly(2)) >= 0.25);
    }
}

#[test]
fn textures_may_be_exr_tiff_or_gif() {
    let folder = scratch("fault-image-formats");
    let checks = checks();
    let bytes = image::RgbaImage::from_fn(64, 64, |x, y| checks.pixel(x, y).into());
    let floats = image::Rgb32FImage::from_fn(64, 64, |x, y| Color::srgb8(checks.pixel(x, y)).rgb().to_array().into());
    floats.save(folder.join("checks.exr")).unwrap();
    bytes.save(folder.join("checks.tif")).unwrap();
    bytes.save(folder.join("checks.gif")).unwrap();
    for extension in ["exr", "tif", "gif"] {
        assert_checked(pictures(
            &write_with_mtl(&folder, extension, &ring(), &format!("Kd .6 .6 .6\nmap_Kd checks.{extension}")),
            "",
        ));
    }
}

#[test]
fn this_in_the_name_of_a_texture_is_the_name_of_the_model() {
    let folder = scratch("fault-this");
    checks().save(folder.join("my.scan_0.png")).unwrap();
    let ring = ring();
    let rows = ring.positions().iter().zip(ring.uvs().unwrap()).map(|(&position, uv)| row(position, uv.as_ref()));
    let text =
        ply(&format!("{XYZ}, float texture_u, float texture_v"), rows, &ring.triangle_indices().collect::<Vec<_>>());
    let text = text.replacen("element", "comment TextureFile <this>_0.png\nelement", 1);
    assert_checked(pictures(&write(&folder, "my.scan.ply", text), ""));
}

#[test]
fn mtl_opacity_comes_from_the_alpha_of_the_colour_map_or_a_named_channel() {
    let folder = scratch("fault-mtl-alpha");
    let is_inside = |x: u32, y: u32| vec2(x as f32, y as f32).distance(Vec2::splat(31.5)) < 24.0;
    Image::from_fn((64, 64), |x, y| if is_inside(x, y) { [20, 160, 20, 255] } else { [0; 4] })
        .save(folder.join("leaf.png"))
        .unwrap();
    for image in pictures(&write_with_mtl(&folder, "leaf", &square(), "Kd 1 1 1\nd 1\nmap_Kd leaf.png"), "") {
        assert!(image.pixel(25, 25)[3] == 0 && middle(&image)[3] == 255 && share(&image, is_mostly(1)) == 1.0);
    }
    Image::from_fn((2, 2), |_, _| GREEN).save(folder.join("green.png")).unwrap();
    for image in pictures(&write_with_mtl(&folder, "green", &square(), "Kd 1 1 1\nmap_d -imfchan g green.png"), "") {
        assert_eq!(middle(&image)[3], 255);
    }
    pictures_with_warning(&write_with_mtl(&folder, "red", &square(), "map_d -imfchan r green.png"), "", "is empty");
    for image in pictures_with_warning(&write_with_mtl(&folder, "zero", &ring(), "Kd .1 .3 .9\nd 0.0"), "", "`d 0`") {
        assert!(solid_pixels(&image).len() > 5000 && share(&image, is_mostly(2)) > 0.9);
    }
}

#[test]
fn a_coloured_kd_tints_its_map_and_options_may_follow_a_name() {
    let folder = scratch("fault-mtl-tint");
    Image::from_fn((2, 2), |_, _| [255_u8; 4]).save(folder.join("white.png")).unwrap();
    let tinted = |color: &str| {
        pictures(&write_with_mtl(&folder, "tint", &square(), &format!("Kd {color}\nmap_Kd white.png")), "")
    };
    assert!(tinted("1 0 0").iter().all(|image| is_mostly(0)(middle(image))));
    let white = tinted("1 1 1");
    assert!(tinted("0.5 0.5 0.5") == white && tinted("0 0 0") == white);
    assert_eq!(info(&write_with_mtl(&folder, "maya", &square(), "bump white.png -bm 0.5"), "")["textures"], 1);
}

#[test]
fn the_triangles_that_do_not_use_a_vertex_that_is_nan_are_drawn() {
    let folder = scratch("fault-nan");
    let ring = ring();
    let faces: Vec<_> = ring.triangle_indices().collect();
    let good_faces: Vec<_> = faces.iter().copied().filter(|face| !face.contains(&140)).collect();
    let mut rows: Vec<_> = ring.positions().iter().map(|&position| row(position, &[])).collect();
    let expected = pictures(&write(&folder, "good.ply", ply(XYZ, rows.clone(), &good_faces)), "");
    rows[140][1] = f64::NAN;
    let found = pictures_with_warning(&write(&folder, "nan.ply", ply(XYZ, rows.clone(), &faces)), "", "not finite");
    assert_same_pictures(found, expected, "nan-vertex");

    let unused = chiaro("info").arg(write(&folder, "unused.ply", ply(XYZ, rows, &faces[..1]))).output().unwrap();
    assert!(String::from_utf8(unused.stdout).unwrap().contains("triangles  1\n"));
}

#[test]
fn the_ends_of_an_edge_may_be_v0_and_v1() {
    let text = ply(XYZ, [Vec3::ZERO, Vec3::X, Vec3::Y].map(|position| row(position, &[])), &[[0, 1, 2]]);
    let text =
        text.replace("end_header", "element edge 2\nproperty int v0\nproperty int v1\nend_header") + "0 1\n1 2\n";
    let info = info(&write(&scratch("fault-edges"), "edges.ply", text), "");
    assert_eq!([&info["triangles"], &info["lines"]], [1, 2]);
}

#[test]
fn the_spare_bits_of_an_stl_are_a_colour_only_where_one_is_meant() {
    let folder = scratch("fault-stl");
    let drawn = |title: &[u8], bits| pictures(&write(&folder, "ring.stl", stl(title, &ring(), bits)), "");
    assert!(drawn(b"STLB ATF 7.0.0.0", 0x8000) == drawn(b"", 0));
    for image in drawn(b"COLOR=\x7f\x7f\x7f MATERIAL=\x7f\x7f\x7f \x7f\x7f\x7f \x7f\x7f\x7f", 0x801f) {
        assert!(share(&image, is_mostly(0)) > 0.95);
    }
}
