//! Translucent meshes that cross, nest and overlap themselves: sorted on the left, fast in the middle, exact on the right.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.set_background(Color::hex(0xe8e8e8));
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.5));
    scene.add(DirectionalLight::new(Color::WHITE).intensity(0.5).shining(vec3(-1.0, -2.0, -2.0)));
    let tinted = |color: u32, alpha| Lambert::new(Color::hex(color).with_alpha(alpha));

    let panes = scene.add(Group.at(Vec3::Y * 1.2).rotated(Quat::from_rotation_x(0.4) * Quat::from_rotation_y(0.5)));
    let turns = [Quat::IDENTITY, Quat::from_rotation_x(1.571), Quat::from_rotation_y(1.571)];
    for (color, turn) in [0xe02020, 0x20a020, 0x2040e0].into_iter().zip(turns) {
        scene.add_child(panes, Mesh::new(Rectangle::new(1.5, 1.5), tinted(color, 0.7).double_sided()).rotated(turn))?;
    }

    let nest = scene.add(Group.at(Vec3::Y * -1.2).rotated(Quat::from_rotation_x(0.9)));
    scene.add_child(nest, Mesh::new(Sphere::new(0.6), tinted(0x20a0e0, 0.5)))?;
    scene.add_child(nest, Mesh::new(Cuboid::cube(0.5), tinted(0xd02060, 0.8)))?;
    scene.add_child(nest, Mesh::new(Torus::new(0.75, 0.25), tinted(0xf0a010, 0.6)))?;
    let camera = scene.add(Camera::perspective(Angle::degrees(30.0)).at(Vec3::Z * 9.0));

    App::new("Order-independent transparency").start(move |frame| {
        for group in [panes, nest] {
            scene[group].rotate(Quat::from_rotation_y(0.4 * frame.delta_seconds()));
        }
        let Size { width, height } = frame.size();
        for (mode, column) in
            [Transparency::Sorted, Transparency::Fast, Transparency::Exact { layers: 4 }].into_iter().zip(0..)
        {
            let [left, right] = [column, column + 1].map(|edge| width * edge / 3);
            frame.renderer().settings_mut().transparency = mode;
            frame.render_view(&View::new(&scene, camera).viewport(Rect::new(left, 0, right - left, height)))?;
        }
        Ok(())
    })
}
