//! A lit cube in `cube.png`, like `peers/kiss3d/examples/cube.rs`.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.add(DirectionalLight::new(Color::WHITE).shining(vec3(-1.0, -2.0, -1.5)));
    scene.add(Mesh::new(Cuboid::cube(1.0), Pbr::new(Color::hex(0xffa500))));
    let camera = scene.add(Camera::default().at(Vec3::splat(2.0)).looking_at(Vec3::ZERO));
    Ok(Renderer::headless()?.render_image(&scene, camera, (640, 360))?.save("cube.png")?)
}
