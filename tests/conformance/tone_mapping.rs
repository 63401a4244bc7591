//! What tone mapping leaves alone: dark colours under the natural curve, surfaces that opt out, and fog.

use chiaro::prelude::*;

use crate::harness::*;

/// A surface that gives this light whatever falls on it, and so is tone mapped under every curve.
fn glowing(light: Vec3) -> Lambert {
    Lambert::new(Color::BLACK).emissive(Color::linear(light.x, light.y, light.z))
}

fn reinhard(light: Vec3) -> Vec3 {
    light / (1.0 + light)
}

#[test]
fn the_natural_curve_is_the_neutral_one_but_for_dark_colours() {
    on_each(|renderer| {
        let mut shown = |curve, light| -> chiaro::Result<Vec3> {
            let (mut scene, camera) = flat_stage(1.0);
            scene.add(square(2.0, glowing(light)));
            renderer.settings_mut().tone_mapping = curve;
            Ok(renderer.render_colors(&scene, camera, (2, 2))?.pixel(0, 0).rgb())
        };
        for light in [vec3(0.3, 0.02, 0.02), Vec3::splat(0.5), vec3(4.0, 2.0, 0.1)] {
            assert!(shown(ToneMapping::Natural, light)?.abs_diff_eq(shown(ToneMapping::Neutral, light)?, 1e-3));
        }
        // The neutral curve makes 0.0025 of this.
        assert!(shown(ToneMapping::Natural, Vec3::splat(0.02))?.abs_diff_eq(Vec3::splat(0.0197), 2e-4));
        let mut last = -1.0;
        for step in 0..30 {
            let grey = shown(ToneMapping::Natural, Vec3::splat(step as f32 / 80.0))?.x;
            assert!(grey > last, "the curve falls at step {step}");
            last = grey;
        }
        Ok(())
    });
}

#[test]
fn the_natural_curve_leaves_unlit_surfaces_and_points_as_stored() {
    let stored = [[20, 20, 20, 255], [90, 70, 55, 255], [255, 0, 0, 255], WHITE];
    on_each(|renderer| {
        renderer.settings_mut().tone_mapping = ToneMapping::Natural;
        let (mut scene, camera) = flat_stage(2.0);
        for (color, x) in stored.into_iter().zip([-2.0, -1.0, 0.0, 1.0]) {
            scene.add(square(1.0, Unlit::new(Color::srgb8(color))).at(vec3(x, 0.5, 0.0)));
            scene.add(Mesh::new(
                GeometryData::points([vec3(x, -0.5, 0.0)]),
                Pbr::new(Color::srgb8(color)).point_size(6.0),
            ));
        }
        renderer.set_profiling(true);
        for has_lit_surface in [false, true] {
            if has_lit_surface {
                scene.add(square(1.0, glowing(Vec3::ONE)).at(vec3(2.0, 0.5, 0.0)));
            }
            let image = renderer.render_image(&scene, camera, (50, 20))?;
            for (color, x) in stored.into_iter().zip([5, 15, 25, 35]) {
                assert_pixel(image.pixel(x, 5), color);
                assert_pixel(image.pixel(x, 15), color);
            }
            // White light comes out of the Khronos formula as 0.869.
            assert_pixel(image.pixel(45, 5), if has_lit_surface { opaque([0.869; 3]) } else { BLACK });
            let is_drawn_twice = renderer.profile().unwrap().passes().iter().any(|pass| pass.name == "unmapped");
            assert_eq!(is_drawn_twice, has_lit_surface, "only a scene with both kinds is drawn twice");
        }
        Ok(())
    });
}

