//! The depth at which one level of glass begins. A backdrop leaves out all that is nearer, so that what stands in front
//! of glass is never seen in it.

use std::rc::Rc;

use chiaro_core::gpu::{GraphTexture, Load};
use glam::{Vec2, Vec4};

use crate::Result;
use crate::frame::{Frame, ScreenShader, without_depth};
use crate::list::{GlassLevels, PassInputs, Request, Subset, Transmission, ViewParams};
use crate::shading::Purpose;
use crate::techniques::transparency::PeeledLayer;

/// The cells along each side of the grid. The same number stands in `front.wgsl`.
const CELLS: usize = 16;

pub(super) fn add_pass(
    frame: &mut Frame<'_>,
    request: &Request,
    levels: &GlassLevels,
    level: usize,
    inputs: &PassInputs,
) -> Result<GraphTexture> {
    let targets = PeeledLayer::targets();
    let shader = ScreenShader {
        name: "chiaro::glass_front",
        sources: &[include_str!("front.wgsl")],
        flags: &[],
        state: without_depth(),
    };
    let grid = depths_around(&request.view, levels, level);
    let around = frame.screen_draw(&shader, &targets, &grid, &[])?;

    let subset = Subset::Glass(Rc::new(levels.nodes_on(level)));
    let mut request = request.of_subset(subset).for_purpose(Purpose::Peel, targets);
    request.bindings.transmission = Transmission::Environment;
    request.bindings.has_detailed_backdrop = false;
    let layer = PeeledLayer::declare(frame, request.view.viewport.size());
    let draws = frame.draws_for(request)?;
    let pass = draws.new_pass("glass front", inputs).color(layer.cut, Load::Clear(Vec4::ZERO));
    frame.graph.add(pass.depth(layer.depth, Load::Clear(1.0)).draw(around).draw(draws.opaque));
    Ok(layer.cut)
}

/// A ray may land outside the glass. There, each cell of a grid gets the least depth of the piece that is closest to it.
fn depths_around(view: &ViewParams, levels: &GlassLevels, level: usize) -> Vec<Vec4> {
    let depth_of = |cell: usize| {
        let uv = (Vec2::new((cell % CELLS) as f32, (cell / CELLS) as f32) + 0.5) / CELLS as f32;
        let place = (uv * 2.0 - 1.0) * Vec2::new(1.0, -1.0) * view.crop.scale + view.crop.offset;
        let gaps =
            levels.boxes_on(level).map(|bounds| (place.max(bounds.low).min(bounds.high).distance(place), bounds));
        let closest = gaps.min_by(|a, b| a.0.total_cmp(&b.0));
        closest.map_or(0.0, |(_, bounds)| view.stored_depth(place, bounds.nearest))
    };
    (0..CELLS * CELLS)
        .step_by(4)
        .map(|first| Vec4::from_array([0, 1, 2, 3].map(|lane| depth_of(first + lane))))
        .collect()
}
