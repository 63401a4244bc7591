//! Notices a picture that shows nothing of its model.

use chiaro::prelude::*;

use crate::args::{Output, Picture};
use crate::stage::Stage;

pub const ADVICE: &str = "the picture is empty: the model is out of view, hidden, transparent, the colour of the \
                          background, or one-sided and seen from behind; try --view, or leave out --eye, --target and --camera";

/// `colors` are the picture's pixels as sRGB bytes.
pub fn is_empty(
    mut colors: impl Iterator<Item = [u8; 4]>,
    renderer: &mut Renderer,
    stage: &Stage,
    options: &Picture,
) -> chiaro::Result<bool> {
    let is_color = options.output == Output::Color;
    if !is_color || options.background.a == 0.0 && !options.drawing.skybox {
        return Ok(colors.all(|[.., alpha]| alpha == 0));
    }
    if !options.drawing.skybox && options.drawing.effects.is_empty() {
        let background = options.background.to_srgb8();
        return Ok(colors.all(|color| color.iter().zip(background).all(|(byte, plain)| byte.abs_diff(plain) <= 1)));
    }
    // A sky or an effect colours the background too, so the renderer is asked where the surfaces are. Nearly every model
    // shows in a small picture, which is quick.
    let shrinking = options.size.width.max(options.size.height).div_ceil(128);
    let small = Size::new(options.size.width.div_ceil(shrinking), options.size.height.div_ceil(shrinking));
    for size in [small, options.size] {
        let surfaces = renderer.render_surfaces(&stage.scene, stage.camera, size)?;
        if surfaces.nodes.pixels().iter().any(Option::is_some) {
            return Ok(false);
        }
    }
    Ok(true)
}
