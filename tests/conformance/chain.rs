//! The chain of effects: its order, its passes, effects of one's own, and what all effects promise.

use chiaro::prelude::*;
use test_support::assert_similar;

use crate::harness::*;

fn every_effect() -> impl Iterator<Item = Effect> {
    Effect::BUILT_IN.iter().map(|name| match Effect::built_in(name).unwrap() {
        blend if *name == "additive_blend" => blend.reading("other", None).unwrap(),
        effect if ["glow", "classic_bloom", "horizontal_blur", "vertical_blur"].contains(name) => {
            effect.with("radius", 4.0).unwrap()
        }
        effect => effect,
    })
}

fn pass_names(renderer: &Renderer) -> Vec<String> {
    renderer.profile().unwrap().passes().iter().map(|pass| pass.name.clone()).collect()
}

#[test]
fn five_effects_on_pixels_are_one_pass_and_equal_the_unfused_chain() {
    with_parity(|renderer| {
        let (scene, camera) = showing(&noise((40, 32)))?;
        renderer.set_profiling(true);
        renderer.settings_mut().tone_mapping = ToneMapping::Reinhard;
        renderer.settings_mut().effects = vec![
            Effect::vignette(),
            Effect::tint(Color::hex(0x80ffc0)),
            Effect::exposure(2.0),
            Effect::pixelate(),
            Effect::invert(),
        ];
        renderer.render_image(&scene, camera, (40, 32))?;
        let fused = renderer.render_image(&scene, camera, (40, 32))?;
        assert_eq!(pass_names(renderer), ["scene", "exposure + output + vignette + tint + pixelate + invert"]);
        renderer.settings_mut().effects[2].set("factor", 3.0)?;
        assert!(renderer.render_image(&scene, camera, (40, 32))? != fused && renderer.stats().compiles == 0);
        renderer.settings_mut().effects[2].set("factor", 2.0)?;

        renderer.settings_mut().fusion = false;
        let unfused = renderer.render_image(&scene, camera, (40, 32))?;
        assert_eq!(renderer.stats().passes, 7);
        assert_similar("fusion", &fused, &unfused, 1, 1.0);
        renderer.settings_mut().effects.swap(1, 4);
        assert!(renderer.render_image(&scene, camera, (40, 32))? != unfused);
        Ok([fused])
    });
}

#[test]
fn own_effects_have_uniforms_and_read_stages_depth_and_normals() {
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(2.0);
        scene.add(square(2.0, Unlit::new(Color::hex(0x402010))).at(Vec3::Z * 6.0));
        let mut first_pixel = |effects: &[Effect]| {
            renderer.settings_mut().effects = effects.to_vec();
            renderer.render_image(&scene, camera, (4, 4)).map(|image| image.pixel(0, 0))
        };
        // Two copies, whose names must not meet, of a source whose member is named as its uniform is.
        let add = "struct Pair { amount: f32 } var<uniform> amount: f32 = 0.2;
            fn effect(in: Pixel) -> vec4f { return in.color + vec4f(Pair(amount).amount, 0.0, 0.0, 0.0); }";
        let (once, again) = (Effect::from_wgsl(add)?, Effect::from_wgsl(add)?.with("amount", 0.4)?);
        assert_pixel(first_pixel(&[once.clone(), again.clone()])?, [0x40 + 153, 0x20, 0x10, 255]);
        assert_pixel(
            first_pixel(&[Effect::from_wgsl(add)?.timing(Timing::Light)])?,
            [srgb(linear(0x40) + 0.2), 0x20, 0x10, 255],
        );

        let earlier = "var before: texture_2d<f32>; fn effect(in: Pixel) -> vec4f { return vec4f(to_srgb(sample_before(in.uv).rgb), 1.0); }";
        let reader = Effect::from_wgsl(earlier)?.reading("before", &once)?.named("reader");
        assert_pixel(first_pixel(&[once, again, reader.clone()])?, [0x40 + 51, 0x20, 0x10, 255]);
        assert!(
            first_pixel(&[reader])
                .unwrap_err()
                .to_string()
                .contains("`reader` reads an effect that does not run before it")
        );

        let probe = "fn effect(in: Pixel) -> vec4f { return vec4f(depth_at(in.uv) / 10.0, normal_at(in.uv).z, position_at(in.uv).y, 1.0); }";
        assert_pixel(first_pixel(&[Effect::from_wgsl(probe)?])?, [102, 255, 191, 255]);

        let glsl = Effect::from_glsl(
            "#version 330 core
            uniform sampler2D screenTexture; uniform float gain; in vec2 TexCoords; out vec4 FragColor;
            void main() { FragColor = vec4(texture(screenTexture, TexCoords).gr * gain, TexCoords.x * resolution.x, 1.0); }",
        )?;
        assert_pixel(first_pixel(&[glsl.with("gain", 2.0)?])?, [0x40, 0x80, 128, 255]);
        Ok(())
    });
}

