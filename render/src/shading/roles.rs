//! What a draw must bind for each input of a shader. The names that the renderer's WGSL declares are listed here.

/// What feeds one vertex buffer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum VertexSource {
    /// A group of attributes, by its index in the mesh's layout.
    Group(usize),
    /// What stands in for the attributes that a mesh lacks.
    Constants,
    Instances,
    InstanceColors,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BlockRole {
    View,
    Lights,
    Shadows,
    /// The material's values.
    Values,
    /// The one node of a draw.
    Object,
    /// The clip planes of a draw.
    Clip,
}

impl BlockRole {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "view" => Self::View,
            "chiaro_lights" => Self::Lights,
            "chiaro_shadows" => Self::Shadows,
            "chiaro_values" => Self::Values,
            "chiaro_object" => Self::Object,
            "chiaro_clipping" => Self::Clip,
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TextureRole {
    /// By its index in the material's schema.
    Material(usize),
    /// What a mirror reflects.
    Reflection,
    /// The values of a draw's materials.
    Table,
    Poses,
    Morphs,
    /// What lies behind a surface that lets light through.
    Backdrop,
    /// The same for one tile, with all its pixels.
    BackdropDetail,
    /// The depth up to which fragments are left out.
    Cut,
    Scene(SceneTexture),
}

/// A texture that is the same for every draw of a view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SceneTexture {
    LightTable,
    Environment,
    Probes,
    ShadowAtlas,
    /// The same atlas, for its values.
    ShadowDepths,
    /// What translucent casters let through.
    ShadowTints,
    Occlusion,
}

impl TextureRole {
    /// The role of one of the renderer's own textures.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "chiaro_table" => Self::Table,
            "chiaro_poses" => Self::Poses,
            "chiaro_morphs" => Self::Morphs,
            "chiaro_backdrop" => Self::Backdrop,
            "chiaro_backdrop_detail" => Self::BackdropDetail,
            "chiaro_cut" => Self::Cut,
            "chiaro_light_table" => Self::Scene(SceneTexture::LightTable),
            "chiaro_environment" => Self::Scene(SceneTexture::Environment),
            "chiaro_probes" => Self::Scene(SceneTexture::Probes),
            "chiaro_shadow_atlas" => Self::Scene(SceneTexture::ShadowAtlas),
            "chiaro_shadow_depths" => Self::Scene(SceneTexture::ShadowDepths),
            "chiaro_shadow_tints" => Self::Scene(SceneTexture::ShadowTints),
            "chiaro_screen_occlusion" => Self::Scene(SceneTexture::Occlusion),
            _ => return None,
        })
    }
}
