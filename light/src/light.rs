use chiaro_core::Color;

/// The shape of a light's glow.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum LightKind {
    /// The same from every direction.
    Ambient,
    /// Parallel rays along the node's forward direction, −Z.
    Directional,
}

/// A light as a scene node holds it. Make one with a builder such as [`DirectionalLight`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// The shape of its glow.
    pub kind: LightKind,
    /// Its colour.
    pub color: Color,
    /// A factor on the colour.
    pub intensity: f32,
}

/// Declares a builder for one kind of light.
macro_rules! builder {
    ($(#[$doc:meta])* $name:ident, $kind:expr) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        pub struct $name(Light);

        impl $name {
            /// A light of intensity 1.
            pub fn new(color: Color) -> Self {
                Self(Light { kind: $kind, color, intensity: 1.0 })
            }

            /// A factor on the colour.
            pub fn intensity(self, intensity: f32) -> Self {
                Self(Light { intensity, ..self.0 })
            }
        }

        impl From<$name> for Light {
            fn from(builder: $name) -> Self {
                builder.0
            }
        }
    };
}

builder! {
    /// Light that comes equally from every direction.
    AmbientLight, LightKind::Ambient
}

builder! {
    /// Parallel rays, as from the sun, along the node's forward direction.
    DirectionalLight, LightKind::Directional
}
