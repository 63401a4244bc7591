//! A drink in a tumbler in front of a bottle, a prism that splits colours, and their tinted shadows.

use chiaro::prelude::*;

fn glass(color: u32, thickness: f32) -> Physical {
    Physical::new(Color::hex(color)).roughness(0.02).transmission(1.0).thickness(thickness)
}

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.set_background(Color::hex(0xb8c0c8));
    scene.set_environment(Environment::studio().intensity(0.6));
    let sun = DirectionalLight::new(Color::WHITE).intensity(0.9).shadows_with(Shadows::default().resolution(512));
    scene.add(sun.shining(vec3(1.0, -1.1, 0.5)));
    let checks = Texture::from_fn((2, 2), |x, y| Color::hex(if x == y { 0xf0f0f0 } else { 0xa0a0a8 }))?;
    scene.add(Mesh::new(Plane::new(9.0, 9.0), Lambert::textured(checks.filter(Filter::Nearest).repeat(12.0, 12.0))));

    let bottle = [[0.0, 0.0], [0.45, 0.0], [0.48, 0.1], [0.48, 1.3], [0.4, 1.55], [0.16, 1.9], [0.16, 2.4], [0.0, 2.4]];
    scene.add(Mesh::new(Lathe::new(bottle), glass(0x70d890, 0.25)).at(vec3(-0.5, 0.01, -0.9)));
    let tumbler = [[0.0, 0.0], [0.42, 0.0], [0.52, 1.2], [0.48, 1.2], [0.39, 0.15], [0.0, 0.15]];
    scene.add(Mesh::new(Lathe::new(tumbler), glass(0xffffff, 0.04)).at(vec3(-0.9, 0.01, 0.5)));
    let drink = [[0.0, 0.16], [0.385, 0.16], [0.43, 0.7], [0.0, 0.7]];
    scene.add(Mesh::new(Lathe::new(drink), glass(0xffb860, 0.4).ior(1.33)).at(vec3(-0.9, 0.01, 0.5)));
    let straw = Mesh::new(Cylinder::new(0.03, 1.5), Pbr::new(Color::hex(0xe02020)));
    scene.add(straw.at(vec3(-1.05, 0.9, 0.5)).rotated(Quat::from_rotation_z(0.4)));

    let prism = Extrusion::new([[-0.5, 0.0], [0.5, 0.0], [0.0, 0.85]], 0.9);
    let prism = Mesh::new(prism, glass(0xffffff, 0.6).ior(1.7).dispersion(5.0));
    scene.add(prism.at(vec3(1.3, 0.01, 0.6)).rotated(Quat::from_rotation_y(0.9)));
    let frosted = Mesh::new(Sphere::new(0.45), glass(0xa0c0ff, 0.8).roughness(0.35));
    scene.add(frosted.at(vec3(0.8, 0.46, -0.9)));

    let target = Vec3::Y * 1.1;
    let camera = scene.add(Camera::perspective(Angle::degrees(30.0)).at(vec3(0.0, 3.4, 6.9)).looking_at(target));
    let mut controls = OrbitControls::new(camera).around(target);
    App::new("Glassware").start(move |frame| {
        controls.update(&mut scene, frame.input());
        frame.renderer().settings_mut().tone_mapping = ToneMapping::Neutral;
        frame.render(&scene, camera)
    })
}
