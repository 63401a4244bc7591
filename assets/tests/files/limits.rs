//! Each limit, and files that are small but ask for much.

use serde_json::json;

use crate::memory::peak_of;
use crate::samples::{self, MTL, OBJ, PLY, STL, png};
use crate::*;

type Field = fn(&mut Limits) -> &mut u64;

#[test]
fn each_limit_admits_what_it_says_and_no_more() {
    let image = png(4, [9; 4]);
    let others = [("a.mtl", MTL.as_bytes()), ("a.png", &image)];
    let [instanced, textured] = [samples::instanced_gltf(), samples::textured_gltf("a.png")].map(|it| it.to_string());
    let mut nested = samples::gltf();
    nested["nodes"] = json!([{"children": [1], "mesh": 0}, {"children": [2], "mesh": 0}, {"mesh": 0}]);
    let (nested, binary_stl) = (nested.to_string(), samples::binary_stl(b"", &[0; 2]));
    let cases: &[(&str, Field, &[u8], usize)] = &[
        ("bytes", |it| &mut it.bytes, STL.as_bytes(), STL.len()),
        ("bytes", |it| &mut it.bytes, textured.as_bytes(), textured.len() + image.len()),
        ("decompressed_bytes", |it| &mut it.decompressed_bytes, PLY.as_bytes(), 48),
        ("vertices", |it| &mut it.vertices, nested.as_bytes(), 3),
        ("vertices", |it| &mut it.vertices, OBJ.as_bytes(), 10),
        ("vertices", |it| &mut it.vertices, STL.as_bytes(), 6),
        ("vertices", |it| &mut it.vertices, &binary_stl, 6),
        ("vertices", |it| &mut it.vertices, PLY.as_bytes(), 20),
        ("polygon_steps", |it| &mut it.polygon_steps, OBJ.as_bytes(), 36),
        ("nodes", |it| &mut it.nodes, nested.as_bytes(), 3),
        ("nodes", |it| &mut it.nodes, OBJ.as_bytes(), 4),
        ("depth", |it| &mut it.depth, nested.as_bytes(), 3),
        ("image_pixels", |it| &mut it.image_pixels, textured.as_bytes(), 16),
        // As colour, as data, and in two textures that are packed from those.
        ("pixels", |it| &mut it.pixels, OBJ.as_bytes(), 64),
        ("instances", |it| &mut it.instances, instanced.as_bytes(), 3),
        ("drawn_vertices", |it| &mut it.drawn_vertices, instanced.as_bytes(), 9),
        ("drawn_vertices", |it| &mut it.drawn_vertices, nested.as_bytes(), 9),
    ];
    for &(name, field, file, needed) in cases {
        let mut limits = Limits::default();
        *field(&mut limits) = needed as u64;
        assert_eq!(load_among(limits, "a", file, &others).map(|model| model.warnings), Ok(vec![]), "{name}");
        *field(&mut limits) -= 1;
        let cause = load_among(limits, "a", file, &others).map(drop).expect_err(name).cause;
        assert!(
            cause.contains(&format!("limit of {}", needed - 1)) && cause.contains(&format!("`Limits::{name}`")),
            "{cause}"
        );
    }
}

#[test]
fn counts_that_the_bytes_cannot_back_are_refused_before_any_allocation() {
    let mut stl = samples::binary_stl(b"", &[0]);
    stl[80..84].copy_from_slice(&40_000_000_u32.to_le_bytes());
    let mut gltf = samples::gltf();
    gltf["accessors"][0]["count"] = json!(100_000_000);
    for (name, file, cause) in [
        ("a.stl", stl, "declares 40000000 triangles"),
        ("a.ply", PLY.replace("vertex 6", "vertex 100000000").into(), "declares 100000000 of the element \"vertex\""),
        ("a.ply", PLY.replace("face 1", "face 9223372036854775807").into(), "of the element \"face\""),
        ("a.gltf", gltf.to_string().into(), "its 100000000 elements"),
    ] {
        let ((), peak) = peak_of(|| assert_refused(name, file, cause));
        assert!(peak < 100_000, "{cause}: {peak}");
    }
    assert_eq!(summary(&load(PLY.replace("element face", "element void 9223372036854775807\nelement face"))).lines, 1);
}

#[test]
fn an_image_that_its_bytes_cannot_hold_is_not_decoded() {
    let mut image = std::io::Cursor::new(Vec::new());
    image::RgbImage::new(8, 8).write_to(&mut image, image::ImageFormat::Jpeg).unwrap();
    let mut image = image.into_inner();
    let frame = image.windows(2).position(|marker| marker == [0xff, 0xc0]).unwrap();
    image[frame + 5..][..4].copy_from_slice(&[0x30, 0, 0x30, 0]);
    let (model, peak) = peak_of(|| load(samples::textured_gltf(&samples::data_uri(&image)).to_string()));
    assert!(
        model.warnings[0].contains("cannot hold an image of 12288") && peak < 8 << 20,
        "{:?} {peak}",
        model.warnings
    );
}

