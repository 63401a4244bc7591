//! Draws the scene from somewhere else than the camera, as mirrors and reflection probes need.

use chiaro_core::gpu::{Attachment, Load, Pass, Samples, TargetLayout, TextureDesc, TextureUsage};

use super::lighting::{FogBlend, Lighting, LitList};
use super::sky;
use crate::Result;
use crate::frame::{DEPTH_FORMAT, Frame, LIGHT_FORMAT, background_color};
use crate::list::{Request, ViewParams};
use crate::shading::Purpose;

pub(super) struct SecondaryView {
    pub params: ViewParams,
    pub samples: Samples,
    /// A node to leave out.
    pub hidden: Option<u32>,
    /// An image in [`LIGHT_FORMAT`], of the viewport's size.
    pub target: Attachment,
}

pub(super) fn add_pass(
    frame: &mut Frame<'_>,
    lighting: &Lighting,
    list: &mut LitList,
    view: &SecondaryView,
) -> Result<()> {
    let targets = TargetLayout { colors: vec![LIGHT_FORMAT], depth: Some(DEPTH_FORMAT), samples: view.samples };
    let mut request = Request::new(view.params, Purpose::unlit(), targets);
    request.selection.hidden = view.hidden;
    request.bindings = lighting.bindings();
    let meshes = list.update(&mut frame.context, lighting, request, FogBlend::ToColor)?;

    let size = view.params.viewport.size();
    let attachment_only =
        |format| TextureDesc::target(size, format).with_usage(TextureUsage::AttachmentOnly).with_samples(view.samples);
    let depth = frame.graph.transient("depth", attachment_only(DEPTH_FORMAT));
    let background = Load::Clear(background_color(frame.context.scene.background()).with_w(1.0));
    let mut pass = lighting.read_by(Pass::new("reflection"), &mut frame.graph).depth(depth, Load::Clear(1.0));
    pass = match view.samples {
        Samples::One => pass.color(view.target, background),
        _ => pass.resolved_color(
            frame.graph.transient("samples", attachment_only(LIGHT_FORMAT)),
            background,
            view.target,
        ),
    };
    if let Some(sky) = sky::draw(frame, lighting, &meshes.request)? {
        pass = pass.draw(sky);
    }
    frame.graph.add(pass.draw(meshes.draws.opaque).draw(meshes.draws.blended));
    Ok(())
}
