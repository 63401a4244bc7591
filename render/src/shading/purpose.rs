//! What a pass wants from the meshes that it draws.
//!
//! All that differs between purposes stands in this file and at the end of `surface.wgsl`. Other code asks the methods
//! here, and never matches on a purpose.

use chiaro_core::gpu::{Blend, BlendComponent, BlendFactor, Compare, DepthBias, PipelineState};
use chiaro_light::LightFeatures;
use chiaro_material::{Blending, Shading};
use chiaro_scene::Mesh;

use super::SurfaceOutputs;
use crate::resources::{BatchKey, DrawMode, MaterialKey, WireframeKey};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Purpose {
    /// Their colour under these lights.
    Color(LightFeatures),
    /// Normal and distance in one attachment, and the node's tag in another.
    Surfaces,
    /// Depth alone, for a shadow map.
    Shadow,
    /// Depth alone, of what will then be drawn in colour.
    Depth,
    /// What a program's own code makes of them.
    Outputs(SurfaceOutputs),
}

impl Purpose {
    /// Colour, before any light has been added.
    pub fn unlit() -> Self {
        Self::Color(LightFeatures::default())
    }

    /// The same with its lights changed, if it has any.
    pub fn map_lights(&self, change: impl FnOnce(LightFeatures) -> LightFeatures) -> Self {
        match *self {
            Self::Color(lights) => Self::Color(change(lights)),
            _ => self.clone(),
        }
    }
}

/// Which meshes are drawn, and how they are grouped.
impl Purpose {
    #[inline]
    pub fn accepts_mesh(&self, mesh: &Mesh) -> bool {
        mesh.casts_shadows || !matches!(self, Self::Shadow)
    }

    pub fn accepts_material(&self, key: &BatchKey) -> bool {
        let material = &*key.material;
        let is_solid = material.is_opaque() && !material.has_own_stages();
        match self {
            Self::Color(_) | Self::Surfaces => true,
            Self::Shadow => key.casts_shadows,
            Self::Outputs(_) => is_solid,
            // Any other state could give another depth, or another colour, when the mesh's turn comes.
            Self::Depth => {
                is_solid
                    && material.depth_write
                    && material.depth_test == Compare::LessEqual
                    && material.depth_bias == DepthBias::default()
                    && material.stencil.is_none()
                    && key.wireframe == WireframeKey::Off
            }
        }
    }

    pub fn accepts_mode(&self, mode: DrawMode) -> bool {
        mode == DrawMode::Triangles || !matches!(self, Self::Shadow | Self::Depth)
    }

    /// Whether it draws surfaces as a camera sees them. A light sees both sides of each, and none as blended.
    pub fn is_seen_by_camera(&self) -> bool {
        !matches!(self, Self::Shadow)
    }

    /// Whether the wireframe over a surface is drawn.
    pub fn draws_overlays(&self) -> bool {
        matches!(self, Self::Color(_))
    }

    /// Whether each fragment says which node it belongs to.
    pub fn writes_tags(&self) -> bool {
        matches!(self, Self::Surfaces)
    }
}

/// What their shaders and pipelines are.
impl Purpose {
    /// The same, less what a material cannot tell apart, so that it needs no new shader.
    pub fn for_material(&self, material: &MaterialKey, receives_shadows: bool) -> Self {
        match *self {
            Self::Color(lights) => {
                // Ambient occlusion is worked out for what is opaque.
                let lights = if material.is_opaque() { lights } else { lights.with_screen_occlusion(false) };
                Self::Color(lights.for_surface(material.shading != Shading::Unlit, receives_shadows, material.fog))
            }
            Self::Depth => Self::Shadow,
            _ => self.clone(),
        }
    }

    /// The lights and fog, if it draws colour.
    pub(super) fn lights(&self) -> Option<LightFeatures> {
        if let Self::Color(lights) = *self { Some(lights) } else { None }
    }

    pub(super) fn outputs(&self) -> Option<&SurfaceOutputs> {
        if let Self::Outputs(outputs) = self { Some(outputs) } else { None }
    }

    /// The flag that chooses its fragment stage in `surface.wgsl` and `whole.wgsl`.
    pub(super) fn shader_flag(&self) -> &'static str {
        match self {
            Self::Color(_) => "COLOR",
            Self::Surfaces => "SURFACES",
            Self::Shadow | Self::Depth => "SHADOW",
            Self::Outputs(_) => "OUTPUTS",
        }
    }

    /// Whether the fragment stage writes the position and normal, whatever the material reads.
    pub(super) fn writes_geometry(&self) -> bool {
        matches!(self, Self::Surfaces)
    }

    /// Most casters need no fragment stage, since none of their fragments can be discarded.
    pub(super) fn needs_fragment_stage(&self, material: &MaterialKey) -> bool {
        !matches!(self, Self::Shadow | Self::Depth) || material.cutout || !material.is_opaque()
    }

    /// What it makes of the depth and stencil state that a material asks for, and the blending that it adds.
    pub(super) fn pipeline_state(
        &self,
        material: &MaterialKey,
        overlay: bool,
        mut state: PipelineState,
    ) -> PipelineState {
        match self {
            Self::Shadow | Self::Depth => return PipelineState::default(),
            Self::Outputs(_) => {}
            Self::Surfaces => state.depth_write |= !material.is_opaque(),
            Self::Color(_) if overlay => state.blend = Some(Blend::OVER),
            Self::Color(_) => state.blend = blend_of(material),
        }
        state
    }
}

fn blend_of(material: &MaterialKey) -> Option<Blend> {
    use BlendFactor::{Destination, One, OneMinusSourceAlpha, SourceAlpha, Zero};
    // Surfaces come premultiplied, and a material's own fragment stage returns straight alpha.
    let is_straight = material.has_own_stages();
    let source = if is_straight { SourceAlpha } else { One };
    let keep = BlendComponent::sum(Zero, One);
    Some(match material.blending {
        Blending::Opaque => return None,
        Blending::Additive => Blend { color: BlendComponent::sum(source, One), alpha: keep },
        Blending::Multiply if is_straight => Blend { color: BlendComponent::sum(Destination, Zero), alpha: keep },
        Blending::Multiply => Blend { color: BlendComponent::sum(Destination, OneMinusSourceAlpha), alpha: keep },
        _ => Blend { color: BlendComponent::sum(source, OneMinusSourceAlpha), ..Blend::OVER },
    })
}
