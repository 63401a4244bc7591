//! What a technique asks a list to draw.

use std::rc::Rc;

use chiaro_core::gpu::TargetLayout;
use chiaro_material::Material;
use chiaro_scene::Mesh;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Bindings, ViewParams};
use crate::Transparency;
use crate::shading::{Mixing, Purpose};

#[derive(Clone, PartialEq)]
pub(crate) struct Request {
    pub view: ViewParams,
    pub purpose: Purpose,
    pub mixing: Mixing,
    /// How blended meshes are put in order. With `None` they are only sorted, and even their solid texels hide nothing.
    pub transparency: Option<Transparency>,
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
            mixing: Mixing::Own,
            transparency: None,
            targets: Rc::new(targets),
            selection: Selection::default(),
            bindings: Bindings::default(),
        }
    }

    /// The same for some of its meshes, which are then all in [`Draws::opaque`](super::Draws::opaque).
    pub fn of_subset(&self, subset: Subset) -> Self {
        let mut request = Self { transparency: None, ..self.clone() };
        request.selection.subset = subset;
        request
    }

    /// The same for a purpose that needs no lights.
    pub fn for_purpose(self, purpose: Purpose, targets: TargetLayout) -> Self {
        Self { purpose, targets: Rc::new(targets), ..self }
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
    pub subset: Subset,
}

#[derive(Clone, Default, PartialEq)]
pub(crate) enum Subset {
    #[default]
    All,
    /// What order-independent transparency can draw.
    Translucent,
    /// The glass of these nodes and caps.
    Glass(Rc<FxHashSet<u32>>),
}

impl Selection {
    #[inline]
    pub(super) fn includes(&self, node: u32) -> bool {
        self.hidden != Some(node) && !matches!(&self.tags, Tags::Only(tags) if !tags.contains_key(&node))
    }

    /// Whether a node or cap may be in the subset. Its material decides the rest.
    #[inline]
    pub(super) fn subset_has(&self, node: u32) -> bool {
        !matches!(&self.subset, Subset::Glass(nodes) if !nodes.contains(&node))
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
