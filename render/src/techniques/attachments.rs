//! The textures that the scene is drawn into.

use chiaro_core::gpu::{Format, GraphTexture, Load, Pass, Samples, TextureDesc, TextureUsage};
use glam::Vec4;

use crate::Clear;
use crate::frame::{DEPTH_FORMAT, DepthStorage, Frame, PreparedView};

#[derive(Clone, Copy)]
pub(super) struct Attachments {
    /// The colours, with one sample in each pixel.
    pub image: GraphTexture,
    /// The multisampled colours that are resolved into `image`.
    samples: Option<GraphTexture>,
    pub depth: GraphTexture,
    /// How the next pass that draws into them begins.
    pub color_load: Load<Vec4>,
    pub depth_load: Load<f32>,
    /// Whether the view's own part of the depth buffer has yet to be cleared by a draw.
    pub depth_needs_wipe: bool,
}

pub(super) fn declare(frame: &mut Frame<'_>, view: &PreparedView) -> Attachments {
    let plan = &view.plan;
    let image = plan.output.picture;
    let (depth, is_blank) = match view.depth {
        DepthStorage::Target(buffer) => (frame.graph.import("depth", buffer.texture), buffer.is_blank),
        DepthStorage::Transient => (transient_depth(frame, view), true),
    };
    let clears_all_depth = is_blank || plan.covers_image() && view.clear != Clear::Nothing;
    let clears_all_color = plan.is_indirect || plan.fills_destination;
    Attachments {
        image: if plan.is_indirect { frame.graph.transient("picture", image) } else { view.destination.import(frame) },
        samples: transient_samples(frame, view),
        depth,
        color_load: if clears_all_color {
            Load::Clear(plan.clear_color.unwrap_or_default())
        } else {
            view.destination.load()
        },
        depth_load: if clears_all_depth { Load::Clear(1.0) } else { Load::Keep },
        depth_needs_wipe: view.needs_wipe(),
    }
}

/// Cleared textures like the view's own, for drawing the scene a second time.
pub(super) fn declare_apart(frame: &mut Frame<'_>, view: &PreparedView, name: &'static str) -> Attachments {
    Attachments {
        image: frame.graph.transient(name, view.plan.output.picture),
        samples: transient_samples(frame, view),
        depth: transient_depth(frame, view),
        color_load: Load::Clear(Vec4::ZERO),
        depth_load: Load::Clear(1.0),
        depth_needs_wipe: false,
    }
}

fn transient_samples(frame: &mut Frame<'_>, view: &PreparedView) -> Option<GraphTexture> {
    let desc = attachment_only(view, view.plan.output.picture.format);
    (desc.samples != Samples::One).then(|| frame.graph.transient("samples", desc))
}

fn transient_depth(frame: &mut Frame<'_>, view: &PreparedView) -> GraphTexture {
    frame.graph.transient("depth", attachment_only(view, DEPTH_FORMAT))
}

fn attachment_only(view: &PreparedView, format: Format) -> TextureDesc {
    let plan = &view.plan;
    TextureDesc::target(plan.output.picture.size, format)
        .with_usage(TextureUsage::AttachmentOnly)
        .with_samples(plan.samples)
}

impl Attachments {
    pub fn attach_to<'a>(&self, pass: Pass<'a>) -> Pass<'a> {
        let pass = match self.samples {
            None => pass.color(self.image, self.color_load),
            Some(samples) => pass.resolved_color(samples, self.color_load, self.image),
        };
        pass.depth(self.depth, self.depth_load)
    }

    /// The same, for the pass after one that drew depth.
    pub fn with_depth_drawn(self) -> Self {
        Self { depth_load: Load::Keep, depth_needs_wipe: false, ..self }
    }

    /// The same, for the pass after one that drew colour and depth.
    pub fn with_all_drawn(self) -> Self {
        Self { color_load: Load::Keep, ..self.with_depth_drawn() }
    }
}
