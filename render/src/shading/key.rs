//! What tells one shader variant, and one pipeline, from another.

use std::rc::Rc;

use chiaro_core::gpu::{Cull, TargetLayout};

use super::{Mixing, Purpose};
use crate::resources::{Interned, MaterialKey, MeshLayout};

/// Where the model matrix comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Placement {
    /// Each instance is a node, with its own world matrix.
    PerInstance,
    /// The draw is one node, and each instance has a matrix within it.
    Nested,
    /// The draw is one node, whose instances are its points.
    PerDraw,
}

/// What the vertex stage does to a mesh's shape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Deforms {
    pub skin: bool,
    pub morphs: bool,
}

impl Deforms {
    pub fn any(self) -> bool {
        self.skin || self.morphs
    }
}

/// Where the material's values come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ValueSource {
    /// A uniform block: the whole draw has one material.
    Block,
    /// A table, in which each instance names its row.
    Table,
}

/// What clip planes do to a draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Clip {
    None,
    /// They cut it.
    Planes,
    /// It lies in one of them, and the others cut it.
    Cap,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VariantKey {
    pub material: Interned<MaterialKey>,
    pub layout: Interned<MeshLayout>,
    pub purpose: Purpose,
    pub placement: Placement,
    pub values: ValueSource,
    pub instance_colors: bool,
    /// Whether this is the wireframe over a surface, which has a colour of its own.
    pub overlay: bool,
    pub deforms: Deforms,
    pub mixing: Mixing,
    pub clip: Clip,
    /// Whether a texture gives a depth for each pixel, up to which fragments are left out.
    pub is_cut: bool,
    /// Whether glass has a second backdrop, with the detail of one tile.
    pub has_detailed_backdrop: bool,
}

impl VariantKey {
    /// Whether anything but its material discards fragments.
    pub(super) fn has_discards(&self) -> bool {
        self.clip != Clip::None || self.is_cut
    }

    /// Whether each instance carries its row in the table of values, and its node's tag.
    pub(super) fn has_instance_tags(&self) -> bool {
        self.placement == Placement::PerInstance && (self.values == ValueSource::Table || self.purpose.writes_tags())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PipelineKey {
    pub variant: VariantKey,
    pub targets: Rc<TargetLayout>,
    pub cull: Cull,
    pub mirrored: bool,
    /// How many pixels' worth of slope the surface is pushed back by, so that it does not cut into its wireframe.
    pub recess: u16,
}
