//! A monitor that shows what a second camera sees, which includes the monitor.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.set_background(Color::hex(0x8098b8));
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.3));
    scene.add(DirectionalLight::new(Color::WHITE).intensity(0.8).shining(vec3(-1.0, -2.0, -2.0)));
    scene.add(Mesh::new(Plane::new(14.0, 10.0), Pbr::new(Color::hex(0x606860))));
    let actor =
        scene.add(Mesh::new(TorusKnot::new(0.45, 0.16), Pbr::new(Color::hex(0xf07030))).at(vec3(-1.9, 0.9, 1.0)));

    let picture = RenderTarget::new((256, 192));
    let monitor =
        scene.add(Mesh::new(Cuboid::new(3.4, 2.6, 0.2), Pbr::new(Color::hex(0x181818))).at(vec3(0.9, 1.3, 0.0)));
    scene.add_child(monitor, Mesh::new(Rectangle::new(3.2, 2.4), Unlit::textured(&picture)).at(Vec3::Z * 0.11))?;
    let filming =
        scene.add(Camera::perspective(Angle::degrees(50.0)).at(vec3(-1.5, 1.6, 5.0)).looking_at(vec3(-0.2, 1.1, 0.0)));
    let camera =
        scene.add(Camera::perspective(Angle::degrees(40.0)).at(vec3(0.5, 1.8, 6.0)).looking_at(vec3(0.0, 1.2, 0.0)));

    App::new("Render to texture").start(move |frame| {
        scene[actor].rotate_y(Angle::radians(frame.delta_seconds()));
        frame.renderer().render_to(&picture, &scene, filming)?;
        frame.render(&scene, camera)
    })
}
