//! The camera's own image of the scene: the sky, the opaque meshes, and then the blended ones.

use super::attachments::Attachments;
use super::lighting::{Lighting, LitMeshes};
use super::scene_passes::ScenePasses;
use super::{shadow_debug, sky};
use crate::frame::{Frame, PreparedView, Wipe};
use crate::list::PassInputs;
use crate::{Clear, Result};

pub(super) fn add_passes(
    frame: &mut Frame<'_>,
    view: &PreparedView,
    lighting: &Lighting,
    meshes: &mut LitMeshes,
    inputs: &PassInputs,
    attachments: Attachments,
) -> Result<Attachments> {
    let mut passes = ScenePasses::new("scene", lighting, inputs, attachments);
    if view.needs_wipe() {
        let wipe = Wipe { color: view.plan.clear_color, depth: attachments.depth_needs_wipe };
        passes.first.push(attachments.section(frame.wipe(wipe, &meshes.request.targets)?));
    }
    if view.clear == Clear::All
        && let Some(sky) = sky::draw(frame, lighting, &meshes.request)?
    {
        passes.first.push(attachments.section(sky));
    }
    passes.last = shadow_debug::draw(frame, view, lighting)?;
    passes.add(frame, meshes)
}
