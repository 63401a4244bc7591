//! What moves is streaked, and what stands still is sharp. Drag to blur by the camera's motion.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.set_background(Color::hex(0x20242c));
    scene.set_environment(Environment::studio());
    scene.add(Mesh::new(TorusKnot::new(0.45, 0.14), Pbr::new(Color::WHITE)));
    let wheel = scene.add(Group);
    for step in 0..6_u8 {
        let turn = f32::from(step) / 6.0;
        let place = Quat::from_rotation_z(turn * std::f32::consts::TAU) * Vec3::X * 1.6;
        scene.add_child(wheel, Mesh::new(Cuboid::cube(0.5), Pbr::new(Color::hsl(turn, 0.8, 0.55))).at(place))?;
    }
    let camera = scene.add(Camera::perspective(Angle::degrees(45.0)).at(Vec3::Z * 5.5));

    let mut controls = OrbitControls::new(camera);
    App::new("Motion blur").effect(Effect::motion_blur().with("shutter", 1.0)?).start(move |frame| {
        controls.update(&mut scene, frame.input());
        scene[wheel].rotate_z(Angle::radians(12.0 * frame.delta_seconds()));
        frame.render(&scene, camera)
    })
}
