//! Blob shadows need no map. They follow whatever lies beneath, and fade with the distance to it.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.set_background(Color::hex(0x90b0d0));
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.4));
    scene.add(DirectionalLight::new(Color::WHITE).intensity(0.6).shining(vec3(0.5, -1.0, -0.4)));
    let heights =
        (0..64 * 64_u16).map(|index| 0.25 * (f32::from(index % 64) * 0.4).sin() * (f32::from(index / 64) * 0.2).cos());
    scene.add(Mesh::new(HeightField::new(9.0, 6.0, 64, heights), Lambert::new(Color::hex(0xe0d0a0))));

    let mut balls = Vec::new();
    for step in (0..4_u8).map(f32::from) {
        let ball =
            scene.add(Mesh::new(Sphere::new(0.4), Pbr::new(Color::hsl(step / 4.0, 0.8, 0.5))).receives_shadows(false));
        scene.add_child(ball, BlobShadow::new(0.65).strength(0.9).reach(4.0))?;
        balls.push((ball, step));
    }
    let camera = scene.add(Camera::perspective(Angle::degrees(40.0)).at(vec3(0.0, 4.0, 6.5)).looking_at(Vec3::Y * 0.6));

    let mut time = 0.0;
    App::new("Blob shadows").start(move |frame| {
        time += frame.delta_seconds();
        for &(ball, step) in &balls {
            scene[ball].set_position(vec3(step * 1.6 - 2.4, 0.65 + 1.3 * (time * 2.0 + step * 0.5).sin().abs(), 0.0));
        }
        frame.render(&scene, camera)
    })
}
