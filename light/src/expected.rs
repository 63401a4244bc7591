/// A kind of light that a scene will get later.
///
/// A shader holds code only for the kinds of light that its scene has, so the first light of a new kind compiles every
/// lit material again. Name the kinds in a renderer's `expected_lights` setting, and shaders have that code from the
/// start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ExpectedLight {
    /// Directional lights.
    Directional,
    /// Point lights.
    Point,
    /// Spot lights.
    Spot,
    /// Hemisphere lights.
    Hemisphere,
    /// Blob shadows.
    BlobShadow,
    /// Lights that cast shadows with hard or filtered edges.
    Shadows,
    /// Lights that cast shadows with any edge, soft ones included.
    SoftShadows,
    /// More than 16 lights, besides one directional light.
    Many,
}

impl ExpectedLight {
    /// Whether it needs shadow maps.
    #[doc(hidden)]
    pub fn casts_shadows(self) -> bool {
        matches!(self, Self::Shadows | Self::SoftShadows)
    }
}
