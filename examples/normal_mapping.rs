//! The same ripples on two flat squares: from a normal map on the left, and from a height map on the right.

use std::f32::consts::TAU;

use chiaro::prelude::*;

const DEPTH: f32 = 0.03;

fn height(uv: Vec2) -> f32 {
    0.5 + 0.5 * (uv.distance(Vec2::splat(0.5)) * 6.0 * TAU).cos()
}

fn main() -> chiaro::Result<()> {
    let uv = |x: u32, y: u32| (vec2(x as f32, y as f32) + 0.5) / 256.0;
    let heights = Image::from_fn((256, 256), |x, y| [height(uv(x, y)); 4]);
    let normals = Image::from_fn((256, 256), |x, y| {
        let slope = |along: Vec2| DEPTH * (height(uv(x, y) + along * 1e-3) - height(uv(x, y) - along * 1e-3)) / 2e-3;
        (vec3(-slope(Vec2::X), slope(Vec2::Y), 1.0).normalize() * 0.5 + 0.5).extend(1.0).to_array()
    });
    let paint = Pbr::new(Color::hex(0x4080c0)).roughness(0.4);
    let mapped = paint.clone().normal_map(Texture::new(normals, Content::Data)?);
    let bumped = paint.bump_map(Texture::new(heights, Content::Data)?).bump_strength(DEPTH);

    let mut scene = Scene::new();
    scene.add(Mesh::new(Rectangle::new(2.0, 2.0), mapped).at(Vec3::X * -1.05));
    scene.add(Mesh::new(Rectangle::new(2.0, 2.0), bumped).at(Vec3::X * 1.05));
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.1));
    let arm = scene.add(Group);
    scene.add_child(arm, DirectionalLight::new(Color::WHITE).shining(vec3(1.0, -1.0, -1.0)))?;
    let camera = scene.add(Camera::orthographic(2.8).at(Vec3::Z * 5.0));

    App::new("Normal mapping").start(move |frame| {
        scene[arm].rotate_z(Angle::radians(frame.delta_seconds()));
        frame.render(&scene, camera)
    })
}
