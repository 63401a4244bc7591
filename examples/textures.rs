//! One image, sampled in different ways. Clones of a texture share its pixels.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    // An arrow that points up, with a red corner at UV (0, 0). `Texture::load("file.png")` reads a file instead.
    let arrow = Texture::from_fn((16, 16), |x, y| {
        let from_middle = (x as f32 - 7.5).abs();
        match y {
            0..2 if x < 4 => Color::RED,
            2..8 if from_middle < y as f32 - 1.0 => Color::WHITE,
            8..14 if from_middle < 2.0 => Color::WHITE,
            _ => Color::hsl(0.55 + y as f32 / 100.0, 0.7, 0.4),
        }
    })?;
    let zoomed_out = arrow.clone().repeat(3.0, 3.0).offset(-1.0, -1.0);
    let ways = [
        arrow.clone().wrap(Wrap::Clamp),
        arrow.clone().filter(Filter::Nearest),
        arrow.clone().repeat(2.0, 2.0).rotation_radians(0.5),
        zoomed_out.clone(),
        zoomed_out.clone().wrap(Wrap::Mirror),
        zoomed_out.clone().wrap(Wrap::Clamp),
        zoomed_out.border(Color::hex(0xe0a030)),
    ];

    let mut scene = Scene::new();
    scene.set_background(Color::hex(0x20242c));
    for (texture, index) in ways.into_iter().zip(0_u8..) {
        let place = vec3(f32::from(index % 4) * 2.2 - 3.3, 1.1 - f32::from(index / 4) * 2.2, 0.0);
        scene.add(Mesh::new(Rectangle::new(2.0, 2.0), Unlit::textured(texture)).at(place));
    }
    // The last has pixels of its own, which are written while it is shown.
    let canvas = Texture::from_fn((8, 8), |_, _| Color::hex(0x404858))?.filter(Filter::Nearest);
    scene.add(Mesh::new(Rectangle::new(2.0, 2.0), Unlit::textured(&canvas)).at(vec3(3.3, -1.1, 0.0)));
    let camera = scene.add(Camera::orthographic(5.8).at(Vec3::Z));

    App::new("Textures").start(move |frame| {
        let cell = (frame.index() * 19 % 64) as u32;
        let paint = Color::hsl(frame.elapsed_seconds() * 0.2, 0.8, 0.6).to_srgb8();
        canvas.write(cell % 8, cell / 8, Image::from_fn((1, 1), |_, _| paint))?;
        frame.render(&scene, camera)
    })
}
