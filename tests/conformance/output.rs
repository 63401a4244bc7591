//! From light to bytes: tone mapping, anti-aliasing and backgrounds.

use chiaro::glam::Mat3;
use chiaro::prelude::*;

use crate::harness::*;

fn aces(light: Vec3) -> Vec3 {
    let by_rows = |rows: [f32; 9]| Mat3::from_cols_array(&rows).transpose();
    let c = by_rows([0.59719, 0.35458, 0.04823, 0.07600, 0.90834, 0.01566, 0.02840, 0.13383, 0.83777]) * (light / 0.6);
    let fitted = c.map(|c| (c * (c + 0.0245786) - 0.000090537) / (c * (0.983729 * c + 0.432951) + 0.238081));
    by_rows([1.60475, -0.53108, -0.07367, -0.10208, 1.10813, -0.00605, -0.00327, -0.07276, 1.07602]) * fitted
}

/// As the Khronos specification words it.
fn neutral(light: Vec3) -> Vec3 {
    let (x, start) = (light.min_element(), 0.8 - 0.04);
    let light = light - if x <= 0.08 { x - x * x / 0.16 } else { 0.04 };
    let peak = light.max_element();
    let new_peak = 1.0 - (1.0_f32 - start).powi(2) / (peak + 1.0 - 2.0 * start);
    let kept = 1.0 / (0.15 * (peak - new_peak) + 1.0);
    if peak <= start { light } else { light * (new_peak / peak) * kept + new_peak * (1.0 - kept) }
}

fn mapped(renderer: &mut Renderer, light: Vec3) -> [u8; 4] {
    let (mut scene, camera) = flat_stage(1.0);
    scene.add(square(2.0, Unlit::new(light.extend(1.0).into())));
    renderer.render_image(&scene, camera, (2, 2)).unwrap().pixel(0, 0)
}

#[test]
fn tone_curves_follow_their_formulas() {
    on_each(|renderer| {
        type Formula = fn(Vec3) -> Vec3;
        let curves: [(_, Formula); 4] = [
            (ToneMapping::None, |it| it),
            (ToneMapping::Reinhard, |it| it / (1.0 + it)),
            (ToneMapping::Aces, aces),
            (ToneMapping::Neutral, neutral),
        ];
        for (curve, formula) in curves {
            (renderer.settings_mut().tone_mapping, renderer.settings_mut().exposure) = (curve, 2.0);
            for light in
                [Vec3::ZERO, vec3(0.01, 0.02, 0.3), Vec3::splat(0.09), vec3(0.6, 0.2, 0.1), vec3(9.0, 3.0, 0.5)]
            {
                assert_pixel(mapped(renderer, light), opaque(formula(light * 2.0)));
            }
        }
        Ok(())
    });
}

#[test]
fn agx_keeps_grey_grey_and_takes_bright_colours_to_white() {
    on_each(|renderer| {
        renderer.settings_mut().tone_mapping = ToneMapping::Agx;
        let greys = [0.0, 0.01, 0.18, 1.0, 4.0, 1e9].map(|light| mapped(renderer, Vec3::splat(light)));
        greys.iter().for_each(|&grey| assert_pixel(grey, [grey[1], grey[1], grey[1], 255]));
        assert!(greys.is_sorted() && greys[0] == BLACK && greys[5][0] > 253, "{greys:?}");
        assert!(greys[2][0].abs_diff(128) <= 2, "AgX puts middle grey at half of the display's range: {greys:?}");
        assert!(mapped(renderer, vec3(300.0, 0.0, 0.0))[1] > 240);
        Ok(())
    });
}

#[test]
fn edges_are_averaged_in_linear_light_and_the_background_is_never_graded() {
    with_parity(|renderer| {
        let (mut scene, camera) = flat_stage(8.0);
        // Its right edge runs down the middle of column 4.
        scene.add(square(20.0, Unlit::new(Color::RED)).at(Vec3::X * -9.5));
        let mut pictures = Vec::new();
        for (samples, supersampling) in [(Samples::Four, 1), (Samples::One, 2), (Samples::Four, 3)] {
            for (curve, red) in [(ToneMapping::None, 1.0), (ToneMapping::Reinhard, 0.5)] {
                let settings = renderer.settings_mut();
                (settings.samples, settings.supersampling, settings.tone_mapping) = (samples, supersampling, curve);
                for (background, expected) in [
                    (Color::BLUE, [opaque([red, 0.0, 0.0]), opaque([red / 2.0, 0.0, 0.5]), BLUE]),
                    (Color::TRANSPARENT, [[srgb(red), 0, 0, 255], [srgb(red), 0, 0, 128], [0; 4]]),
                ] {
                    scene.set_background(background);
                    let image = renderer.render_image(&scene, camera, (8, 8))?;
                    (3..).zip(expected).for_each(|(x, expected)| assert_pixel(image.pixel(x, 4), expected));
                    pictures.push(image);
                }
            }
        }
        Ok(pictures)
    });
}

#[test]
fn a_plain_picture_is_one_pass() {
    on_each(|renderer| {
        let (scene, camera) = flat_stage(1.0);
        let target = RenderTarget::new((4, 4));
        renderer.settings_mut().samples = Samples::Four;
        for (curve, passes) in [(ToneMapping::None, 1), (ToneMapping::Aces, 2)] {
            renderer.settings_mut().tone_mapping = curve;
            (0..2).try_for_each(|_| renderer.render_to(&target, &scene, camera))?;
            assert_eq!(renderer.stats().passes, passes);
        }
        Ok(())
    });
}

#[test]
fn impossible_pictures_are_errors_and_the_renderer_goes_on() {
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(1.0);
        let (group, gone) = (scene.add(Group.named("tripod")), scene.add(Camera::default()));
        scene.remove(gone);
        for (camera, size, cause) in [
            (camera, (0, 5), "at least 1x1"),
            (camera, (1_000_000, 5000), "more than fits in memory"),
            (group, (5, 5), "\"tripod\" is not a camera"),
            (gone, (5, 5), "the camera is not in this scene"),
        ] {
            let error = renderer.render_image(&scene, camera, size).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
        // A target is one texture, so it cannot be drawn in tiles.
        let error = renderer.render_view(&RenderTarget::new((1_000_000, 5)), &View::new(&scene, camera)).unwrap_err();
        assert!(error.to_string().contains("larger than this device allows"), "{error}");
        assert_eq!(renderer.render_image(&scene, camera, (1, 1))?.pixels(), [BLACK]);
        Ok(())
    });
}
