//! `KHR_animation_pointer`, for the values that the command's tests do not look at.

use chiaro_light::LightKind;
use chiaro_material::Blending;
use chiaro_scene::{Framing, Player};
use glam::{vec2, vec3};
use serde_json::{Value as Json, json};

use crate::habits::{TRIANGLE, add_floats, gltf};
use crate::*;

/// Adds a channel to an animation, which goes from one value to another in a second.
fn animate<const N: usize>(file: &mut Json, animation: usize, pointer: &str, values: [[f32; N]; 2]) {
    let sampler = json!({"input": add_floats(file, &[[0.0], [1.0]]), "output": add_floats(file, &values)});
    let animation = &mut file["animations"][animation];
    let samplers = animation["samplers"].as_array_mut().unwrap();
    samplers.push(sampler);
    let target = json!({"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": pointer}}});
    let channel = json!({"sampler": samplers.len() - 1, "target": target});
    animation["channels"].as_array_mut().unwrap().push(channel);
}

fn with_two_animations() -> Json {
    let mut file = gltf(&[&TRIANGLE]);
    file["animations"] = json!([{"samplers": [], "channels": []}, {"samplers": [], "channels": []}]);
    file
}

#[test]
fn values_that_share_a_uniform_are_combined_and_a_layer_may_start_from_nothing() {
    let mut file = with_two_animations();
    file["materials"][0] = json!({"alphaMode": "BLEND", "extensions": {"KHR_materials_iridescence": {}}});
    animate(&mut file, 0, "/materials/0/emissiveFactor", [[0.0; 3], [1.0, 0.5, 0.0]]);
    animate(&mut file, 0, "/materials/0/extensions/KHR_materials_emissive_strength/emissiveStrength", [[2.0], [6.0]]);
    animate(
        &mut file,
        0,
        "/materials/0/extensions/KHR_materials_iridescence/iridescenceThicknessMaximum",
        [[400.0], [600.0]],
    );
    let mut model = load(file.to_string());
    let material = meshes(&model)[0].material.clone();
    let animation = model.scene.animations()[0].clone();
    animation.apply(&mut model.scene, 0.5);
    // Measuring plays the animation on a clone, which shares the material.
    drop(Framing::of(&model.scene).through(&model.scene, &animation));
    assert_eq!(material.get("emissive").unwrap(), vec3(2.0, 1.0, 0.0).into());
    assert_eq!(material.get("film_nanometres").unwrap(), vec2(100.0, 500.0).into());
    assert_eq!((material.get("has_iridescence").unwrap(), material.state().blending), (true.into(), Blending::Alpha));
}

#[test]
fn a_player_fades_between_two_animations_of_one_value() {
    let mut file = with_two_animations();
    for (animation, value) in [(0, 0.25), (1, 0.75)] {
        animate(&mut file, animation, "/materials/0/pbrMetallicRoughness/roughnessFactor", [[value]; 2]);
    }
    let model = load(file.to_string());
    let mut scene = chiaro_scene::Scene::new();
    scene.add_scene(&model.scene);
    let mut player = Player::new(&scene.animations()[0]);
    player.cross_fade(&scene.animations()[1], 1.0);
    player.update(&mut scene, 0.5);
    assert_eq!(meshes(&model)[0].material.get("roughness").unwrap(), 0.5_f32.into());
}

#[test]
fn lights_cameras_and_single_weights_follow_their_pointers() {
    let mut file = with_two_animations();
    file["nodes"][0] = json!({"mesh": 0, "camera": 0, "extensions": {"KHR_lights_punctual": {"light": 0}}});
    file["meshes"][0]["primitives"][0]["targets"] = json!([{"POSITION": 0}, {"POSITION": 0}]);
    file["cameras"] = json!([{"perspective": {"yfov": 1, "znear": 1}}]);
    file["extensions"] = json!({"KHR_lights_punctual": {"lights": [{"type": "spot"}]}});
    let light = "/extensions/KHR_lights_punctual/lights/0";
    animate(&mut file, 0, &format!("{light}/intensity"), [[0.0], [4.0 * std::f32::consts::PI]]);
    animate(&mut file, 0, &format!("{light}/color"), [[1.0; 3], [1.0, 0.0, 0.0]]);
    animate(&mut file, 0, &format!("{light}/spot/outerConeAngle"), [[0.0], [1.0]]);
    animate(&mut file, 0, "/cameras/0/perspective/yfov", [[1.0], [2.0]]);
    animate(&mut file, 0, "/nodes/0/weights/1", [[0.0], [1.0]]);
    let mut model = load(file.to_string());
    model.scene.animations()[0].clone().apply(&mut model.scene, 0.5);

    let light = model.scene.iter().find_map(|(_, node)| node.light()).unwrap();
    assert_eq!((light.intensity, light.color), (2.0, Color::linear(1.0, 0.5, 0.5)));
    assert!(matches!(light.kind, LightKind::Spot(cone) if cone.outer_radians == 0.5));
    let camera = model.scene.iter().find_map(|(_, node)| node.camera()).unwrap();
    assert!((camera.half_height_at(1.0) - 0.75_f32.tan()).abs() < 1e-6);
    assert_eq!(meshes(&model)[0].deformation.as_ref().unwrap().weights, [0.0, 0.5]);
    assert!(model.warnings.is_empty());
}
