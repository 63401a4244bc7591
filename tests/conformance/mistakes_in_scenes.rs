//! Mistakes in making a scene that would otherwise pass in silence.

use std::sync::atomic::{AtomicU32, Ordering};

use chiaro::prelude::*;
use chiaro::scene::{Interpolation, Property, Track};

use crate::harness::*;

#[test]
fn an_animation_that_is_played_on_another_scene_warns_once() {
    on_each(|_| {
        let mut model = Scene::new();
        let rise = Track::new(Property::Position, Interpolation::Linear, [0.0, 1.0], [0.0, 0.0, 0.0, 0.0, 1.0, 0.0])?;
        let lift = model.add(Group);
        model.add_animation(Animation::new("rise", [(lift, rise.clone())]));
        let mut scene = Scene::new();
        let copy = scene.add_scene(&model);

        let own = scene.animations_in(copy).next().unwrap().clone();
        own.apply(&mut scene, 0.5);
        assert_eq!(warnings_of("animations_in"), 0);
        let mut player = Player::new(&model.animations()[0]);
        for _ in 0..3 {
            player.update(&mut scene, 0.1);
        }
        assert_eq!(warnings_of("animations_in"), 1);
        Animation::new("other", [(lift, rise)]).apply(&mut scene, 0.5);
        assert_eq!(warnings_of("\"other\" changes nothing"), 1);
        Ok(())
    });
}

#[test]
fn a_hex_colour_of_eight_digits_warns_once() {
    // A number is reported once in the life of a process, so each backend's turn needs its own.
    let numbers = AtomicU32::new(0x3388_ff80);
    on_each(|_| {
        let number = numbers.fetch_add(1, Ordering::Relaxed);
        let last_six = Color::hex(number & 0xff_ffff);
        assert_eq!(warnings_of("with_alpha"), 0);
        assert_eq!([Color::hex(number), Color::hex(number)], [last_six; 2]);
        assert_eq!(warnings_of("with_alpha"), 1);
        Ok(())
    });
}

#[test]
fn a_cloud_with_some_points_that_are_nan_draws_the_rest() {
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(4.0);
        let points = GeometryData::points([Vec3::NAN, vec3(-1.0, 1.0, 0.0), Vec3::INFINITY, vec3(1.0, -1.0, 0.0)]);
        let colored = points.with_colors([Color::BLUE, Color::RED, Color::BLUE, Color::GREEN]);
        scene.add(Mesh::new(colored, Unlit::new(Color::WHITE).point_size(2.0)));
        let image = renderer.render_image(&scene, camera, (16, 16))?;
        assert_eq!([RED, GREEN, BLACK].map(|color| count(&image, color)), [4, 4, 248]);
        assert_eq!(scene.bounds().size(), vec3(2.0, 2.0, 0.0));
        Ok(())
    });
}
