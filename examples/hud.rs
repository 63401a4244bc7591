//! A second scene in pixel units over the first, and a small second view in a corner.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.set_background(Color::hex(0x283040));
    let knot = scene.add(Mesh::new(TorusKnot::new(0.8, 0.25), Pbr::new(Color::hex(0x50c090))));
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.2));
    scene.add(DirectionalLight::new(Color::WHITE).shining(vec3(-1.0, -2.0, -2.0)));
    let camera = scene.add(Camera::default().at(Vec3::Z * 4.0));
    let overhead = scene.add(Camera::orthographic(3.5).at(Vec3::Y * 5.0).looking_at(Vec3::ZERO));

    // The origin of a HUD is the bottom left corner.
    let mut hud = Scene::new();
    let bar = |color| Mesh::new(Rectangle::new(120.0, 12.0).anchor(Anchor::BottomLeft), Unlit::new(color));
    hud.add(bar(Color::BLACK.with_alpha(0.6)).at(vec3(10.0, 10.0, 0.0)));
    let charge = hud.add(bar(Color::hex(0xffb020)).at(vec3(10.0, 10.0, 1.0)));
    let mut caption = HudLabel::new(&mut hud, Anchor::TopLeft);

    App::new("HUD").tone_mapping(ToneMapping::Aces).start(move |frame| {
        scene[knot].rotate_y(Angle::radians(frame.delta_seconds()));
        frame.render(&scene, camera)?;
        let (size, side) = (frame.size(), frame.size().height.min(frame.size().width) / 3);
        frame.render_view(&View::new(&scene, overhead).viewport(Rect::new(size.width - side, 0, side, side)))?;

        let level = 0.6 + 0.4 * frame.elapsed_seconds().sin();
        hud[charge].set_scale(vec3(level, 1.0, 1.0));
        hud[caption.node()].set_position(vec3(10.0, frame.logical_size().y - 10.0, 0.0));
        caption.show(&mut hud, Text::new(format!("Charge {:.0}%", level * 100.0)), frame.scale_factor())?;
        frame.render_hud(&hud)
    })
}
