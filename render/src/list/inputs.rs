//! What other techniques give to a list's draws, each under its name.

use std::rc::Rc;

use chiaro_core::ResourceId;
use chiaro_core::gpu::{
    BufferId, BufferSlice, Compare, GraphTexture, Sampler, TextureBinding, TextureId, TextureSource,
};

use super::glass::{GlassLevels, MOST_GLASS_LEVELS};
use crate::shading::SceneTexture;

/// A texture that exists only within the graph, and is made only if a draw turns out to need it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PassInput {
    /// What the render target held before this view, for the materials that show that target.
    PreviousImage,
    /// What lies behind one level of glass.
    Backdrop(usize),
    /// The same with all the pixels of one tile.
    BackdropDetail(usize),
    /// The depth at each pixel up to which fragments are left out.
    Cut,
}

/// An image for each level of glass.
pub(crate) type Backdrops = [Option<GraphTexture>; MOST_GLASS_LEVELS];

/// The graph's texture for each [`PassInput`].
#[derive(Clone, Copy, Default)]
pub(crate) struct PassInputs {
    pub previous_image: Option<GraphTexture>,
    pub backdrops: Backdrops,
    pub backdrop_details: Backdrops,
    pub cut: Option<GraphTexture>,
}

impl PassInputs {
    /// One texture in place of every input.
    pub fn all(texture: GraphTexture) -> Self {
        let backdrops = [Some(texture); MOST_GLASS_LEVELS];
        Self { previous_image: Some(texture), backdrops, backdrop_details: backdrops, cut: Some(texture) }
    }

    pub(super) fn get(&self, input: PassInput) -> Option<GraphTexture> {
        match input {
            PassInput::PreviousImage => self.previous_image,
            PassInput::Backdrop(level) => self.backdrops[level],
            PassInput::BackdropDetail(level) => self.backdrop_details[level],
            PassInput::Cut => self.cut,
        }
    }
}

/// What glass shows.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Transmission {
    /// The environment alone.
    #[default]
    Environment,
    /// The [backdrop](PassInput::Backdrop) of its level. The list finds the levels.
    Backdrop,
    /// The same, in the pass that makes the backdrop of one level. Only deeper glass is drawn.
    Behind { levels: Rc<GlassLevels>, level: usize },
}

/// What outlives the graph, so that draws can name it directly. Each is set whenever a shader may read it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Bindings {
    pub lights: Option<BufferSlice>,
    pub light_table: Option<TextureId>,
    pub shadows: Option<BufferSlice>,
    pub shadow_atlas: Option<TextureId>,
    pub shadow_tints: Option<TextureId>,
    /// Whether the number of shadow maps changes as the camera moves, which a dry run must allow for.
    pub shadow_map_count_varies: bool,
    pub environment: Option<TextureId>,
    pub probes: Option<TextureId>,
    pub occlusion: Option<TextureId>,
    /// The nodes that are mirrors and have a reflection, and that reflection.
    pub reflections: Vec<(u32, TextureId)>,
    /// The render target being drawn. Materials that show it read [`PassInput::PreviousImage`] instead.
    pub target: Option<ResourceId>,
    pub transmission: Transmission,
    /// Whether glass also reads [`PassInput::BackdropDetail`].
    pub has_detailed_backdrop: bool,
    /// Whether every draw reads [`PassInput::Cut`].
    pub is_cut: bool,
}

/// What is not set is bound as an id that names nothing, which the device refuses.
impl Bindings {
    pub fn lights_block(&self) -> BufferSlice {
        self.lights.unwrap_or(BufferId::default().into())
    }

    pub fn shadows_block(&self) -> BufferSlice {
        self.shadows.unwrap_or(BufferId::default().into())
    }

    pub fn texture(&self, role: SceneTexture) -> TextureBinding {
        let (texture, sampler) = match role {
            SceneTexture::LightTable => (self.light_table, Sampler::NEAREST),
            SceneTexture::Environment => (self.environment, Sampler::LINEAR),
            SceneTexture::Probes => (self.probes, Sampler::LINEAR),
            SceneTexture::ShadowAtlas => (self.shadow_atlas, Sampler::LINEAR.comparing(Compare::LessEqual)),
            SceneTexture::ShadowDepths => (self.shadow_atlas, Sampler::NEAREST),
            SceneTexture::ShadowTints => (self.shadow_tints, Sampler::NEAREST),
            SceneTexture::Occlusion => (self.occlusion, Sampler::NEAREST),
        };
        TextureBinding { source: TextureSource::Texture(texture.unwrap_or_default()), sampler }
    }
}
