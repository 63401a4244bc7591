use chiaro_scene::{Changes, Cursor};

use crate::InputEvent::{KeyDown, MouseDown, MouseMoved, MouseUp, Wheel};
use crate::prelude::*;
use crate::{Input, InputEvent, Motion};

/// Sends the events, then runs frames for a time.
fn run(events: &[InputEvent], seconds: f32, frames: u32, mut update: impl FnMut(&Input)) {
    let mut input = Input::default();
    events.iter().for_each(|event| input.handle(event.clone()));
    for _ in 0..frames {
        input.begin_frame(seconds / frames as f32, (800, 400));
        update(&input);
        input.end_frame();
    }
}

fn drag(button: MouseButton, by: Vec2) -> [InputEvent; 4] {
    [MouseMoved(Vec2::ZERO), MouseDown(button), MouseMoved(by), MouseUp(button)]
}

#[track_caller]
fn assert_near(found: Vec3, expected: Vec3) {
    assert!(found.abs_diff_eq(expected, 2e-3), "{found} is not {expected}");
}

#[test]
fn the_rig_follows_the_same_arc_at_any_frame_rate() {
    for frames in [1, 7, 240] {
        let mut scene = Scene::new();
        let node = scene.add(Group);
        let rig = MovementRig::new(node).key(Motion::Forward, Key::Up);
        run(&[Key::Up, Key::Q, Key::T].map(KeyDown), 1.5, frames, |input| rig.update(&mut scene, input));
        // A quarter of a circle that is 6 units around, with no climb although it ends looking straight up.
        let radius = 6.0 / std::f32::consts::TAU;
        assert_near(scene.world_position(node), vec3(-radius, 0.0, -radius));
        assert_near(scene.world_direction(node), Vec3::Y);

        run(&[Key::T, Key::D].map(KeyDown), 1.0, frames, |input| rig.update(&mut scene, input));
        run(&[Key::R].map(KeyDown), 2.0, frames, |input| rig.update(&mut scene, input));
        assert_near(scene.world_position(node), vec3(-radius, 2.0, -radius - 1.0));
        assert_near(scene.world_direction(node), Vec3::Y);
    }
}

fn orbit(events: &[InputEvent], seconds: f32, frames: u32) -> (Scene, NodeId, OrbitControls) {
    let mut scene = Scene::new();
    let camera = scene.add(Camera::perspective(Angle::degrees(90.0)).at(Vec3::Z * 5.0));
    let mut controls = OrbitControls::new(camera).damping(0.1);
    run(events, seconds, frames, |input| controls.update(&mut scene, input));
    (scene, camera, controls)
}

#[test]
fn orbiting_turns_pans_and_zooms() {
    for (events, position) in [
        (&drag(MouseButton::Left, vec2(100.0, 0.0))[..], vec3(-5.0, 0.0, 0.0)),
        (&drag(MouseButton::Left, vec2(0.0, 50.0)), vec3(0.0, 5.0, 5.0) / 2_f32.sqrt()),
        (&drag(MouseButton::Right, vec2(40.0, 80.0)), vec3(-1.0, 2.0, 5.0)),
        (&[Wheel(vec2(0.0, -1.0))], vec3(0.0, 0.0, 5.75)),
    ] {
        let (scene, camera, controls) = orbit(events, 3.0, 60);
        assert_near(scene.world_position(camera), position);
        assert_near(scene.world_direction(camera), (controls.target() - position).normalize());
    }
}

#[test]
fn damping_is_the_same_at_any_frame_rate_and_comes_to_rest() {
    let angle = std::f32::consts::FRAC_PI_2 * (1.0 - (-1.0_f32).exp());
    for frames in [1, 3, 50] {
        let (mut scene, camera, mut controls) = orbit(&drag(MouseButton::Left, vec2(-100.0, 0.0)), 0.1, frames);
        assert_near(scene.world_position(camera), vec3(angle.sin(), 0.0, angle.cos()) * 5.0);

        run(&[], 2.0, 120, |input| controls.update(&mut scene, input));
        let mut cursor = Cursor::default();
        scene.changes_since(&mut cursor);
        run(&[], 1.0, 10, |input| controls.update(&mut scene, input));
        assert_eq!(scene.changes_since(&mut cursor), Changes::Nodes(&[]));
    }
}

#[test]
fn framing_fills_the_picture_at_any_scale() {
    for (scale, lens) in [(1e-4, Camera::default()), (1e5, Camera::default()), (30.0, Camera::orthographic(1.0))] {
        let mut scene = Scene::new();
        let camera = scene.add(lens.at(vec3(1.0, 2.0, 3.0)));
        let bounds = Aabb::new(vec3(4.0, 0.0, 0.0) * scale, vec3(9.0, 1.0, 2.0) * scale);
        OrbitControls::new(camera).fit_to(&mut scene, bounds, 2.0);
        let view = scene.viewpoint(camera, (200, 100)).unwrap();
        let corners = bounds.corners().map(|corner| view.project(corner).unwrap());
        let reach =
            corners.iter().map(|it| (it.truncate() / vec2(100.0, 50.0) - 1.0).abs().max_element()).fold(0.0, f32::max);
        assert!((0.9..1.0).contains(&reach), "{reach}");
        assert!(corners.iter().all(|it| view.camera().near < it.z && it.z < view.camera().far));
    }
}