#[test]
fn a_material_that_opts_out_keeps_its_colour_in_front_of_and_behind_others() {
    let light = vec3(3.0, 1.0, 0.25);
    let own = vec3(0.9, 0.5, 0.1);
    let marker = |alpha| Unlit::new(Color::linear(own.x, own.y, own.z).with_alpha(alpha)).tone_mapped(false);
    let veil = Lambert::new(Color::BLACK.with_alpha(0.25)).emissive(Color::linear(light.x, light.y, light.z));
    // Each column has a far and a near surface.
    let columns: [(Material, Material, Vec3); 5] = [
        (glowing(light).into(), marker(1.0).into(), own),
        (marker(1.0).into(), glowing(light).into(), reinhard(light)),
        (glowing(light).into(), marker(0.5).into(), (reinhard(light) + own) / 2.0),
        (marker(1.0).into(), veil.into(), reinhard(light) * 0.25 + own * 0.75),
        (marker(1.0).into(), marker(1.0).tone_mapped(true).into(), reinhard(own)),
    ];
    let (mut scene, camera) = flat_stage(1.0);
    for ((far, near, _), x) in columns.iter().zip([-2.0, -1.0, 0.0, 1.0, 2.0]) {
        scene.add(square(1.0, far).at(Vec3::X * x));
        scene.add(square(1.0, near).at(vec3(x, 0.0, 1.0)));
    }
    on_each(|renderer| {
        renderer.settings_mut().tone_mapping = ToneMapping::Reinhard;
        let unchanged = || Effect::horizontal_blur().with("radius", 0.0);
        for (samples, supersampling, effects) in [
            (Samples::One, 1, vec![]),
            (Samples::Four, 2, vec![Effect::saturation(1.0)]),
            (Samples::One, 2, vec![Effect::exposure(1.0)]),
            (Samples::Four, 2, vec![unchanged()?, Effect::fxaa()]),
        ] {
            // After an effect on light, alpha no longer tells how much of a pixel each kind covers.
            let is_spread = effects.iter().any(|effect| ["exposure", "horizontal_blur"].contains(&&*effect.name()));
            renderer.settings_mut().samples = samples;
            renderer.settings_mut().supersampling = supersampling;
            renderer.settings_mut().effects = effects;
            let target = RenderTarget::new((60, 14));
            renderer.render_view(&target, &View::new(&scene, camera).viewport(Rect::new(10, 4, 50, 10)))?;
            let image = renderer.read_image(&target)?;
            for (index, (.., expected)) in columns.iter().enumerate() {
                if !is_spread || ![2, 3].contains(&index) {
                    assert_pixel(image.pixel(15 + 10 * index as u32, 9), opaque(*expected));
                }
            }
        }
        Ok(())
    });
}

#[test]
fn fog_of_the_backgrounds_colour_leaves_no_horizon() {
    let sky = [184, 208, 232, 255];
    with_parity(|renderer| {
        let (mut scene, camera) = flat_stage(1.0);
        scene.set_background(Color::srgb8(sky));
        scene.set_fog(Fog::Linear { color: Color::srgb8(sky), start: 2000.0, end: 4000.0 });
        for (x, distance) in [(-1.5, 1000.0), (-0.5, 3000.0), (0.5, 5000.0)] {
            scene.add(square(1.0, glowing(Vec3::ONE)).at(vec3(x, 0.0, 10.0 - distance)));
        }
        let mut images = Vec::new();
        for (curve, exposure) in [(ToneMapping::Reinhard, 1.0), (ToneMapping::Aces, 1.0), (ToneMapping::None, 0.5)] {
            renderer.settings_mut().tone_mapping = curve;
            renderer.settings_mut().exposure = exposure;
            let image = renderer.render_image(&scene, camera, (40, 10))?;
            assert_pixel(image.pixel(25, 5), sky);
            assert_pixel(image.pixel(35, 5), sky);
            if curve != ToneMapping::Aces {
                assert_pixel(image.pixel(5, 5), opaque([0.5; 3]));
                assert_pixel(image.pixel(15, 5), opaque((Color::srgb8(sky).rgb() + 0.5) / 2.0));
            }
            images.push(image);
        }
        Ok(images)
    });
}

#[test]
fn eye_dome_lighting_darkens_by_slope_at_any_scale() {
    on_each(|renderer| {
        renderer.settings_mut().effects = vec![Effect::eye_dome_lighting().with("radius", 1.0)?];
        for (scale, slope) in [(1.0_f32, 0.0_f32), (1.0, 1.0), (500.0, 1.0), (1.0, 3.0)] {
            let mut scene = Scene::new();
            scene.set_background(Color::BLUE);
            let camera = scene.add(Camera::orthographic(2.0 * scale).at(Vec3::Z * 10.0 * scale));
            let sheet = Mesh::new(Rectangle::new(scale * slope.hypot(1.0), scale), Unlit::new(Color::WHITE));
            scene.add(sheet.rotated(Quat::from_rotation_y(slope.atan())));
            let image = renderer.render_image(&scene, camera, (32, 32))?;
            // Of the eight neighbours, one is nearer by the slope, and two diagonal ones by the slope over √2.
            let shade = (-0.5 * slope * (1.0 + std::f32::consts::SQRT_2) / 8.0).exp();
            let grey = (255.0 * shade).round() as u8;
            assert_pixel(image.pixel(16, 16), [grey, grey, grey, 255]);
            assert_eq!(image.pixel(7, 16), BLUE);
        }
        Ok(())
    });
}