#[test]
#[cfg(feature = "image-formats")]
fn images_whose_header_does_not_bound_their_decoder_are_left_out() {
    // A canvas of one pixel around a frame of 16,383 × 16,383.
    let canvas = b"RIFF\x3e\0\0\0WEBPVP8X\x0a\0\0\0\0\0\0\0\0\0\0\0\0\0";
    let webp = [&canvas[..], b"VP8 \x20\0\0\0\x10\x02\0\x9d\x01\x2a\xff\x3f\xff\x3f", &[0; 22]].concat();
    // An EXR picture of one pixel whose layer is 30,000 × 30,000.
    let mut exr = std::io::Cursor::new(Vec::new());
    image::Rgb32FImage::new(1, 1).write_to(&mut exr, image::ImageFormat::OpenExr).unwrap();
    let mut exr = exr.into_inner();
    let window = b"dataWindow\0box2i\0\x10\0\0\0";
    let corner = exr.windows(window.len()).position(|bytes| bytes == window).unwrap() + window.len() + 8;
    exr[corner..corner + 8].copy_from_slice(&[29_999_i32.to_le_bytes(); 2].concat());
    let dds = crate::images::dds([16_000; 2], b"DXT1", &[0; 8]);
    for (image, cause) in [(webp, "larger than its size"), (exr, "larger than its size"), (dds, "cut short")] {
        let (model, peak) = peak_of(|| load(samples::textured_gltf(&samples::data_uri(&image)).to_string()));
        assert!(model.warnings[0].contains(cause) && peak < 8 << 20, "{:?} {peak}", model.warnings);
    }
}

#[test]
fn small_files_that_multiply_themselves_stop_at_the_limits() {
    let mut limits = Limits::default();
    (limits.nodes, limits.decompressed_bytes) = (10_000, 16 << 20);
    let many = |item: serde_json::Value, count| json!(vec![item; count]);
    let primitives = many(json!({"attributes": {"POSITION": 0}}), 1000);

    let mut reused = samples::gltf();
    (reused["nodes"], reused["meshes"][0]["primitives"]) = (many(json!({"mesh": 0}), 1000), primitives.clone());
    let mut implied = samples::gltf();
    implied["accessors"][0] = json!({"componentType": 5126, "count": 300_000, "type": "VEC3"});
    implied["meshes"][0]["primitives"] = primitives;
    let mut hollow = samples::gltf();
    hollow["materials"] = many(json!({}), 200_000);
    for (file, limit) in [(reused, "nodes"), (implied, "decompressed_bytes"), (hollow, "decompressed_bytes")] {
        let file = file.to_string();
        let (result, peak) = peak_of(|| load_among(limits, "a", file.as_bytes(), &[]).map(drop));
        assert!(result.unwrap_err().cause.contains(&format!("Limits::{limit}")) && peak < 20 << 20, "{limit}: {peak}");
    }
}

#[test]
fn a_cycle_is_an_error_even_if_no_scene_leads_to_it() {
    let mut file = samples::gltf();
    file["nodes"] = json!([{"children": [1]}, {"children": [0], "mesh": 0}]);
    assert_refused("a.gltf", file.to_string(), "node 0 is in or below a cycle");
}

#[test]
fn large_meshes_take_less_than_three_times_their_vertex_data() {
    const SIDE: u32 = 300;
    let vertices =
        |prefix: &str| (0..SIDE * SIDE).map(|at| format!("{prefix}{} {} 0\n", at % SIDE, at / SIDE)).collect();
    let faces = |prefix: &str, first: u32| -> String {
        let cells = (0..SIDE * (SIDE - 1)).filter(|at| at % SIDE != SIDE - 1).map(|at| at + first);
        cells.map(|at| format!("{prefix} {at} {} {} {}\n", at + 1, at + SIDE + 1, at + SIDE)).collect()
    };
    let header = format!(
        "ply\nformat ascii 1.0\nelement vertex {}\nproperty float x\nproperty float y\nproperty float z\n\
         element face {}\nproperty list uchar int vertex_indices\nend_header\n",
        SIDE * SIDE,
        (SIDE - 1) * (SIDE - 1)
    );
    let obj = [vertices("v "), faces("f", 1)].concat();
    let ply = [header, vertices(""), faces("4", 0)].concat();
    for file in [obj.into(), ply.into(), samples::binary_stl(b"", &[0; 50_000])] {
        let (data, peak) = peak_of(|| data(&load(&file)));
        let kept = size_of_val(data.positions()) + data.indices().map_or(0, |indices| indices.bytes().len());
        assert!(peak < 3 * kept, "{peak} for {kept}");
    }
}

#[test]
fn names_are_inert_and_warnings_are_bounded() {
    let error = load_among(Limits::default(), "\u{1b}[2J.gltf", br#"{"materials": [{"alphaMode": "\u001b[2J"}]}"#, &[]);
    let message = error.unwrap_err().to_string();
    assert!(message.matches("\\u{1b}[2J").count() == 2 && !message.contains(char::is_control), "{message:?}");
    let unknown: String = (0..500).map(|at| format!("x\u{9b}{at}\n")).collect();
    let warnings = load(format!("v 0 0 0\nmtllib a\u{1b}[2J\u{202e}\n{unknown}")).warnings;
    assert!(warnings.len() == 101 && warnings.iter().all(|it| it.bytes().all(|byte| (b' '..=b'~').contains(&byte))));
}
