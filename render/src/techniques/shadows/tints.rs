//! The shadows of glass and blended surfaces. A second atlas holds what they let through, and the depth of the nearest.

use chiaro_core::gpu::{Load, Pass, Section, TargetLayout, TextureDesc, TextureId};
use glam::Vec4;

use super::Outdated;
use crate::Result;
use crate::frame::{Frame, LIGHT_FORMAT, Wipe};
use crate::list::{Request, ViewParams};
use crate::shading::Purpose;

/// All light passes, and no caster is in front of anything.
const CLEAR: Vec4 = Vec4::new(1.0, 1.0, 1.0, 0.0);

pub(super) fn desc(side: u32) -> TextureDesc {
    TextureDesc::target((side, side), LIGHT_FORMAT)
}

pub(super) fn request(view: ViewParams) -> Request {
    Request::new(view, Purpose::ShadowTint, targets())
}

pub(super) fn wipe<'a>(frame: &mut Frame<'_>) -> Result<Section<'a>> {
    Ok(frame.wipe(Wipe { color: Some(CLEAR), depth: false }, &targets())?.into())
}

/// It tests against the depths of the opaque casters, so that what lies in their shadow adds no tint.
pub(super) fn add_pass(
    frame: &mut Frame<'_>,
    [tints, depths]: [TextureId; 2],
    outdated: &[Outdated],
    clears_all: bool,
) -> Result<()> {
    let load = if clears_all { Load::Clear(CLEAR) } else { Load::Keep };
    let mut pass = Pass::new("shadow tints")
        .color(frame.graph.import("shadow tints", tints), load)
        .depth(frame.graph.import("shadow atlas", depths), Load::Keep);
    for map in outdated {
        if !clears_all {
            pass = pass.draw(map.over_tile(wipe(frame)?));
        }
        pass = pass.draw(map.within_rim(map.tints.clone()));
    }
    frame.graph.add(pass);
    Ok(())
}

fn targets() -> TargetLayout {
    TargetLayout { colors: vec![LIGHT_FORMAT], ..super::targets() }
}
