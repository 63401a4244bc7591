//! The built-in scene: a still life, made in code.

use std::f32::consts::{FRAC_PI_2, PI};
use std::path::Path;

use chiaro::prelude::*;

use crate::args::Picture;
use crate::error::Failure;
use crate::loading::Loaded;
use crate::render::Studio;
use crate::save::Format;

const STAGE_RADIUS: f32 = 3.7;

pub fn render(file: &Path, options: &Picture) -> Result<(), Failure> {
    let mut studio = Studio::new(options, Format::of(file).unwrap_or(Format::Png))?;
    studio.render(load()?, true, "the demo".as_ref(), file, &|warning| eprintln!("{warning}"))
}

pub fn load() -> Result<Loaded, Failure> {
    let mut pieces = Scene::new();
    for node in [stage()?, objects()?, lights()].into_iter().flatten() {
        pieces.add(node);
    }
    let mut scene = Scene::new();
    let all = scene.add_scene(&pieces);
    // To face the camera, which stands to the right of a model.
    scene[all].rotate_y(Angle::degrees(26.0));
    scene.set_environment(Environment::studio().intensity(0.22));
    Ok(Loaded {
        effects: vec![Effect::bloom().with("strength", 0.09).map_err(chiaro::Error::from)?],
        subject: Some(Aabb::new(vec3(-1.9, 0.1, -0.9), vec3(1.9, 2.75, 0.9))),
        ..scene.into()
    })
}

/// The floor, the ring of light behind everything, and the name in front.
fn stage() -> chiaro::Result<Vec<Node>> {
    let floor = Mesh::new(Circle::new(STAGE_RADIUS).segments(128), Material::from_wgsl(include_str!("floor.wgsl"))?);
    let plinth = Mesh::new(Cylinder::new(STAGE_RADIUS, 0.2).segments(128, 1), Pbr::new(Color::hex(0x15161a)));
    let ring = Mesh::new(Torus::new(1.55, 0.022).segments(192, 12), Unlit::new(Color::linear(14.0, 5.6, 1.7)));
    let letters = Text::new("Chiaro").size(160.0).texture()?;
    let paint = Unlit::new(Color::linear(1.5, 1.35, 1.15)).color_map(&letters).transparent().double_sided();
    let name = Mesh::new(Rectangle::new(0.72 * letters.size().aspect(), 0.72), paint);
    Ok(vec![
        floor.casts_shadows(false).rotated(Quat::from_rotation_x(-FRAC_PI_2)).named("floor"),
        plinth.casts_shadows(false).at(Vec3::Y * -0.105).named("plinth"),
        ring.casts_shadows(false).at(vec3(0.0, 1.58, -1.3)).rotated(Quat::from_rotation_x(FRAC_PI_2)).named("ring"),
        name.at(vec3(0.0, 0.2, 1.75)).named("name"),
    ])
}

fn objects() -> chiaro::Result<Vec<Node>> {
    let ball = Geometry::new(Sphere::new(1.0).segments(64, 32))?;
    let resting = |x: f32, z: f32, radius: f32, material: Material| {
        Mesh::new(&ball, material).at(vec3(x, radius, z)).scaled(radius)
    };
    let marble = Material::from_wgsl(include_str!("marble.wgsl"))?;
    let gold = Pbr::new(Color::hex(0xffcd78)).metallic(1.0).roughness(0.24);
    let steel = Pbr::new(Color::hex(0xe8ecf2)).metallic(1.0).roughness(0.08);
    let lacquer = Physical::new(Color::hex(0xa80f1c)).roughness(0.5).clearcoat(1.0, 0.04);
    let glass = Physical::new(Color::hex(0xd8f4f0)).roughness(0.03).transmission(1.0).thickness(1.2);
    let velvet = Physical::new(Color::hex(0x0d2a66)).roughness(0.9).sheen(Color::hex(0x7fb0ff), 0.4);
    let pearl = Physical::new(Color::hex(0x303030)).metallic(1.0).roughness(0.2).iridescence(1.0, vec2(0.0, 420.0));
    let profile = (0..=48_u8).map(|step| {
        let height = f32::from(step) / 48.0;
        let (belly, neck) = ((height * 1.3 * PI + 0.25).sin().max(-0.25), (height - 0.8).max(0.0));
        vec2(0.2 + 0.27 * belly * (1.0 - height * 0.5) + 3.0 * neck * neck, 1.55 * height)
    });
    Ok(vec![
        Mesh::new(Cylinder::new(0.62, 0.5).segments(64, 1), &marble).at(vec3(0.0, 0.25, -0.2)).named("pedestal"),
        Mesh::new(TorusKnot::new(0.58, 0.17).segments(256, 24), gold).at(vec3(0.0, 1.42, -0.2)).named("knot"),
        Mesh::new(Lathe::new(profile).segments(64), lacquer.double_sided()).at(vec3(-2.05, 0.0, -0.3)).named("vase"),
        resting(1.85, 0.1, 0.62, velvet.into()).named("velvet"),
        resting(-1.45, 0.85, 0.4, glass.into()).named("glass"),
        resting(1.35, 1.15, 0.26, steel.into()).named("steel"),
        resting(2.45, 1.0, 0.2, marble).named("marble"),
        resting(-2.4, 0.9, 0.18, pearl.into()).named("pearl"),
    ])
}

fn lights() -> Vec<Node> {
    let soft = Shadows::default().edge(ShadowEdge::Soft(0.35)).resolution(1024);
    let key = SpotLight::new(Color::hex(0xfff3e2)).intensity(95.0).cone_degrees(12.0, 31.0).shadows_with(soft);
    let rim = SpotLight::new(Color::hex(0x6f9dff)).intensity(45.0).cone_degrees(10.0, 35.0).shadows_with(soft);
    vec![
        key.at(vec3(-4.2, 5.4, 2.6)).looking_at(vec3(0.2, 0.3, 0.2)).named("key light"),
        rim.at(vec3(4.4, 3.8, -3.4)).looking_at(vec3(0.0, 0.5, 0.3)).named("rim light"),
        PointLight::new(Color::hex(0xffa050)).intensity(1.6).range(5.0).at(vec3(0.0, 1.0, -1.5)).named("ring light"),
    ]
}
