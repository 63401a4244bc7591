//! The shader and pipeline for each way of drawing a mesh. A variant holds only the features in use.

mod outputs;
mod pipelines;
mod ports;
mod variant;

use chiaro_light::LightFeatures;
use chiaro_material::{Blending, Shading};

pub use outputs::SurfaceOutputs;
pub(crate) use pipelines::{PipelineKey, Pipelines, Prepared};
pub(crate) use variant::{BlockRole, TextureRole, VertexSource};

use crate::resources::{Class, Interned, Layout};

/// What a pass wants from the meshes that it draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Purpose {
    /// Their colour under these lights.
    Color(LightFeatures),
    /// Normal and distance in one attachment, and the node in another.
    Surfaces,
    /// Depth alone, for a shadow map.
    Shadow,
    /// Depth alone, of what will then be drawn in colour.
    Depth,
    /// What the request's [`SurfaceOutputs`] make of them.
    Outputs,
}

impl Purpose {
    /// The same, less what a surface of this class cannot tell apart, so that it needs no new shader.
    pub fn for_surface(self, class: &Class, receives_shadows: bool) -> Self {
        match self {
            Self::Color(lights) => {
                // The picture of occlusion is of what is opaque.
                let lights =
                    if class.blending == Blending::Opaque { lights } else { lights.with_screen_occlusion(false) };
                Self::Color(lights.for_surface(class.shading != Shading::Unlit, receives_shadows, class.fog))
            }
            Self::Depth => Self::Shadow,
            _ => self,
        }
    }
}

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

/// Where the material's values come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ValueSource {
    /// A uniform block: the whole draw has one material.
    Block,
    /// A table, in which each instance names its row.
    Table,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VariantKey {
    pub class: Interned<Class>,
    pub layout: Interned<Layout>,
    pub purpose: Purpose,
    pub placement: Placement,
    pub values: ValueSource,
    pub instance_colors: bool,
    /// Whether this is the wireframe over a surface, which has a colour of its own.
    pub overlay: bool,
    pub outputs: Option<SurfaceOutputs>,
    pub deforms: Deforms,
}
