//! The passes of a view, technique by technique.
//!
//! Each technique is one module. It decides for itself whether the view needs it, adds its passes to the graph, and
//! returns what later techniques read, under a name.

mod attachments;
mod backdrops;
mod custom;
mod effects;
mod environment;
mod feedback;
mod forward;
mod lighting;
mod meshes;
mod mirrors;
pub(crate) mod mistakes;
mod occlusion;
mod prefilter;
mod prepass;
mod probes;
mod refraction;
mod scene_passes;
mod secondary_view;
mod shadow_debug;
mod shadows;
mod sky;
pub(crate) mod surfaces;
mod transparency;
mod unmapped;

pub(crate) use custom::Extension;
pub use custom::{Meshes, Passes};
use lighting::Lighting;
#[cfg(test)]
pub(crate) use meshes::MainList;

use crate::Result;
use crate::frame::{Frame, PreparedView};
use crate::list::{Draws, PassInputs};

/// Adds all the passes of a view, in drawing order, and returns the draws of its meshes.
pub(crate) fn add_passes(
    frame: &mut Frame<'_>,
    view: &PreparedView,
    extension: Option<Extension<'_>>,
) -> Result<Draws> {
    let mut lighting = Lighting::default();
    lighting.environment = environment::prefilter(frame)?;
    lighting.shadows = shadows::add_passes(frame, view)?;
    lighting.probes = probes::add_passes(frame, view, &lighting)?;
    lighting.reflections = mirrors::add_passes(frame, view, &view.params, &lighting)?;
    lighting.occlusion = occlusion::add_passes(frame, view, &lighting)?;

    let mut meshes = meshes::prepare(frame, view, &lighting)?;
    let previous_image = feedback::add_pass(frame, view, &lighting, &meshes)?;
    let mut inputs = PassInputs { previous_image, ..PassInputs::default() };
    backdrops::add_passes(frame, view, &lighting, &mut meshes, &mut inputs)?;

    let attachments = attachments::declare(frame, view);
    let attachments = prepass::add_pass(frame, view, attachments)?;
    let attachments = forward::add_passes(frame, view, &lighting, &mut meshes, &inputs, attachments)?;
    let image = custom::add_passes(frame, view, &lighting, &meshes, attachments, extension)?;
    let unmapped = unmapped::add_passes(frame, view, &lighting, &meshes, &inputs)?;
    effects::add_passes(frame, view, &lighting, image, unmapped)?;
    Ok(meshes.draws)
}
