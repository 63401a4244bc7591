//! Image-based lighting. A scene's environment is prefiltered once, when it is first drawn.

use chiaro_core::gpu::Dimension;

use super::lighting::Prefiltered;
use super::prefilter::{self, Radiance};
use crate::Result;
use crate::frame::Frame;

/// It must come first, since it submits its passes at once: other scenes count on the result whatever becomes of this
/// view.
pub(super) fn prefilter(frame: &mut Frame<'_>) -> Result<Option<Prefiltered>> {
    let Some(environment) = frame.context.scene.environment() else { return Ok(None) };
    let shared = environment.data();
    if let Some((_, texture)) = frame.context.resources.environments.get(&shared.id()) {
        return Ok(Some(Prefiltered { texture: texture.id(), side: texture.desc().size.height }));
    }

    let data = shared.read();
    let dimension = data.texture.dimension();
    let texels_around = data.texture.size().width * if dimension == Dimension::Cube { 4 } else { 1 };
    let side = (texels_around / 2).next_power_of_two().clamp(256, 512);
    let source = frame.context.resources.textures.prepare(frame.context.gpu, &data.texture)?;
    let texture = frame.context.gpu.create_texture(prefilter::tiles_desc(side, 1))?;
    frame.context.gpu.clear(texture.id())?;

    let prefiltered = Prefiltered { texture: texture.id(), side };
    let radiance = Radiance {
        texture: frame.graph.import("environment", source),
        dimension,
        level: data.level,
        ceiling: data.ceiling,
        sparks: &data.sparks,
    };
    prefilter::add_passes(frame, &radiance, prefiltered, 0)?;
    frame.submit()?;
    frame.context.resources.environments.insert(shared.id(), (shared.downgrade(), texture));
    Ok(Some(prefiltered))
}
