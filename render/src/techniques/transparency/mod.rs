//! Order-independent transparency.
//!
//! The fast mode is weighted, blended order-independent transparency: one pass [sums](sums) all fragments. The exact
//! mode is depth [peeling], with those sums for the layers that remain.

mod composite;
mod peeling;
mod sums;

use chiaro_core::Rect;
use glam::Vec2;

pub(super) use self::peeling::PeeledLayer;
use super::attachments::Attachments;
use super::lighting::{Lighting, LitMeshes};
use crate::frame::Frame;
use crate::list::{Draws, PassInputs, Request, Subset, Translucent, Transmission};
use crate::{Result, Transparency};

/// What all the passes for the translucent meshes of one list share.
struct Job<'j, 'a> {
    frame: &'j mut Frame<'a>,
    lighting: &'j Lighting,
    /// For those meshes, and otherwise as the list's own.
    request: Request,
    inputs: &'j PassInputs,
    /// They hold the opaque meshes. Their scissor holds only the pixels that the translucent ones may touch.
    attachments: Attachments,
    /// The draws of the list itself, which report what cannot be drawn.
    main: &'j mut Draws,
}

/// Lays the translucent meshes over what the attachments hold. It leaves their samples unresolved.
pub(super) fn add_passes(
    frame: &mut Frame<'_>,
    lighting: &Lighting,
    meshes: &mut LitMeshes,
    translucent: &Translucent,
    inputs: &PassInputs,
    mut attachments: Attachments,
) -> Result<()> {
    if !frame.context.is_dry_run() {
        attachments.scissor = Rect::intersection(attachments.scissor, translucent.bounds.pixels(&meshes.request.view));
    }
    if attachments.scissor.size().is_empty() {
        return Ok(());
    }
    let mut request = meshes.request.of_subset(Subset::Translucent);
    request.bindings.transmission = Transmission::Environment;
    let camera = request.view.viewpoint.camera();
    request.view.translucent_span =
        Vec2::new(translucent.bounds.nearest.max(camera.near), translucent.bounds.furthest.min(camera.far));

    let mut job = Job { frame, lighting, request, inputs, attachments, main: &mut meshes.draws };
    match meshes.request.transparency {
        Some(Transparency::Exact { layers }) => job.peel(layers, translucent.most_layers),
        _ => job.sum_all_behind(inputs.cut),
    }
}

impl Job<'_, '_> {
    fn draws_for(&mut self, request: Request) -> Result<Draws> {
        let draws = self.frame.draws_for(request)?;
        self.main.adopt_fault(&draws);
        Ok(draws)
    }
}
