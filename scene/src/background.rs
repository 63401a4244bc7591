use chiaro_core::{Color, Texture};

/// What shows where a scene has nothing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Background {
    /// A flat colour, which may be transparent. Tone mapping and exposure leave it as it is.
    Color(Color),
    /// A picture at infinity. A flat texture is a sky sphere: an equirectangular panorama whose middle is +X. A cube
    /// map is a sky box; as in other tools, its faces are seen unmirrored and its +Z face lies straight ahead, at −Z.
    Sky(Texture),
    /// The scene's [environment](crate::Scene::set_environment), with its intensity and rotation; black if there is none.
    Environment {
        /// From 0, which is sharp, to 1.
        blur: f32,
    },
}

impl Default for Background {
    fn default() -> Self {
        Self::Color(Color::BLACK)
    }
}

impl From<Color> for Background {
    fn from(color: Color) -> Self {
        Self::Color(color)
    }
}

impl From<Texture> for Background {
    fn from(texture: Texture) -> Self {
        Self::Sky(texture)
    }
}
