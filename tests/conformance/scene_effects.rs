//! Each effect that has no classic formula does what it is for.

use chiaro::prelude::*;

use crate::harness::*;

fn sum(image: &Image<Color>) -> f32 {
    image.pixels().iter().map(|it| it.r).sum()
}

fn with(renderer: &mut Renderer, effects: &[Effect], scene: &Scene, camera: NodeId) -> chiaro::Result<Image<Color>> {
    renderer.settings_mut().effects = effects.to_vec();
    renderer.render_colors(scene, camera, (96, 96))
}

#[test]
fn bloom_conserves_energy_and_widens_at_the_same_cost() {
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(96.0);
        scene.add(square(4.0, Unlit::new(Color::WHITE * 100.0)).at(vec3(3.0, 1.0, 0.0)));
        let [narrow, wide] = [0.2, 0.9].map(|radius| {
            let bloom = Effect::bloom().with("radius", radius).and_then(|it| it.with("strength", 0.5)).unwrap();
            let image = with(renderer, &[bloom], &scene, camera).unwrap();
            assert!((sum(&image) / 1600.0 - 1.0).abs() < 0.01, "{}", sum(&image));
            (image.pixel(70, 47).r, renderer.stats().draws)
        });
        assert!(narrow.0 > 0.0 && wide.0 > 5.0 * narrow.0 && narrow.1 == wide.1, "{narrow:?} {wide:?}");
        Ok(())
    });
}

#[test]
fn fxaa_brings_an_edge_nearer_to_its_true_coverage() {
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(96.0);
        scene.add(square(60.0, Unlit::new(Color::WHITE)).rotated(Quat::from_rotation_z(0.15)));
        let covered = |x: u32, y: u32| {
            let samples = (0..64)
                .map(|at| vec2(x as f32 + (at % 8) as f32 / 8.0, y as f32 + (at / 8) as f32 / 8.0) + 0.0625 - 48.0);
            samples.filter(|at| Vec2::from_angle(0.15).rotate(*at).abs().max_element() < 30.0).count() as f32 / 64.0
        };
        let error = |image: Image<Color>| {
            (0..96 * 96).map(|at| (image.pixel(at % 96, at / 96).r - covered(at % 96, at / 96)).powi(2)).sum::<f32>()
        };
        let (jagged, smooth) =
            (error(with(renderer, &[], &scene, camera)?), error(with(renderer, &[Effect::fxaa()], &scene, camera)?));
        assert!(smooth < jagged / 2.0, "{smooth} {jagged}");
        Ok(())
    });
}

#[test]
fn motion_blur_streaks_what_moves_and_leaves_a_still_scene_alone() {
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(96.0);
        let white = Unlit::new(Color::WHITE).into_material();
        let (runner, blur) = (scene.add(square(16.0, &white).at(vec3(-24.0, 24.0, 0.0))), [Effect::motion_blur()]);
        scene.add(square(16.0, &white).at(Vec3::Y * -24.0));
        let still = with(renderer, &[], &scene, camera)?;
        assert!(with(renderer, &blur, &scene, camera)? == still && with(renderer, &blur, &scene, camera)? == still);

        // An edge that moves 24 pixels with the shutter half open is a ramp of 12.
        let is_ramp = |image: &Image<Color>, y: u32| {
            (32..48).all(|x| (image.pixel(x, y).r - ((x as f32 + 0.5 - 34.0) / 12.0).clamp(0.0, 1.0)).abs() < 0.08)
        };
        scene[runner].translate(Vec3::X * 24.0);
        let image = with(renderer, &blur, &scene, camera)?;
        assert!(is_ramp(&image, 24) && (0..96).all(|x| image.pixel(x, 72) == still.pixel(x, 72)));
        assert!(image.pixel(48, 14).r == 0.0 && (sum(&image) / sum(&still) - 1.0).abs() < 0.03);

        // The camera follows the runner, which is then the sharp one.
        scene[camera].translate(Vec3::X * -24.0);
        with(renderer, &blur, &scene, camera)?;
        [camera, runner].into_iter().for_each(|id| scene[id].translate(Vec3::X * 24.0));
        let image = with(renderer, &blur, &scene, camera)?;
        assert!(is_ramp(&image, 72) && (image.pixel(63, 24).r, image.pixel(64, 24).r) == (0.0, 1.0));
        Ok(())
    });
}

#[test]
fn depth_of_field_keeps_its_focus_sharp_and_blurs_by_the_thin_lens() {
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(96.0);
        for (y, distance) in [(24.0, 4.0), (-24.0, 8.0)] {
            scene.add(square(32.0, Unlit::new(Color::WHITE)).at(vec3(0.0, y, 10.0 - distance)));
        }
        let lens = Effect::depth_of_field().with("blur", 8.0)?.with("focus", 4.0)?;
        let image = with(renderer, &[lens], &scene, camera)?;
        let soft = |y| (20..48).filter(|&x| (0.02..0.98).contains(&image.pixel(x, y).r)).count();
        // Twice as far as the focus, a disc has half of `blur` as its radius.
        assert!(soft(24) == 0 && (6..=9).contains(&soft(72)), "{} {}", soft(24), soft(72));
        Ok(())
    });
}

