//! The materials that come with Chiaro. Each is a WGSL file, and a builder with a method for each parameter.

/// Declares a builder around the material that a WGSL file defines.
macro_rules! builtin {
    ($(#[$doc:meta])* $name:ident, $($file:literal)+) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $name(crate::MaterialData);

        impl $name {
            fn blank() -> Self {
                static BLANK: std::sync::LazyLock<crate::MaterialData> = std::sync::LazyLock::new(|| {
                    let shader = crate::MaterialShader::from_wgsl(concat!("chiaro::", stringify!($name)), concat!($(include_str!($file)),+));
                    crate::MaterialData::new(&shader.expect("a test compiles every built-in shader"))
                });
                Self(BLANK.clone())
            }
        }

        impl super::Builder for $name {
            fn data(&mut self) -> &mut crate::MaterialData {
                &mut self.0
            }
        }

        impl crate::Style for $name {
            fn styled(mut self, change: impl FnOnce(&mut crate::RenderState)) -> Self {
                change(&mut self.0.state);
                self
            }
        }

        impl From<$name> for crate::Material {
            fn from(builder: $name) -> Self {
                Self::from_data(builder.0)
            }
        }
    };
}

/// Declares builder methods that set the parameters of the same names.
macro_rules! parameters {
    ($($(#[$doc:meta])* $name:ident: $ty:ty,)*) => {$(
        $(#[$doc])*
        pub fn $name(self, $name: $ty) -> Self {
            self.with(stringify!($name), $name)
        }
    )*};
}

/// Declares builder methods that set the textures of the same names.
macro_rules! maps {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        pub fn $name(self, texture: impl Into<chiaro_core::Texture>) -> Self {
            self.with(stringify!($name), texture.into())
        }
    )*};
}

/// Declares the constructors and methods of `common.wgsl`.
macro_rules! lit {
    ($shading:expr) => {
        /// A material of one colour. If that is not opaque, the material is transparent.
        pub fn new(color: Color) -> Self {
            Self::blank().shading($shading).colored(color)
        }

        /// A material whose colour is a texture.
        pub fn textured(texture: impl Into<Texture>) -> Self {
            Self::new(Color::WHITE).color_map(texture)
        }

        /// A glow towards the outline, `color × (1 − n·v)^power`. Its parameters are `rim` and `rim_power`.
        pub fn rim(self, color: Color, power: f32) -> Self {
            self.with("has_rim", true).with("rim", color).with("rim_power", power)
        }

        /// Baked light on the second UV set, which takes the place of the lights that are marked as baked.
        pub fn light_map(self, texture: impl Into<Texture>) -> Self {
            self.with("light_map", texture.into().uv_set(chiaro_core::texture::UvSet::Second))
        }

        parameters! {
            /// The light that the surface gives off. It lights nothing else.
            emissive: Color,
            /// How far the normal map bends normals. The default is 1.
            normal_strength: f32,
            /// The height of the bump map's white, in the geometry's UV units. The default is 0.02.
            bump_strength: f32,
            /// How much of the occlusion map applies, from 0 to the default of 1.
            occlusion_strength: f32,
            /// A factor on the light map. The default is 1.
            light_map_intensity: f32,
        }

        maps! {
            /// A colour texture that multiplies the colour and alpha.
            color_map,
            /// A colour texture that multiplies the emissive colour, which is black unless set.
            emissive_map,
            /// A data texture of tangent-space normals, with green pointing up the image.
            normal_map,
            /// A data texture whose red is a height. It is used if there is no normal map.
            bump_map,
            /// A data texture whose red is the share of indirect light that arrives.
            occlusion_map,
        }
    };
}

/// What the builders share.
trait Builder: crate::Style {
    fn data(&mut self) -> &mut crate::MaterialData;

    /// Only a cube map in place of a flat texture can be refused.
    fn with(mut self, name: &str, value: impl Into<chiaro_core::schema::Value>) -> Self {
        if let Err(error) = self.data().values.set(name, value) {
            log::warn!("{error}");
        }
        self
    }

    fn colored(self, color: chiaro_core::Color) -> Self {
        if color.a < 1.0 { self.transparent() } else { self }.with("color", color)
    }
}

mod classic;
mod pbr;
mod physical;
mod special;
mod unlit;

pub use classic::{BlinnPhong, Lambert, Phong, Toon};
pub use pbr::Pbr;
pub use physical::Physical;
pub use special::{DepthView, Matcap, Mirror, NormalView, ShadowCatcher};
pub use unlit::Unlit;
