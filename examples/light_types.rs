//! A hemisphere, a directional, a point and a spot light, each drawn by its helper.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.add(Mesh::new(Plane::new(10.0, 6.0), Pbr::new(Color::hex(0xb0b0b0))));
    for x in [-2.5, 0.0, 2.5] {
        scene.add(Mesh::new(Sphere::new(0.6), Pbr::new(Color::WHITE).roughness(0.35)).at(vec3(x, 0.6, 0.0)));
    }
    let lights = [
        HemisphereLight::new(Color::hex(0x6080c0), Color::hex(0x403020)).intensity(0.3).at(vec3(-3.5, 3.0, 0.0)),
        DirectionalLight::new(Color::hex(0xffe0b0))
            .intensity(0.2)
            .at(vec3(-1.0, 3.2, 0.0))
            .shining(vec3(1.0, -1.0, 0.0)),
        PointLight::new(Color::hex(0xff5030)).intensity(1.5).at(vec3(-1.5, 1.2, 1.2)),
        SpotLight::new(Color::hex(0x60ff90))
            .intensity(10.0)
            .cone_degrees(15.0, 25.0)
            .at(vec3(3.5, 3.0, 1.0))
            .looking_at(Vec3::X * 2.5),
    ];
    for node in lights {
        let helper = node.light().map(|light| helpers::light(light, 0.5));
        let id = scene.add(node);
        helper.map(|helper| scene.add_child(id, helper)).transpose()?;
    }
    let camera = scene.add(Camera::perspective(Angle::degrees(40.0)).at(vec3(0.0, 4.0, 8.5)).looking_at(Vec3::Y * 1.2));
    App::new("Light types").start(move |frame| frame.render(&scene, camera))
}
