//! Shows the shadow atlas in the top left corner of a view.

use chiaro_core::Rect;
use chiaro_core::gpu::{Sampler, Section, TextureBinding, TextureSource};

use super::lighting::Lighting;
use crate::frame::{Frame, PreparedView, ScreenShader, without_depth};
use crate::{Result, ShadowDebug};

pub(super) fn draw<'a>(frame: &mut Frame<'a>, view: &PreparedView, lighting: &Lighting) -> Result<Option<Section<'a>>> {
    let is_wanted = frame.context.settings.shadow_debug == ShadowDebug::Maps;
    let Some(shadows) = lighting.shadows.as_ref().filter(|shadows| is_wanted && !shadows.lights.is_empty()) else {
        return Ok(None);
    };
    let shader = ScreenShader {
        name: "chiaro::shadow_debug",
        sources: &[include_str!("shadow_debug.wgsl")],
        flags: &[],
        state: without_depth(),
    };
    let atlas = TextureBinding { source: TextureSource::Texture(shadows.atlas), sampler: Sampler::NEAREST };
    let draws = frame.screen_draw(&shader, &view.plan.targets(), &[], &[atlas])?;
    let Rect { x, y, width, height } = view.plan.viewport;
    let side = width.min(height).div_ceil(2);
    Ok(Some(view.plan.section(draws).viewport(Rect::new(x, y, side, side))))
}
