//! Screen-space ambient occlusion. It is given as an effect, but runs before the scene, whose lighting reads it.

use chiaro_core::gpu::{TextureDesc, TextureId};
use chiaro_postfx::Chain;

use super::effects::EffectHost;
use super::lighting::Lighting;
use crate::Result;
use crate::frame::{Frame, PreparedView};
use crate::gpu::OwnedTexture;

#[derive(Default)]
struct Cache(Option<OwnedTexture>);

pub(super) fn add_passes(frame: &mut Frame<'_>, view: &PreparedView, lighting: &Lighting) -> Result<Option<TextureId>> {
    let plan = &view.plan;
    if !plan.chain.has_occlusion() {
        frame.caches.drop_of_view::<Cache>();
        return Ok(None);
    }
    let desc = TextureDesc::target(plan.size(), Chain::OCCLUSION_FORMAT);
    let texture = frame.context.gpu.texture_in(&mut frame.caches.of_view::<Cache>().borrow_mut().0, desc)?;
    let target = frame.graph.import("occlusion", texture);
    plan.chain.add_occlusion(&mut EffectHost { frame, view, lighting }, plan.output, target)?;
    Ok(Some(texture))
}
