//! The depth prepass. It draws the depth of opaque meshes first, so that each pixel is then lit once.

use chiaro_core::gpu::{Pass, TargetLayout};

use super::attachments::Attachments;
use crate::Result;
use crate::frame::{Frame, PreparedView, Wipe};
use crate::list::{MeshList, Request};
use crate::shading::Purpose;

#[derive(Default)]
struct Cache(MeshList);

pub(super) fn add_pass(frame: &mut Frame<'_>, view: &PreparedView, attachments: Attachments) -> Result<Attachments> {
    if !frame.context.settings.depth_prepass {
        return Ok(attachments);
    }
    let targets = TargetLayout { colors: Vec::new(), ..view.plan.targets() };
    let mut pass = Pass::new("depth").depth(attachments.depth, attachments.depth_load);
    if attachments.depth_needs_wipe {
        pass = pass.draw(view.plan.section(frame.wipe(Wipe { color: None, depth: true }, &targets)?));
    }
    let request = Request::new(view.params, Purpose::Depth, targets);
    let draws = frame.caches.of_view::<Cache>().borrow_mut().0.update(&mut frame.context, request)?;
    frame.graph.add(pass.draw(view.plan.section(draws.opaque)));
    Ok(attachments.with_depth_drawn())
}
