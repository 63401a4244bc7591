//! Which surfaces are tone mapped.

use chiaro_material::Shading;

use crate::resources::{MaterialKey, MeshLayout};

/// What a surface is to tone mapping.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ToneResponse {
    /// It shows light, which can have any brightness.
    Lit,
    /// It shows a stored colour.
    Unlit,
    /// Its material has turned tone mapping off.
    OptedOut,
}

impl ToneResponse {
    pub const ALL: [Self; 3] = [Self::Lit, Self::Unlit, Self::OptedOut];

    /// `overlay` says that it is the wireframe over a surface.
    pub fn of(material: &MaterialKey, layout: &MeshLayout, overlay: bool) -> Self {
        // A shadow catcher is lit only for its alpha. A mirror is not lit, but shows what is.
        let has_stored_color =
            matches!(material.shading, Shading::Unlit | Shading::ShadowCatcher) || !layout.has_normals();
        let is_mirror = material.code.reflection().is_some();
        match material.tone_mapped {
            false => Self::OptedOut,
            true if overlay || has_stored_color && !is_mirror => Self::Unlit,
            true => Self::Lit,
        }
    }
}

/// Which surfaces a curve leaves alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Exemption {
    OptedOut,
    /// Those that have opted out, and all that are not lit.
    AllUnlit,
}

impl Exemption {
    pub fn covers(self, response: ToneResponse) -> bool {
        response == ToneResponse::OptedOut || response == ToneResponse::Unlit && self == Self::AllUnlit
    }
}
