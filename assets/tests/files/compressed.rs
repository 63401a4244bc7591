//! glTF's extensions for compression and instancing, with and without their features.

use serde_json::json;

use crate::samples::{self, png, textured_gltf};
use crate::*;

fn load_pair((file, buffer): &(serde_json::Value, Vec<u8>)) -> Result<Model, ModelError> {
    load_among(Limits::default(), "a.gltf", file.to_string().as_bytes(), &[("a.bin", buffer)])
}

/// The colour that a texture has by an extension, beside a blue fallback or alone, and the warnings.
fn load_image(extension: &str, image: &[u8], has_fallback: bool) -> (Option<[u8; 4]>, Vec<String>) {
    let mut file = textured_gltf("a.bin");
    file["images"].as_array_mut().unwrap().push(json!({"uri": samples::data_uri(&png(1, [0, 0, 255, 255]))}));
    file["textures"][0] = json!({"source": has_fallback.then_some(1), "extensions": {extension: {"source": 0}}});
    let model = load_pair(&(file, image.into())).unwrap();
    (texture(&meshes(&model)[0].material, "color_map").map(|it| first_texel(&it).to_srgb8()), model.warnings)
}

/// Whether or not the file admits that it requires the extension.
#[cfg(not(all(feature = "draco", feature = "meshopt")))]
fn assert_needs(mut pair: (serde_json::Value, Vec<u8>), feature: &str) {
    for _ in 0..2 {
        assert!(load_pair(&pair).unwrap_err().cause.ends_with(&format!("needs the cargo feature `{feature}`")));
        pair.0["extensionsRequired"] = json!([]);
    }
}

#[test]
fn instances_are_posed_by_their_accessors() {
    let mut file = samples::instanced_gltf();
    let Summary { nodes, triangles, area, bounds, .. } = summary(&load(file.to_string()));
    assert_eq!((nodes, triangles, area, bounds.max), (1, 3, 4.0, glam::vec3(6.0, 2.0, 0.0)));
    file["accessors"][1]["count"] = json!(2);
    assert_refused("a.gltf", file.to_string(), "node 0: its instances: TRANSLATION has 3 elements");
}

#[test]
fn many_images_each_reach_their_own_material() {
    let mut file = samples::gltf();
    let each = |make: &dyn Fn(u8) -> serde_json::Value| (0..20).map(make).collect();
    file["meshes"][0]["primitives"] = each(&|at| json!({"attributes": {"POSITION": 0}, "material": at}));
    file["materials"] = each(&|at| json!({"emissiveTexture": {"index": at}}));
    file["textures"] = each(&|at| json!({"source": at}));
    file["images"] = each(&|at| json!({"uri": samples::data_uri(&png(40 - u32::from(at), [at, 0, 0, 255]))}));
    let model = load(file.to_string());
    let red = |mesh: &Mesh| first_texel(&texture(&mesh.material, "emissive_map").unwrap()).to_srgb8()[0];
    assert!(meshes(&model).into_iter().map(red).eq(0..20));
}

#[test]
#[cfg(feature = "draco")]
fn draco_meshes_are_read_through_their_accessors() {
    for level in [0, 10] {
        let mut pair = samples::draco_gltf(level);
        let data = data(&load_pair(&pair).unwrap());
        assert_eq!((data.triangle_count(), data.area()), (8, 8.0));
        assert_eq!(data.uvs().unwrap(), [glam::vec2(1.0, 0.2); 10]);
        pair.0["bufferViews"][0]["byteLength"] = json!(30);
        assert!(load_pair(&pair).unwrap_err().cause.contains("POSITION: buffer view 0: its Draco data"));
    }
}

#[test]
#[cfg(not(feature = "draco"))]
fn draco_names_its_feature() {
    assert_needs(samples::draco_gltf(7), "draco");
}

#[test]
#[cfg(feature = "meshopt")]
fn meshopt_views_are_decoded_and_filtered() {
    for extension in ["EXT_meshopt_compression", "KHR_meshopt_compression"] {
        let mut pair = samples::meshopt_gltf(extension);
        assert_eq!(summary(&load_pair(&pair).unwrap()).area, 1.0);
        pair.0["bufferViews"][0]["byteLength"] = json!(1_200_000_000);
        pair.0["bufferViews"][0]["extensions"][extension]["count"] = json!(100_000_000);
        assert!(load_pair(&pair).unwrap_err().cause.contains("cannot hold its 100000000 elements"));
    }
}

#[test]
#[cfg(not(feature = "meshopt"))]
fn meshopt_names_its_feature() {
    assert_needs(samples::meshopt_gltf("EXT_meshopt_compression"), "meshopt");
}

#[test]
#[cfg(feature = "ktx2")]
fn ktx2_images_are_transcoded() {
    let texel = [200, 100, 50, 255];
    for with_zstandard in [false, true] {
        let image = samples::ktx2(texel, with_zstandard);
        assert_eq!(load_image("KHR_texture_basisu", &image, true), (Some(texel), vec![]));
    }
    let mut overflowing = samples::ktx2(texel, false);
    overflowing[80..88].fill(0xff);
    assert!(load_image("KHR_texture_basisu", &overflowing, false).1[0].contains("largest level is cut short"));
    let mut bomb = samples::ktx2(texel, true);
    bomb[100] = 1;
    assert!(load_image("KHR_texture_basisu", &bomb, false).1[0].contains("declares 4294967312 bytes"));
}

#[test]
#[cfg(not(feature = "ktx2"))]
fn ktx2_falls_back_or_names_its_feature() {
    let image = samples::ktx2([9; 4], false);
    assert_eq!(load_image("KHR_texture_basisu", &image, true).0, Some([0, 0, 255, 255]));
    assert!(load_image("KHR_texture_basisu", &image, false).1[0].contains("feature `ktx2`"));
}

#[test]
#[cfg(feature = "image-formats")]
fn webp_images_are_read() {
    let image = samples::encoded(image::ImageFormat::WebP, [200, 100, 50]);
    assert_eq!(load_image("EXT_texture_webp", &image, true), (Some([200, 100, 50, 255]), vec![]));
}

#[test]
#[cfg(not(feature = "image-formats"))]
fn webp_falls_back_or_names_its_feature() {
    let image = b"RIFF\0\0\0\0WEBPVP8L";
    assert_eq!(load_image("EXT_texture_webp", image, true).0, Some([0, 0, 255, 255]));
    // Another crate in the build may have turned the decoder on.
    let warning = &load_image("EXT_texture_webp", image, false).1[0];
    assert_eq!(warning.contains("feature `image-formats`"), !image::ImageFormat::WebP.reading_enabled());
}
