use chiaro_core::Color;
use glam::{Affine3A, Vec3};

use crate::{ReflectionProbe, Shadows};

/// How a light weakens with its distance `d`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Falloff {
    /// `1 / d²`.
    #[default]
    Physical,
    /// `min(1, 1 / (constant + linear·d + quadratic·d²))`, as in fixed-function OpenGL.
    Polynomial {
        /// The constant term.
        constant: f32,
        /// The factor of `d`.
        linear: f32,
        /// The factor of `d²`.
        quadratic: f32,
    },
}

impl Falloff {
    /// The same at any distance.
    pub const NONE: Self = Self::polynomial(1.0, 0.0, 0.0);

    /// A [`Polynomial`](Self::Polynomial).
    pub const fn polynomial(constant: f32, linear: f32, quadratic: f32) -> Self {
        Self::Polynomial { constant, linear, quadratic }
    }

    /// The three terms, and the least that their sum counts as.
    pub(crate) fn terms(self) -> [f32; 4] {
        match self {
            Self::Physical => [0.0, 0.0, 1.0, 1e-24],
            Self::Polynomial { constant, linear, quadratic } => [constant, linear, quadratic, 1.0],
        }
    }
}

/// The beam of a spot light. Angles are in radians from its axis.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cone {
    /// Within this angle the light is at its full strength.
    pub inner_radians: f32,
    /// Beyond this angle there is none. It counts as at most a quarter turn.
    pub outer_radians: f32,
    /// The power to which the ramp between them is raised.
    pub exponent: f32,
}

impl Cone {
    /// The factor and offset that take the cosine of an angle to the ramp, as in KHR_lights_punctual.
    pub(crate) fn ramp(self) -> (f32, f32) {
        let outer = self.outer_radians.clamp(0.0, std::f32::consts::FRAC_PI_2).cos();
        let scale = 1.0 / (self.inner_radians.cos() - outer).max(1e-4);
        (scale, -outer * scale)
    }
}

/// The shape of a light's glow. Directions are those of its node.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum LightKind {
    /// The same from every direction.
    Ambient,
    /// The light's colour from +Y, shading into `ground` from −Y.
    Hemisphere {
        /// The colour from below.
        ground: Color,
    },
    /// Parallel rays along −Z.
    Directional,
    /// Rays from one point.
    Point,
    /// A beam from one point along −Z.
    Spot(Cone),
    /// No light, but a round dark patch on what lies below, as far down as the light's range. The intensity is its
    /// strength.
    Blob {
        /// Its radius.
        radius: f32,
    },
    /// The indirect light within a box, as captured from its middle.
    Probe(ReflectionProbe),
}

/// A light as a scene node holds it. Make one with a builder such as [`PointLight`](crate::PointLight). The scale of
/// its node is ignored.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// The shape of its glow.
    pub kind: LightKind,
    /// Its colour.
    pub color: Color,
    /// A factor on all its colours.
    pub intensity: f32,
    /// The colour of its highlights on the classic materials, if that is not its own.
    pub specular: Option<Color>,
    /// Light that reaches every side of a surface, falls off as the rest does, and casts no shadow.
    pub ambient: Color,
    /// How a point or spot light weakens with distance.
    pub falloff: Falloff,
    /// The distance at which a point or spot light has faded to nothing. Many lights are cheap only if they have one.
    pub range: Option<f32>,
    /// Its shadows, if it casts any.
    pub shadows: Option<Shadows>,
    /// Whether it goes into light maps, and so is left out on the surfaces that have one.
    pub baked: bool,
}

impl Light {
    pub(crate) fn new(kind: LightKind, color: Color) -> Self {
        let (specular, ambient, falloff, range, shadows) = (None, Color::BLACK, Falloff::Physical, None, None);
        Self { kind, color, intensity: 1.0, specular, ambient, falloff, range, shadows, baked: false }
    }

    /// Whether it shines from a point.
    pub fn is_positional(&self) -> bool {
        matches!(self.kind, LightKind::Point | LightKind::Spot(_))
    }

    /// For a directional, point or spot light at `world`: the unit direction from a point to it, its distance, and the
    /// share of it that arrives, before shadows. This is what shaders compute.
    pub fn arrival(&self, world: &Affine3A, point: Vec3) -> Option<(Vec3, f32, f32)> {
        let back = Vec3::from(world.z_axis).normalize_or_zero();
        if !self.is_positional() {
            return (self.kind == LightKind::Directional).then_some((back, f32::INFINITY, 1.0));
        }
        let (direction, distance) = (Vec3::from(world.translation) - point).normalize_and_length();
        let [constant, linear, quadratic, least] = self.falloff.terms();
        let window = self.range.map_or(1.0, |range| (1.0 - (distance / range).powi(4)).clamp(0.0, 1.0));
        let mut share = window / (constant + distance * (linear + distance * quadratic)).max(least);
        if let LightKind::Spot(cone) = self.kind {
            let ramp = (direction.dot(back) * cone.ramp().0 + cone.ramp().1).clamp(0.0, 1.0);
            share *= if ramp > 0.0 { ramp.powf(cone.exponent) } else { 0.0 };
        }
        Some((direction, distance, share))
    }
}
