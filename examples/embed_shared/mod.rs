//! The scene that the embedding examples draw.

use chiaro::prelude::*;

/// A few shapes with shadows, and the camera.
pub fn still_life() -> (Scene, NodeId) {
    let mut scene = Scene::new();
    scene.set_background(Color::hex(0x243044));
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.25));
    scene.add(DirectionalLight::new(Color::WHITE).shadows().shining(vec3(-1.0, -2.0, -1.0)));
    scene.add(Mesh::new(Cuboid::new(5.0, 0.2, 3.0), Pbr::new(Color::hex(0xb8b0a0))).at(Vec3::Y * -0.1));
    scene.add(Mesh::new(Sphere::new(0.6), Pbr::new(Color::hex(0xe05030))).named("ball").at(vec3(-1.2, 0.6, 0.3)));
    scene.add(
        Mesh::new(TorusKnot::new(0.55, 0.17), Pbr::new(Color::hex(0x3388ff))).named("knot").at(vec3(0.9, 1.1, 0.0)),
    );
    let camera = Camera::perspective(Angle::degrees(45.0)).at(vec3(0.0, 2.5, 5.5)).looking_at(Vec3::Y * 0.5);
    let camera = scene.add(camera);
    (scene, camera)
}
