//! How one view gets to its destination.

use chiaro_core::Rect;
use chiaro_core::gpu::{Format, GraphTexture, Load, Pass, Samples, Section, TextureDesc};
use chiaro_postfx::{Chain, Output, ToneMapping};
use glam::Vec4;

use super::stage::background_color;
use crate::{Clear, RenderError, Result, Settings, View};

pub(super) struct Plan {
    pub chain: Chain,
    pub output: Output,
    /// Whether the view replaces every pixel of the destination.
    pub fills: bool,
    /// Whether it is drawn apart, and then taken to the destination by `output`.
    pub indirect: bool,
    /// The picture that meshes are drawn into, with one sample.
    pub picture: TextureDesc,
    pub samples: Samples,
    /// What the picture is cleared to.
    pub backdrop: Option<Vec4>,
    /// Of the view within the picture.
    pub viewport: Rect,
    pub scissor: Rect,
}

/// What the scene is drawn into.
#[derive(Clone, Copy)]
pub(super) struct Attachments {
    pub picture: GraphTexture,
    pub samples: Option<GraphTexture>,
    pub depth: GraphTexture,
}

impl Attachments {
    pub fn attach<'a>(self, pass: Pass<'a>, color: Load<Vec4>, depth: Load<f32>) -> Pass<'a> {
        match self.samples {
            None => pass.color(self.picture, color),
            Some(samples) => pass.resolved_color(samples, color, self.picture),
        }
        .depth(self.depth, depth)
    }
}

impl Plan {
    /// `None` if no pixel would change. A view that `is_extended` by the program has a picture of exactly its own size.
    pub fn new(
        settings: &Settings,
        target: TextureDesc,
        view: &View<'_>,
        is_extended: bool,
        limit: u32,
    ) -> Result<Option<Self>> {
        settings.check()?;
        let all = Rect::from(target.size);
        let viewport = view.viewport.unwrap_or(all).intersection(all);
        let area = view.scissor.map_or(viewport, |scissor| scissor.intersection(viewport));
        if area.size().is_empty() {
            return Ok(None);
        }
        let factor = if is_extended { 1 } else { settings.supersampling };
        let size = if is_extended { viewport.size() } else { all.scaled(factor).size() };
        if size.longest() > limit {
            return Err(RenderError::TooLarge { size: target.size, factor, limit });
        }
        let (tone_mapping, exposure, effects) = match view.hud_scale() {
            Some(_) => (ToneMapping::None, 1.0, &[][..]),
            None => (settings.tone_mapping, settings.exposure, &settings.effects[..]),
        };
        let chain = Chain::new(view.effects.unwrap_or(effects), settings.fusion);
        if let Some((tile, name)) = view.tile.zip(chain.untileable()) {
            return Err(RenderError::NotTileable { what: format!("the effect `{name}`"), size: tile.whole, limit });
        }
        let background = (view.clear == Clear::All).then(|| background_color(view.scene.background()));
        let within = if is_extended { size.into() } else { viewport };
        let mut output = Output {
            tone_mapping,
            exposure,
            supersampling: factor,
            background,
            viewport,
            area,
            source: within,
            ..Output::copy(target)
        };
        let fills = area == all && view.clear == Clear::All;
        let holds_light = output.is_graded() || chain.has_effects() || is_extended;
        // A resolve replaces the whole destination, so it serves only a view that does too.
        let indirect = holds_light || factor > 1 || settings.samples != Samples::One && !fills;
        output.picture = TextureDesc::target(size, if holds_light { Format::Rgba16Float } else { target.format });
        // The background must miss the curve. Without one, it can be in the picture, where all effects see it.
        let is_in_picture = !indirect || chain.has_effects() && !output.is_graded() && !is_extended;
        let backdrop = background.filter(|_| is_in_picture);
        output.background = background.map(|color| if is_in_picture { Vec4::ZERO } else { color });
        // Effects read past the scissor.
        let scissor = if chain.has_effects() || is_extended { within } else { area }.scaled(factor);
        let (picture, samples, viewport) = (output.picture, settings.samples, within.scaled(factor));
        Ok(Some(Self { chain, output, fills, indirect, picture, samples, backdrop, viewport, scissor }))
    }

    /// Whether the view is all of its picture.
    pub fn covers(&self) -> bool {
        self.scissor == self.picture.size.into()
    }

    pub fn within<'a>(&self, draws: impl Into<Section<'a>>) -> Section<'a> {
        draws.into().viewport(self.viewport).scissor(self.scissor)
    }
}
