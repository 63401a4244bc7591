//! The built-in scene: a still life, made in code.

use std::f32::consts::{FRAC_PI_2, PI};
use std::path::Path;

use chiaro::prelude::*;

use crate::args::Picture;
use crate::error::Failure;
use crate::loading::Loaded;
use crate::render::Studio;
use crate::save::Format;

/// The same number stands in `floor.wgsl`.
const STAGE_RADIUS: f32 = 5.5;

pub fn render(file: &Path, options: &Picture) -> Result<(), Failure> {
    let mut studio = Studio::new(options, Format::of(file).unwrap_or(Format::Png))?;
    studio.render(load()?, true, "the demo".as_ref(), file, &|warning| eprintln!("{warning}"))
}

pub fn load() -> Result<Loaded, Failure> {
    let mut scene = Scene::new();
    let all = scene.add(Group);
    for node in [stage()?, objects()?, lights()].into_iter().flatten() {
        scene.add_child(all, node).map_err(chiaro::Error::from)?;
    }
    // To face the camera, which stands to the right of a model.
    scene[all].rotate_y(Angle::degrees(26.0));
    scene.set_environment(surroundings()?);
    Ok(Loaded {
        effects: vec![Effect::bloom().with("strength", 0.09).map_err(chiaro::Error::from)?],
        // The ring and the name are unlit and brighter than white, so the natural curve would clip their colour away.
        tone_mapping: ToneMapping::Neutral,
        subject: Some(Aabb::new(vec3(-1.85, -0.31, -0.58), vec3(1.85, 2.81, 0.58))),
        ..scene.into()
    })
}

/// The floor, the ring of light behind everything, and the name within it.
fn stage() -> chiaro::Result<Vec<Node>> {
    let floor = Mesh::new(
        Circle::new(STAGE_RADIUS).segments(128),
        Material::from_wgsl(include_str!("floor.wgsl"))?.transparent().depth_write(true),
    );
    let ring = Mesh::new(Torus::new(1.55, 0.022).segments(192, 12), Unlit::new(Color::linear(11.0, 4.0, 1.1)));
    let letters = Text::new("Chiaro").size(160.0).texture()?;
    let paint = Unlit::new(Color::linear(1.5, 1.35, 1.15)).color_map(&letters).transparent().double_sided();
    let name = Mesh::new(Rectangle::new(0.62 * letters.size().aspect(), 0.62), paint);
    Ok(vec![
        floor.casts_shadows(false).in_order(-1).rotated(Quat::from_rotation_x(-FRAC_PI_2)).named("floor"),
        ring.casts_shadows(false).at(vec3(0.0, 1.58, -1.3)).rotated(Quat::from_rotation_x(FRAC_PI_2)).named("ring"),
        name.casts_shadows(false).at(vec3(0.0, 2.42, -1.3)).named("name"),
    ])
}

