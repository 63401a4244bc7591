//! The scene's own pass: the sky, the opaque meshes, and then the blended ones from far to near.

use super::attachments::Attachments;
use super::lighting::{Lighting, LitMeshes};
use super::{shadow_debug, sky};
use crate::frame::{Frame, PreparedView, Wipe};
use crate::list::PassInputs;
use crate::{Clear, Result};

pub(super) fn add_pass(
    frame: &mut Frame<'_>,
    view: &PreparedView,
    lighting: &Lighting,
    meshes: &LitMeshes,
    inputs: &PassInputs,
    attachments: Attachments,
) -> Result<Attachments> {
    let plan = &view.plan;
    let LitMeshes { request, draws } = meshes;
    let mut pass = lighting.read_by(attachments.attach_to(draws.new_pass("scene", inputs)), &mut frame.graph);
    if view.needs_wipe() {
        let wipe = Wipe { color: plan.clear_color, depth: attachments.depth_needs_wipe };
        pass = pass.draw(plan.section(frame.wipe(wipe, &request.targets)?));
    }
    if view.clear == Clear::All
        && let Some(sky) = sky::draw(frame, lighting, request)?
    {
        pass = pass.draw(plan.section(sky));
    }
    pass = pass.draw(plan.section(draws.opaque.clone())).draw(plan.section(draws.blended.clone()));
    if let Some(maps) = shadow_debug::draw(frame, view, lighting)? {
        pass = pass.draw(maps);
    }
    frame.graph.add(pass);
    Ok(attachments.with_all_drawn())
}
