//! egui panels over an app. A drag on the scene turns it, and a drag on a panel does not. Q quits. Your own program needs the
//! feature `egui`.

mod embed_shared;

use chiaro::prelude::*;
use chiaro::ui::egui;

fn main() -> chiaro::Result<()> {
    let (mut scene, camera) = embed_shared::still_life();
    let mut controls = OrbitControls::new(camera).around(Vec3::Y * 0.5);
    let (mut exposure, mut note) = (1.0, String::new());

    App::new("Panels").size((640, 400)).redraw(Redraw::OnDemand).start(move |frame| {
        let free = frame.ui(|ui| {
            egui::Panel::left("settings").exact_size(160.0).show(ui, |ui| {
                for name in ["ball", "knot"] {
                    let Some(id) = scene.find(name) else { continue };
                    let mut visible = scene[id].is_visible();
                    if ui.checkbox(&mut visible, name).changed() {
                        scene[id].set_visible(visible);
                    }
                }
                ui.label("Exposure");
                ui.add(egui::Slider::new(&mut exposure, 0.25..=4.0).logarithmic(true).show_value(false));
                ui.add(egui::TextEdit::singleline(&mut note).hint_text("A note"));
            });
        });
        if let Some(path) = frame.input().dropped_files().last() {
            frame.set_title(&format!("Panels: {} was dropped", path.display()));
        }
        if frame.input().key_pressed(Key::Q) {
            frame.exit();
        }
        frame.renderer().settings_mut().exposure = exposure;
        controls.update(&mut scene, frame.input());
        frame.render_view(&View::new(&scene, camera).viewport(free))
    })
}
