//! The materials that come with Chiaro. Each is a WGSL file, and a builder with a method for each parameter.

/// Declares a builder around the material that a WGSL file defines.
macro_rules! builtin {
    ($(#[$doc:meta])* $name:ident, $file:literal) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $name(crate::MaterialData);

        impl $name {
            fn blank() -> Self {
                static BLANK: std::sync::LazyLock<crate::MaterialData> = std::sync::LazyLock::new(|| {
                    let shader = crate::MaterialShader::from_wgsl(concat!("chiaro::", $file), include_str!($file));
                    crate::MaterialData::new(&shader.expect("a test compiles every built-in shader"))
                });
                Self(BLANK.clone())
            }

            /// Only a cube map in place of a flat texture can be refused.
            fn with(mut self, name: &str, value: impl Into<chiaro_core::schema::Value>) -> Self {
                if let Err(error) = self.0.values.set(name, value) {
                    log::warn!("{error}");
                }
                self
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

mod pbr;
mod unlit;

pub use pbr::Pbr;
pub use unlit::Unlit;
