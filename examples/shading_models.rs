//! One coarse ball in every shading model. From the top: Lambert, Phong and Blinn-Phong, each flat, per vertex and per
//! fragment. To their right: physically based paint and metal; toon and a rim; a matcap and the normals.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.set_background(Color::hex(0x20242c));
    scene.add(HemisphereLight::new(Color::hex(0x607090), Color::hex(0x302820)));
    let sun = scene.add(DirectionalLight::new(Color::WHITE).intensity(0.8).shining(vec3(1.0, -1.0, -1.5)));

    let color = Color::hex(0xd06030);
    let frequencies = [Frequency::Flat, Frequency::PerVertex, Frequency::PerFragment];
    let clay = Texture::from_fn((64, 64), |x, y| {
        Color::hsl(0.45, 0.5, 0.9 - vec2(x as f32 - 24.0, y as f32 - 20.0).length() / 60.0)
    })?;
    let classic: [[Material; 3]; 3] = [
        frequencies.map(|it| Lambert::new(color).frequency(it).into()),
        frequencies.map(|it| Phong::new(color).shininess(12.0).frequency(it).into()),
        frequencies.map(|it| BlinnPhong::new(color).shininess(48.0).frequency(it).into()),
    ];
    let others: [[Material; 2]; 3] = [
        [Pbr::new(color).roughness(0.3).into(), Pbr::new(color).metallic(1.0).into()],
        [Toon::new(color).into(), Lambert::new(color).rim(Color::hex(0x80c0ff), 3.0).into()],
        [Matcap::new(clay).into(), NormalView::default().into()],
    ];
    let ball = Geometry::new(Sphere::new(0.45).segments(20, 10))?;
    for ((left, right), row) in classic.into_iter().zip(others).zip(0_u8..) {
        for (material, column) in left.into_iter().chain(right).zip(0_u8..) {
            scene.add(Mesh::new(&ball, material).at(vec3(f32::from(column) - 2.0, 1.0 - f32::from(row), 0.0)));
        }
    }
    let camera = scene.add(Camera::orthographic(3.3).at(Vec3::Z * 5.0));

    App::new("Shading models").start(move |frame| {
        scene[sun].rotate_y(Angle::radians(0.4 * frame.delta_seconds()));
        frame.render(&scene, camera)
    })
}
