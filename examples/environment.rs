//! Metal and paint from smooth to rough, lit only by a picture. Give the path of an HDR or EXR panorama to use that.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.set_environment(std::env::args_os().nth(1).map_or(Ok(Environment::studio()), Environment::load)?);
    scene.set_background(Background::Environment { blur: 0.3 });
    let ball = Geometry::new(Sphere::new(0.45).segments(64, 32))?;
    for step in (0..5_u8).map(f32::from) {
        for (metallic, color, y) in [(1.0, 0xffd080, 0.5), (0.0, 0x2060c0, -0.5)] {
            let material = Pbr::new(Color::hex(color)).metallic(metallic).roughness(step / 4.0);
            scene.add(Mesh::new(&ball, material).at(vec3(step - 2.0, y, 0.0)));
        }
    }
    let arm = scene.add(Group);
    let camera = scene.add_child(arm, Camera::perspective(Angle::degrees(35.0)).at(Vec3::Z * 5.6))?;

    App::new("Environment").start(move |frame| {
        scene[arm].rotate_y(Angle::radians(0.2 * frame.delta_seconds()));
        frame.render(&scene, camera)
    })
}
