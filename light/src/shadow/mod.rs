//! Shadows: how a light asks for them, where its maps look, and how they share an atlas.

mod atlas;
mod fit;

pub use atlas::{PlacedMap, ShadowPlan, ShadowRequest};
pub use fit::{MapView, ShadowScene};
use glam::{Vec2, Vec3};

/// The way that each face of a cube map looks, and the top of its picture. Cube maps are left-handed, so the face that
/// they call +Z looks along −Z.
pub const CUBE_FACES: [(Vec3, Vec3); 6] = [
    (Vec3::X, Vec3::Y),
    (Vec3::NEG_X, Vec3::Y),
    (Vec3::Y, Vec3::Z),
    (Vec3::NEG_Y, Vec3::NEG_Z),
    (Vec3::NEG_Z, Vec3::Y),
    (Vec3::Z, Vec3::Y),
];

/// How the edge of a shadow looks.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum ShadowEdge {
    /// One texel wide.
    Hard,
    /// Smoothed over about three texels.
    #[default]
    Filtered,
    /// Sharp where it touches its caster and wider further away, as from a light of this radius. For a directional
    /// light the radius is taken at a distance of 1; the sun's is 0.005.
    Soft(f32),
}

/// The shadows of one light. The defaults need no tuning at any scale.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shadows {
    /// The share of the light that they take away.
    pub strength: f32,
    /// How their edge looks.
    pub edge: ShadowEdge,
    /// The side of each map in texels, rounded up to a power of two. `None` is 2048, or 1024 for a point light.
    pub resolution: Option<u32>,
    /// A factor on how far a surface is lifted off itself, which is worked out from the size of a texel.
    pub bias: f32,
    /// The most maps that a directional light splits the view into, from 1 to 4.
    pub cascades: u8,
    /// For a directional light, the width and height around its node that its one map covers, in place of fitting.
    pub bounds: Option<Vec2>,
}

impl Shadows {
    /// With a strength from 0 to 1.
    pub fn strength(self, strength: f32) -> Self {
        Self { strength, ..self }
    }

    /// With another edge.
    pub fn edge(self, edge: ShadowEdge) -> Self {
        Self { edge, ..self }
    }

    /// With maps of this side, where there is room.
    pub fn resolution(self, texels: u32) -> Self {
        Self { resolution: Some(texels), ..self }
    }

    /// With a factor on the automatic bias.
    pub fn bias(self, bias: f32) -> Self {
        Self { bias, ..self }
    }

    /// With at most this many cascades.
    pub fn cascades(self, cascades: u8) -> Self {
        Self { cascades, ..self }
    }

    /// With one map that covers this area around the light's node.
    pub fn bounds(self, width: f32, height: f32) -> Self {
        Self { bounds: Some(Vec2::new(width, height)), ..self }
    }
}

impl Default for Shadows {
    fn default() -> Self {
        Self { strength: 1.0, edge: ShadowEdge::Filtered, resolution: None, bias: 1.0, cascades: 4, bounds: None }
    }
}
