//! A flat mesh with the `Mirror` material reflects the scene, with its shadows and its glass.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.set_background(Color::hex(0x303848));
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.25));
    scene.add(DirectionalLight::new(Color::WHITE).intensity(0.8).shadows().shining(vec3(1.0, -2.0, -0.3)));
    let tiles = Texture::from_fn((64, 64), |x, y| Color::hex(if x / 32 == y / 32 { 0xd0c8b8 } else { 0x908878 }))?;
    scene.add(Mesh::new(Plane::new(8.0, 8.0), Pbr::textured(tiles.repeat(4.0, 4.0))));

    let frame =
        scene.add(Mesh::new(Cuboid::new(4.2, 2.6, 0.1), Pbr::new(Color::hex(0x503020))).at(vec3(0.0, 1.3, -1.5)));
    scene
        .add_child(frame, Mesh::new(Rectangle::new(4.0, 2.4), Mirror::new(Color::hex(0xe0f0f0))).at(Vec3::Z * 0.06))?;
    let knot = scene.add(Mesh::new(TorusKnot::new(0.5, 0.13), Pbr::new(Color::hex(0xe06020))).at(vec3(-0.5, 0.9, 0.3)));
    scene.add(Mesh::new(Cuboid::cube(0.8), Pbr::new(Color::hex(0x40c0f0).with_alpha(0.45))).at(vec3(1.3, 0.41, 0.0)));
    let camera = scene.add(Camera::perspective(Angle::degrees(40.0)).at(vec3(2.5, 2.2, 5.0)).looking_at(Vec3::Y * 0.9));

    App::new("Mirror").start(move |frame| {
        scene[knot].rotate_y(Angle::radians(frame.delta_seconds()));
        frame.render(&scene, camera)
    })
}
