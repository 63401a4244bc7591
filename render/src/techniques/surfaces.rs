//! Draws the normal, distance and tag of what lies at each pixel. The pass has one sample in each pixel, so effects
//! that read it work with any anti-aliasing.

use chiaro_core::gpu::{Format, GraphTexture, Load, Pass, Samples, TargetLayout, TextureDesc, TextureUsage};
use chiaro_core::{Result, Size};
use glam::Vec4;

use crate::frame::{DEPTH_FORMAT, Frame};
use crate::list::{Draws, MeshList, Request, Tags, ViewParams};
use crate::shading::Purpose;

pub(crate) const VECTORS_FORMAT: Format = Format::Rgba32Float;
pub(crate) const TAGS_FORMAT: Format = Format::R32Uint;

#[derive(Clone, Copy)]
pub(crate) struct Surfaces {
    /// The world's normal and the distance along the view direction, which is `f32::MAX` where there is nothing.
    pub vectors: GraphTexture,
    /// The node's tag plus 1, or 0 where there is nothing.
    pub tags: GraphTexture,
}

impl Surfaces {
    pub fn transient(frame: &mut Frame<'_>, size: Size) -> Self {
        Self {
            vectors: frame.graph.transient("normal and distance", TextureDesc::target(size, VECTORS_FORMAT)),
            tags: frame.graph.transient("tags", TextureDesc::target(size, TAGS_FORMAT)),
        }
    }

    /// A pass that clears them, with a depth buffer of its own.
    pub fn new_pass<'a>(&self, name: &'static str, frame: &mut Frame<'a>, size: Size) -> Pass<'a> {
        let depth = TextureDesc::target(size, DEPTH_FORMAT).with_usage(TextureUsage::AttachmentOnly);
        Pass::new(name)
            .color(self.vectors, Load::Clear(Vec4::W * f32::MAX))
            .color(self.tags, Load::Clear(Vec4::ZERO))
            .depth(frame.graph.transient("depth", depth), Load::Clear(1.0))
    }
}

/// Brings a list's draws for such a pass up to date.
pub(crate) fn draws(frame: &mut Frame<'_>, list: &mut MeshList, view: ViewParams, tags: Tags) -> Result<Draws> {
    let colors = vec![VECTORS_FORMAT, TAGS_FORMAT];
    let targets = TargetLayout { colors, depth: Some(DEPTH_FORMAT), samples: Samples::One };
    let mut request = Request::new(view, Purpose::Surfaces, targets);
    request.selection.tags = tags;
    list.update(&mut frame.context, request)
}
