use chiaro_core::Shared;
use chiaro_geometry::Aabb;
use glam::Vec3;

use crate::SceneError;

/// One shape that a mesh can blend towards, as what is added to each vertex. A list that is empty adds nothing.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MorphTarget {
    /// Added to positions.
    pub positions: Vec<Vec3>,
    /// Added to normals.
    pub normals: Vec<Vec3>,
    /// Added to tangents.
    pub tangents: Vec<Vec3>,
}

impl MorphTarget {
    /// A target that moves each vertex by an offset.
    pub fn new(offsets: impl IntoIterator<Item = Vec3>) -> Self {
        Self { positions: offsets.into_iter().collect(), ..Self::default() }
    }

    /// Its three lists, in the order of its fields.
    #[doc(hidden)]
    pub fn lists(&self) -> [&[Vec3]; 3] {
        [&self.positions, &self.normals, &self.tangents]
    }
}

/// The content of [`MorphTargets`].
#[derive(Debug)]
pub struct MorphData {
    targets: Vec<MorphTarget>,
    vertex_count: usize,
    /// Around the offsets of each.
    extents: Vec<Aabb>,
}

impl MorphData {
    /// The targets.
    pub fn targets(&self) -> &[MorphTarget] {
        &self.targets
    }

    /// The number of vertices that they are for.
    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// A box around every offset that these weights can give.
    pub(super) fn reach(&self, weights: &[(usize, f32)]) -> Aabb {
        weights.iter().fold(Aabb::new(Vec3::ZERO, Vec3::ZERO), |sum, &(index, weight)| {
            let [a, b] = [self.extents[index].min * weight, self.extents[index].max * weight];
            Aabb::new(sum.min + a.min(b), sum.max + a.max(b))
        })
    }
}

/// A shared list of [`MorphTarget`]s, of which any number can apply at once.
#[derive(Clone, Debug)]
pub struct MorphTargets(Shared<MorphData>);

impl MorphTargets {
    /// Targets for a geometry of `vertex_count` vertices. They do nothing to one of another count.
    pub fn new(vertex_count: usize, targets: impl IntoIterator<Item = MorphTarget>) -> Result<Self, SceneError> {
        let targets: Vec<_> = targets.into_iter().collect();
        for (index, list) in targets.iter().enumerate().flat_map(|(index, it)| it.lists().map(|list| (index, list))) {
            let cause = match list.len() {
                count if count != 0 && count != vertex_count => {
                    format!("has {count} values for {vertex_count} vertices")
                }
                _ if list.iter().any(|offset| !offset.is_finite()) => "has a value that is not finite".into(),
                _ => continue,
            };
            return Err(SceneError::BadMorphTarget { index, cause });
        }
        let extents =
            targets.iter().map(|it| Aabb::from_points(it.positions.iter().copied().chain([Vec3::ZERO]))).collect();
        Ok(Self(Shared::new(MorphData { targets, vertex_count, extents })))
    }

    /// The number of targets.
    pub fn count(&self) -> usize {
        self.0.read().targets.len()
    }

    /// The shared content.
    #[doc(hidden)]
    pub fn data(&self) -> &Shared<MorphData> {
        &self.0
    }
}