fn objects() -> chiaro::Result<Vec<Node>> {
    let ball = Geometry::new(Sphere::new(1.0).segments(64, 32))?;
    let resting = |x: f32, z: f32, radius: f32, material: Material| {
        Mesh::new(&ball, material).at(vec3(x, radius, z)).scaled(radius)
    };
    let marble = Material::from_wgsl(include_str!("marble.wgsl"))?;
    let gold = Pbr::new(Color::hex(0xffd891)).metallic(1.0).roughness(0.24);
    let steel = Pbr::new(Color::hex(0xe8ecf2)).metallic(1.0).roughness(0.08);
    let lacquer = Physical::new(Color::hex(0xa80f1c)).roughness(0.5).clearcoat(1.0, 0.04);
    let glass = Physical::new(Color::hex(0xeafffa)).roughness(0.03).transmission(1.0).thickness(0.7);
    let velvet = Physical::new(Color::hex(0x0d2a66)).roughness(0.9).sheen(Color::hex(0x7fb0ff), 0.4);
    let pearl = Physical::new(Color::hex(0xb0b0b0)).metallic(1.0).roughness(0.2).iridescence(1.0, vec2(0.0, 380.0));
    let profile = (0..=48_u8).map(|step| {
        let height = f32::from(step) / 48.0;
        let (belly, neck) = ((height * 1.3 * PI + 0.25).sin().max(-0.25), (height - 0.8).max(0.0));
        vec2(0.2 + 0.27 * belly * (1.0 - height * 0.5) + 3.0 * neck * neck, 1.55 * height)
    });
    Ok(vec![
        Mesh::new(Cylinder::new(0.6, 0.4).segments(64, 1), &marble).at(vec3(0.0, 0.2, 0.1)).named("pedestal"),
        Mesh::new(TorusKnot::new(0.52, 0.135).segments(256, 24), gold)
            .at(vec3(0.0, 1.17, 0.1))
            .rotated(Quat::from_rotation_z(FRAC_PI_2))
            .named("knot"),
        Mesh::new(Lathe::new(profile).segments(64), lacquer.double_sided()).at(vec3(-2.2, 0.0, -0.3)).named("vase"),
        resting(2.1, -0.1, 0.58, velvet.into()).named("velvet"),
        resting(-1.62, 0.55, 0.42, glass.into()).named("glass"),
        resting(1.25, 1.1, 0.3, steel.into()).named("steel"),
        resting(2.45, 1.0, 0.2, marble).named("marble"),
        resting(-0.98, 1.3, 0.17, pearl.into()).named("pearl"),
    ])
}

/// A dark room with a few bright panels, which give metal and glass something to show.
fn surroundings() -> chiaro::Result<Environment> {
    // The middle and half size of each in the panorama, and its light.
    let panels = [
        (vec2(0.83, 0.27), vec2(0.07, 0.09), Color::linear(5.0, 4.4, 3.6)),
        (vec2(0.56, 0.42), vec2(0.022, 0.14), Color::linear(2.0, 2.8, 4.6)),
        (vec2(0.68, 0.47), vec2(0.05, 0.035), Color::linear(1.5, 1.1, 0.8)),
        (vec2(0.18, 0.4), vec2(0.06, 0.1), Color::linear(2.4, 1.0, 0.3)),
    ];
    let radiance = |x: u32, y: u32| {
        let at = vec2(x as f32 / 256.0, y as f32 / 128.0);
        let lit = panels.map(|(middle, half, light)| {
            light.rgb() * (4.0 - 4.0 * ((at - middle) / half).powf(4.0).element_sum().powf(0.25)).clamp(0.0, 1.0)
        });
        let room = vec3(0.025, 0.03, 0.045).lerp(vec3(0.2, 0.16, 0.14), ((at.y - 0.5) * 3.0).clamp(0.0, 1.0));
        lit.into_iter().fold(room, |sum, light| sum + light).extend(1.0).to_array()
    };
    Ok(Environment::new(Texture::new(Image::from_fn((256, 128), radiance), Content::Color)?)?)
}

fn lights() -> Vec<Node> {
    let soft = Shadows::default().edge(ShadowEdge::Soft(0.35)).resolution(1024);
    let key = SpotLight::new(Color::hex(0xfff3e2)).intensity(70.0).cone_degrees(12.0, 31.0).shadows_with(soft);
    let rim = SpotLight::new(Color::hex(0x6f9dff)).intensity(45.0).cone_degrees(10.0, 35.0).shadows_with(soft);
    vec![
        key.at(vec3(-4.2, 5.4, 2.6)).looking_at(vec3(0.2, 0.3, 0.2)).named("key light"),
        rim.at(vec3(4.4, 3.8, -3.4)).looking_at(vec3(0.0, 0.5, 0.3)).named("rim light"),
        PointLight::new(Color::hex(0xffa050)).intensity(1.6).range(5.0).at(vec3(0.0, 1.0, -1.5)).named("ring light"),
    ]
}
