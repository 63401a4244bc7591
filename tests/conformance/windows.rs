//! Examples in real windows, driven through X11.

use chiaro::Image;
use test_support::{BACKENDS, Desktop, share_within, succeed};

use crate::examples::{capture, example};
use crate::harness::BLACK;

/// The mean column and row of what is not black.
fn middle_of(image: &Image) -> (f32, f32) {
    let width = image.size().width as usize;
    let lit: Vec<_> = image
        .pixels()
        .iter()
        .enumerate()
        .filter(|(_, pixel)| **pixel != BLACK)
        .map(|(at, _)| (at % width, at / width))
        .collect();
    let mean = |of: fn(&(usize, usize)) -> usize| lit.iter().map(of).sum::<usize>() as f32 / lit.len() as f32;
    (mean(|at| at.0), mean(|at| at.1))
}

#[test]
fn a_window_equals_the_headless_picture_through_resizes_and_obeys_keys() {
    for backend in BACKENDS {
        let desktop = Desktop::new(&format!("window-{backend}"));
        let headless = |size| capture("first_triangle", backend, size, &desktop.folder().join("headless.png"));
        let program = desktop.start(&mut example("first_triangle", backend), "First triangle");
        program.wait_to_show("the first picture", &headless("960x600"));
        for change in [
            "windowsize WINDOW 1 1",
            "windowunmap --sync WINDOW",
            "windowmap --sync WINDOW",
            "windowsize WINDOW 301 417",
        ] {
            program.send(change);
        }
        let still = headless("301x417");
        program.wait_to_show("the resized picture", &still);

        let (start, size) = (middle_of(&still), still.size());
        program.send("windowfocus --sync WINDOW keydown Up");
        program.wait_to_see("the triangle to rise", size, |it| {
            middle_of(it).1 < start.1 - 10.0 && (middle_of(it).0 - start.0).abs() < 1.0
        });
        // The key is still down, but its release will go to another window.
        program
            .send("windowunmap --sync WINDOW keyup Up windowmap --sync WINDOW windowfocus --sync WINDOW keydown Right");
        let moving = program.wait_to_see("it to go right", size, |it| middle_of(it).0 > start.0 + 5.0);
        let later = program.wait_to_see("it to go on", size, |it| middle_of(it).0 > middle_of(&moving).0 + 10.0);
        assert!((middle_of(&later).1 - middle_of(&moving).1).abs() < 2.0, "Up was released with the focus");
        program.send("keyup Right key Escape");
        assert_eq!(program.finish(), "");
    }
}

/// Under another name, Mesa's software driver counts as one of OpenGL 3.3 whose blits mishandle sRGB.
#[test]
fn an_old_opengl_driver_shows_the_same_picture_with_no_blit() {
    let desktop = Desktop::new("old-driver");
    let path = desktop.folder().join("headless.png");
    let expected = capture("first_triangle", "gl", "960x600", &path);
    let on_old_driver = || {
        let mut command = example("first_triangle", "gl");
        // Choosing the device by that name shows that Mesa has taken it.
        command.env("force_gl_renderer", "Old GPU").env("MESA_DEBUG", "silent").env("CHIARO_DEVICE", "Old GPU");
        command
    };
    succeed(on_old_driver().env("CHIARO_CAPTURE", &path).env("CHIARO_CAPTURE_FRAMES", "1"));
    let program = desktop.start(&mut on_old_driver(), "First triangle");
    // The copy decodes and encodes sRGB, which may be out by 1/255.
    program.wait_to_see("the picture", expected.size(), |shown| share_within(shown, &expected, 1) == 1.0);
    program.send("windowfocus --sync WINDOW key Escape");
    assert_eq!(program.finish(), "");
}

#[test]
fn a_scale_factor_gives_more_pixels() {
    for backend in BACKENDS {
        let desktop = Desktop::new(&format!("dense-window-{backend}"));
        let program =
            desktop.start(example("first_triangle", backend).env("WINIT_X11_SCALE_FACTOR", "1.25"), "First triangle");
        program.wait_to_show(
            "a larger picture",
            &capture("first_triangle", backend, "1200x750", &desktop.folder().join("headless.png")),
        );
    }
}

#[test]
fn an_app_goes_on_drawing_while_its_device_is_lost_again_and_again() {
    for backend in BACKENDS {
        let desktop = Desktop::new(&format!("lost-window-{backend}"));
        let still = capture("first_triangle", backend, "960x600", &desktop.folder().join("headless.png"));
        let program =
            desktop.start(example("first_triangle", backend).env("CHIARO_LOSE_DEVICE_AFTER", "3"), "First triangle");
        program.wait_for("two losses", || (program.errors().matches("was lost").count() >= 2).then_some(()));
        program.wait_to_show("the picture", &still);
        program.send("keydown Right");
        program.wait_to_see("the triangle to move", still.size(), |it| middle_of(it).0 > middle_of(&still).0 + 10.0);
        program.send("keyup Right key Escape");
        assert!(program.finish().lines().all(|line| line.contains("going on with a new one")));
    }
}

#[test]
fn a_locked_pointer_turns_a_rig_until_it_is_freed() {
    let (desktop, size) = (Desktop::new("pointer-lock"), (160, 100));
    let first = capture("fly_camera", "gl", "160x100", &desktop.folder().join("first.png"));
    let program = desktop.start(&mut example("fly_camera", "gl"), "Fly camera");
    program.send("windowsize WINDOW 160 100 windowfocus --sync WINDOW mousemove 80 50");
    program.wait_to_show("the first picture", &first);
    // The lock comes with the frame after the click, so the mouse moves until that shows.
    program.send("click 1");
    let is_all_sky = |image: &Image| image.pixels().iter().all(|pixel| *pixel == first.pixel(0, 0));
    program.wait_for("the sky", || {
        program.send("mousemove_relative -- 0 -200");
        is_all_sky(&program.screenshot(size)).then_some(())
    });
    assert!(program.send("mousemove_relative 500 0 getmouselocation").starts_with("x:159 "));
    program.send("key Escape");
    program.wait_for("the pointer to leave", || {
        program.send("mousemove 300 300 getmouselocation").starts_with("x:300 y:300").then_some(())
    });
}
