//! Chosen nodes glow in colours of their own, but not where a pillar hides them.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.add(HemisphereLight::new(Color::hex(0x8090b0), Color::hex(0x202028)));
    let stone = Pbr::new(Color::hex(0x909090)).into_material();
    scene.add(Mesh::new(Plane::new(20.0, 20.0), &stone));
    scene.add(Mesh::new(Cylinder::new(0.5, 3.0), &stone).at(Vec3::Y * 1.5));
    let ring = scene.add(Group.at(Vec3::Y * 1.2));
    for step in 0..5_u8 {
        let (turn, color) = (f32::from(step) / 5.0, Color::hsl(f32::from(step) / 5.0, 1.0, 0.5));
        let place = Quat::from_rotation_y(turn * std::f32::consts::TAU) * Vec3::X * 2.0;
        scene.add_child(ring, Mesh::new(Cuboid::cube(0.5), Pbr::new(color)).at(place).glowing(color))?;
    }
    let camera = scene.add(Camera::perspective(Angle::degrees(40.0)).at(vec3(0.0, 2.5, 6.5)).looking_at(Vec3::Y));

    App::new("Glow").effect(Effect::glow()).start(move |frame| {
        scene[ring].rotate_y(Angle::radians(frame.delta_seconds() / 2.0));
        frame.render(&scene, camera)
    })
}
