//! What must be drawn or uploaded before a view's meshes can be lit.

mod casters;
mod filter;
mod shadows;

use chiaro_core::gpu::{BufferId, Compare, Sampler, TextureBinding, TextureId, TextureSource};

pub(crate) use casters::casts_shadows;
pub(crate) use filter::{Environments, Filtered, Unfiltered, filter_into, tiles_desc};
pub use shadows::ShadowReport;
pub(crate) use shadows::{ShadowAtlas, ShadowView};

/// A texture that the light crate's shaders declare.
#[derive(Clone, Copy, Debug)]
pub(crate) enum LightTexture {
    Table,
    Environment,
    Probes,
    ShadowAtlas,
    ShadowDepths,
    ScreenOcclusion,
}

impl LightTexture {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "chiaro_light_table" => Self::Table,
            "chiaro_environment" => Self::Environment,
            "chiaro_probes" => Self::Probes,
            "chiaro_shadow_atlas" => Self::ShadowAtlas,
            "chiaro_shadow_depths" => Self::ShadowDepths,
            "chiaro_screen_occlusion" => Self::ScreenOcclusion,
            _ => return None,
        })
    }
}

/// What lit draws bind. Each is set whenever the view's features make a shader read it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Lighting {
    pub lights: BufferId,
    pub table: TextureId,
    pub shadows: BufferId,
    pub atlas: TextureId,
    pub environment: TextureId,
    pub probes: TextureId,
    pub occlusion: Option<TextureId>,
    /// The nodes that are mirrors and have a picture, and that picture.
    pub reflections: Vec<(u32, TextureId)>,
}

impl Lighting {
    pub fn binding(&self, role: LightTexture) -> TextureBinding {
        let mut comparing = Sampler::LINEAR;
        comparing.compare = Some(Compare::LessEqual);
        let (texture, sampler) = match role {
            LightTexture::Table => (self.table, Sampler::NEAREST),
            LightTexture::Environment => (self.environment, Sampler::LINEAR),
            LightTexture::Probes => (self.probes, Sampler::LINEAR),
            LightTexture::ShadowAtlas => (self.atlas, comparing),
            LightTexture::ShadowDepths => (self.atlas, Sampler::NEAREST),
            LightTexture::ScreenOcclusion => (self.occlusion.unwrap_or_default(), Sampler::NEAREST),
        };
        TextureBinding { source: TextureSource::Texture(texture), sampler }
    }
}
