//! A 3D view as a widget in an eframe program: on its glow renderer with `CHIARO_BACKEND=gl`, and else on wgpu. Drag to
//! turn the view. Your own program needs the feature `eframe`.

mod embed_shared;

use chiaro::prelude::*;
use chiaro::ui::{SceneWidget, eframe, egui};

struct Editor {
    widget: SceneWidget,
    scene: Scene,
    camera: NodeId,
    controls: OrbitControls,
}

impl eframe::App for Editor {
    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut eframe::Frame) {
        egui::Panel::left("shapes").exact_size(160.0).resizable(false).show_separator_line(false).show(ui, |ui| {
            for name in ["ball", "knot"] {
                let Some(id) = self.scene.find(name) else { continue };
                let mut visible = self.scene[id].is_visible();
                if ui.checkbox(&mut visible, name).changed() {
                    self.scene[id].set_visible(visible);
                }
            }
        });
        egui::CentralPanel::no_frame().show(ui, |ui| {
            if let Err(error) = self.widget.show(ui, frame, &self.scene, self.camera) {
                eprintln!("{error}");
            }
            self.controls.update(&mut self.scene, self.widget.input());
        });
    }
}

fn main() -> eframe::Result {
    let on_gl = std::env::var("CHIARO_BACKEND").is_ok_and(|backend| backend == "gl");
    let options = eframe::NativeOptions {
        renderer: if on_gl { eframe::Renderer::Glow } else { eframe::Renderer::Wgpu },
        viewport: egui::ViewportBuilder::default().with_inner_size([640.0, 400.0]),
        dithering: false,
        ..Default::default()
    };
    let (scene, camera) = embed_shared::still_life();
    let controls = OrbitControls::new(camera).around(Vec3::Y * 0.5);
    eframe::run_native(
        "Chiaro in eframe",
        options,
        Box::new(|creation| Ok(Box::new(Editor { widget: SceneWidget::new(creation)?, scene, camera, controls }))),
    )
}
