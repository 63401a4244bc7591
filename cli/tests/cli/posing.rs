//! The options that choose among what a file holds.

use test_support::scratch;

use crate::*;

#[test]
fn time_animation_camera_variant_scene_and_up_each_change_the_picture_as_they_should() {
    let folder = scratch("cli-posing");
    let (model, output) = (write_square(&folder, 1.0, [1.0, 0.0, 0.0]), folder.join("out.png"));
    let keys = [0.0_f32, 2.0, 0.0, 0.0, 0.0, 8.0, 0.0, 0.0];
    std::fs::write(folder.join("keys.bin"), keys.map(f32::to_le_bytes).concat()).unwrap();
    edit(&model, |root| {
        let mut add = |list: &str, item| root[list].as_array_mut().unwrap().push(item);
        add("buffers", json!({"uri": "keys.bin"}));
        add("bufferViews", json!({"buffer": 1, "byteLength": 32}));
        add("accessors", json!({"bufferView": 1, "componentType": 5126, "count": 2, "type": "SCALAR"}));
        add("accessors", json!({"bufferView": 1, "byteOffset": 8, "componentType": 5126, "count": 2, "type": "VEC3"}));
        add("materials", json!({"extensions": {"KHR_materials_unlit": {}}}));
        add("nodes", json!({"name": "wide\u{9b}", "camera": 0, "translation": [0, 0, 5]}));
        add("nodes", json!({"mesh": 0, "translation": [-5, 0, 0]}));
        root["scenes"] = json!([{"nodes": [0, 1]}, {"nodes": [2]}]);
        root["cameras"] = json!([{"orthographic": {"ymag": 10, "znear": 1, "zfar": 9}}]);
        let slide = |name, how| json!({"name": name, "samplers": [{"input": 1, "output": 2, "interpolation": how}], "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}]});
        root["animations"] = json!([slide("glide", "LINEAR"), slide("jump", "STEP")]);
        root["extensions"] = json!({"KHR_materials_variants": {"variants": [{"name": "white"}]}});
        root["meshes"][0]["primitives"][0]["extensions"] =
            json!({"KHR_materials_variants": {"mappings": [{"material": 1, "variants": [0]}]}});
    });
    // One pixel is one unit, and the square is two wide.
    let left_edge = |options: &str| {
        let image = render(&model, &output, &format!("--size 20x20 --tonemap none --camera 0 {options}"));
        (0..20).find(|&x| image.pixel(x, 10)[3] == 255).map(|x| (x, image.pixel(x, 10)[1]))
    };
    let found = ["", "--time 1", "--time 9", "--time 1 --animation jump", "--variant white"].map(left_edge);
    assert_eq!(found, [(10, 0), (13, 0), (17, 0), (9, 0), (10, 255)].map(Some));

    let info = |options: &str| succeed(chiaro(&format!("info --json {options}")).arg(&model));
    let corner = |options| {
        Vec3::from_array(
            serde_json::from_value(
                serde_json::from_str::<serde_json::Value>(&info(options)).unwrap()["bbox_max"].take(),
            )
            .unwrap(),
        )
    };
    assert!(corner("--up z").abs_diff_eq(Vec3::new(2.0, 0.0, 1.0), 1e-6) && corner("--scene 1").x == -4.0);
    assert!(info("").contains(r#""cameras":["wide\u009b"]"#) && info("").contains(r#"{"name":"jump","seconds":2.0}"#));
    for (option, expected) in
        [("--animation run", r#"["glide", "jump"]"#), ("--variant red", r#"["white"]"#), ("--camera 1", "it has 1")]
    {
        let (code, errors) = outcome(chiaro(&format!("render {option} -o")).arg(&output).arg(&model));
        assert!(code == Some(1) && errors.contains(expected) && errors.contains("model.gltf"), "{errors}");
    }
}
