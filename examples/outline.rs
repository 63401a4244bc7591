//! Outlines show through walls. Click a thing to give it one or take it away.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.set_background(Color::hex(0x20242c));
    scene.set_environment(Environment::studio());
    let grey = Pbr::new(Color::hex(0x8890a0)).into_material();
    scene.add(Mesh::new(Sphere::new(0.7), &grey).at(Vec3::X * -2.2).outlined(Color::hex(0x40e0ff)));
    scene.add(Mesh::new(Cuboid::new(1.6, 2.6, 0.2), Pbr::new(Color::hex(0x805040))).at(vec3(1.5, 0.0, 1.2)));
    let knot = scene.add(Mesh::new(TorusKnot::new(0.7, 0.2), &grey).at(Vec3::X * 0.7).outlined(Color::hex(0xffc020)));
    let camera = scene.add(Camera::perspective(Angle::degrees(40.0)).at(Vec3::Z * 6.5));

    App::new("Outline").effect(Effect::outline()).start(move |frame| {
        if let Some(pixel) = frame.input().mouse_position().filter(|_| frame.input().mouse_pressed(MouseButton::Left))
            && let Some(hit) = scene.pick(camera, frame.size(), pixel)?
        {
            let toggled = scene[hit.node].outline().xor(Some(Color::WHITE));
            scene[hit.node].set_outline(toggled);
        }
        scene[knot].rotate_y(Angle::radians(frame.delta_seconds()));
        frame.render(&scene, camera)
    })
}