#[test]
fn a_bad_effect_says_what_is_wrong() {
    let error = |result: Result<Effect, chiaro::CoreError>| result.unwrap_err().to_string();
    assert!(error(Effect::from_wgsl("fn main() {}")).contains("needs `fn effect(in: Pixel) -> vec4f`"));
    assert!(error(Effect::from_wgsl("fn effect(in: Pixel) -> vec4f {\n return colour; }")).contains(":2:9: "));
    assert!(error(Effect::bloom().with("size", 1.0)).contains("strength (f32), radius (f32)"));
    assert!(error(Effect::built_in("sparkle")).contains("there are tint, invert"));
    assert!(error(Effect::from_glsl("in vec3 n; out vec4 c; void main() { c = vec4(n, 1.0); }")).contains("a `vec2`"));
}

#[test]
fn effects_follow_viewports_supersampling_and_resizes_and_spare_the_hud() {
    with_parity(|renderer| {
        let (scene, camera) = showing(&noise((24, 16)))?;
        renderer.settings_mut().effects = vec![Effect::bloom(), Effect::horizontal_blur(), Effect::vignette()];
        renderer.render_image(&scene, camera, (9, 31))?;
        let alone = renderer.render_image(&scene, camera, (24, 16))?;
        renderer.settings_mut().supersampling = 2;
        let target = RenderTarget::new((40, 30));
        renderer.render_view(&target, &View::new(&scene, camera).viewport(Rect::new(7, 5, 24, 16)))?;
        let mut hud = Scene::new();
        hud.add(square(4.0, Unlit::new(Color::WHITE)));
        renderer.render_view(&target, &View::hud(&hud, 1.0))?;
        let image = renderer.read_image(&target)?;
        assert_picture(&image, |at| {
            let outside = if at.x < 2.0 && at.y > 28.0 { WHITE } else { [0; 4] };
            Some(alone.get((at.x as u32).wrapping_sub(7), (at.y as u32).wrapping_sub(5)).unwrap_or(outside))
        });
        Ok([image])
    });
}

/// A lit cube that glows, on a transparent background, with one pixel of a colour that a whole shader writes.
fn cube_and_speck(speck: Vec4) -> chiaro::Result<(Scene, NodeId)> {
    let (mut scene, camera) = flat_stage(64.0);
    scene.set_background(Color::TRANSPARENT);
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.3));
    scene.add(DirectionalLight::new(Color::WHITE).intensity(0.001).shadows().shining(Vec3::NEG_ONE));
    let cube = Mesh::new(Cuboid::new(17.0, 17.0, 2.0), Lambert::new(Color::hex(0x80c0ff)));
    scene.add(cube.rotated(Quat::from_rotation_z(0.3)).glowing(Color::RED).outlined(Color::GREEN));
    let raw = Material::from_wgsl(
        "var<uniform> color: vec4f;
        @vertex fn vertex(@location(0) position: vec3f) -> @builtin(position) vec4f { return view.world_to_clip * model_matrix * vec4f(position, 1.0); }
        @fragment fn fragment() -> @location(0) vec4f { return color; }",
    )?;
    scene.add(square(1.0, raw.with("color", speck)?).at(vec3(0.5, 0.5, 1.5)));
    Ok((scene, camera))
}

#[test]
fn every_effect_keeps_transparency_repeats_and_survives_a_pixel_that_is_not_finite() {
    with_parity(|renderer| {
        renderer.settings_mut().samples = Samples::Four;
        let scenes = [1.0, f32::NAN, f32::INFINITY].map(|red| cube_and_speck(vec4(red, 0.0, 0.0, 1.0)).unwrap());
        let run = |effect: Effect| {
            let name = effect.name();
            renderer.settings_mut().effects = vec![effect];
            let [clean, again, nan, infinite] =
                [0, 0, 1, 2].map(|index| renderer.render_image(&scenes[index].0, scenes[index].1, (64, 64)).unwrap());
            assert!(clean == again, "{name}");
            assert!(clean.pixel(1, 1)[3] <= 1 && clean.pixel(29, 29)[3] == 255, "{name}");
            // A block of `pixelate` is 64 pixels of the 4,096.
            [nan, infinite].iter().for_each(|poisoned| assert_similar(&name, &clean, poisoned, 8, 0.98));
            clean
        };
        Ok(every_effect().map(run).collect::<Vec<_>>())
    });
}

#[test]
fn dithering_keeps_the_mean_of_a_colour_between_two_bytes() {
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(1.0);
        scene.set_background(Color::srgb(40.3 / 255.0, 40.0 / 255.0, 0.0));
        renderer.settings_mut().effects = vec![Effect::dither()];
        let image = renderer.render_image(&scene, camera, (64, 64))?;
        let mean = |channel: usize| image.pixels().iter().map(|it| f32::from(it[channel])).sum::<f32>() / 4096.0;
        assert!(
            (mean(0) - 40.3).abs() < 0.1 && (mean(1) - 40.0).abs() < 0.1 && mean(2) == 0.0,
            "{} {}",
            mean(0),
            mean(1)
        );
        Ok(())
    });
}
