//! The passes that an effect needs before its own function can run.

use chiaro_core::gpu::{Format, GraphTexture, Load, TextureDesc};
use chiaro_core::{Result, Size};
use glam::Vec4;

use crate::fuse::{Applied, Destination, Fused, Step};
use crate::{Haze, Host, Output, SceneInput};

/// Of all textures between passes.
pub(crate) const FORMAT: Format = Format::Rgba16Float;
/// The side of the blocks whose fastest motion is found. The same number stands in `motion_blur.wgsl`.
const MOTION_TILE: u32 = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Recipe {
    /// It needs only its own pixel.
    PerPixel,
    /// It reads other pixels of the picture.
    Sampling,
    /// `fn across` runs over the picture first.
    Across,
    /// `fn across` runs over a picture of chosen nodes first.
    Marked(SceneInput),
    /// `fn down` halves the picture again and again, and `fn up` goes back.
    Pyramid,
    Motion,
    Shafts,
    /// It runs before the scene is drawn.
    Occlusion,
}

impl Recipe {
    /// Whether the picture so far must be in a texture.
    pub fn reads_picture(self) -> bool {
        matches!(self, Self::Sampling | Self::Across | Self::Pyramid | Self::Motion)
    }
}

/// Adds passes to the graph of one view.
pub(crate) struct Painter<'h, 'a> {
    pub host: &'h mut dyn Host<'a>,
    pub output: Output,
}

impl Painter<'_, '_> {
    /// Runs a pass into a new texture.
    pub fn paint(&mut self, pass: &Fused, size: Size) -> Result<GraphTexture> {
        let texture = self.host.parts().0.transient(pass.name(), TextureDesc::target(size, FORMAT));
        self.paint_into(pass, texture, size).map(|()| texture)
    }

    pub fn paint_into(&mut self, pass: &Fused, texture: GraphTexture, size: Size) -> Result<()> {
        let (load, all) = (Load::Clear(Vec4::ZERO), size.into());
        pass.add_to(
            self.host,
            &self.output,
            &Destination { texture, load, format: FORMAT, viewport: all, scissor: all, blend: None },
        )
    }

    pub fn helper(
        &mut self,
        effect: &Applied,
        function: &'static str,
        source: GraphTexture,
        size: Size,
    ) -> Result<GraphTexture> {
        self.paint(&Fused::from(source, vec![Step::Helper(effect.clone(), function)]), size)
    }

    /// Adds the passes that come before an effect's own, and returns the texture that they leave for it.
    pub fn prepare(&mut self, effect: &Applied, picture: GraphTexture) -> Result<Option<GraphTexture>> {
        let size = self.host.lens().size;
        Ok(Some(match effect.data.definition.recipe {
            Recipe::PerPixel | Recipe::Sampling | Recipe::Occlusion => return Ok(None),
            Recipe::Across => self.helper(effect, "across", picture, size)?,
            Recipe::Marked(input) => {
                let marks = self.host.scene_input(input)?;
                self.helper(effect, "across", marks, size)?
            }
            Recipe::Pyramid => self.pyramid(effect, picture, size)?,
            Recipe::Motion => {
                let tiles = Size::new(size.width.div_ceil(MOTION_TILE), size.height.div_ceil(MOTION_TILE));
                let fastest = self.helper(effect, "tiles", picture, tiles)?;
                self.helper(effect, "neighbours", fastest, tiles)?
            }
            Recipe::Shafts => {
                let [density, anisotropy, reach] =
                    ["density", "anisotropy", "reach"].map(|name| effect.data.number(name));
                self.host.scene_input(SceneInput::Scattered(Haze { density, anisotropy, reach }))?
            }
        }))
    }

    /// The levels depend on the size alone, so the cost does not grow with the radius.
    fn pyramid(&mut self, effect: &Applied, picture: GraphTexture, size: Size) -> Result<GraphTexture> {
        let halved = |size: Size| Size::new(size.width.div_ceil(2), size.height.div_ceil(2));
        let mut smallest = (self.helper(effect, "first", picture, halved(size))?, halved(size));
        let mut levels = Vec::new();
        while smallest.1.width.min(smallest.1.height) > 8 {
            levels.push(smallest);
            smallest = (self.helper(effect, "down", smallest.0, halved(smallest.1))?, halved(smallest.1));
        }
        levels.into_iter().rev().try_fold(smallest.0, |wider, (level, size)| {
            self.helper(&Applied { helper: Some(wider), ..effect.clone() }, "up", level, size)
        })
    }
}
