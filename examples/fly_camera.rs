//! A camera on a movement rig: W A S D move, R F rise and sink, Q E turn, T G look up and down. A click
//! gives the view to the mouse, and Esc takes it back.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.set_background(Color::hex(0x9cc4e4));
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.3));
    scene.add(DirectionalLight::new(Color::WHITE).shining(vec3(-1.0, -2.0, -1.5)));
    scene.add(Mesh::new(Plane::new(60.0, 60.0), Pbr::new(Color::hex(0x6b7a58)).roughness(1.0)));

    for index in 0..144_u8 {
        let (column, row, height) = (f32::from(index % 12), f32::from(index / 12), 1.0 + f32::from(index % 7) * 0.6);
        let tower = Mesh::new(Cuboid::cube(1.0), Pbr::new(Color::hsl(f32::from(index) / 40.0, 0.4, 0.6)));
        scene
            .add(tower.at(vec3(column * 4.0 - 22.0, height / 2.0, row * 4.0 - 22.0)).stretched(vec3(1.2, height, 1.2)));
    }

    let camera = scene.add(Camera::default().at(vec3(0.0, 1.7, 27.0)));
    let rig = MovementRig::new(camera).speed(5.0);
    App::new("Fly camera").start(move |frame| {
        let (click, escape) = (frame.input().mouse_pressed(MouseButton::Left), frame.input().key_pressed(Key::Escape));
        if click || escape {
            frame.lock_pointer(click);
        }
        rig.update(&mut scene, frame.input());
        frame.render(&scene, camera)
    })
}
