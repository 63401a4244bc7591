//! Meshes that bend with a skeleton, or blend between shapes.

mod morph;

use std::sync::{Arc, Mutex, PoisonError};

use chiaro_geometry::{Aabb, Geometry, GeometryData, GeometryId};
use glam::{Affine3A, Mat3A, Vec3, Vec3A, Vec4};
pub use morph::{MorphData, MorphTarget, MorphTargets};

use crate::{Mesh, NodeId, Scene};

/// The nodes that a mesh's vertices follow, by the geometry's attributes `joints` and `weights`. It has no limit on
/// their number. The mesh goes where its joints are, whatever the pose of its own node.
#[derive(Clone, Debug)]
pub struct Skin(Arc<[(NodeId, Affine3A)]>);

impl Skin {
    /// A skin from each joint's node and its inverse bind matrix, which goes from the geometry's space to the joint's.
    pub fn new(joints: impl IntoIterator<Item = (NodeId, Affine3A)>) -> Self {
        Self(joints.into_iter().collect())
    }

    /// Each joint's node and its inverse bind matrix.
    pub fn joints(&self) -> &[(NodeId, Affine3A)] {
        &self.0
    }
}

/// For one version of a geometry, a box around the vertices that each joint moves.
type JointBoxes = Option<((GeometryId, u64), Vec<Aabb>)>;

/// What changes the shape of a [`Mesh`]: morph targets first, then a skin.
#[derive(Clone, Debug, Default)]
pub struct Deformation {
    /// Its skin.
    pub skin: Option<Skin>,
    /// The shapes that it blends towards.
    pub targets: Option<MorphTargets>,
    /// How much of each target applies. Those past the end count as 0.
    pub weights: Vec<f32>,
    boxes: Arc<Mutex<JointBoxes>>,
}

/// A deformed mesh at one moment, in the space of its node.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pose {
    /// From the geometry's space to the node's, for each joint; none if it has no skin that applies.
    pub joints: Vec<Affine3A>,
    /// The index and weight of each morph target that applies.
    pub weights: Vec<(usize, f32)>,
    /// A box around it.
    pub bounds: Aabb,
}

impl Deformation {
    /// Makes it follow other nodes, as a copy of its skeleton must.
    pub(crate) fn retarget(&mut self, copy_of: impl Fn(NodeId) -> NodeId) {
        self.skin = self.skin.take().map(|skin| Skin::new(skin.0.iter().map(|&(id, bind)| (copy_of(id), bind))));
    }

    fn bounds(&self, geometry: &Geometry, data: &GeometryData, joints: &[Affine3A], slack: Aabb) -> Aabb {
        let grown = |it: Aabb| if it.is_empty() { it } else { Aabb::new(it.min + slack.min, it.max + slack.max) };
        let Some(last) = joints.len().checked_sub(1) else { return grown(geometry.bounds()) };
        let mut cache = self.boxes.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (geometry.id(), geometry.version());
        cache.take_if(|(had, _)| *had != key);
        let (_, boxes) = cache.get_or_insert_with(|| (key, joint_boxes(data)));
        let each = boxes.iter().enumerate().map(|(index, &it)| grown(it).transformed(&joints[index.min(last)]));
        each.fold(Aabb::EMPTY, |all, one| all.union(&one))
    }
}

/// The joints of each vertex, with weights that sum to 1. With no weight at all, a vertex follows its first joint.
fn influences(data: &GeometryData) -> impl Iterator<Item = [(usize, f32); 4]> {
    data.joints().unwrap_or_default().iter().zip(data.weights().unwrap_or_default()).map(|(joints, weights)| {
        let weights = weights.max(Vec4::X * 1e-20);
        std::array::from_fn(|at| (usize::from(joints[at]), weights[at] / weights.element_sum()))
    })
}

fn joint_boxes(data: &GeometryData) -> Vec<Aabb> {
    let mut boxes = Vec::new();
    for (influences, &position) in influences(data).zip(data.positions()) {
        for (joint, _) in influences.into_iter().filter(|(_, weight)| *weight > 1e-12) {
            boxes.resize(boxes.len().max(joint + 1), Aabb::EMPTY);
            boxes[joint] = boxes[joint].union(&Aabb::new(position, position));
        }
    }
    boxes
}

