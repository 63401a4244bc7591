//! What transparency and sections cost a device that cannot be waited for.

use chiaro_geometry::{ClipPlane, Rectangle, Torus};
use chiaro_scene::Clipping;
use glam::Quat;

use super::*;
use crate::Transparency;

fn veil() -> Unlit {
    Unlit::new(Color::RED.with_alpha(0.5)).double_sided()
}

#[test]
fn no_more_layers_are_drawn_than_can_overlap() {
    let mut bench = Bench::new();
    bench.renderer.settings_mut().transparency = Transparency::Exact { layers: 32 };
    for step in 0..100_u8 {
        let place = vec3(f32::from(step % 10), f32::from(step / 10), 0.0) * 2.0 - 9.0;
        bench.scene.add(cube(veil()).at(place));
    }
    bench.frame();
    assert_eq!(bench.frame().passes, 1);

    // One cube now has a pane through it. Each of three layers takes three passes for each of four samples.
    let pane = Mesh::new(Rectangle::new(1.0, 1.0), veil()).at(vec3(1.0, 1.0, -9.0));
    bench.scene.add(pane.rotated(Quat::from_rotation_y(0.5)));
    assert_eq!(bench.frame().passes, 2 + 3 * 3 * 4);
}

#[test]
fn a_still_frame_with_layers_and_caps_makes_and_uploads_nothing() {
    let mut bench = Bench::new();
    bench.renderer.settings_mut().transparency = Transparency::EXACT;
    bench.scene.add(Mesh::new(Torus::new(3.0, 1.0), veil()));
    bench.scene.add(cube(chiaro_material::Physical::new(Color::WHITE).transmission(1.0)));
    bench.scene[bench.camera].set_clipping(Clipping::new([ClipPlane::new(Vec3::NEG_Z, 0.1)]).unwrap());
    for _ in 0..4 {
        bench.frame();
    }
    let Stats { uploads, compiles, .. } = bench.frame();
    let made = bench.count(|call| matches!(call, Call::CreateTexture(..) | Call::CreateBuffer(..)));
    assert_eq!((uploads, compiles, made), (0, 0, 0));
}
