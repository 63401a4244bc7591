//! A window, a lit cube and an animation.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    let cube = scene.add(Mesh::new(Cuboid::cube(1.0), Pbr::new(Color::hex(0x3388ff))));
    scene.add(DirectionalLight::new(Color::WHITE).shining(vec3(-1.0, -3.0, -2.0)));
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.1));
    let camera = scene.add(Camera::perspective(Angle::degrees(60.0)).at(vec3(1.5, 1.2, 2.0)).looking_at(Vec3::ZERO));

    App::new("Spinning cube").start(move |frame| {
        scene[cube].rotate_y(Angle::radians(frame.delta_seconds()));
        frame.render(&scene, camera)
    })
}
