//! The draws of the meshes that the camera sees. They are prepared before their pass is added, since only they can
//! say which further images they read.

use chiaro_scene::Scene;

use super::lighting::{FogBlend, Lighting, LitList, LitMeshes};
use super::{backdrops, refraction};
use crate::Result;
use crate::frame::{Frame, Plan, PreparedView};
use crate::list::{Bindings, Request, Transmission};
use crate::shading::Purpose;

#[derive(Default)]
pub(crate) struct MainList(pub LitList);

pub(super) fn prepare(frame: &mut Frame<'_>, view: &PreparedView, lighting: &Lighting) -> Result<LitMeshes> {
    let mut request = Request::new(view.params, Purpose::unlit(), view.plan.targets());
    request.bindings =
        Bindings { target: Some(view.destination.id()), transmission: Transmission::Backdrop, ..lighting.bindings() };
    // All that a HUD has is flat and faces the screen, so sorting is right.
    request.transparency = view.params.snap.is_none().then_some(frame.context.settings.transparency);
    request.view.is_cut_out = backdrops::is_cut_out(frame, view);
    refraction::prepare(&frame.context, &mut request);
    let fog = fog_blend(frame.context.scene, &view.plan);
    frame.caches.of_view::<MainList>().borrow_mut().0.update(&mut frame.context, lighting, request, fog)
}

/// The background is not tone mapped, so fog of its colour would meet it at a horizon if that were.
fn fog_blend(scene: &Scene, plan: &Plan) -> FogBlend {
    let is_behind_the_curve = plan.output.is_graded() && !plan.is_extended;
    match scene.fog().zip(plan.output.background) {
        Some((fog, background))
            if is_behind_the_curve && background.abs_diff_eq(fog.color().rgb().extend(1.0), 1e-4) =>
        {
            FogBlend::ToBackground
        }
        _ => FogBlend::ToColor,
    }
}
