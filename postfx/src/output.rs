use chiaro_core::Rect;
use chiaro_core::gpu::TextureDesc;
use glam::Vec4;

use crate::ToneMapping;

/// How a premultiplied picture gets to its target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Output {
    /// The curve that light goes through.
    pub tone_mapping: ToneMapping,
    /// A factor on the light, before the curve.
    pub exposure: f32,
    /// How many times larger than the target the picture is, in each direction.
    pub supersampling: u32,
    /// The premultiplied colour that goes behind the picture, untouched by the curve. With `None` the picture is
    /// blended over what the target holds.
    pub background: Option<Vec4>,
    /// The target.
    pub target: TextureDesc,
    /// The picture.
    pub picture: TextureDesc,
    /// The part of the picture that the view fills, in the target's pixels.
    pub source: Rect,
    /// The part of the target that the view fills.
    pub viewport: Rect,
    /// The pixels of the target that change.
    pub area: Rect,
}

impl Output {
    /// An exact copy from one texture like `target` to another.
    pub fn copy(target: TextureDesc) -> Self {
        let (tone_mapping, background, area) = (ToneMapping::None, Some(Vec4::ZERO), target.size.into());
        Self {
            tone_mapping,
            exposure: 1.0,
            supersampling: 1,
            background,
            target,
            picture: target,
            source: area,
            viewport: area,
            area,
        }
    }

    /// Whether it changes colours, so that the picture must hold values above 1.
    pub fn is_graded(&self) -> bool {
        self.tone_mapping != ToneMapping::None || self.exposure != 1.0
    }
}
