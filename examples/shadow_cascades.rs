//! One call gives a wide landscape sharp shadows, near and far. Holding C tints the cascades.

use chiaro::ShadowDebug;
use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let (mut scene, haze) = (Scene::new(), Color::hex(0xb8d0e8));
    scene.set_background(haze);
    scene.set_fog(Fog::Linear { color: haze, start: 30.0, end: 200.0 });
    scene.add(HemisphereLight::new(haze, Color::hex(0x506030)).intensity(0.4));
    scene.add(DirectionalLight::new(Color::hex(0xfff0d0)).intensity(1.1).shadows().shining(vec3(1.0, -0.7, 0.3)));
    scene.add(Mesh::new(Plane::new(400.0, 400.0), Lambert::new(Color::hex(0x90b060))));

    let place = |index: u16| {
        Affine3A::from_translation(
            Quat::from_rotation_y(f32::from(index) * 2.4) * Vec3::X * (4.0 + f32::from(index).sqrt() * 4.5),
        )
    };
    let wood = Instances::new((0..1200).map(place));
    scene.add(
        Mesh::new(Cylinder::new(0.15, 1.6), Lambert::new(Color::hex(0x705030)))
            .instanced(wood.clone())
            .at(Vec3::Y * 0.8),
    );
    scene.add(Mesh::new(Icosphere::new(0.9), Lambert::new(Color::hex(0x408040))).instanced(wood).at(Vec3::Y * 2.2));
    let camera = scene.add(Camera::default().at(Vec3::Y * 5.0).looking_at(vec3(0.0, 0.0, -14.0)));

    App::new("Shadow cascades").start(move |frame| {
        let held = frame.input().key_held(Key::C);
        frame.renderer().settings_mut().shadow_debug = if held { ShadowDebug::Cascades } else { ShadowDebug::Off };
        scene[camera].rotate_y(Angle::radians(0.1 * frame.delta_seconds()));
        frame.render(&scene, camera)
    })
}
