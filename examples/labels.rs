//! Text in the world: labels that face the camera, and a sign on a box. Drag to look around.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.set_background(Color::hex(0x20242c));
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.4));
    scene.add(DirectionalLight::new(Color::WHITE).intensity(0.7).shining(vec3(-1.0, -2.0, -3.0)));

    for (name, color, x) in [("Ἀφροδίτη", 0xe0c080, -2.4), ("المريخ", 0xd06040, 2.4)] {
        let planet = scene.add(Mesh::new(Sphere::new(0.7), Pbr::new(Color::hex(color))).at(Vec3::X * x));
        let tag = Text::new(name)
            .size(48.0)
            .padding(8.0)
            .background(Color::BLACK.with_alpha(0.7))
            .border(3.0, Color::hex(color));
        scene.add_child(planet, tag.label(0.4)?.at(Vec3::Y * 1.25))?;
    }

    let sign = Text::new("Handle with care\n↑ ↑").size(48.0).wrap_at(200.0).align(Align::Center).padding(24.0);
    let sign = sign.color(Color::hex(0x402010)).background(Color::hex(0xd8b078)).border(6.0, Color::hex(0x806030));
    scene.add(Mesh::new(Cuboid::cube(1.8), Pbr::textured(sign.texture()?)).rotated(Quat::from_rotation_y(-0.4)));

    let camera = scene.add(Camera::perspective(Angle::degrees(40.0)).at(vec3(0.0, 1.5, 7.0)));
    let mut controls = OrbitControls::new(camera);
    App::new("Labels").redraw(Redraw::OnDemand).start(move |frame| {
        controls.update(&mut scene, frame.input());
        frame.render(&scene, camera)
    })
}
