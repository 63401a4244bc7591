//! The poses of the shown meshes that have a skin or morph targets.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use chiaro_geometry::Geometry;
use chiaro_scene::{Mesh, Pose, Scene};
use glam::Affine3A;

#[derive(Debug)]
pub(crate) struct Posed {
    pub pose: Pose,
    /// Stands for its shape, which a shadow map rests on.
    pub version: u64,
    /// The geometry that it was made for.
    source: (chiaro_geometry::GeometryId, u64, Option<chiaro_core::ResourceId>),
    geometry: OnceCell<Geometry>,
}

impl Posed {
    /// The pose worked out on the CPU, for the draws whose vertex stage cannot do that.
    pub fn geometry(&self, mesh: &Mesh) -> &Geometry {
        self.geometry.get_or_init(|| mesh.posed_geometry(&self.pose))
    }
}

#[derive(Debug, Default)]
pub(super) struct Poses {
    nodes: BTreeMap<u32, Option<Posed>>,
}

impl Poses {
    #[inline]
    pub fn get(&self, node: u32) -> Option<&Posed> {
        if self.nodes.is_empty() { None } else { self.nodes.get(&node)?.as_ref() }
    }

    #[inline]
    pub fn file(&mut self, node: u32, mesh: Option<&Mesh>) {
        if mesh.is_some_and(|mesh| mesh.deformation.is_some()) {
            self.nodes.entry(node).or_default();
        } else if !self.nodes.is_empty() {
            self.nodes.remove(&node);
        }
    }

    /// Works every pose out again, since a joint does not know its meshes. Returns the nodes whose pose changed.
    pub fn update(&mut self, scene: &Scene, worlds: &[Affine3A], version: u64) -> Vec<u32> {
        let update = |(&node, posed): (&u32, &mut Option<Posed>)| {
            let mesh = scene.at_index(node as usize)?.1.mesh()?;
            let pose =
                mesh.pose(&worlds[node as usize], |joint| scene.contains(joint).then(|| worlds[joint.index()]))?;
            let targets = mesh.deformation.as_ref()?.targets.as_ref().map(|it| it.data().id());
            let source = (mesh.geometry.id(), mesh.geometry.version(), targets);
            let is_new = posed.as_ref().is_none_or(|old| (&old.pose, old.source) != (&pose, source));
            is_new.then(|| *posed = Some(Posed { pose, version, source, geometry: OnceCell::new() })).map(|()| node)
        };
        self.nodes.iter_mut().filter_map(update).collect()
    }
}
