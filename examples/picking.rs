//! What is under the pointer: an arrow shows the point and the normal there, and a click paints the shape.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.set_background(Color::hex(0x20242c));
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.2));
    scene.add(DirectionalLight::new(Color::WHITE).intensity(0.8).shining(vec3(-1.0, -2.0, -2.0)));
    let grey = || Pbr::new(Color::hex(0xa0a8b8));
    scene.add(Mesh::new(TorusKnot::new(0.6, 0.2), grey()).named("knot").at(Vec3::X * -2.0));
    scene.add(Mesh::new(Sphere::new(1.0), grey()).named("ball").at(vec3(0.1, -0.6, 0.0)));
    scene.add(Mesh::new(Cuboid::cube(1.2), grey()).named("box").at(Vec3::X * 2.2));
    let camera = scene.add(Camera::perspective(Angle::degrees(40.0)).at(vec3(0.0, 1.0, 6.0)).looking_at(Vec3::ZERO));
    let arrow =
        scene.add(Mesh::new(Arrow::new(1.0).shaft_radius(0.05).head_radius(0.13), Pbr::new(Color::hex(0xff5030))));

    App::new("Picking").start(move |frame| {
        let pointer = frame.input().mouse_position().unwrap_or(Vec2::from(frame.size()) / 2.0);
        // Hidden nodes are not picked, so the arrow cannot land on itself.
        scene[arrow].set_visible(false);
        if let Some(hit) = scene.pick(camera, frame.size(), pointer)? {
            scene[arrow].set_visible(true);
            scene[arrow].set_position(hit.point);
            scene[arrow].set_rotation(Quat::from_rotation_arc(Vec3::Y, hit.normal));
            frame.set_title(&format!("Picking: {}, triangle {}", scene[hit.node].name().unwrap_or(""), hit.triangle));
            if let (true, Some(mesh)) = (frame.input().mouse_pressed(MouseButton::Left), scene[hit.node].mesh()) {
                mesh.material.set("color", Color::hsl(frame.elapsed_seconds(), 0.7, 0.55))?;
            }
        }
        frame.render(&scene, camera)
    })
}
