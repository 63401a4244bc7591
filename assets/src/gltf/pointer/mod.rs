//! `KHR_animation_pointer`: animation of the values of materials, lights and cameras.

mod material;
mod node;

use std::collections::HashSet;

pub use self::material::MaterialValues;
pub use self::node::NodeValue;
use super::json;

/// The materials that any channel points into.
pub fn animated_materials(root: &json::Root) -> HashSet<usize> {
    let channels = root.animations.iter().flat_map(|animation| &animation.channels);
    let addresses = channels.filter_map(|channel| channel.target.address());
    addresses.filter(|(list, ..)| *list == "materials").map(|(_, index, _)| index).collect()
}
