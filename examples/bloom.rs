//! HDR bloom: the brighter a thing is, the wider its halo. Up and Down change the radius.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.05));
    scene.add(Mesh::new(Plane::new(20.0, 12.0), Pbr::new(Color::hex(0x606068)).roughness(0.35)));
    for step in 0..5_u8 {
        let (color, power) = (Color::hsl(0.6 + f32::from(step) * 0.12, 0.9, 0.6), 2.5_f32.powi(step.into()));
        let lamp = scene.add(Mesh::new(Sphere::new(0.3), Unlit::new(color * power)).at(vec3(
            f32::from(step) * 1.4 - 2.8,
            0.8,
            0.0,
        )));
        scene.add_child(lamp, PointLight::new(color).intensity(power * 0.09))?;
    }
    let camera = scene.add(Camera::perspective(Angle::degrees(40.0)).at(vec3(0.0, 2.0, 7.0)).looking_at(Vec3::Y * 0.5));

    let (bloom, mut radius) = (Effect::bloom(), 0.7_f32);
    App::new("Bloom").tone_mapping(ToneMapping::Agx).effect(bloom.clone()).start(move |frame| {
        let change = frame.input().axis(Key::Down, Key::Up);
        radius = (radius + change * frame.delta_seconds() / 2.0).clamp(0.0, 1.0);
        bloom.set("radius", radius)?;
        frame.render(&scene, camera)
    })
}
