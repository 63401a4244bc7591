//! What the camera sees through glass, where there is no mesh behind it.

use super::lighting::{Lighting, LitMeshes};
use super::mirrors;
use super::refraction::{self, Surround};
use crate::frame::{Frame, PreparedView, background_color};
use crate::list::{PassInputs, ViewParams};
use crate::{Clear, Result};

/// Whether the scene's image is laid over something unknown: a transparent background, or the picture so far.
pub(super) fn is_cut_out(frame: &Frame<'_>, view: &PreparedView) -> bool {
    match view.clear {
        Clear::All => background_color(frame.context.scene.background()).w < 1.0,
        // Glass that is drawn straight into the target replaces its pixels, and would leave a hole in the picture.
        _ => view.plan.is_indirect,
    }
}

pub(super) fn add_passes(
    frame: &mut Frame<'_>,
    view: &PreparedView,
    lighting: &Lighting,
    meshes: &mut LitMeshes,
    inputs: &mut PassInputs,
) -> Result<()> {
    let is_cut_out = meshes.request.view.is_cut_out;
    let background = background_color(frame.context.scene.background());
    let reflections = |frame: &mut Frame<'_>, params: &ViewParams| {
        mirrors::add_passes(
            frame,
            view,
            params,
            &Lighting { reflections: Vec::new(), occlusion: None, ..lighting.clone() },
        )
    };
    let surround = Surround {
        color: if is_cut_out { view.plan.clear_color.unwrap_or_default() } else { background },
        has_sky: view.clear == Clear::All || !is_cut_out,
        reflections: &reflections,
    };
    refraction::add_passes(frame, lighting, meshes, &surround, inputs)
}
