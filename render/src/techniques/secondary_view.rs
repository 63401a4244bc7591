//! Draws the scene from somewhere else than the camera, as mirrors and reflection probes need.

use chiaro_core::gpu::{Attachment, Samples};

use super::lighting::{FogBlend, Lighting, LitList};
use super::refraction::{self, Surround};
use super::scene_passes::ScenePasses;
use super::{attachments, sky};
use crate::frame::{Frame, background_color};
use crate::list::{PassInputs, Request, Transmission, ViewParams};
use crate::shading::Purpose;
use crate::{Result, Transparency};

pub(super) struct SecondaryView {
    pub params: ViewParams,
    pub samples: Samples,
    /// A node to leave out.
    pub hidden: Option<u32>,
    pub transparency: Transparency,
    pub transmission: Transmission,
    /// An image in [`LIGHT_FORMAT`](crate::frame::LIGHT_FORMAT), of the viewport's size.
    pub target: Attachment,
}

pub(super) fn add_passes(
    frame: &mut Frame<'_>,
    lighting: &Lighting,
    list: &mut LitList,
    view: SecondaryView,
) -> Result<()> {
    let mut request = Request::new(view.params, Purpose::unlit(), attachments::light_targets(view.samples));
    request.transparency = Some(view.transparency);
    request.selection.hidden = view.hidden;
    request.bindings = lighting.bindings();
    request.bindings.transmission = view.transmission;
    refraction::prepare(&frame.context, &mut request);
    let mut meshes = list.update(&mut frame.context, lighting, request, FogBlend::ToColor)?;

    let color = background_color(frame.context.scene.background()).with_w(1.0);
    let mut inputs = PassInputs::default();
    let surround = Surround { color, has_sky: true, reflections: &|_, _| Ok(Vec::new()) };
    refraction::add_passes(frame, lighting, &mut meshes, &surround, &mut inputs)?;

    let size = view.params.viewport.size();
    let attachments = attachments::declare_for_light(frame, view.target, size, view.samples, color);
    let mut passes = ScenePasses::new("reflection", lighting, &inputs, attachments);
    passes.first.extend(sky::draw(frame, lighting, &meshes.request)?.map(Into::into));
    passes.add(frame, &mut meshes).map(drop)
}
