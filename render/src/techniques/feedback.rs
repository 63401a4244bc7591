//! Copies the render target, if a material in the view shows it. A pass cannot read what it draws into.

use chiaro_core::gpu::{GraphTexture, Load, TextureDesc};
use chiaro_postfx::{Chain, ChainInput, Output};
use glam::Vec4;

use super::effects::EffectHost;
use super::lighting::{Lighting, LitMeshes};
use crate::Result;
use crate::frame::{Frame, PreparedView};
use crate::list::PassInput;

pub(super) fn add_pass(
    frame: &mut Frame<'_>,
    view: &PreparedView,
    lighting: &Lighting,
    meshes: &LitMeshes,
) -> Result<Option<GraphTexture>> {
    if !meshes.draws.needs(PassInput::PreviousImage) {
        return Ok(None);
    }
    let desc = view.plan.output.target;
    let target = view.destination.import(frame);
    let copy = frame.graph.transient("previous picture", TextureDesc::target(desc.size, desc.format));
    let host = &mut EffectHost { frame, view, lighting };
    Chain::default().add_to(
        host,
        Output::copy(desc),
        ChainInput { picture: target, unmapped: None },
        (copy, Load::Clear(Vec4::ZERO)),
    )?;
    Ok(Some(copy))
}
