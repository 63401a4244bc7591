//! A thousand moving lights. Each has a range, so a pixel pays only for the few that reach it.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    let stone = Pbr::new(Color::hex(0xc0c0c0)).roughness(0.4).into_material();
    scene.add(Mesh::new(Plane::new(60.0, 60.0), &stone));
    let place = |index: u8| {
        Affine3A::from_translation(vec3(f32::from(index % 11) - 5.0, 0.2, f32::from(index / 11) - 5.0) * 4.0)
    };
    scene.add(Mesh::new(Sphere::new(0.8), &stone).instanced(Instances::new((0..121).map(place))));

    let swarm = scene.add(Group);
    for index in (0..1000_u16).map(f32::from) {
        let position = Quat::from_rotation_y(index * 2.4) * vec3(index.sqrt() * 0.8, 0.6, 0.0);
        let lamp = PointLight::new(Color::hsl((index * 0.13).fract(), 1.0, 0.6)).intensity(0.4).range(1.6);
        scene.add_child(swarm, lamp.at(position))?;
    }
    let camera = scene.add(Camera::default().at(vec3(0.0, 11.0, 20.0)).looking_at(Vec3::Z * 4.0));

    App::new("Many lights").start(move |frame| {
        scene[swarm].rotate_y(Angle::radians(0.1 * frame.delta_seconds()));
        frame.render(&scene, camera)
    })
}
