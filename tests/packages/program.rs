//! The program that `scripts/test-packages` builds outside the checkout. Its argument is the backend that it must get.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.add(Mesh::new(Cuboid::cube(1.0), Lambert::new(Color::RED)));
    scene.add(DirectionalLight::new(Color::WHITE).shadows());
    let camera = scene.add(Camera::default().at(Vec3::Z * 3.0));
    let mut renderer = Renderer::headless()?;
    renderer.settings_mut().effects.push(Effect::invert());
    let image = renderer.render_image(&scene, camera, (32, 32))?;
    assert_eq!([image.pixel(16, 16), image.pixel(0, 0)], [[0, 255, 255, 255], [255; 4]]);
    assert_eq!(renderer.info().backend.map(|it| it.to_string()), std::env::args().nth(1));
    Ok(())
}
