use chiaro_core::{Color, Texture};
use chiaro_geometry::Rectangle;
use chiaro_material::{Style, Unlit};
use glam::Vec2;

use crate::{Billboard, Mesh, Node};

/// A picture that turns to the camera: an unlit, blended rectangle, cut out below an alpha of 0.1.
///
/// For a sprite sheet, give it [`Texture::tile`], and set the material's `color_map` to another tile to animate it.
#[derive(Clone, Debug)]
pub struct Sprite {
    texture: Texture,
    height: f32,
    color: Color,
    billboard: Billboard,
}

impl Sprite {
    /// A sprite one unit high, and as wide as its picture asks.
    pub fn new(texture: impl Into<Texture>) -> Self {
        Self { texture: texture.into(), height: 1.0, color: Color::WHITE, billboard: Billboard::Facing }
    }

    /// Its height in world units.
    pub fn height(self, height: f32) -> Self {
        Self { height, ..self }
    }

    /// A colour that multiplies the picture.
    pub fn color(self, color: Color) -> Self {
        Self { color, ..self }
    }

    /// Keeps it upright, turning only about the Y axis.
    pub fn upright(self) -> Self {
        Self { billboard: Billboard::Upright, ..self }
    }
}

impl From<Sprite> for Mesh {
    fn from(sprite: Sprite) -> Self {
        let shown =
            sprite.texture.uv_transform().map_or(Vec2::ONE, |it| Vec2::new(it.x_axis.length(), it.y_axis.length()));
        let texels = Vec2::from(sprite.texture.size()) * shown;
        let material = Unlit::new(sprite.color).color_map(sprite.texture).transparent().cutout(0.1).double_sided();
        Self::new(Rectangle::new(sprite.height * texels.x / texels.y, sprite.height), material)
            .billboard(sprite.billboard)
    }
}

impl From<Sprite> for Node {
    fn from(sprite: Sprite) -> Self {
        Mesh::from(sprite).into()
    }
}
