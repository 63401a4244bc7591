//! Text as meshes.

use chiaro_geometry::{Anchor, Rectangle};
use chiaro_material::{Style, Unlit};
use chiaro_scene::{Group, Mesh, NodeContent, NodeId, Scene, Sprite};
use glam::Vec2;

use crate::{Text, TextError};

impl Text {
    /// A label for the world, which faces the camera. Its font is `font_size` world units high, and has as much detail
    /// as the text's size in pixels gives it.
    pub fn label(&self, font_size: f32) -> Result<Mesh, TextError> {
        let texture = self.texture()?;
        let height = texture.size().height as f32 / self.size * font_size;
        let mesh = Mesh::from(Sprite::new(texture).height(height));
        // Thin strokes fade in the distance, and must not be cut away.
        mesh.material.edit_state(|state| state.alpha_cutoff = None);
        Ok(mesh)
    }

    /// A rectangle for a HUD at the given scale factor, with one texel to each pixel.
    fn hud_mesh(&self, anchor: Anchor, scale_factor: f32) -> Result<Mesh, TextError> {
        let texture = self.texture_at(scale_factor)?.without_mipmaps();
        let size = Vec2::from(texture.size()) / scale_factor;
        Ok(Mesh::new(Rectangle::new(size.x, size.y).anchor(anchor), Unlit::textured(texture).transparent()))
    }
}

/// A node of a HUD that shows text, drawn again only when the text or the scale factor changes.
#[derive(Debug)]
pub struct HudLabel {
    node: NodeId,
    anchor: Anchor,
    shown: Option<(Text, f32)>,
}

impl HudLabel {
    /// Adds an empty label, whose `anchor` will lie at its node's position.
    pub fn new(hud: &mut Scene, anchor: Anchor) -> Self {
        Self { node: hud.add(Group), anchor, shown: None }
    }

    /// Its node, to move or hide.
    pub fn node(&self) -> NodeId {
        self.node
    }

    /// Shows a text. It is cheap to call in every frame.
    pub fn show(&mut self, hud: &mut Scene, text: Text, scale_factor: f32) -> Result<(), TextError> {
        let wanted = (text, scale_factor);
        if self.shown.as_ref() != Some(&wanted) {
            let node =
                hud.get_mut(self.node).ok_or_else(|| TextError::Unsuitable("its label is not in this scene".into()))?;
            *node.content_mut() = NodeContent::Mesh(wanted.0.hud_mesh(self.anchor, scale_factor)?);
            self.shown = Some(wanted);
        }
        Ok(())
    }
}
