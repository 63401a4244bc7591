//! The textures that the scene is drawn into.

use chiaro_core::gpu::{
    Attachment, Format, GraphTexture, Load, Pass, Samples, Section, TargetLayout, TextureDesc, TextureUsage,
};
use chiaro_core::{Rect, Size};
use glam::Vec4;

use crate::Clear;
use crate::frame::{DEPTH_FORMAT, DepthStorage, Frame, LIGHT_FORMAT, PreparedView};

#[derive(Clone, Copy)]
pub(super) struct Attachments {
    /// The colours, with one sample in each pixel.
    pub image: Attachment,
    /// The multisampled colours that are resolved into `image`.
    samples: Option<GraphTexture>,
    pub depth: GraphTexture,
    pub size: Size,
    /// Where the view lies in them, and the pixels that may change.
    pub viewport: Rect,
    pub scissor: Rect,
    /// How the next pass that draws into them begins.
    pub color_load: Load<Vec4>,
    pub depth_load: Load<f32>,
    /// Whether the view's own part of the depth buffer has yet to be cleared by a draw.
    pub depth_needs_wipe: bool,
}

pub(super) fn declare(frame: &mut Frame<'_>, view: &PreparedView) -> Attachments {
    let plan = &view.plan;
    let image = if plan.is_indirect {
        frame.graph.transient("picture", plan.output.picture)
    } else {
        view.destination.import(frame)
    };
    let mut attachments = declare_around(frame, view, image);
    let mut is_depth_blank = true;
    if let DepthStorage::Target(buffer) = view.depth {
        attachments.depth = frame.graph.import("depth", buffer.texture);
        is_depth_blank = buffer.is_blank;
    }
    let clears_all_depth = is_depth_blank || plan.covers_image() && view.clear != Clear::Nothing;
    let clears_all_color = plan.is_indirect || plan.fills_destination;
    Attachments {
        color_load: if clears_all_color {
            Load::Clear(plan.clear_color.unwrap_or_default())
        } else {
            view.destination.load()
        },
        depth_load: if clears_all_depth { Load::Clear(1.0) } else { Load::Keep },
        depth_needs_wipe: view.needs_wipe(),
        ..attachments
    }
}

/// Cleared textures like the view's own, for drawing the scene a second time.
pub(super) fn declare_apart(frame: &mut Frame<'_>, view: &PreparedView, name: &'static str) -> Attachments {
    let image = frame.graph.transient(name, view.plan.output.picture);
    declare_around(frame, view, image)
}

fn declare_around(frame: &mut Frame<'_>, view: &PreparedView, image: GraphTexture) -> Attachments {
    let plan = &view.plan;
    let attachments = Attachments::new(frame, image.into(), plan.output.picture, plan.samples);
    Attachments { viewport: plan.viewport, scissor: plan.scissor, ..attachments }
}

/// What goes with an image in [`LIGHT_FORMAT`] that a view fills.
pub(super) fn declare_for_light(
    frame: &mut Frame<'_>,
    image: Attachment,
    size: Size,
    samples: Samples,
    background: Vec4,
) -> Attachments {
    let attachments = Attachments::new(frame, image, TextureDesc::target(size, LIGHT_FORMAT), samples);
    Attachments { color_load: Load::Clear(background), ..attachments }
}

/// The layout of [`declare_for_light`].
pub(super) fn light_targets(samples: Samples) -> TargetLayout {
    TargetLayout { colors: vec![LIGHT_FORMAT], depth: Some(DEPTH_FORMAT), samples }
}

pub(super) fn attachment_only(size: Size, format: Format, samples: Samples) -> TextureDesc {
    TextureDesc::target(size, format).with_usage(TextureUsage::AttachmentOnly).with_samples(samples)
}

impl Attachments {
    fn new(frame: &mut Frame<'_>, image: Attachment, desc: TextureDesc, samples: Samples) -> Self {
        let TextureDesc { size, format, .. } = desc;
        let is_multisampled = samples != Samples::One;
        Self {
            image,
            samples: is_multisampled.then(|| frame.graph.transient("samples", attachment_only(size, format, samples))),
            depth: frame.graph.transient("depth", attachment_only(size, DEPTH_FORMAT, samples)),
            size,
            viewport: size.into(),
            scissor: size.into(),
            color_load: Load::Clear(Vec4::ZERO),
            depth_load: Load::Clear(1.0),
            depth_needs_wipe: false,
        }
    }

    pub fn attach_to<'a>(&self, pass: Pass<'a>) -> Pass<'a> {
        match self.samples {
            None => self.attach_unresolved(pass),
            Some(samples) => {
                pass.resolved_color(samples, self.color_load, self.image).depth(self.depth, self.depth_load)
            }
        }
    }

    /// For a pass that is not the last to draw into them.
    pub fn attach_unresolved<'a>(&self, pass: Pass<'a>) -> Pass<'a> {
        pass.color(self.samples.map_or(self.image, Into::into), self.color_load).depth(self.depth, self.depth_load)
    }

    /// Draws within the view.
    pub fn section<'a>(&self, draws: impl Into<Section<'a>>) -> Section<'a> {
        draws.into().viewport(self.viewport).scissor(self.scissor)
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
