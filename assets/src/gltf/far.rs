//! Keeps the precision of nodes that are placed far from the origin, as in georeferenced files.

use std::collections::HashSet;

use chiaro_scene::{Group, Place, Scene};
use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4, Vec3};

use super::json;
use super::nodes::{Nodes, animated_properties};
use crate::error::{Parsed, Within};
use crate::origin;

/// Shorter translations lose under a thousandth of a unit as floats.
const LONG: f64 = 8192.0;

fn local_transform(node: &json::Node) -> DAffine3 {
    if let Some(matrix) = &node.matrix {
        return DAffine3::from_mat4(DMat4::from_cols_array(matrix));
    }
    let rotation = DQuat::from_vec4(DVec4::from(node.rotation).normalize_or(DVec4::W));
    DAffine3::from_scale_rotation_translation(node.scale.into(), rotation, node.translation.into())
}

/// If the meshes are far away, puts the scene under a group that stands among them, and returns that place. What the
/// nodes hold stays where it is in the world.
pub fn count_from_origin(root: &json::Root, nodes: &Nodes, scene: &mut Scene) -> Parsed<Vec3> {
    if root.nodes.iter().all(|node| local_transform(node).translation.abs().max_element() < LONG) {
        return Ok(Vec3::ZERO);
    }
    let origin = choose_origin(root, nodes, scene);
    if origin == Vec3::ZERO {
        return Ok(origin);
    }
    let Some(positions) = shortened_positions(root, nodes, origin) else { return Ok(Vec3::ZERO) };
    for (index, position) in positions {
        if let Some(id) = nodes.ids[index] {
            scene[id].set_position(position);
        }
    }
    let roots: Vec<_> = scene.roots().collect();
    let top = scene.add(Group.at(origin));
    for id in roots {
        scene.reparent(id, top).within("its origin")?;
    }
    Ok(origin)
}

fn choose_origin(root: &json::Root, nodes: &Nodes, scene: &Scene) -> Vec3 {
    let mut worlds = vec![DAffine3::IDENTITY; root.nodes.len()];
    let mut corners = Vec::new();
    for &(index, parent) in &nodes.order {
        worlds[index] =
            parent.map_or(DAffine3::IDENTITY, |parent| worlds[parent]) * local_transform(&root.nodes[index]);
        for mesh in nodes.contents[index].iter().filter_map(|&id| scene[id].mesh()) {
            let bounds = mesh.geometry.bounds();
            corners.extend([bounds.min, bounds.max].map(|corner| worlds[index].transform_point3(corner.as_dvec3())));
        }
    }
    origin::choose(corners.len(), |at| corners[at])
}

/// The position of each node once the origin is subtracted. An empty group that is then still far away hands its
/// translation down to its children, where it cancels against theirs. `None` if an animation sets one of these positions.
fn shortened_positions(root: &json::Root, nodes: &Nodes, origin: Vec3) -> Option<Vec<(usize, Vec3)>> {
    let animated = animated_properties(root);
    let joints: HashSet<usize> = root.skins.iter().flat_map(|skin| skin.joints.iter().copied()).collect();
    let mut handed_down = vec![DVec3::ZERO; root.nodes.len()];
    let mut positions = Vec::new();
    for &(index, parent) in &nodes.order {
        let shift = parent.map_or(-origin.as_dvec3(), |parent| handed_down[parent]);
        if shift != DVec3::ZERO && animated.get(&index).is_some_and(|properties| properties.contains("translation")) {
            return None;
        }
        let node = &root.nodes[index];
        let local = local_transform(node);
        let mut position = local.translation + shift;
        let is_empty = node.mesh.is_none() && node.camera.is_none() && node.extensions.punctual.light.is_none();
        let is_free =
            is_empty && !node.children.is_empty() && !animated.contains_key(&index) && !joints.contains(&index);
        let in_own_space = local.matrix3.inverse() * position;
        if is_free && position.abs().max_element() >= LONG && in_own_space.is_finite() {
            handed_down[index] = in_own_space;
            position = DVec3::ZERO;
        }
        positions.push((index, position.as_vec3()));
    }
    Some(positions)
}
