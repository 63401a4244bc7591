//! Under light from all around, only occlusion shows where things meet. Hold Space to see it without.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.add(HemisphereLight::new(Color::WHITE, Color::hex(0xb0a898)));
    let plaster = Lambert::new(Color::hex(0xe8e0d0)).into_material();
    scene.add(
        Mesh::new(Cuboid::cube(12.0), Lambert::new(Color::hex(0xe8e0d0)).sides(Sides::Back)).at(vec3(4.0, 6.0, 4.0)),
    );
    for step in 1..5_u8 {
        let height = 0.35 * f32::from(step);
        scene.add(Mesh::new(Cuboid::new(0.6, height, 1.5), &plaster).at(vec3(
            0.7 - 0.6 * f32::from(step),
            height / 2.0,
            -1.25,
        )));
    }
    scene.add(Mesh::new(Sphere::new(0.5), Lambert::new(Color::hex(0xe08060))).at(vec3(-1.3, 0.5, 0.4)));
    scene.add(Mesh::new(TorusKnot::new(0.4, 0.14), Lambert::new(Color::hex(0x80b0d0))).at(vec3(1.2, 0.65, -0.8)));
    let camera =
        scene.add(Camera::perspective(Angle::degrees(40.0)).at(vec3(2.5, 2.5, 4.0)).looking_at(vec3(-0.4, 0.5, -0.6)));

    let effects = [Effect::ambient_occlusion()];
    App::new("Ambient occlusion").start(move |frame| {
        let shown = if frame.input().key_held(Key::Space) { &[] } else { &effects[..] };
        frame.render_view(&View::new(&scene, camera).effects(shown))
    })
}
