//! What a frame asks of OpenGL.

use chiaro::embed::glow;
use chiaro::prelude::*;
use test_support::{assert_similar, share_within};

use crate::gl_spy::{Host, calls, spy};
use crate::scene::still_life;
use crate::{SIZE, animate, run_one_pass};

#[test]
fn a_steady_frame_asks_for_no_error_makes_no_object_and_writes_to_nothing_in_use() {
    let host = Host::new();
    spy(|spy| spy.lag = 3);
    let mut renderer = host.renderer();
    let (mut scene, camera) = still_life();
    let watched = ["glGetError", "glGenFramebuffers", "glGenBuffers", "glBufferData"];
    for frame in 0..20 {
        if frame == 10 {
            assert!(!watched.map(calls).contains(&0));
            spy(|spy| spy.calls.clear());
        }
        animate(&mut scene);
        renderer.render(host.target, &scene, camera).unwrap();
    }
    assert_eq!(watched.map(calls), [0; 4]);
    assert!(calls("glBufferSubData") >= 10);
    assert_eq!(spy(|spy| [spy.hazards, spy.stalls]), [0, 0]);

    spy(|spy| spy.is_reset = true);
    assert!(renderer.render(host.target, &scene, camera).unwrap_err().is_device_lost());
}

#[test]
fn the_attachments_that_nothing_reads_are_discarded() {
    let host = Host::new();
    let mut renderer = host.renderer();
    for (samples, expected) in [
        (Samples::Four, &[glow::DEPTH_STENCIL_ATTACHMENT, glow::COLOR_ATTACHMENT0][..]),
        (Samples::One, &[glow::DEPTH_STENCIL_ATTACHMENT]),
    ] {
        run_one_pass(renderer.renderer().device_mut(), samples);
        assert_eq!(spy(|spy| std::mem::take(&mut spy.discarded)), expected);
    }
}

/// White shapes on black, whose edges show most how samples are averaged, and the number of blits that it took.
fn edges(prepare: impl FnOnce(&mut crate::gl_spy::Spy)) -> (Image, usize) {
    let host = Host::new();
    spy(prepare);
    let mut scene = Scene::new();
    scene.add(Mesh::new(TorusKnot::new(1.0, 0.1), Unlit::new(Color::WHITE)));
    let camera = scene.add(Camera::default().at(Vec3::Z * 4.0));
    let image = host.renderer().renderer().render_image(&scene, camera, SIZE).unwrap();
    (image, calls("glBlitFramebuffer"))
}

#[test]
fn samples_are_averaged_as_light_on_drivers_whose_blits_would_not() {
    let (expected, blits) = edges(|spy| _ = spy.strings.insert(glow::RENDERER, c"llvmpipe"));
    assert_eq!(blits, 1);
    // Half of the light is 188 in sRGB, where half of the value would be 128.
    assert!(expected.pixels().iter().any(|pixel| pixel[0].abs_diff(188) <= 1));

    let on_old_driver = |version| {
        edges(|spy| {
            spy.has_old_blits = true;
            spy.strings.extend([(glow::RENDERER, c"A GPU"), (glow::VERSION, version)]);
        })
    };
    for version in [c"3.3", c"4.1", c"4.3"] {
        let (image, blits) = on_old_driver(version);
        assert_eq!(blits, 0);
        assert_similar("old-resolve", &image, &expected, 1, 1.0);
    }
    // A driver that claims 4.4 is believed, which shows what such a blit does to the edges.
    let (image, blits) = on_old_driver(c"4.4");
    assert_eq!(blits, 1);
    assert!(share_within(&image, &expected, 8) < 0.99);
}
