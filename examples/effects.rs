//! A tour of effects. Space or the arrow keys go through them.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.set_background(Color::hex(0x182038));
    scene.set_environment(Environment::studio());
    scene.add(DirectionalLight::new(Color::WHITE).shadows().shining(vec3(-1.0, -2.0, -1.0)));
    scene.add(Mesh::new(Plane::new(40.0, 40.0), Pbr::new(Color::hex(0x506040))));
    let knot = scene.add(Mesh::new(TorusKnot::new(0.7, 0.2), Pbr::new(Color::hex(0xffc0a0))).at(Vec3::Y * 1.3));
    for step in 0..12_u8 {
        let (side, row) = (f32::from(step % 2) * 5.0 - 2.5, f32::from(step / 2));
        scene.add(Mesh::new(Sphere::new(0.6), Pbr::new(Color::hsl(row / 6.0, 0.8, 0.6))).at(vec3(
            side,
            0.6,
            1.0 - row * 2.5,
        )));
    }
    let camera = scene.add(Camera::perspective(Angle::degrees(45.0)).at(vec3(0.0, 2.0, 5.5)).looking_at(Vec3::Y * 1.2));

    let waves = Effect::from_wgsl(
        "var<uniform> height: f32 = 0.01;
        fn effect(in: Pixel) -> vec4f {
            return picture_at(in.uv + vec2f(0.0, height * sin(in.uv.x * 30.0 + screen.time * 4.0)));
        }",
    )?;
    let chains = [
        (
            "retro",
            vec![
                Effect::tint(Color::hex(0xb0ff70)),
                Effect::color_reduce().with("levels", 6.0)?,
                Effect::pixelate().with("size", 4.0)?,
            ],
        ),
        ("none", vec![]),
        ("invert", vec![Effect::invert()]),
        ("old photograph", vec![Effect::saturation(0.3), Effect::contrast(1.2), Effect::vignette(), Effect::dither()]),
        ("blur", vec![Effect::horizontal_blur(), Effect::vertical_blur()]),
        ("classic bloom", vec![Effect::classic_bloom()]),
        ("depth of field", vec![Effect::depth_of_field().with("focus", 5.5)?]),
        ("waves", vec![waves, Effect::fxaa()]),
    ];
    let mut shown = 0;
    App::new("Effects").start(move |frame| {
        let [space, right, left] =
            [Key::Space, Key::Right, Key::Left].map(|key| usize::from(frame.input().key_pressed(key)));
        shown = (shown + chains.len() + space + right - left) % chains.len();
        let (name, effects) = &chains[shown];
        frame.set_title(&format!("Effects: {name}"));
        scene[knot].rotate_y(Angle::radians(frame.delta_seconds()));
        frame.render_view(&View::new(&scene, camera).effects(effects))
    })
}
