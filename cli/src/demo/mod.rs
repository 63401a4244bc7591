//! The built-in scene: a still life, made in code.

use std::path::Path;

use chiaro::prelude::*;

use crate::args::Picture;
use crate::error::Failure;
use crate::render::Studio;
use crate::save::Format;

pub fn render(file: &Path, options: &Picture) -> Result<(), Failure> {
    let mut studio = Studio::new(options, Format::of(file).unwrap_or(Format::Png))?;
    studio.render(scene()?.into(), true, "the demo".as_ref(), file, &|warning| eprintln!("{warning}"))
}

pub fn scene() -> Result<Scene, Failure> {
    Ok(still_life()?)
}

fn still_life() -> chiaro::Result<Scene> {
    let mut scene = Scene::new();
    let tiles = Texture::from_fn((256, 256), |x, y| {
        Color::hex(if (x / 128 + y / 128) % 2 == 0 { 0xd8d2c4 } else { 0x5b6270 })
    })?;
    let board = Pbr::textured(tiles.repeat(4.0, 3.0).anisotropy(8)).roughness(0.6);
    scene.add(Mesh::new(Plane::new(6.0, 4.5), board));
    scene.add(Mesh::new(Cuboid::new(6.3, 0.2, 4.8), Pbr::new(Color::hex(0x3b2a20))).at(Vec3::Y * -0.105));

    let gold = Pbr::new(Color::hex(0xffc866)).metallic(1.0).roughness(0.4);
    scene.add(Mesh::new(Sphere::new(0.9).segments(64, 32), gold).at(vec3(0.0, 0.9, -0.6)));
    let block = Mesh::new(Cuboid::cube(1.1), Pbr::new(Color::hex(0x2f7fe0)));
    scene.add(block.at(vec3(-1.9, 0.55, -0.7)).rotated(Quat::from_rotation_y(0.6)));
    let glass = Pbr::new(Color::hex(0x60e0c0).with_alpha(0.5)).roughness(0.15).double_sided();
    scene.add(Mesh::new(Cuboid::new(0.8, 1.7, 0.8), glass).at(vec3(1.9, 0.851, -0.5)));

    let ball = Geometry::new(Sphere::new(0.32).segments(48, 24))?;
    for step in 0..6_u8 {
        let share = f32::from(step) / 5.0;
        let paint = Pbr::new(Color::hsl(share * 0.8, 0.75, 0.55)).roughness(0.2 + 0.6 * share);
        scene.add(Mesh::new(&ball, paint).at(vec3(share * 4.4 - 2.2, 0.32, 1.3)));
    }
    Ok(scene)
}
