//! A panorama as the background. Drag to look around, and press Space to swap it for a sky box.

use std::f32::consts::{PI, TAU};

use chiaro::prelude::*;

/// What is seen in a direction: sky, a sun, and hills.
fn landscape(direction: Vec3) -> Color {
    let (direction, sun) = (direction.normalize(), vec3(0.4, 0.25, -1.0).normalize());
    let around = direction.z.atan2(direction.x);
    let skyline = 0.06 + 0.05 * (around * 5.0).sin() + 0.02 * (around * 17.0).cos();
    let sky = Color::hex(0xffd9b0).lerp(Color::hex(0x3070d0), (direction.y * 2.5).clamp(0.0, 1.0));
    let ground = Color::hex(0x50684a).lerp(Color::hex(0x1c2a1c), (skyline - direction.y).clamp(0.0, 0.5) * 2.0);
    if direction.y > skyline { sky.lerp(Color::WHITE, direction.dot(sun).max(0.0).powi(300)) } else { ground }
}

fn main() -> chiaro::Result<()> {
    let sphere = Texture::from_fn((1024, 512), |x, y| {
        let (around, down) = ((x as f32 / 1024.0 - 0.5) * TAU, y as f32 / 512.0 * PI);
        landscape(vec3(around.cos() * down.sin(), down.cos(), around.sin() * down.sin()))
    })?;
    // Right, left, up, down, front and back: each as the way to look, and the top of the picture.
    let faces = [
        (Vec3::X, Vec3::Y),
        (-Vec3::X, Vec3::Y),
        (Vec3::Y, Vec3::Z),
        (-Vec3::Y, -Vec3::Z),
        (-Vec3::Z, Vec3::Y),
        (Vec3::Z, Vec3::Y),
    ];
    let across = |texel: u32| (texel as f32 + 0.5) / 64.0 - 1.0;
    let faces = faces.map(|(ahead, up)| {
        Image::from_fn((128, 128), |x, y| landscape(ahead + ahead.cross(up) * across(x) - up * across(y)))
    });
    let mut skies = [sphere, Texture::cube(faces, Content::Color)?];

    let mut scene = Scene::new();
    scene.set_background(skies[0].clone());
    scene.add(Mesh::new(Torus::new(0.7, 0.25), Pbr::new(Color::hex(0xe07040))).rotated(Quat::from_rotation_x(0.9)));
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.3));
    scene.add(DirectionalLight::new(Color::WHITE).shining(vec3(-0.4, -1.0, -0.2)));
    let camera = scene.add(Camera::default().at(vec3(0.0, -0.2, 4.0)));
    let mut controls = OrbitControls::new(camera);

    App::new("Sky sphere").start(move |frame| {
        if frame.input().key_pressed(Key::Space) {
            skies.swap(0, 1);
            scene.set_background(skies[0].clone());
        }
        controls.update(&mut scene, frame.input());
        frame.render(&scene, camera)
    })
}
