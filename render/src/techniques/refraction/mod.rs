//! Screen-space refraction. Glass looks into a backdrop: an image of what lies behind it, whose mip levels are blurred
//! for rough glass.
//!
//! Each [level of glass](GlassLevels) has a backdrop. They are drawn from the deepest on, so that each shows the deeper
//! glass with its own refraction. Glass that is behind a level's front but not on a deeper level, such as the far wall
//! of a tumbler, tints and reflects without bending.

mod blur;
mod front;
mod region;

use std::rc::Rc;

use chiaro_core::gpu::{GraphTexture, Samples, TextureDesc, TextureId};
use glam::Vec4;

use self::region::Region;
use super::lighting::{Lighting, LitMeshes};
use super::scene_passes::ScenePasses;
use super::{attachments, sky};
use crate::Result;
use crate::frame::{Frame, LIGHT_FORMAT};
use crate::list::{Backdrops, Context, Draws, GlassLevels, PassInputs, Request, Subset, Transmission, ViewParams};
use crate::shading::{Mixing, Purpose};

/// Draws the mirrors for another part of the picture than the view's own.
type Reflect<'s> = &'s dyn Fn(&mut Frame<'_>, &ViewParams) -> Result<Vec<(u32, TextureId)>>;

/// What a backdrop has besides meshes.
pub(super) struct Surround<'s> {
    /// Premultiplied.
    pub color: Vec4,
    pub has_sky: bool,
    pub reflections: Reflect<'s>,
}

/// Tells a request which backdrops its glass will get.
pub(super) fn prepare(context: &Context<'_>, request: &mut Request) {
    let detail = Region::detail(context, &request.view);
    if let Some(detail) = detail.filter(|_| request.bindings.transmission == Transmission::Backdrop) {
        request.bindings.has_detailed_backdrop = true;
        request.view.detail_crop = detail.crop;
    }
}

/// Puts the backdrops among the inputs.
pub(super) fn add_passes(
    frame: &mut Frame<'_>,
    lighting: &Lighting,
    meshes: &mut LitMeshes,
    surround: &Surround<'_>,
    inputs: &mut PassInputs,
) -> Result<()> {
    let Some(levels) = meshes.draws.glass.clone() else { return Ok(()) };
    let view = meshes.request.view;
    let whole = Region::whole(&frame.context, &view);
    let detail = Region::detail(&frame.context, &view).filter(|_| meshes.request.bindings.has_detailed_backdrop);

    for (region, is_detail) in [(whole, false)].into_iter().chain(detail.map(|detail| (detail, true))) {
        let mut request = meshes.request.clone();
        request.view = region.applied_to(&view);
        request.targets = Rc::new(attachments::light_targets(Samples::One));
        // The backdrop has the background in it from the start.
        request.purpose = request.purpose.map_lights(|lights| lights.with_fog_to_background(false));
        request.bindings.has_detailed_backdrop = is_detail;
        let mut lighting = lighting.clone();
        if region.crop != view.crop {
            lighting.reflections = (surround.reflections)(frame, &request.view)?;
            request.bindings.reflections.clone_from(&lighting.reflections);
        }

        let mut maker =
            BackdropMaker { lighting: &lighting, request, levels: &levels, surround, main: &mut meshes.draws };
        for level in (0..levels.count()).rev() {
            let backdrop = maker.add_passes(frame, level, inputs)?;
            let backdrops: &mut Backdrops =
                if is_detail { &mut inputs.backdrop_details } else { &mut inputs.backdrops };
            backdrops[level] = Some(backdrop);
        }
    }
    Ok(())
}

/// Draws the backdrops of one region.
struct BackdropMaker<'m> {
    lighting: &'m Lighting,
    request: Request,
    levels: &'m Rc<GlassLevels>,
    surround: &'m Surround<'m>,
    /// Reports what cannot be drawn.
    main: &'m mut Draws,
}

impl BackdropMaker<'_> {
    fn add_passes(&mut self, frame: &mut Frame<'_>, level: usize, inputs: &PassInputs) -> Result<GraphTexture> {
        let cut = front::add_pass(frame, &self.request, self.levels, level, inputs)?;
        let inputs = PassInputs { cut: Some(cut), ..*inputs };
        let mut request = self.request.clone();
        request.bindings.is_cut = true;
        let hidden_glass = self.hidden_glass(frame, &request, level)?;
        request.bindings.transmission = Transmission::Behind { levels: self.levels.clone(), level };
        let mut meshes = LitMeshes { draws: frame.draws_for(request.clone())?, request };

        let size = self.request.view.viewport.size();
        let sharp = frame.graph.transient("behind glass", TextureDesc::target(size, LIGHT_FORMAT));
        let attachments = attachments::declare_for_light(frame, sharp.into(), size, Samples::One, self.surround.color);
        let mut passes = ScenePasses::new("backdrop", self.lighting, &inputs, attachments);
        if self.surround.has_sky {
            passes.first.extend(sky::draw(frame, self.lighting, &meshes.request)?.map(Into::into));
        }
        passes.over_opaque = hidden_glass;
        passes.add(frame, &mut meshes)?;
        self.main.adopt_fault(&meshes.draws);
        blur::add_passes(frame, sharp, size)
    }

    /// The draws that tint the image by such glass, and those that then add its reflections.
    fn hidden_glass(&self, frame: &mut Frame<'_>, request: &Request, level: usize) -> Result<Vec<Draws>> {
        let nodes = if frame.context.is_dry_run() { self.levels.nodes() } else { self.levels.nodes_hidden_by(level) };
        if nodes.is_empty() {
            return Ok(Vec::new());
        }
        let mut request = request.of_subset(Subset::Glass(Rc::new(nodes)));
        request.bindings.transmission = Transmission::Environment;
        request.bindings.has_detailed_backdrop = false;
        let tint = Request { purpose: Purpose::Filter, ..request.clone() };
        let gloss = Request { mixing: Mixing::Gloss, ..request };
        Ok(vec![frame.draws_for(tint)?, frame.draws_for(gloss)?])
    }
}
