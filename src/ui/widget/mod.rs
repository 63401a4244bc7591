//! A 3D view in an eframe program. It is drawn into a texture on eframe's own device, which egui then shows.

mod events;
#[cfg(feature = "gl")]
mod on_glow;
#[cfg(feature = "wgpu")]
mod on_wgpu;

use chiaro_core::ResourceId;
use chiaro_scene::{Changes, Cursor, NodeId, Scene};

use crate::{CoreError, Input, RenderError, Renderer, Result, Size, Target, View};

/// A texture that egui can show, and the renderer that draws into it.
trait Canvas {
    fn renderer(&mut self) -> &mut Renderer;
    fn draw(&mut self, frame: &mut eframe::Frame, size: Size, view: &View<'_>) -> Result<egui::TextureId>;
}

fn draw_view(view: &View<'_>) -> impl FnOnce(&mut Renderer) -> Result<()> {
    move |renderer| renderer.render_view(Target::Frame, view)
}

/// A 3D view as a widget, on eframe's glow or wgpu renderer. Keep one for each view that is shown at a time.
pub struct SceneWidget {
    canvas: Box<dyn Canvas>,
    input: Input,
    /// The scene that was shown last, and how far its changes have been read.
    seen: Option<(ResourceId, Cursor)>,
}

impl SceneWidget {
    /// A widget on the renderer that eframe has started.
    pub fn new(creation: &eframe::CreationContext<'_>) -> Result<Self> {
        let on = |canvas| Self { canvas, input: Input::default(), seen: None };
        #[cfg(feature = "wgpu")]
        if let Some(state) = &creation.wgpu_render_state {
            return Ok(on(Box::new(on_wgpu::WgpuCanvas::new(state)?)));
        }
        #[cfg(feature = "gl")]
        if let Some((gl, loader)) = creation.gl.as_ref().zip(creation.get_proc_address.as_ref()) {
            return Ok(on(Box::new(on_glow::GlowCanvas::new(gl, &**loader)?)));
        }
        let cause = "eframe's renderer is not in this build of Chiaro; turn on the cargo feature `gl` or `wgpu`";
        Err(CoreError::Unavailable(cause.into()).into())
    }

    /// Fills the space that is left in `ui` with a camera's picture. It asks for further frames while there is input or
    /// the scene's nodes keep changing.
    pub fn show(
        &mut self,
        ui: &mut egui::Ui,
        frame: &mut eframe::Frame,
        scene: &Scene,
        camera: NodeId,
    ) -> Result<egui::Response> {
        let (area, response) = ui.allocate_exact_size(ui.available_size(), egui::Sense::click_and_drag());
        let pixels = super::pixels_of(area, ui.pixels_per_point());
        let had_input = events::gather(&mut self.input, &response, pixels.size());
        if self.has_changed(scene) || had_input {
            ui.ctx().request_repaint();
        }
        let limit = self.renderer().info().limits.texture_side;
        if pixels.size().longest() > limit {
            return Err(RenderError::TooLarge { size: pixels.size(), factor: 1, limit }.into());
        }
        if !pixels.size().is_empty() {
            self.renderer().set_time(ui.input(|input| input.time) as f32);
            let texture = self.canvas.draw(frame, pixels.size(), &View::new(scene, camera))?;
            // On whole pixels, so that the picture is not resampled.
            let area = egui::emath::GuiRounding::round_to_pixels(area, ui.pixels_per_point());
            let whole = egui::Rect::from_min_max(egui::Pos2::ZERO, egui::pos2(1.0, 1.0));
            ui.painter().image(texture, area, whole, egui::Color32::WHITE);
        }
        Ok(response)
    }

    /// What the mouse did on the widget in the last [`show`](Self::show), in its pixels, for controls and picking. Keys
    /// are left to egui.
    pub fn input(&self) -> &Input {
        &self.input
    }

    /// The renderer, for its settings and statistics.
    pub fn renderer(&mut self) -> &mut Renderer {
        self.canvas.renderer()
    }

    fn has_changed(&mut self, scene: &Scene) -> bool {
        let id = scene.identity().0;
        self.seen.take_if(|(seen, _)| *seen != id);
        let (_, cursor) = self.seen.get_or_insert_with(|| (id, Cursor::default()));
        matches!(scene.changes_since(cursor), Changes::All | Changes::Nodes([_, ..]))
    }
}

impl std::fmt::Debug for SceneWidget {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("SceneWidget").field("input", &self.input).finish_non_exhaustive()
    }
}
