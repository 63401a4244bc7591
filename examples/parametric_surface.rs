//! Surfaces from closures: the graph of a function, and a Möbius strip.

use std::f32::consts::TAU;

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let ripples = ParametricSurface::new(|u, v| {
        let at = vec2(u, v) * 4.0 - 2.0;
        vec3(at.x, (at.length() * 5.0).cos() * (-at.length()).exp(), at.y)
    });
    let ripples = ripples.build()?;
    let by_height: Vec<_> = ripples.positions().iter().map(|at| Color::hsl(0.5 - at.y * 0.45, 0.7, 0.55)).collect();

    let strip = ParametricSurface::new(|u, v| {
        let across = Vec2::from_angle(u * TAU / 2.0) * (v - 0.5);
        Quat::from_rotation_y(u * TAU) * vec3(1.2 + across.x, across.y, 0.0)
    });
    let ruled = Pbr::new(Color::hex(0xf0a030)).double_sided().wireframe(Wireframe::Over(Color::hex(0x402000)));

    let mut scene = Scene::new();
    scene.set_background(Color::hex(0x20242c));
    scene.add(Mesh::new(ripples.with_colors(by_height), Pbr::new(Color::WHITE).double_sided()).at(Vec3::X * -1.9));
    scene.add(Mesh::new(strip.segments(32, 2), ruled).at(Vec3::X * 2.3));
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.25));
    scene.add(DirectionalLight::new(Color::WHITE).intensity(0.8).shining(vec3(-1.0, -2.0, -1.0)));

    let camera = scene.add(Camera::perspective(Angle::degrees(40.0)).at(vec3(0.0, 5.0, 7.5)));
    let mut controls = OrbitControls::new(camera);
    App::new("Parametric surface").redraw(Redraw::OnDemand).start(move |frame| {
        controls.update(&mut scene, frame.input());
        frame.render(&scene, camera)
    })
}
