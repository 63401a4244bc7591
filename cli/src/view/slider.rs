//! The panel's section: one plane across an axis, on top of those of `--clip`.

use chiaro::prelude::*;
use chiaro::ui::egui::{Slider, Ui};

use crate::stage::Stage;

#[derive(Clone, Copy, PartialEq)]
pub struct SectionSlider {
    axis: Vec3,
    /// The share of the model's box that is cut away.
    depth: f32,
    is_flipped: bool,
    is_hatched: bool,
}

impl Default for SectionSlider {
    fn default() -> Self {
        Self { axis: Vec3::Z, depth: 0.0, is_flipped: false, is_hatched: false }
    }
}

impl SectionSlider {
    pub fn show(&mut self, ui: &mut Ui) {
        ui.add(Slider::new(&mut self.depth, 0.0..=1.0).text("cut").show_value(false));
        ui.horizontal(|ui| {
            for (axis, name) in Vec3::AXES.into_iter().zip(["X", "Y", "Z"]) {
                ui.selectable_value(&mut self.axis, axis, name);
            }
            ui.checkbox(&mut self.is_flipped, "flip");
            ui.checkbox(&mut self.is_hatched, "hatch");
        });
    }

    pub fn apply(&self, stage: &mut Stage) -> chiaro::Result<()> {
        let bounds = stage.framing.bounds();
        let mut clipping = stage.section.clipping.clone();
        clipping.hatch_spacing = self.is_hatched.then(|| bounds.size().length() / 60.0);
        if self.depth > 0.0 {
            let (start, end, inwards) = if self.is_flipped {
                (bounds.min, bounds.max, self.axis)
            } else {
                (bounds.max, bounds.min, -self.axis)
            };
            let plane = ClipPlane::through(start.lerp(end, self.depth), inwards);
            let given = stage.section.clipping.planes().iter().copied().take(Clipping::MOST_PLANES - 1);
            clipping.set_planes(given.chain([plane]))?;
        }
        stage.section.apply(&mut stage.scene, clipping)
    }
}
