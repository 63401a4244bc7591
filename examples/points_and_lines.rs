//! Points, lines and wireframes, all with sizes in pixels.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.set_background(Color::hex(0x181c24));
    scene.add(helpers::grid(10.0, 10, Color::hex(0x505868)));
    scene.add(helpers::axes(1.0).at(vec3(0.0, 0.01, 2.0)));

    let steps = |count: u16| (0..count).map(move |step| f32::from(step) / f32::from(count));
    let rainbow = |count| steps(count).map(|t| Color::hsl(t, 0.8, 0.6));
    let spiral = |t: f32| Quat::from_rotation_y(t * 20.0) * vec3(1.0 - t * 0.7, t * 2.4, 0.0);

    let dots = GeometryData::points(steps(48).map(spiral)).with_colors(rainbow(48));
    scene.add(
        Mesh::new(dots, Unlit::new(Color::WHITE).point_size(7.0).point_shape(PointShape::Round)).at(Vec3::X * -3.3),
    );
    let line = GeometryData::line_strip(steps(40).map(spiral)).with_colors(rainbow(40));
    scene.add(Mesh::new(line, Unlit::new(Color::WHITE).line_width(4.0)).at(Vec3::X * -1.1));

    let ball = Geometry::new(Icosphere::new(0.95).subdivisions(1))?;
    let cage = Pbr::new(Color::hex(0x70d0ff)).wireframe(Wireframe::Only).line_width(1.5);
    scene.add(Mesh::new(&ball, cage).at(vec3(1.1, 1.0, 0.0)));
    let panelled = Pbr::new(Color::hex(0xf08040)).wireframe(Wireframe::Over(Color::BLACK)).line_width(1.5);
    let solid = scene.add(Mesh::new(&ball, panelled).at(vec3(3.3, 1.0, 0.0)));
    scene.add(helpers::bounding_box(scene.bounds_of(solid), Color::WHITE));

    scene.add(AmbientLight::new(Color::WHITE).intensity(0.3));
    scene.add(DirectionalLight::new(Color::WHITE).shining(vec3(-1.0, -2.0, -2.0)));
    let camera = scene.add(Camera::perspective(Angle::degrees(40.0)).at(vec3(0.0, 3.5, 9.0)));
    let mut controls = OrbitControls::new(camera).around(Vec3::Y * 0.8);
    App::new("Points and lines").redraw(Redraw::OnDemand).start(move |frame| {
        controls.update(&mut scene, frame.input());
        frame.render(&scene, camera)
    })
}
