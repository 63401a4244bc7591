//! How one view gets to its destination. No intermediate image exists unless the view needs one.

use chiaro_core::gpu::{Samples, Section, TargetLayout, TextureDesc};
use chiaro_core::{Rect, Size};
use chiaro_postfx::{Chain, Output};
use chiaro_scene::Background;
use glam::Vec4;

use super::{DEPTH_FORMAT, LIGHT_FORMAT};
use crate::{Clear, RenderError, Result, Settings, View};

#[derive(Clone)]
pub(crate) struct Plan {
    pub chain: Chain,
    /// How the scene's image, `output.picture`, is taken to the destination.
    pub output: Output,
    /// Whether the view replaces every pixel of the destination.
    pub fills_destination: bool,
    /// Whether the scene is drawn into an image of its own, and not straight into the destination.
    pub is_indirect: bool,
    /// Whether the program adds passes of its own.
    pub is_extended: bool,
    pub samples: Samples,
    /// The background colour, if that is drawn into the scene's image.
    pub clear_color: Option<Vec4>,
    /// Of the view within the scene's image.
    pub viewport: Rect,
    pub scissor: Rect,
}

/// The premultiplied colour behind everything, the sky included.
pub(crate) fn background_color(background: &Background) -> Vec4 {
    match background {
        Background::Color(color) => color.premultiplied(),
        Background::Environment { .. } => Vec4::W,
        _ => Vec4::ZERO,
    }
}

impl Plan {
    /// `None` if no pixel would change. A view that `is_extended` by the program has an image of exactly its own size.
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

        let source = if is_extended { size.into() } else { viewport };
        let mut output = Output { supersampling: factor, viewport, area, source, ..Output::copy(target) };
        let mut effects = &[][..];
        if view.hud_scale().is_none() {
            output.tone_mapping = settings.tone_mapping;
            output.exposure = settings.exposure;
            effects = &settings.effects;
        }
        let chain = Chain::new(view.effects.unwrap_or(effects), settings.fusion);
        if let Some((tile, name)) = view.tile.zip(chain.untileable()) {
            return Err(RenderError::NotTileable { what: format!("the effect `{name}`"), size: tile.whole, limit });
        }

        let fills_destination = area == all && view.clear == Clear::All;
        let holds_light = output.is_graded() || chain.has_effects() || is_extended;
        // A resolve replaces the whole destination, so it serves only a view that does too.
        let is_indirect = holds_light || factor > 1 || settings.samples != Samples::One && !fills_destination;
        output.picture = TextureDesc::target(size, if holds_light { LIGHT_FORMAT } else { target.format });

        // The background must not be tone mapped. Otherwise it can be in the image, where all effects see it.
        let background = (view.clear == Clear::All).then(|| background_color(view.scene.background()));
        let is_in_image = !is_indirect || chain.has_effects() && !output.is_graded() && !is_extended;
        output.background = background.map(|color| if is_in_image { Vec4::ZERO } else { color });

        // Effects read past the scissor.
        let scissor = if chain.has_effects() || is_extended { source } else { area };
        Ok(Some(Self {
            chain,
            output,
            fills_destination,
            is_indirect,
            is_extended,
            samples: settings.samples,
            clear_color: background.filter(|_| is_in_image),
            viewport: source.scaled(factor),
            scissor: scissor.scaled(factor),
        }))
    }

    /// The plan that draws some rows of this view, `strip`, in an image of their size. Only `area` of them is output.
    pub fn for_strip(&self, strip: Rect, area: Rect) -> Self {
        let source = Rect::from(strip.size());
        let viewport = source.scaled(self.output.supersampling);
        let picture = TextureDesc::target(viewport.size(), self.output.picture.format);
        Self {
            output: Output { picture, source, viewport: strip, area, ..self.output },
            fills_destination: false,
            is_indirect: true,
            viewport,
            scissor: viewport,
            ..self.clone()
        }
    }

    /// Of the view, in the target's pixels.
    pub fn size(&self) -> Size {
        self.output.viewport.size()
    }

    /// The attachments that the scene is drawn into.
    pub fn targets(&self) -> TargetLayout {
        TargetLayout { colors: vec![self.output.picture.format], depth: Some(DEPTH_FORMAT), samples: self.samples }
    }

    /// Whether the view is all of the scene's image.
    pub fn covers_image(&self) -> bool {
        self.scissor == self.output.picture.size.into()
    }

    /// Draws within the view.
    pub fn section<'a>(&self, draws: impl Into<Section<'a>>) -> Section<'a> {
        draws.into().viewport(self.viewport).scissor(self.scissor)
    }
}
