//! Where the file's nodes are in the scene.

use std::collections::{HashMap, HashSet};

use chiaro_scene::{NodeId, Scene};

use super::json;

/// Each list has an entry for each of the file's nodes.
pub struct Nodes {
    /// `None` for those that are not in the scene.
    pub ids: Vec<Option<NodeId>>,
    /// The nodes that hold its primitives, camera and light: itself, or children that were made for them.
    pub contents: Vec<Vec<NodeId>>,
    /// Each node in the scene with its parent, parents first.
    pub order: Vec<(usize, Option<usize>)>,
}

impl Nodes {
    pub fn new(count: usize) -> Self {
        Self { ids: vec![None; count], contents: vec![Vec::new(); count], order: Vec::new() }
    }

    pub fn meshes(&self, index: usize, scene: &Scene) -> Vec<NodeId> {
        self.contents[index].iter().copied().filter(|&id| scene[id].mesh().is_some()).collect()
    }
}

/// For each node that an animation changes, the names of those properties.
pub fn animated_properties(root: &json::Root) -> HashMap<usize, HashSet<&str>> {
    let mut properties = HashMap::<_, HashSet<_>>::new();
    for channel in root.animations.iter().flat_map(|animation| &animation.channels) {
        if let Some(("nodes", index, property)) = channel.target.address() {
            properties.entry(index).or_default().insert(property);
        }
    }
    properties
}