#[test]
fn occlusion_takes_indirect_light_from_a_corner_and_nothing_else() {
    with_parity(|renderer| {
        renderer.settings_mut().samples = Samples::Four;
        let mut scene = Scene::new();
        let white = Lambert::new(Color::WHITE).into_material();
        scene.add(Mesh::new(Plane::new(40.0, 40.0), &white));
        scene.add(square(40.0, &white));
        let camera = scene.add(Camera::default().at(vec3(0.0, 3.0, 3.0)).looking_at(Vec3::ZERO));
        let (sky, effects) =
            (scene.add(AmbientLight::new(Color::WHITE)), [Effect::ambient_occlusion().with("radius", 0.6)?]);
        let image = with(renderer, &effects, &scene, camera)?;
        assert!(image.pixel(48, 48).r < 0.75, "{:?}", image.pixel(48, 48));
        assert!((0..96).all(|x| image.pixel(x, 10).r > 0.995 && image.pixel(x, 85).r > 0.995));
        let shown = renderer.render_image(&scene, camera, (96, 96))?;
        scene[sky] = DirectionalLight::new(Color::WHITE).shining(vec3(0.0, -1.0, -1.0));
        assert!(with(renderer, &effects, &scene, camera)? == with(renderer, &[], &scene, camera)?);
        Ok([shown])
    });
}

#[test]
fn occlusion_gives_a_second_bounce_where_a_metal_mirrors_a_wall() {
    with_parity(|renderer| {
        let mut scene = Scene::new();
        let metal = Pbr::new(Color::WHITE * 0.5).metallic(1.0).roughness(0.0).into_material();
        scene.add(Mesh::new(Plane::new(40.0, 40.0), &metal));
        scene.add(square(40.0, &metal));
        scene.add(AmbientLight::new(Color::WHITE));
        let camera = scene.add(Camera::orthographic(4.0).at(vec3(0.0, 9.0, 9.0)).looking_at(Vec3::ZERO));
        let image = with(renderer, &[Effect::ambient_occlusion().with("radius", 1.5)?], &scene, camera)?;
        // Seen at 45°, a ray from n rows below the corner goes n / 12 units to the wall.
        for (rows, expected) in [(9, 0.25), (12, 0.25), (30, 0.5)] {
            assert!((image.pixel(48, 48 + rows).r - expected).abs() < 0.01, "{rows}: {:?}", image.pixel(48, 48 + rows));
        }
        Ok([renderer.render_image(&scene, camera, (96, 96))?])
    });
}

#[test]
fn shafts_have_the_brightness_of_the_haze_and_vanish_in_shadow() {
    for light in [
        DirectionalLight::new(Color::WHITE).shadows().shining(Vec3::NEG_Y),
        SpotLight::new(Color::WHITE)
            .falloff(Falloff::NONE)
            .cone_degrees(20.0, 25.0)
            .shadows()
            .at(Vec3::Y * 40.0)
            .looking_at(Vec3::ZERO),
    ] {
        on_each(|renderer| {
            let (mut scene, camera) = flat_stage(8.0);
            let black = Lambert::new(Color::BLACK).into_material();
            scene.add(light.clone());
            scene.add(square(30.0, &black).casts_shadows(false));
            scene.add(Mesh::new(Cuboid::new(10.0, 0.1, 24.0), &black).at(vec3(-5.0, 6.0, 0.0)));
            let image = with(
                renderer,
                &[Effect::light_shafts().with("density", 0.1)?.with("anisotropy", 0.0)?],
                &scene,
                camera,
            )?;
            // Ten units of haze scatter 1 − 1/e of the light, evenly over the sphere: a quarter in our unit.
            let (dark, lit) = (image.pixel(20, 48).r, image.pixel(76, 48).r);
            assert!(dark < 0.001 && (lit / ((1.0 - (-1.0_f32).exp()) / 4.0) - 1.0).abs() < 0.02, "{dark} {lit}");
            Ok(())
        });
    }
}

#[test]
fn an_outline_has_its_width_and_is_faint_behind_a_wall() {
    with_parity(|renderer| {
        let (mut scene, camera) = flat_stage(64.0);
        scene.add(square(24.0, Unlit::new(Color::BLUE)).outlined(Color::GREEN));
        scene.add(square(64.0, Unlit::new(Color::BLACK)).at(vec3(32.0, 0.0, 1.0)));
        renderer.settings_mut().effects = vec![Effect::outline()];
        let image = renderer.render_image(&scene, camera, (64, 64))?;
        for x in 0..64 {
            let expected = match x {
                17..20 => GREEN,
                20..32 => BLUE,
                32..44 => [0, 38, 0, 255],
                44..47 => [0, 102, 0, 255],
                _ => BLACK,
            };
            assert_pixel(image.pixel(x, 32), expected);
        }
        Ok([image])
    });
}
