//! Keeps some surfaces from being tone mapped.
//!
//! Tone mapping runs on the finished image, in which one pixel may hold surfaces of both kinds. So the scene is drawn
//! once more with all mapped surfaces as holdouts, which hide what is behind them and add nothing. The output pass
//! takes that part out of the image, maps the rest, and puts it back.

use chiaro_core::gpu::GraphTexture;
use chiaro_postfx::ToneMapping;

use super::lighting::{Lighting, LitMeshes};
use super::scene_passes::ScenePasses;
use super::{attachments, sky};
use crate::Result;
use crate::frame::{Frame, PreparedView};
use crate::list::PassInputs;
use crate::shading::{Exemption, ToneResponse};

/// What of the scene's image is not tone mapped.
#[derive(Clone, Copy)]
pub(super) enum Unmapped {
    Nothing,
    /// Premultiplied, with the share of each pixel that it covers as alpha.
    Part(GraphTexture),
    Everything,
}

pub(super) fn add_passes(
    frame: &mut Frame<'_>,
    view: &PreparedView,
    lighting: &Lighting,
    meshes: &LitMeshes,
    inputs: &PassInputs,
) -> Result<Unmapped> {
    let exemption = match view.plan.output.tone_mapping {
        ToneMapping::None => return Ok(Unmapped::Nothing),
        ToneMapping::Natural => Exemption::AllUnlit,
        _ => Exemption::OptedOut,
    };
    let is_exempt = |response: ToneResponse| exemption.covers(response);
    if !meshes.draws.tone_responses().any(is_exempt) {
        return Ok(Unmapped::Nothing);
    }
    // A program's own passes may add light of their own.
    let has_only_exempt =
        meshes.draws.tone_responses().all(is_exempt) && !sky::is_shown(frame.context.scene, view.clear);
    if has_only_exempt && !view.plan.is_extended {
        return Ok(Unmapped::Everything);
    }

    let mut request = meshes.request.clone();
    request.purpose = request.purpose.only_unmapped(exemption);
    let mut meshes = LitMeshes { draws: frame.draws_for(request.clone())?, request };
    let attachments = attachments::declare_apart(frame, view, "unmapped");
    ScenePasses::new("unmapped", lighting, inputs, attachments).add(frame, &mut meshes)?;
    Ok(Unmapped::Part(attachments.image.texture))
}
