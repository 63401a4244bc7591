//! What a pass wants from the meshes that it draws.
//!
//! All that differs between purposes stands in this file and at the end of `surface.wgsl`. Other code asks the methods
//! here, and never matches on a purpose.

use chiaro_core::gpu::{Blend, BlendComponent, BlendFactor, Compare, DepthBias, PipelineState};
use chiaro_light::LightFeatures;
use chiaro_material::{Blending, Shading};
use chiaro_scene::Mesh;

use super::{Exemption, SurfaceOutputs, ToneResponse};
use crate::resources::{BatchKey, DrawMode, MaterialKey, WireframeKey};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Purpose {
    /// Their colour under these lights.
    Color(LightFeatures),
    /// The same for the surfaces that are not tone mapped. The others are holdouts.
    Unmapped(LightFeatures, Exemption),
    /// They hide what is behind them and add nothing. Lights are there only where they decide alpha.
    Holdout(Option<LightFeatures>),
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

    /// The same colours, of only the surfaces that tone mapping leaves alone.
    pub fn only_unmapped(&self, exemption: Exemption) -> Self {
        Self::Unmapped(self.lights().unwrap_or_default(), exemption)
    }

    /// The same with its lights changed, if it has any.
    pub fn map_lights(&self, change: impl FnOnce(LightFeatures) -> LightFeatures) -> Self {
        match *self {
            Self::Color(lights) => Self::Color(change(lights)),
            Self::Holdout(lights) => Self::Holdout(lights.map(change)),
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
            Self::Color(_) | Self::Unmapped(..) | Self::Holdout(_) => true,
            // Only the shadows on a catcher can be seen.
            Self::Surfaces => material.shading != Shading::ShadowCatcher,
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

    /// Whether it draws colour, and so also the wireframe over a surface and a material's own fragment stage.
    pub fn draws_color(&self) -> bool {
        matches!(self, Self::Color(_) | Self::Unmapped(..) | Self::Holdout(_))
    }

    /// Whether each fragment says which node it belongs to.
    pub fn writes_tags(&self) -> bool {
        matches!(self, Self::Surfaces)
    }
}

/// What their shaders and pipelines are.
impl Purpose {
    /// The same, less what a material cannot tell apart, so that it needs no new shader.
    pub fn for_material(&self, material: &MaterialKey, receives_shadows: bool, tone: ToneResponse) -> Self {
        match *self {
            Self::Unmapped(lights, exemption) => {
                let color = Self::Color(lights).for_material(material, receives_shadows, tone);
                // What multiplies the image does so to each of its parts.
                if exemption.covers(tone) || material.blending == Blending::Multiply {
                    return color;
                }
                Self::Holdout(color.lights().filter(|_| material.shading == Shading::ShadowCatcher))
            }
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
        match *self {
            Self::Color(lights) | Self::Unmapped(lights, _) => Some(lights),
            Self::Holdout(lights) => lights,
            _ => None,
        }
    }

    pub(super) fn outputs(&self) -> Option<&SurfaceOutputs> {
        if let Self::Outputs(outputs) = self { Some(outputs) } else { None }
    }

    /// The flag that chooses its fragment stage in `surface.wgsl` and `whole.wgsl`.
    pub(super) fn shader_flag(&self) -> &'static str {
        match self {
            Self::Color(_) | Self::Unmapped(..) | Self::Holdout(_) => "COLOR",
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
            Self::Surfaces => state.depth_write |= !material.is_opaque() && material.color_write,
            Self::Color(_) | Self::Unmapped(..) if overlay => state.blend = Some(Blend::OVER),
            Self::Color(_) | Self::Unmapped(..) => state.blend = blend_of(material),
            Self::Holdout(_) => state.blend = Some(holdout_blend(material)),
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

/// Takes from the image what a material's own blending would, and adds nothing.
fn holdout_blend(material: &MaterialKey) -> Blend {
    let kept = match material.blending {
        Blending::Opaque => BlendFactor::Zero,
        Blending::Additive => BlendFactor::One,
        _ => BlendFactor::OneMinusSourceAlpha,
    };
    let component = BlendComponent::sum(BlendFactor::Zero, kept);
    Blend { color: component, alpha: component }
}