impl Mesh {
    /// Its pose when its node is at `world` and `world_of` places its joints; `None` if nothing deforms it. A joint
    /// that is gone stays as it was bound.
    #[doc(hidden)]
    pub fn pose(&self, world: &Affine3A, world_of: impl Fn(NodeId) -> Option<Affine3A>) -> Option<Pose> {
        let (deformation, data) = (self.deformation.as_deref()?, self.geometry.data());
        let (skin, into_node) =
            (deformation.skin.as_ref().filter(|_| data.joints().and(data.weights()).is_some()), world.inverse());
        let matrix =
            |&(id, bind): &(NodeId, Affine3A)| world_of(id).map(|it| into_node * it * bind).filter(Affine3A::is_finite);
        let joints: Vec<_> =
            skin.iter().flat_map(|skin| skin.joints()).map(|it| matrix(it).unwrap_or_default()).collect();
        let targets = deformation
            .targets
            .as_ref()
            .map(|it| it.data().read())
            .filter(|it| it.vertex_count() == data.vertex_count());
        let weights =
            deformation.weights.iter().copied().enumerate().take(targets.as_ref().map_or(0, |it| it.targets().len()));
        let weights: Vec<_> = weights.filter(|(_, weight)| weight.is_normal()).collect();
        let slack = targets.map_or(Aabb::new(Vec3::ZERO, Vec3::ZERO), |it| it.reach(&weights));
        Some(Pose { bounds: deformation.bounds(&self.geometry, &data, &joints, slack), joints, weights })
    }

    /// Its geometry in a pose, worked out on the CPU.
    #[doc(hidden)]
    pub fn posed_geometry(&self, pose: &Pose) -> Geometry {
        let data = self.geometry.data();
        let mut positions = data.positions().to_vec();
        let mut normals = data.normals().unwrap_or_default().to_vec();
        let mut tangents = data.tangents().unwrap_or_default().to_vec();
        if let Some(morphs) = self.deformation.as_ref().and_then(|it| it.targets.as_ref()).map(|it| it.data().read()) {
            for (target, weight) in
                pose.weights.iter().filter_map(|&(index, weight)| Some((morphs.targets().get(index)?, weight)))
            {
                positions.iter_mut().zip(&target.positions).for_each(|(it, offset)| *it += offset * weight);
                normals.iter_mut().zip(&target.normals).for_each(|(it, offset)| *it += offset * weight);
                tangents.iter_mut().zip(&target.tangents).for_each(|(it, offset)| *it += offset.extend(0.0) * weight);
            }
        }
        for (at, influences) in influences(&data).enumerate().filter(|_| !pose.joints.is_empty()) {
            let (mut turn, mut shift) = (Mat3A::ZERO, Vec3A::ZERO);
            for (joint, weight) in influences {
                let matrix = pose.joints[joint.min(pose.joints.len() - 1)];
                (turn, shift) = (turn + matrix.matrix3 * weight, shift + matrix.translation * weight);
            }
            positions[at] = turn * positions[at] + Vec3::from(shift);
            normals.get_mut(at).into_iter().for_each(|it| *it = turn.inverse().transpose() * *it);
            tangents.get_mut(at).into_iter().for_each(|it| *it = (turn * it.truncate()).extend(it.w));
        }
        let mut posed = GeometryData::clone(&data).with_positions(positions);
        if !normals.is_empty() {
            posed = posed.with_normals(normals.into_iter().map(|it| it.normalize_or(Vec3::Y)));
        }
        if !tangents.is_empty() {
            posed =
                posed.with_tangents(tangents.into_iter().map(|it| it.truncate().normalize_or(Vec3::X).extend(it.w)));
        }
        posed.into()
    }
}

impl Scene {
    /// The present pose of a node's mesh, if anything deforms it.
    #[doc(hidden)]
    pub fn pose(&self, id: NodeId) -> Option<Pose> {
        let mesh = self.get(id)?.mesh().filter(|mesh| mesh.deformation.is_some())?;
        mesh.pose(&self.world_transform(id), |joint| self.contains(joint).then(|| self.world_transform(joint)))
    }

    /// The geometry of a node's mesh as it stands now, with its skin and morph targets applied.
    pub fn posed_geometry(&self, id: NodeId) -> Option<Geometry> {
        let mesh = self.get(id)?.mesh()?;
        Some(self.pose(id).map_or_else(|| mesh.geometry.clone(), |pose| mesh.posed_geometry(&pose)))
    }
}
