//! Corners of glTF and its extensions.

use std::f32::consts::{FRAC_PI_2, PI};

use super::*;

const RED_FACTOR: [f32; 3] = [1.0, 0.0, 0.0];
const GREEN_FACTOR: [f32; 3] = [0.0, 1.0, 0.0];

#[track_caller]
fn assert_middle(model: &Path, options: &str, expected: [u8; 4]) {
    for image in pictures(model, &format!("{PLAIN} --size 32x32 {options}")) {
        assert_eq!(middle(&image), expected, "{options}");
    }
}

#[test]
fn a_dome_in_a_normal_map_stays_a_dome_when_it_is_turned_or_mirrored() {
    let folder = scratch("fault-dome");
    // The normal at a place in the image, from −1 to 1 with y up.
    let dome = |place: Vec2| (place * 0.5).extend(1.0).normalize();
    let encoded = |normal: Vec3| (normal * 127.5 + 127.5).round().extend(255.0).to_array().map(|byte| byte as u8);
    let place = |x: u32, y: u32| vec2(x as f32 - 31.5, 31.5 - y as f32) / 32.0;
    let map = Image::from_fn((64, 64), |x, y| encoded(dome(place(x, y))));
    // From 4 units away at 45°, the picture is this many units from its middle to its edge.
    let reach = 4.0 * 22.5_f32.to_radians().tan();
    for shape in [square().without("tangent"), square().mikktspace_tangents().unwrap()] {
        for transform in [
            json!({"rotation": PI}),
            json!({"scale": [1, -1]}),
            json!({"rotation": FRAC_PI_2, "scale": [-1, 1]}),
            json!({"rotation": FRAC_PI_2}),
        ] {
            let mut file = Gltf::of(
                &shape,
                json!({"normalTexture": {"index": 0, "extensions": {"KHR_texture_transform": transform}}}),
            );
            file.set_texture(&folder, &map);
            for image in
                pictures(&file.write(&folder, "dome"), &format!("{PLAIN} {FROM_FRONT} --output normal --size 64x64"))
            {
                for (x, y) in [(46, 32), (32, 18), (20, 40)] {
                    let found = image.pixel(x, y);
                    let expected = encoded(dome(place(x, y) * reach));
                    assert!(
                        found.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 3),
                        "{transform}: {found:?}, not {expected:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_camera_with_no_far_plane_sees_any_distance() {
    let folder = scratch("fault-far-plane");
    let mut file = Gltf::of(&moved(square(), 500.0, Vec3::Z * -1500.0), unlit(GREEN_FACTOR));
    file.add_mesh(&moved(square(), 0.1, vec3(1.0, 0.0, -5.0)), unlit(RED_FACTOR));
    file.add("cameras", json!({"perspective": {"yfov": 0.8, "znear": 0.001}}));
    file.add("nodes", json!({"camera": 0}));
    assert_middle(&file.write(&folder, "endless"), "--camera 0", GREEN);
    file.json["cameras"][0]["perspective"]["zfar"] = json!(1000);
    assert_middle(&file.write(&folder, "bounded"), "--camera 0", [0, 0, 0, 255]);
}

#[test]
fn a_hidden_node_hides_its_children_and_is_not_framed() {
    let folder = scratch("fault-visibility");
    let mut file = Gltf::of(&square(), unlit(GREEN_FACTOR));
    let alone = pictures(&file.write(&folder, "alone"), "");
    let cover = file.add_mesh(&moved(square(), 3.0, Vec3::Z), unlit(RED_FACTOR));
    let parent =
        file.add("nodes", json!({"children": [cover], "extensions": {"KHR_node_visibility": {"visible": false}}}));
    file.json["extensionsUsed"] = json!(["KHR_node_visibility", "KHR_xmp_json_ld"]);
    file.add_pointer(&format!("/nodes/{parent}/extensions/KHR_node_visibility/visible"), [[0.0], [1.0]]);
    let model = file.write(&folder, "hidden");
    assert_same_pictures(pictures(&model, ""), alone, "hidden");
    assert_middle(&model, FROM_FRONT, GREEN);
    assert_middle(&model, &format!("{FROM_FRONT} --time 1"), [255, 0, 0, 255]);
}

#[test]
fn pointers_animate_nodes_materials_textures_and_cameras() {
    let folder = scratch("fault-pointer");
    let mut file = Gltf::of(&square(), unlit([1.0; 3]));
    file.set_texture(&folder, &Image::from_fn((8, 1), |x, _| if (2..6).contains(&x) { [255; 4] } else { GREEN }));
    file.json["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"] = json!({"index": 0});
    file.add("cameras", json!({"orthographic": {"xmag": 1, "ymag": 1, "znear": 1, "zfar": 9}}));
    file.add("nodes", json!({"camera": 0, "translation": [0, 0, 4]}));
    file.add_pointer("/nodes/0/translation", [[0.0; 3], [5.0, 0.0, 0.0]]);
    file.add_pointer("/materials/0/pbrMetallicRoughness/baseColorFactor", [[1.0, 0.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0]]);
    file.add_pointer(
        "/materials/0/pbrMetallicRoughness/baseColorTexture/extensions/KHR_texture_transform/offset",
        [[0.0; 2], [1.0, 0.0]],
    );
    file.add_pointer("/cameras/0/orthographic/ymag", [[1.0], [3.0]]);
    let model = file.write(&folder, "moving");
    assert_eq!(info_box(&model, "--time 0.5").map(|corner| corner.x), [1.5, 3.5]);
    assert_middle(&model, "--time 0.25 --animation 1", [225, 0, 137, 255]);
    assert_middle(&model, "--time 0.5 --animation 2", GREEN);
    for image in pictures(&model, "--time 0.5 --animation 3 --camera 0") {
        assert_eq!(extent(&image, is_drawn), [Vec2::splat(0.25), Vec2::splat(0.75)]);
    }
    file.add_pointer("/materials/0/extras/mood", [[0.0], [1.0]]);
    pictures_with_warning(&file.write(&folder, "unknown"), "--size 8x8", "\"/materials/0/extras/mood\" are not played");
}

#[test]
fn a_skinned_mesh_ignores_the_transform_of_its_node() {
    let folder = scratch("fault-skin");
    let mut file = Gltf::of(&square(), unlit(GREEN_FACTOR));
    let joints = file.add_accessor(5121, "VEC4", 4, &[0; 16]);
    let weights = file.add_floats(&[[1.0, 0.0, 0.0, 0.0]; 4]);
    file.set_attribute("JOINTS_0", joints);
    file.set_attribute("WEIGHTS_0", weights);
    let joint = file.add("nodes", json!({}));
    let parent = file.add("nodes", json!({"children": [0]}));
    file.json["nodes"][0]["skin"] = file.add("skins", json!({"joints": [joint]})).into();
    for (node, scale) in [(0, [0, 0, 0]), (0, [-1, 1, 1]), (parent, [1, 0, 1])] {
        file.json["nodes"][node]["scale"] = json!(scale);
        assert_middle(&file.write(&folder, "skinned"), FROM_FRONT, GREEN);
        file.json["nodes"][node]["scale"] = json!([1, 1, 1]);
    }
}

#[test]
fn a_texture_may_use_any_uv_set() {
    let folder = scratch("fault-uv-sets");
    let mut file = Gltf::of(&square(), unlit([1.0; 3]));
    file.set_texture(&folder, &Image::from_fn((2, 1), |x, _| if x == 0 { [255, 0, 0, 255] } else { GREEN }));
    let [on_red, on_green] = [0.25, 0.75].map(|u| file.add_floats(&[[u, 0.5]; 4]));
    for used in [2, 3] {
        for set in 0..4 {
            file.set_attribute(&format!("TEXCOORD_{set}"), if set == used { on_green } else { on_red });
        }
        file.json["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"] = json!({"index": 0, "texCoord": used});
        assert_middle(&file.write(&folder, "sets"), FROM_FRONT, GREEN);
    }
    let on_set = |set: u32| json!({"index": 0, "texCoord": set});
    file.json["materials"][0] = json!({"emissiveFactor": [1, 1, 1], "emissiveTexture": on_set(3), "normalTexture": on_set(1), "occlusionTexture": on_set(0)});
    for image in pictures_with_warning(&file.write(&folder, "three"), &format!("{PLAIN} {FROM_FRONT}"), "only two sets")
    {
        assert_eq!(middle(&image), GREEN);
    }
}
