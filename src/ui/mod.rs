//! [egui]: panels over an app with [`Frame::ui`](crate::Frame::ui) and, with the feature `eframe`, a 3D view as a widget.
//!
//! ```no_run
//! use chiaro::prelude::*;
//! use chiaro::ui::egui;
//!
//! let mut scene = Scene::new();
//! let camera = scene.add(Camera::default());
//! let mut brightness = 0.5;
//! App::new("Panels").run(|frame| {
//!     frame.ui(|ui| {
//!         egui::Panel::left("settings").show(ui, |ui| ui.add(egui::Slider::new(&mut brightness, 0.0..=1.0)));
//!     });
//!     scene.set_background(Color::from(Vec3::splat(brightness).extend(1.0)));
//!     frame.render(&scene, camera)
//! })?;
//! # Ok::<(), chiaro::Error>(())
//! ```

mod painter;
mod panels;
mod routing;
#[cfg(all(feature = "eframe", any(feature = "gl", feature = "wgpu")))]
mod widget;

#[cfg(feature = "eframe")]
pub use eframe;
pub use egui;
pub(crate) use panels::Panels;
#[cfg(all(feature = "eframe", any(feature = "gl", feature = "wgpu")))]
pub use widget::SceneWidget;

use crate::Rect;

/// The pixels of an area that is given in egui's points.
fn pixels_of(area: egui::Rect, pixels_per_point: f32) -> Rect {
    let [left, top, right, bottom] =
        [area.min.x, area.min.y, area.max.x, area.max.y].map(|points| (points * pixels_per_point).round() as u32);
    Rect::new(left, top, right.saturating_sub(left), bottom.saturating_sub(top))
}
