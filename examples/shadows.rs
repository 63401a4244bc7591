//! Shadows from a sun with a soft edge, a spot light, and a lamp inside a cut-out cage. M shows the maps.

use chiaro::ShadowDebug;
use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.05));
    let soft = Shadows::default().edge(ShadowEdge::Soft(0.03));
    scene.add(
        DirectionalLight::new(Color::hex(0xb0c8ff)).intensity(0.4).shadows_with(soft).shining(vec3(1.0, -1.0, 0.5)),
    );
    scene.add(
        SpotLight::new(Color::hex(0xa0ffb0))
            .intensity(14.0)
            .cone_degrees(15.0, 22.0)
            .shadows()
            .at(vec3(4.0, 4.0, -2.0))
            .looking_at(Vec3::X * 2.0),
    );

    let white = Pbr::new(Color::WHITE).into_material();
    scene.add(Mesh::new(Plane::new(12.0, 9.0), &white));
    scene.add(Mesh::new(Cylinder::new(0.15, 2.5), &white).at(vec3(-0.5, 1.25, -1.0)));
    let knot = scene.add(Mesh::new(TorusKnot::new(0.5, 0.12), &white).at(vec3(2.4, 1.1, -0.4)));
    let bars = Texture::from_fn((32, 32), |x, y| Color::hex(0x806040).with_alpha(f32::from(x < 12 || y < 12)))?;
    let cage = scene.add(
        Mesh::new(Sphere::new(0.5), Pbr::textured(bars.repeat(10.0, 6.0)).cutout(0.5).double_sided())
            .at(vec3(-2.3, 1.0, 1.0)),
    );
    scene.add_child(cage, PointLight::new(Color::hex(0xffa050)).intensity(1.2).shadows())?;
    let camera = scene.add(Camera::perspective(Angle::degrees(40.0)).at(vec3(0.0, 5.5, 7.0)).looking_at(Vec3::ZERO));

    App::new("Shadows").start(move |frame| {
        let held = frame.input().key_held(Key::M);
        frame.renderer().settings_mut().shadow_debug = if held { ShadowDebug::Maps } else { ShadowDebug::Off };
        scene[knot].rotate_y(Angle::radians(frame.delta_seconds()));
        frame.render(&scene, camera)
    })
}
