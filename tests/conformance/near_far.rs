//! A camera whose clip planes were never set shows a scene whole and without z-fighting, at any scale.

use chiaro::Target;
use chiaro::prelude::*;
use test_support::assert_parity;

use crate::harness::*;

const SIZE: Size = Size::new(96, 96);

/// A lit model with a shadow, a mirror and a floor, whose lengths are all multiplied by `scale`.
fn model_at_scale(scale: f32, lens: Camera) -> (Scene, NodeId) {
    let mut scene = Scene::new();
    scene.add(Mesh::new(Plane::new(6.0 * scale, 6.0 * scale), Lambert::new(Color::WHITE)));
    scene.add(Mesh::new(Cuboid::cube(scale), Lambert::new(Color::RED)).at(vec3(0.5, 0.5, 0.0) * scale));
    scene.add(square(2.0 * scale, Mirror::new(Color::WHITE)).at(vec3(0.0, 1.0, -1.5) * scale));
    scene.add(DirectionalLight::new(Color::WHITE).shadows().shining(vec3(-1.0, -2.0, -1.0)));
    let camera = scene.add(lens.at(vec3(-2.0, 3.0, 5.0) * scale).looking_at(Vec3::ZERO));
    (scene, camera)
}

#[test]
fn a_model_looks_the_same_in_any_unit() {
    with_parity(|renderer| {
        let mut images = Vec::new();
        let lenses: [fn(f32) -> Camera; 2] = [|_| Camera::default(), |scale| Camera::orthographic(6.0 * scale)];
        for lens in lenses {
            let (scene, camera) = model_at_scale(1.0, lens(1.0).clip(1.0, 20.0));
            let expected = renderer.render_image(&scene, camera, SIZE)?;
            assert!(count(&expected, BLACK) < SIZE.area() * 3 / 4);
            // Powers of two, since shadow maps are fitted in such steps.
            for scale in [-17, -10, 0, 10, 17].map(|power| 2_f32.powi(power)) {
                let (scene, camera) = model_at_scale(scale, lens(scale));
                assert_parity(
                    &format!("{}-{scale}", test_name()),
                    &renderer.render_image(&scene, camera, SIZE)?,
                    &expected,
                );
                let middle = Vec2::from(SIZE) / 2.0 + 0.5;
                let seen = renderer.render_surfaces(&scene, camera, SIZE)?.nodes.pixel(48, 48);
                assert!(seen.is_some() && scene.pick(camera, SIZE, middle)?.map(|hit| hit.node) == seen, "{scale}");
            }
            images.push(expected);
        }
        Ok(images)
    });
}

/// Adds a green wall that fills the view at 800 units, slightly turned, and a red one 0.05 behind it. The red one is
/// drawn last, so it wins wherever their depths cannot be told apart.
fn add_far_walls(scene: &mut Scene, unit: f32) {
    let turn = Quat::from_rotation_y(0.1) * Quat::from_rotation_x(0.05);
    for (color, distance, order) in [(Color::GREEN, 800.0, 0), (Color::RED, 800.05, 1)] {
        let wall = scene.add(square(1500.0 * unit, Unlit::new(color)).at(Vec3::NEG_Z * distance * unit).rotated(turn));
        scene[wall].set_render_order(order);
    }
}

#[test]
fn far_walls_do_not_fight_whatever_stands_near() {
    on_each(|renderer| {
        for (unit, near_distance) in
            [(1.0, None), (1.0, Some(1.0)), (1.0, Some(0.02)), (1000.0, Some(0.3)), (0.001, Some(0.3))]
        {
            let mut scene = Scene::new();
            add_far_walls(&mut scene, unit);
            if let Some(distance) = near_distance {
                // It spans the middle quarter of the view's width, as 60° spans 1.155 times the distance.
                let side = 1.1547 * distance * unit / 4.0;
                scene.add(square(side, Unlit::new(Color::BLUE)).at(Vec3::NEG_Z * distance * unit));
            }
            let camera = scene.add(Camera::default());
            for prepass in [false, true] {
                renderer.settings_mut().depth_prepass = prepass;
                let image = renderer.render_image(&scene, camera, SIZE)?;
                let blue = near_distance.map_or(0, |_| 24 * 24);
                let counts = [GREEN, BLUE].map(|color| count(&image, color));
                assert_eq!(counts, [SIZE.area() - blue, blue], "{near_distance:?} in units of {unit}");
            }
            let depth = renderer.render_surfaces(&scene, camera, SIZE)?.depth.pixel(48, 48) / unit;
            assert!((depth / near_distance.unwrap_or(800.0) - 1.0).abs() < 0.01, "{depth}");
        }
        Ok(())
    });
}

