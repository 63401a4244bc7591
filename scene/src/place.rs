use chiaro_core::Color;
use glam::{Quat, Vec3};

use crate::transform::facing;
use crate::{Clipping, Layers, Node, Transform};

/// Builder methods that turn a mesh, light, camera or group into a [`Node`]. They work in the space of the parent that
/// the node will get.
pub trait Place: Into<Node> {
    /// At a position.
    fn at(self, position: Vec3) -> Node {
        edited(self, |node| node.set_position(position))
    }

    /// With an orientation.
    fn rotated(self, rotation: Quat) -> Node {
        edited(self, |node| node.set_rotation(rotation))
    }

    /// Scaled evenly.
    fn scaled(self, factor: f32) -> Node {
        self.stretched(Vec3::splat(factor))
    }

    /// Scaled along each of its own axes.
    fn stretched(self, factors: Vec3) -> Node {
        edited(self, |node| node.set_scale(factors))
    }

    /// With a whole pose, from a [`Transform`] or a matrix.
    fn transformed(self, transform: impl Into<Transform>) -> Node {
        edited(self, |node| node.set_transform(transform))
    }

    /// With its forward direction, −Z, towards a point. Call [`at`](Self::at) first.
    fn looking_at(self, target: Vec3) -> Node {
        let node = self.into();
        let direction = target - node.position();
        node.shining(direction)
    }

    /// With its forward direction, −Z, along `direction`: the way that a light's rays travel.
    fn shining(self, direction: Vec3) -> Node {
        edited(self, |node| node.set_rotation(facing(direction, Vec3::Y).unwrap_or(node.rotation())))
    }

    /// With a name.
    fn named(self, name: impl Into<String>) -> Node {
        edited(self, |node| node.set_name(name))
    }

    /// On these layers or, for a camera, seeing them.
    fn on_layers(self, layers: Layers) -> Node {
        edited(self, |node| node.set_layers(layers))
    }

    /// With a [render order](Node::render_order).
    fn in_order(self, order: i32) -> Node {
        edited(self, |node| node.set_render_order(order))
    }

    /// With a [glow](Node::glow).
    fn glowing(self, color: Color) -> Node {
        edited(self, |node| node.set_glow(color))
    }

    /// With an [outline](Node::outline).
    fn outlined(self, color: Color) -> Node {
        edited(self, |node| node.set_outline(color))
    }

    /// With [clip planes](Node::clipping).
    fn clipped(self, clipping: Clipping) -> Node {
        edited(self, |node| node.set_clipping(clipping))
    }

    /// Not visible.
    fn hidden(self) -> Node {
        edited(self, |node| node.set_visible(false))
    }
}

impl<T: Into<Node>> Place for T {}

fn edited(node: impl Into<Node>, change: impl FnOnce(&mut Node)) -> Node {
    let mut node = node.into();
    change(&mut node);
    node
}
