//! The ways in which a surface meets what is behind it. The order in which things are added makes no difference.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.4));
    scene.add(DirectionalLight::new(Color::WHITE).intensity(0.6).shining(vec3(-1.0, -2.0, -2.0)));

    // Three discs in each way of blending, the nearest first.
    for (blending, alpha, x) in
        [(Blending::Alpha, 0.6, -2.4), (Blending::Additive, 0.8, 0.0), (Blending::Multiply, 0.8, 2.4)]
    {
        for (color, step) in [Color::RED, Color::GREEN, Color::BLUE].into_iter().zip(0_u8..) {
            let offset = Quat::from_rotation_z(f32::from(step) * 2.094) * vec3(0.0, 0.35, -0.1 * f32::from(step));
            let disc = Mesh::new(Circle::new(0.6), Unlit::new(color.with_alpha(alpha)).blending(blending));
            scene.add(disc.at(vec3(x, 1.1, 0.0) + offset));
        }
    }

    let lattice = Texture::from_fn((32, 32), |x, y| Color::hex(0xe0a040).with_alpha(f32::from(x < 12 || y < 12)))?;
    let cage = Pbr::textured(lattice.repeat(12.0, 6.0)).cutout(0.5).double_sided();
    scene.add(Mesh::new(Sphere::new(0.9), cage).at(vec3(-2.0, -1.1, 0.0)));
    let pane = |step: u8| {
        (
            Affine3A::from_translation(Vec3::X * (f32::from(step) * 0.7 - 1.4)),
            Color::hsl(f32::from(step) / 5.0, 0.9, 0.6),
        )
    };
    let glass = Mesh::new(Cuboid::new(0.3, 1.3, 1.3), Pbr::new(Color::WHITE.with_alpha(0.4)).double_sided());
    let stack = scene.add(
        glass
            .instanced(Instances::colored((0..5).map(pane)))
            .at(vec3(1.5, -1.1, 0.0))
            .rotated(Quat::from_rotation_y(0.7)),
    );

    let checks =
        Texture::from_fn((2, 2), |x, y| Color::hex(if x == y { 0xc0c0c0 } else { 0x505050 }))?.filter(Filter::Nearest);
    scene.add(Mesh::new(Rectangle::new(20.0, 20.0), Unlit::textured(checks.repeat(15.0, 15.0))).at(Vec3::Z * -2.0));
    let camera = scene.add(Camera::perspective(Angle::degrees(30.0)).at(Vec3::Z * 9.0));

    App::new("Transparency").start(move |frame| {
        scene[stack].rotate_y(Angle::radians(0.5 * frame.delta_seconds()));
        frame.render(&scene, camera)
    })
}