#[test]
fn a_floor_that_runs_through_every_depth_shows_no_seam() {
    on_each(|renderer| {
        for (color, expected) in [(Color::WHITE, WHITE), (Color::WHITE.with_alpha(0.5), opaque([0.5; 3]))] {
            let mut scene = Scene::new();
            scene.add(Mesh::new(Plane::new(40_000.0, 40_000.0), Unlit::new(color)));
            let camera = scene.add(Camera::default().at(Vec3::Y * 2.0).shining(vec3(0.3, 0.0, -1.0)));
            let image = renderer.render_image(&scene, camera, SIZE)?;
            assert!(renderer.stats().draws > 1, "the view is not sliced");
            assert_picture(&image, |pixel| Some(if pixel.y < 48.0 { BLACK } else { expected }));
        }
        Ok(())
    });
}

#[test]
fn planes_that_are_set_are_obeyed_even_at_their_defaults() {
    on_each(|renderer| {
        let mut scene = Scene::new();
        scene.add(square(9000.0, Unlit::new(Color::RED)).at(Vec3::NEG_Z * 2000.0));
        scene.add(square(0.01, Unlit::new(Color::BLUE)).at(Vec3::NEG_Z * 0.05));
        let camera = scene.add(Group);
        let mut only_far = Camera::default();
        only_far.far = 1500.0;
        let mut only_near = Camera::default();
        only_near.near = 0.06;
        for (lens, middle, corner) in [
            (Camera::default(), BLUE, RED),
            (Camera::default().clip(0.1, 1000.0), BLACK, BLACK),
            (only_far, BLUE, BLACK),
            (only_near, RED, RED),
        ] {
            scene[camera] = lens.into();
            let image = renderer.render_image(&scene, camera, SIZE)?;
            assert_eq!([image.pixel(48, 48), image.pixel(0, 0)], [middle, corner], "{lens:?}");
            assert_eq!(scene.pick(camera, SIZE, Vec2::splat(48.0))?.is_some(), middle != BLACK);
        }
        Ok(())
    });
}

#[test]
fn scenes_that_mix_by_depth_share_their_planes() {
    on_each(|renderer| {
        renderer.settings_mut().samples = Samples::Four;
        // Alone, each would get other planes. The second is behind the first on the left, and in front on the right.
        let mut first = Scene::new();
        first.add(square(9000.0, Unlit::new(Color::GREEN)).at(Vec3::NEG_Z * 900.0));
        let mut second = Scene::new();
        second.add(square(1500.0, Unlit::new(Color::RED)).at(vec3(-750.0, 0.0, -950.0)));
        second.add(square(30.0, Unlit::new(Color::BLUE)).at(vec3(15.0, 0.0, -20.0)));
        let views = [&mut first, &mut second].map(|scene| scene.add(Camera::default()));
        for _ in 0..2 {
            renderer.begin_frame(SIZE)?;
            renderer.render_view(Target::Frame, &View::new(&first, views[0]))?;
            renderer.render_view(Target::Frame, &View::new(&second, views[1]).clear(Clear::Nothing))?;
            renderer.present()?;
            let image = renderer.read_image(&renderer.frame_target())?;
            assert_picture(&image, |pixel| Some(if pixel.x < 48.0 { GREEN } else { BLUE }));
        }
        Ok(())
    });
}
