//! What a technique asks a list to draw.

use std::rc::Rc;

use chiaro_core::gpu::TargetLayout;
use chiaro_material::Material;
use chiaro_scene::Mesh;
use rustc_hash::FxHashMap;

use super::{Bindings, ViewParams};
use crate::shading::Purpose;

#[derive(Clone, PartialEq)]
pub(crate) struct Request {
    pub view: ViewParams,
    pub purpose: Purpose,
    pub targets: Rc<TargetLayout>,
    pub selection: Selection,
    pub bindings: Bindings,
}

impl Request {
    /// Every mesh in view, with nothing bound but its own material.
    pub fn new(view: ViewParams, purpose: Purpose, targets: TargetLayout) -> Self {
        Self {
            view,
            purpose,
            targets: Rc::new(targets),
            selection: Selection::default(),
            bindings: Bindings::default(),
        }
    }
}

/// Which of the meshes in view are drawn, and what stands in for their own properties.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Selection {
    /// A node to leave out.
    pub hidden: Option<u32>,
    /// Takes the place of every mesh's own.
    pub material: Option<Material>,
    pub tags: Tags,
}

impl Selection {
    #[inline]
    pub(super) fn includes(&self, node: u32) -> bool {
        self.hidden != Some(node) && !matches!(&self.tags, Tags::Only(tags) if !tags.contains_key(&node))
    }

    #[inline]
    pub(super) fn material_of<'m>(&'m self, mesh: &'m Mesh) -> &'m Material {
        self.material.as_ref().unwrap_or(&mesh.material)
    }

    #[inline]
    pub(super) fn tag_of(&self, node: u32) -> u32 {
        match &self.tags {
            Tags::Index => node,
            Tags::Listed(tags) | Tags::Only(tags) => tags.get(&node).copied().unwrap_or(0),
        }
    }
}

/// The number that a pass which writes tags gives each node. What it stores is that number plus 1.
#[derive(Clone, Default, PartialEq)]
pub(crate) enum Tags {
    /// Its index.
    #[default]
    Index,
    /// A node that is not listed has 0.
    Listed(Rc<FxHashMap<u32, u32>>),
    /// A node that is not listed is not drawn.
    Only(Rc<FxHashMap<u32, u32>>),
}
