//! Skins and morph targets.

use std::collections::BTreeMap;

use chiaro_scene::{MorphTarget, MorphTargets, NodeId, Skin};
use glam::{Affine3A, Mat4, Vec3, Vec4};

use super::document::{Document, item};
use super::json;
use super::primitive::attribute;
use crate::budget::Limit;
use crate::error::{Parsed, Within};

type Influences = (Vec<[u16; 4]>, Vec<Vec4>);

/// The four joints that weigh most on each vertex, and their weights.
pub fn influences(document: &Document<'_>, attributes: &BTreeMap<String, usize>) -> Parsed<Option<Influences>> {
    let set = |number: usize| -> Parsed<Option<Influences>> {
        let joints = attribute::<4, Vec4>(document, attributes, &format!("JOINTS_{number}"))?;
        let joints = joints.map(|all| all.into_iter().map(|it| it.to_array().map(|joint| joint as u16)).collect());
        Ok(joints.zip(attribute(document, attributes, &format!("WEIGHTS_{number}"))?))
    };
    let Some((mut joints, mut weights)) = set(0)? else { return Ok(None) };
    for (number, more) in (1..).map_while(|number| Some((number, set(number).transpose()?))) {
        let (more_joints, more_weights) = more?;
        if (more_joints.len(), more_weights.len()) != (joints.len(), weights.len()) {
            return Err(format!("JOINTS_{number} and WEIGHTS_{number} must be as long as the first set"));
        }
        if number == 1 {
            document.import.warn("some vertices may follow more than four joints; the four that weigh most are kept");
        }
        for ((joints, weights), more) in joints.iter_mut().zip(&mut weights).zip(more_joints.iter().zip(more_weights)) {
            for (&joint, weight) in more.0.iter().zip(more.1.to_array()) {
                let lightest = weights.min_position();
                if weight > weights[lightest] {
                    (joints[lightest], weights[lightest]) = (joint, weight);
                }
            }
        }
    }
    Ok(Some((joints, weights)))
}

pub fn morph_targets(
    document: &Document<'_>,
    primitive: &json::Primitive,
    vertices: usize,
) -> Parsed<Option<MorphTargets>> {
    // A renderer stores every target in full, however little of it the file holds.
    document
        .import
        .budget
        .spend(Limit::DecompressedBytes, primitive.targets.len().saturating_mul(vertices * size_of::<Vec4>()))?;
    let read = |(index, attributes): (usize, &BTreeMap<String, usize>)| {
        let list = |name| {
            attribute::<3, Vec3>(document, attributes, name)
                .map(Option::unwrap_or_default)
                .within(format_args!("morph target {index}"))
        };
        let mut target = MorphTarget::new(list("POSITION")?);
        (target.normals, target.tangents) = (list("NORMAL")?, list("TANGENT")?);
        Ok(target)
    };
    if primitive
        .targets
        .iter()
        .flat_map(BTreeMap::keys)
        .any(|name| name.starts_with("COLOR") || name.starts_with("TEXCOORD"))
    {
        document.import.warn("morph targets move positions, normals and tangents; their colours and UVs are left out");
    }
    let targets = primitive.targets.iter().enumerate().map(read).collect::<Parsed<Vec<_>>>()?;
    (!targets.is_empty()).then(|| MorphTargets::new(vertices, targets).map_err(|error| error.to_string())).transpose()
}

/// `ids` has each of the file's nodes that is in the scene.
pub fn skin(document: &Document<'_>, source: &json::Skin, ids: &[Option<NodeId>]) -> Parsed<Option<Skin>> {
    let binds = source.inverse_bind_matrices.map(|index| document.floats::<16, [f32; 16]>(index)).transpose()?;
    if let Some(binds) = binds.as_ref().filter(|binds| binds.len() < source.joints.len()) {
        return Err(format!("it has {} joints, but {} inverse bind matrices", source.joints.len(), binds.len()));
    }
    let bind = |at: usize| {
        binds.as_ref().map_or(Affine3A::IDENTITY, |all| Affine3A::from_mat4(Mat4::from_cols_array(&all[at])))
    };
    let joints =
        source.joints.iter().enumerate().map(|(at, &node)| Ok(item(ids, node, "node")?.map(|id| (id, bind(at)))));
    let joints = joints.collect::<Parsed<Option<Vec<_>>>>()?;
    if joints.is_none() {
        document.import.warn("a skin has joints outside the scene, so its meshes stay as they were bound");
    }
    Ok(joints.map(Skin::new))
}
