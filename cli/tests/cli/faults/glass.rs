//! Glass, translucent surfaces and sections.

use super::*;

fn glass(roughness: f32, transmission: Value) -> Value {
    json!({
        "pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": roughness},
        "extensions": {"KHR_materials_transmission": transmission},
    })
}

fn add_to_scene(file: &mut Gltf, node: usize) {
    if let Some(nodes) = file.json.pointer_mut("/scenes/0/nodes").and_then(Value::as_array_mut) {
        nodes.push(node.into());
    }
}

#[test]
fn clear_glass_is_mostly_transparent_and_can_still_be_seen() {
    let model = Gltf::of(&ring(), glass(0.02, json!({"transmissionFactor": 1}))).write(&scratch("fault-clear"), "ring");
    for image in pictures(&model, "") {
        let alphas: Vec<_> =
            image.pixels().iter().map(|pixel| u32::from(pixel[3])).filter(|&alpha| alpha > 0).collect();
        let mean = alphas.iter().sum::<u32>() / alphas.len() as u32;
        assert!(alphas.len() > 10_000 && (10..=191).contains(&mean), "{mean}");
    }
}

#[test]
fn a_lamp_shines_through_rough_glass_and_through_a_leaf() {
    let folder = scratch("fault-backlit");
    let leaf = json!({
        "pbrMetallicRoughness": {"metallicFactor": 0},
        "extensions": {"KHR_materials_diffuse_transmission": {
            "diffuseTransmissionFactor": 0.5, "diffuseTransmissionColorFactor": [0, 1, 0],
        }},
    });
    // The lamp gives 3 / π, of which 96% enters. A lobe of roughness 0.7 multiplies that by 1.04, and the leaf by 0.5.
    for (material, expected) in [(glass(0.7, json!({"transmissionFactor": 1})), [250_u8; 3]), (leaf, [0, 180, 0])] {
        let mut file = Gltf::of(&square(), material);
        file.json["extensions"] = json!({"KHR_lights_punctual": {"lights": [{"type": "point", "intensity": 3}]}});
        let lamp = json!({"translation": [0, 0, -1], "extensions": {"KHR_lights_punctual": {"light": 0}}});
        let lamp = file.add("nodes", lamp);
        add_to_scene(&mut file, lamp);
        for image in pictures(&file.write(&folder, "backlit"), &format!("{PLAIN} {FROM_FRONT}")) {
            assert!(
                middle(&image).iter().zip(expected).all(|(found, to_be)| found.abs_diff(to_be) <= 2),
                "{:?}",
                middle(&image)
            );
        }
    }
}

#[test]
fn an_opaque_texel_of_glass_shows_behind_other_glass() {
    let folder = scratch("fault-texel");
    let mut front = glass(0.0, json!({"transmissionFactor": 1}));
    front["extensions"]["KHR_materials_dispersion"] = json!({"dispersion": 0.5});
    let mut file = Gltf::of(&square(), front);
    let mut glowing = glass(1.0, json!({"transmissionFactor": 1, "transmissionTexture": {"index": 0}}));
    glowing["emissiveFactor"] = json!([1, 0, 0]);
    file.set_texture(&folder, &Image::from_fn((1, 1), |_, _| [0, 0, 0, 255]));
    for (z, material) in [(-0.5, glowing), (-1.0, unlit([1.0; 3]))] {
        let node = file.add_mesh(&moved(square(), 1.0, Vec3::Z * z), material);
        add_to_scene(&mut file, node);
    }
    file.json["extensionsRequired"] = json!(["KHR_materials_dispersion", "KHR_materials_diffuse_transmission"]);
    for image in pictures(&file.write(&folder, "panes"), &format!("{PLAIN} {FROM_FRONT}")) {
        assert_eq!(middle(&image), [250, 0, 0, 255]);
    }
}

#[test]
fn crossing_surfaces_are_in_order_unless_another_mode_is_chosen() {
    let mut file = Gltf::new();
    for (turn, color) in [(0.8, [1.0, 0.0, 0.0, 0.5]), (-0.8, [0.0, 1.0, 0.0, 0.5])] {
        let mut material = unlit([0.0; 3]);
        material["alphaMode"] = json!("BLEND");
        material["pbrMetallicRoughness"]["baseColorFactor"] = json!(color);
        let node = file.add_mesh(&square().transformed(Affine3A::from_rotation_y(turn)).unwrap(), material);
        add_to_scene(&mut file, node);
    }
    let model = file.write(&scratch("fault-crossing"), "panes");
    let sides = |options: &str| {
        let options = format!("--environment none --background #000000 {FROM_FRONT} {options}");
        pictures(&model, &options).map(|image| [80, 112].map(|x| image.pixel(x, 96)))
    };
    let is_near = |found: [u8; 4], expected: [u8; 3]| found.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 2);
    // A half and a quarter are 188 and 137 in sRGB.
    assert!(sides("").iter().all(|&[left, right]| is_near(left, [188, 137, 0]) && is_near(right, [137, 188, 0])));
    assert!(sides("--transparency sorted").iter().all(|[left, right]| left == right));
    assert!(sides("--transparency fast").iter().all(|[left, right]| left[0] > left[1] && right[0] < right[1]));
}

#[test]
fn a_clip_plane_is_in_the_files_coordinates_and_its_cap_is_in_every_output() {
    let folder = scratch("fault-clip");
    // An STL is shown with Z up, and this one is far from its origin.
    let block = moved(Cuboid::cube(2.0).build().unwrap(), 1.0, vec3(50_000.0, 0.0, 10.0));
    let model = write(&folder, "block.stl", stl(b"", &block, 0));
    let floats = |options: &str| {
        let output = folder.join("out.exr");
        succeed(chiaro(&format!("render --size 64x64 --view top --ortho {options} -o")).arg(&output).arg(&model));
        let texture = Texture::load_as(&output, Content::Data).unwrap();
        [20, 44].map(|x| texture.store().read().linear_texel(0, 0, x, 32))
    };
    let planes = "--clip=0,0,-2,21 --clip=1,0,0,-50000";
    let [_, top] = floats("--output depth");
    let [gone, cap] = floats(&format!("--output depth {planes}"));
    assert!(gone.a == 0.0 && (cap.r - top.r - 0.5).abs() < 0.01, "{top:?} {cap:?}");
    assert!(floats(&format!("--output normal {planes}"))[1].rgb().abs_diff_eq(Vec3::Z, 1e-3));
    assert_eq!(floats(&format!("--output id {planes}"))[1], floats("--output id")[1]);

    // The ring is seen from inside where its top is gone.
    let model = Gltf::of(&ring(), unlit([0.0, 1.0, 0.0])).write(&folder, "ring");
    let greens = |options: &str| {
        pictures(&model, &format!("{PLAIN} --view top --clip=0,-1,0,0.2 {options}"))
            .map(|image| crate::count(&image, GREEN))
    };
    assert!(greens("").into_iter().zip(greens("--no-caps")).all(|(capped, open)| capped > 5 * open && open > 500));

    for (options, cause) in [
        ("--clip=0,0,0,1".into(), "cannot all be 0"),
        ("--clip=1,2,3".into(), "four numbers"),
        ("--clip=1,0,0,0 ".repeat(9), "at most 8 times"),
        ("--transparency exact:0".into(), "1 to 64 layers"),
    ] {
        let (code, errors) = outcome(chiaro(&format!("render {options} -o")).arg(folder.join("no.png")).arg(&model));
        assert!(code == Some(2) && errors.contains(cause), "{errors}");
    }
}
