//! Many renderers: in turn, side by side, on threads, and after a loss.

use test_support::{BACKENDS, assert_parity};

use super::*;
use crate::examples::example;
use crate::harness::opaque;

#[test]
fn a_hundred_renderers_come_and_go() {
    let (mut scene, camera) = flat_stage(1.0);
    let material = Unlit::new(Color::BLACK).into_material();
    scene.add(square(4.0, &material));
    for backend in KINDS {
        for count in 0..100 {
            let light = vec3(count as f32 / 100.0, 0.0, 1.0);
            material.set("color", Color::from(light.extend(1.0))).unwrap();
            let mut renderer = Renderer::builder().backend(backend).headless().unwrap();
            crate::harness::assert_pixel(
                renderer.render_image(&scene, camera, (2, 2)).unwrap().pixel(1, 1),
                opaque(light),
            );
        }
    }
}

#[test]
fn renderers_of_both_backends_take_turns_on_a_changing_scene() {
    let (mut scene, camera) = still_life();
    let knot = scene.find("knot").unwrap();
    let mut renderers: Vec<_> = KINDS.into_iter().cycle().take(4).map(headless).collect();
    for step in 0..6 {
        scene[knot].rotate_y(Angle::degrees(25.0));
        scene[knot].mesh().unwrap().material.set("color", Color::hsl(step as f32 / 6.0, 0.8, 0.5)).unwrap();
        // Each sits out some steps, and must catch up.
        renderers.rotate_left(1);
        renderers[..2].iter_mut().for_each(|renderer| _ = renderer.render_image(&scene, camera, SIZE).unwrap());
    }
    let pictures: Vec<_> =
        renderers.iter_mut().map(|it| it.render_image(&scene, camera, (160, 100)).unwrap()).collect();
    for (renderer, picture) in renderers.iter().zip(&pictures) {
        let mut fresh = headless(renderer.info().backend.unwrap());
        assert!(*picture == fresh.render_image(&scene, camera, (160, 100)).unwrap());
        assert_parity(&test_name(), picture, &pictures[0]);
    }
}

#[test]
fn renderers_on_several_threads_share_a_scene() {
    let ((scene, camera), start) = (still_life(), std::sync::Barrier::new(4));
    let expected = KINDS.map(|backend| (backend, plain_picture(backend, SIZE)));
    std::thread::scope(|threads| {
        for (backend, expected) in expected.iter().cycle().take(4) {
            threads.spawn(|| {
                start.wait();
                let mut renderer = headless(*backend);
                (0..5).for_each(|_| assert!(renderer.render_image(&scene, camera, SIZE).unwrap() == *expected));
            });
        }
    });
}

#[test]
fn after_a_loss_every_call_fails_and_other_renderers_draw_the_same() {
    let (scene, camera) = still_life();
    for backend in KINDS {
        let mut bystander = headless(backend);
        let expected = bystander.render_image(&scene, camera, SIZE).unwrap();
        for graphs in [0, 1, 7] {
            let mut doomed =
                Renderer::builder().backend(backend).debug(true).lose_device_after(graphs).headless().unwrap();
            let mut pictures = (0..=graphs).map(|_| doomed.render_image(&scene, camera, SIZE));
            let error = pictures.find_map(|picture| picture.map(|it| assert!(it == expected)).err()).unwrap();
            assert!(error.is_device_lost(), "{backend}: {error}");
            let (other, other_camera) = red_glass();
            assert!(doomed.render_image(&other, other_camera, (9, 9)).unwrap_err().is_device_lost());
            assert!(doomed.render_surfaces(&scene, camera, SIZE).unwrap_err().is_device_lost());
            assert!(doomed.wait().unwrap_err().is_device_lost());
        }
        assert!(bystander.render_image(&scene, camera, SIZE).unwrap() == expected);
        assert!(headless(backend).render_image(&scene, camera, SIZE).unwrap() == expected);
    }
}

#[test]
fn a_capture_survives_losses_unless_no_frame_can_be_finished() {
    let path = scratch("lost-capture").join("panels.png");
    for backend in BACKENDS {
        let expected = capture("panels", backend, "320x200", &path);
        let run = |graphs| {
            let variables = [
                ("CHIARO_CAPTURE_SIZE", "320x200"),
                ("CHIARO_CAPTURE_FRAMES", "4"),
                ("CHIARO_LOSE_DEVICE_AFTER", graphs),
            ];
            let output = example("panels", backend).env("CHIARO_CAPTURE", &path).envs(variables).output().unwrap();
            (output.status.code(), String::from_utf8(output.stderr).unwrap())
        };
        std::fs::remove_file(&path).unwrap();
        let (code, errors) = run("8");
        assert!(code == Some(0) && errors.contains("going on with a new one"), "{errors}");
        assert!(Image::load(&path).unwrap() == expected);
        let (code, errors) = run("0");
        assert!(code == Some(1) && errors.contains("device was lost (") && !errors.contains("panicked"), "{errors}");
    }
}
