//! What effects need from the renderer that runs them.

use chiaro_core::gpu::{BufferSlice, Device, Graph, GraphTexture, TextureId};
use chiaro_core::shader::Block;
use chiaro_core::{Result, Size, Texture};
use glam::{Quat, Vec2, Vec3};

use crate::ScreenPipelines;

/// A picture of the scene, at the size of the view, that only the renderer can make.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SceneInput {
    /// The world's normal and the distance along the view direction, of what is opaque.
    Surfaces,
    /// How far each point moved since the last picture, in UV units, then its distance.
    Motion,
    /// The colours of the visible parts of the nodes that glow.
    Glowing,
    /// The colours of the nodes that have outlines, with an alpha of 1 where they show and −1 where they are hidden.
    Outlined,
    /// The light that a haze scatters to the eye, from a sparse march that differs within each block of 4 by 4 pixels.
    Scattered(Haze),
}

/// What fills the air, for [light shafts](crate::Effect::light_shafts).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Haze {
    /// The share of light that is scattered in each unit of distance.
    pub density: f32,
    /// From −1 to 1, how much light keeps its direction.
    pub anisotropy: f32,
    /// How far from the camera it goes.
    pub reach: f32,
}

/// The camera of a view, and its moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lens {
    /// The size of the view in pixels.
    pub size: Size,
    /// The camera's position.
    pub eye: Vec3,
    /// Its orientation.
    pub rotation: Quat,
    /// Half the width and height of what it sees at no distance.
    pub half_size: Vec2,
    /// How much that grows with each unit of distance.
    pub slope: Vec2,
    /// Its far plane.
    pub far: f32,
    /// Seconds.
    pub time: f32,
}

/// A renderer in the middle of building the graph of one view.
pub trait Host<'a> {
    /// The graph, its device, and that device's full-screen pipelines.
    fn parts(&mut self) -> (&mut Graph<'a>, &mut Device, &mut ScreenPipelines);
    /// The view's camera.
    fn lens(&self) -> Lens;
    /// Adds the passes that make a picture of the scene, unless the graph has them.
    fn scene_input(&mut self, input: SceneInput) -> Result<GraphTexture>;
    /// Space for a shader's uniform block, which starts with `content` while the graph runs.
    fn uniform_block(&mut self, block: &Block, content: &[u32]) -> Result<BufferSlice>;
    /// The device's copy of a texture.
    fn upload(&mut self, texture: &Texture) -> Result<TextureId>;
}
