//! Pictures that turn to the camera: upright trees, and a coin animated from a sprite sheet. Drag to look around.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let tree = Texture::from_fn((32, 48), |x, y| match ((x as f32 - 15.5).abs(), y) {
        (from_middle, 0..36) if from_middle < (y % 12 + y / 4) as f32 * 0.8 => {
            Color::hsl(0.36, 0.5, 0.2 + (y % 12) as f32 / 70.0)
        }
        (0.0..2.5, 36..) => Color::hex(0x604020),
        _ => Color::TRANSPARENT,
    })?;
    // Eight tiles, in two rows, of a coin that turns.
    let sheet = Texture::from_fn((128, 64), |x, y| {
        let width = ((x / 32 + y / 32 * 4) as f32 * std::f32::consts::PI / 8.0).cos().abs().max(0.15);
        match (vec2(((x % 32) as f32 - 15.5) / width, (y % 32) as f32 - 15.5)).length() {
            0.0..10.0 => Color::hex(0xffd840),
            0.0..14.0 => Color::hex(0xc89010),
            _ => Color::TRANSPARENT,
        }
    })?;

    let mut scene = Scene::new();
    scene.set_background(Color::hex(0x9cc4e4));
    scene.add(Mesh::new(Plane::new(12.0, 12.0), Unlit::new(Color::hex(0x88a868))));
    let tree = Mesh::from(Sprite::new(tree).height(2.0).upright());
    for index in 0..14_u8 {
        let place = Quat::from_rotation_y(f32::from(index) * 2.4) * Vec3::X * (2.5 + f32::from(index) * 0.2);
        scene.add(tree.clone().at(place + Vec3::Y));
    }
    let coin = Mesh::from(Sprite::new(sheet.clone().tile(4, 2, 0)).height(1.5));
    scene.add(coin.clone().at(Vec3::Y * 1.2));

    let camera = scene.add(Camera::perspective(Angle::degrees(45.0)).at(vec3(0.0, 4.5, 10.0)));
    let mut controls = OrbitControls::new(camera);
    App::new("Sprites").start(move |frame| {
        coin.material.set("color_map", sheet.clone().tile(4, 2, (frame.elapsed_seconds() * 12.0) as u32))?;
        controls.update(&mut scene, frame.input());
        frame.render(&scene, camera)
    })
}
