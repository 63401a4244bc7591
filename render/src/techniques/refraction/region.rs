//! The parts of a picture that backdrops show.
//!
//! A ray through glass may land anywhere in the picture, so even a tile has a backdrop of all of it. If that must be
//! smaller than the picture, the tile gets a second one with all its own pixels.

use chiaro_core::Size;
use glam::Vec2;

use crate::list::{Context, ViewParams};
use crate::tiles::Crop;

/// The bytes that the images of a backdrop take for each pixel while it is made.
const BYTES_PER_PIXEL: f32 = 40.0;
/// The pixels around a tile that its detailed backdrop has too.
const MARGIN: f32 = 256.0;

#[derive(Clone, Copy)]
pub(super) struct Region {
    pub crop: Crop,
    size: Size,
    /// Its pixels for one of the view's.
    scale: f32,
}

impl Region {
    pub fn whole(context: &Context<'_>, view: &ViewParams) -> Self {
        if view.crop == Crop::NONE {
            return Self { crop: Crop::NONE, size: view.viewport.size(), scale: 1.0 };
        }
        let pixels = picture_size(view);
        let by_side = context.gpu.device.info().limits.texture_side as f32 / pixels.max_element();
        let by_memory = (context.settings.memory_budget as f32 / BYTES_PER_PIXEL / pixels.element_product()).sqrt();
        let scale = by_side.min(by_memory).min(1.0);
        let size = (pixels * scale).floor().max(Vec2::ONE).as_uvec2();
        Self { crop: Crop::NONE, size: Size::new(size.x, size.y), scale }
    }

    /// `None` if the whole has all the detail.
    pub fn detail(context: &Context<'_>, view: &ViewParams) -> Option<Self> {
        if Self::whole(context, view).scale == 1.0 {
            return None;
        }
        let picture = picture_size(view);
        let tile = Vec2::from(view.viewport.size());
        let room = context.gpu.device.info().limits.texture_side as f32 - tile;
        let margin = (room / 2.0).floor().min(Vec2::splat(MARGIN));
        let corner = ((view.crop.offset - view.crop.scale + 1.0) / 2.0 * picture).round();
        let low = (corner - margin).max(Vec2::ZERO);
        let high = (corner + tile + margin).min(picture).max(low + 1.0);
        let size = (high - low).as_uvec2();
        let crop = Crop { scale: (high - low) / picture, offset: (low + high) / picture - 1.0 };
        Some(Self { crop, size: Size::new(size.x, size.y), scale: 1.0 })
    }

    /// The view that draws it.
    pub fn applied_to(&self, view: &ViewParams) -> ViewParams {
        ViewParams { crop: self.crop, viewport: self.size.into(), pixel_scale: view.pixel_scale * self.scale, ..*view }
    }
}

/// Of the whole picture, in the pixels being drawn.
fn picture_size(view: &ViewParams) -> Vec2 {
    (Vec2::from(view.viewport.size()) / view.crop.scale).round()
}
