//! glTF says that a skinned mesh ignores the transform of its node.
//!
//! A mesh's pose is worked out in the space of its node, which cancels most transforms. It cannot cancel one that is
//! scaled to nothing, and one that mirrors would turn the faces inside out. Such meshes are moved out from under them.

use std::collections::HashSet;

use chiaro_scene::{Node, NodeContent, Scene, Transform};

use super::json;
use super::nodes::{Nodes, animated_properties};
use crate::error::{Parsed, Within};

pub fn free_from_their_nodes(root: &json::Root, nodes: &mut Nodes, scene: &mut Scene) -> Parsed<()> {
    if root.skins.is_empty() {
        return Ok(());
    }
    let animated = animated_properties(root);
    // A node that carries joints does act on their meshes.
    let mut carries_joints: HashSet<usize> = root.skins.iter().flat_map(|skin| skin.joints.iter().copied()).collect();
    for &(index, parent) in nodes.order.iter().rev() {
        if carries_joints.contains(&index) {
            carries_joints.extend(parent);
        }
    }

    // For each node at or below a harmful one, the parent of the highest such node.
    let mut refuges = vec![None; root.nodes.len()];
    for &(index, parent) in &nodes.order {
        let Some(id) = nodes.ids[index] else { continue };
        let local = scene[id].transform().to_affine();
        let is_scale_animated = animated.get(&index).is_some_and(|properties| properties.contains("scale"));
        let is_harmful = is_scale_animated || Transform::mirrors(&local) || !local.inverse().is_finite();
        let own_refuge = (is_harmful && !carries_joints.contains(&index)).then(|| scene.parent(id));
        refuges[index] = parent.and_then(|parent| refuges[parent]).or(own_refuge);
        let Some(refuge) = refuges[index] else { continue };

        for content in &mut nodes.contents[index] {
            let deformation = scene[*content].mesh().and_then(|mesh| mesh.deformation.as_ref());
            if deformation.is_none_or(|deformation| deformation.skin.is_none()) {
                continue;
            }
            let mut moved = Node::from(std::mem::replace(scene[*content].content_mut(), NodeContent::Group));
            moved.set_visible(scene.is_shown(*content));
            *content = scene.add(moved);
            scene.reparent(*content, refuge).within("a skinned mesh")?;
        }
    }
    Ok(())
}
