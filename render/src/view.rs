use chiaro_core::{Rect, RenderTarget, Size};
use chiaro_postfx::Effect;
use chiaro_scene::{Camera, Clipping, Layers, NodeId, Scene, Viewpoint};
use glam::{Affine3A, Vec2};

use crate::Result;
use crate::tiles::{Crop, Tile};

/// What a [`View`] clears within its viewport before it draws.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Clear {
    /// Colour, to the scene's background, and depth and stencil.
    #[default]
    All,
    /// Depth and stencil only, so the scene lies over the picture so far.
    Depth,
    /// Nothing, so the scene mixes by depth with the last one drawn into the target.
    Nothing,
}

/// Where a picture goes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Target<'a> {
    /// The frame that has been begun.
    Frame,
    /// A render target.
    Texture(&'a RenderTarget),
}

impl<'a> From<&'a RenderTarget> for Target<'a> {
    fn from(target: &'a RenderTarget) -> Self {
        Self::Texture(target)
    }
}

/// One scene seen by one camera, and the part of a target that it fills.
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    pub(crate) scene: &'a Scene,
    pub(crate) eye: Eye,
    pub(crate) viewport: Option<Rect>,
    pub(crate) scissor: Option<Rect>,
    pub(crate) clear: Clear,
    pub(crate) effects: Option<&'a [Effect]>,
    pub(crate) tile: Option<Tile>,
    pub(crate) clipping: Option<&'a Clipping>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Eye {
    Camera(NodeId),
    Flat,
    Hud { scale_factor: f32 },
}

impl<'a> View<'a> {
    /// A scene through one of its cameras, filling the target.
    pub fn new(scene: &'a Scene, camera: NodeId) -> Self {
        Self::with_eye(scene, Eye::Camera(camera))
    }

    /// A scene with no camera, seen from +Z: Y runs from −1 at the bottom to 1 at the top, and X is to the same scale.
    pub fn flat(scene: &'a Scene) -> Self {
        Self::with_eye(scene, Eye::Flat)
    }

    /// A scene in pixel units, laid over the picture so far and untouched by tone mapping and effects.
    ///
    /// The origin is the bottom left corner, +Y is up, and a larger Z (within ±1000) is in front. One unit is
    /// `scale_factor` pixels of the target. Meshes that are not rotated are moved onto the pixel grid, to stay sharp.
    pub fn hud(scene: &'a Scene, scale_factor: f32) -> Self {
        Self::with_eye(scene, Eye::Hud { scale_factor }).clear(Clear::Depth)
    }

    /// Fills only this part of the target, which the camera's aspect follows.
    pub fn viewport(self, viewport: Rect) -> Self {
        Self { viewport: Some(viewport), ..self }
    }

    /// Changes no pixel outside this part of the target.
    pub fn scissor(self, scissor: Rect) -> Self {
        Self { scissor: Some(scissor), ..self }
    }

    /// Shows only the part of a picture of the size `whole` whose top left pixel is (`x`, `y`), as a poster or a wall of
    /// screens needs. The effects that read other pixels or their own place are then an error.
    pub fn tile(self, whole: impl Into<Size>, x: u32, y: u32) -> Self {
        Self { tile: Some(Tile { whole: whole.into(), x, y }), ..self }
    }

    /// What is cleared first.
    pub fn clear(self, clear: Clear) -> Self {
        Self { clear, ..self }
    }

    /// The effects of this view, in place of the renderer's.
    pub fn effects(self, effects: &'a [Effect]) -> Self {
        Self { effects: Some(effects), ..self }
    }

    /// Clip planes in world space that cut all it shows, in place of [its camera's](chiaro_scene::Node::clipping).
    pub fn clipping(self, clipping: &'a Clipping) -> Self {
        Self { clipping: Some(clipping), ..self }
    }

    /// The scene.
    pub fn scene(&self) -> &'a Scene {
        self.scene
    }

    pub(crate) fn with_eye(scene: &'a Scene, eye: Eye) -> Self {
        Self { scene, eye, viewport: None, scissor: None, clear: Clear::All, effects: None, tile: None, clipping: None }
    }

    /// Its own clip planes, or else its camera's.
    pub(crate) fn clipping_in_use(&self) -> Option<&'a Clipping> {
        let Eye::Camera(camera) = self.eye else { return self.clipping };
        self.clipping.or_else(|| self.scene.get(camera)?.clipping())
    }

    /// Pixels of the target in one unit, if the view is a HUD.
    pub(crate) fn hud_scale(&self) -> Option<f32> {
        if let Eye::Hud { scale_factor } = self.eye { Some(scale_factor) } else { None }
    }

    pub(crate) fn crop(&self, size: Size) -> Crop {
        self.tile.map_or(Crop::NONE, |tile| tile.crop(size))
    }

    /// The camera of the whole picture, of which a tile shows a part.
    pub(crate) fn viewpoint(&self, size: Size) -> Result<Viewpoint> {
        let size = self.tile.map_or(size, |tile| tile.whole);
        let (height, center) = match self.eye {
            Eye::Camera(camera) => return Ok(self.scene.viewpoint(camera, size)?),
            Eye::Flat => (2.0, Vec2::ZERO),
            Eye::Hud { scale_factor } => (size.height as f32 / scale_factor, Vec2::from(size) / scale_factor / 2.0),
        };
        let camera = Camera::orthographic(height).clip(-1000.5, 1000.5);
        Ok(Viewpoint::new(camera, &Affine3A::from_translation(center.extend(0.0)), size, Layers::ALL)?)
    }
}
