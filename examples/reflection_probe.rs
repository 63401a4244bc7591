//! A probe fitted to a room. The floor reflects the walls where they stand, and the balls take their light from it.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    for (quarter, color) in (0..4_u8).zip([0xd0d0d0, 0xd04030, 0x505050, 0x30a050]) {
        let turn = Quat::from_rotation_y(f32::from(quarter) * std::f32::consts::FRAC_PI_2);
        let wall = scene.add(
            Mesh::new(Rectangle::new(6.0, 3.0), Unlit::new(Color::hex(color))).at(turn * Vec3::Z * -3.0).rotated(turn),
        );
        scene.add_child(
            wall,
            Mesh::new(Rectangle::new(2.0, 1.2), Unlit::new(Color::hex(0x80c0ff))).at(Vec3::Z * 0.01),
        )?;
    }
    scene.add(
        Mesh::new(Plane::new(6.0, 6.0), Pbr::new(Color::hex(0xa0a0a0)).metallic(1.0).roughness(0.1)).at(Vec3::Y * -1.5),
    );
    scene.add(Mesh::new(Plane::new(6.0, 6.0), Unlit::new(Color::WHITE).double_sided()).at(Vec3::Y * 1.5));
    // While the probe captures, the floor and the balls have only this to reflect.
    scene.set_environment(Environment::studio());
    scene.add(ReflectionProbe::new(vec3(6.0, 3.0, 6.0)));

    let arm = scene.add(Group);
    for (metallic, roughness, x) in [(1.0, 0.0, -1.3), (0.0, 0.8, 1.3)] {
        let ball = Mesh::new(
            Sphere::new(0.35).segments(48, 24),
            Pbr::new(Color::WHITE).metallic(metallic).roughness(roughness),
        );
        scene.add_child(arm, ball.at(vec3(x, -0.2, 0.0)))?;
    }
    let camera = scene.add(Camera::default().at(vec3(0.0, 0.2, 2.9)).looking_at(Vec3::Y * -0.5));

    App::new("Reflection probe").start(move |frame| {
        scene[arm].rotate_y(Angle::radians(0.4 * frame.delta_seconds()));
        frame.render(&scene, camera)
    })
}
