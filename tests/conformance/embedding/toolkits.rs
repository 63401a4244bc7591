//! egui panels, eframe's widget and a host's own event loop, in real windows.

use test_support::{BACKENDS, Desktop, Program, share_within};

use super::*;
use crate::examples::example;

const WINDOW: Size = Size::new(640, 400);
/// What the examples' panel leaves free.
const VIEW: Rect = Rect::new(160, 0, 480, 400);

fn part(image: &Image, area: Rect) -> Image {
    Image::from_fn(area.size(), |x, y| image.pixel(area.x + x, area.y + y))
}

fn wait_for_view(program: &Program<'_>, what: &str, area: Rect, expected: &Image) -> Image {
    program.wait_to_see(what, WINDOW, |shown| share_within(&part(shown, area), expected, 1) == 1.0)
}

/// The panel of both examples starts with the ball's check box, and is empty further down.
fn use_panel_then_scene(program: &Program<'_>, picture: impl Fn(&Scene, NodeId) -> Image) {
    let (mut scene, camera) = still_life();
    // The controls place the camera anew, with their own rounding.
    OrbitControls::new(camera).around(Vec3::Y * 0.5).update(&mut scene, &chiaro::Input::default());
    wait_for_view(program, "the scene", VIEW, &picture(&scene, camera));
    program.send("mousemove 80 300 click 4 mousedown 1 mousemove 200 320 mousemove 400 350 mouseup 1");
    program.send("mousemove 16 10 click 1");
    let ball = scene.find("ball").unwrap();
    scene[ball].set_visible(false);
    let without_ball = picture(&scene, camera);
    wait_for_view(program, "the ball to go, with the camera unmoved", VIEW, &without_ball);
    program.send("mousemove 400 300 mousedown 1 mousemove 300 300 mousemove 100 300 mouseup 1");
    program.wait_to_see("the scene to turn", WINDOW, |shown| share_within(&part(shown, VIEW), &without_ball, 8) < 0.9);
}

#[test]
fn the_widget_shows_the_plain_picture_and_takes_only_its_own_drags() {
    for (name, backend) in BACKENDS.into_iter().zip(KINDS) {
        let desktop = Desktop::new(&format!("eframe-{name}"));
        let program = desktop.start(&mut example("embed_egui", name), "Chiaro in eframe");
        use_panel_then_scene(&program, |scene, camera| {
            headless(backend).render_image(scene, camera, VIEW.size()).unwrap()
        });
        assert_eq!(program.errors(), "");
    }
}

#[test]
fn panels_look_as_captured_and_keep_their_drags_and_keys_from_the_app() {
    for (name, backend) in BACKENDS.into_iter().zip(KINDS) {
        let desktop = Desktop::new(&format!("panels-{name}"));
        let captured = capture("panels", name, "640x400", &desktop.folder().join("headless.png"));
        assert_eq!(captured.pixel(80, 300), chiaro::ui::egui::Visuals::dark().panel_fill.to_array());
        let program = desktop.start(&mut example("panels", name), "Panels");
        program.wait_to_show("the captured picture", &captured);
        use_panel_then_scene(&program, |scene, camera| {
            let (mut renderer, target) = (headless(backend), RenderTarget::new(WINDOW));
            renderer.render_view(&target, &View::new(scene, camera).viewport(VIEW)).unwrap();
            part(&renderer.read_image(&target).unwrap(), VIEW)
        });

        // Q would quit, were it not typed into the note, which is the last widget.
        let note = Rect::new(8, 93, 144, 20);
        let has_focus = |shown: &Image| {
            shown.pixel(140, note.y) == chiaro::ui::egui::Visuals::dark().selection.stroke.color.to_array()
        };
        let light_pixels =
            |shown: &Image| part(shown, Rect::new(14, 97, 130, 14)).pixels().iter().filter(|it| it[0] > 130).count();
        program.send("mousemove 80 103 click 1");
        program.wait_to_see("the focus", WINDOW, has_focus);
        program.send("mousemove 80 300 key q q q q q q q q q q");
        program.wait_to_see("the text", WINDOW, |shown| light_pixels(shown) > 100 && has_focus(shown));
        program.send("key Escape");
        program.wait_to_see("the focus to go", WINDOW, |shown| shown.pixel(140, note.y) == captured.pixel(140, note.y));
        program.send("key q");
        assert_eq!(program.finish(), "");
    }
}

#[test]
fn panels_are_painted_as_eframe_paints_them() {
    // Both examples start with the same two check boxes.
    let boxes = Rect::new(0, 0, 150, 46);
    for backend in BACKENDS {
        let desktop = Desktop::new(&format!("painters-{backend}"));
        let ours = part(&capture("panels", backend, "640x400", &desktop.folder().join("headless.png")), boxes);
        let program = desktop.start(&mut example("embed_egui", backend), "Chiaro in eframe");
        program.wait_to_see("the same boxes", WINDOW, |shown| share_within(&part(shown, boxes), &ours, 2) == 1.0);
    }
}

#[test]
fn a_hosts_loop_has_two_windows_and_a_headless_renderer_beside_them() {
    for (name, backend) in BACKENDS.into_iter().zip(KINDS) {
        let (mut scene, front) = still_life();
        let above = scene.add(Camera::orthographic(7.0).at(vec3(0.0, 8.0, 1.0)).looking_at(Vec3::ZERO));
        let [front, above] =
            [front, above].map(|camera| headless(backend).render_image(&scene, camera, (320, 400)).unwrap());
        let desktop = Desktop::new(&format!("two-windows-{name}"));
        let program = desktop.start(example("embed_windows", name).env("CHIARO_DEVICE", "0"), "Above");
        let both = Image::from_fn(WINDOW, |x, y| if x < 320 { front.pixel(x, y) } else { above.pixel(x - 320, y) });
        program.wait_to_show("both windows", &both);
        program.send("key s");
        assert!(program.wait_for("the snapshot", || Image::load(desktop.folder().join("snapshot.png")).ok()) == above);
        program.send("windowunmap --sync WINDOW windowmap --sync WINDOW windowfocus --sync WINDOW");
        program.wait_to_show("a window to be drawn after the snapshot", &both);
        program.send("key Escape");
        assert_eq!(program.finish(), "");
    }
}
