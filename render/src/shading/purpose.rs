//! What a pass wants from the meshes that it draws.
//!
//! All that differs between purposes stands in this file and in `fragment.wgsl`. Other code asks the methods
//! here, and never matches on a purpose.

use chiaro_core::gpu::{Blend, BlendComponent, BlendFactor, BlendOperation, Compare, DepthBias, PipelineState};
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
    /// Depth alone, of what stops all light, for a shadow map.
    Shadow,
    /// What they let through multiplies the image, whose alpha keeps the nearest of them as 1 less its depth.
    ShadowTint,
    /// What glass lets through multiplies the image.
    Filter,
    /// Depth alone, where a blended surface has full alpha. The pass has a colour attachment, which is left alone.
    SolidDepth,
    /// The depth of the nearest fragment that can be seen, in the colour attachment too.
    Peel,
    /// Each fragment that can be seen adds 1/255.
    Count,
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
        mesh.casts_shadows || self.is_seen_by_camera()
    }

    pub fn accepts_material(&self, key: &BatchKey, is_glass: bool) -> bool {
        let material = &*key.material;
        let is_solid = material.is_opaque() && !material.has_own_stages();
        match self {
            Self::Color(_) | Self::Unmapped(..) | Self::Holdout(_) => true,
            Self::Filter | Self::SolidDepth | Self::Peel | Self::Count => true,
            // Only the shadows on a catcher can be seen.
            Self::Surfaces => material.shading != Shading::ShadowCatcher,
            Self::Shadow => key.casts_shadows && key.may_be_solid,
            Self::ShadowTint => key.casts_shadows && lets_light_through(material, is_glass),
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
        mode == DrawMode::Triangles || !matches!(self, Self::Shadow | Self::ShadowTint | Self::Depth)
    }

    /// Whether it draws surfaces as a camera sees them. A light sees both sides of each, and none as blended.
    pub fn is_seen_by_camera(&self) -> bool {
        !matches!(self, Self::Shadow | Self::ShadowTint)
    }

    /// Whether a light must see only the sides of a closed mesh that a camera would, since each one counts.
    pub fn counts_each_side(&self) -> bool {
        matches!(self, Self::ShadowTint)
    }

    /// Whether it draws colour, and so also a material's own fragment stage.
    pub fn draws_color(&self) -> bool {
        matches!(self, Self::Color(_) | Self::Unmapped(..) | Self::Holdout(_))
    }

    /// Whether it draws the lines that lie over surfaces: wireframes, and the outlines of caps.
    pub fn draws_overlays(&self) -> bool {
        self.draws_color() || matches!(self, Self::Peel | Self::Count)
    }

    /// Whether some surfaces may be holdouts, so that an image's alpha is not all that they cover.
    pub fn has_holdouts(&self) -> bool {
        matches!(self, Self::Unmapped(..))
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
            // What lets no light through has one shader for both.
            Self::Depth if !material.code.may_transmit() => Self::Shadow,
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

    /// The flag that chooses its fragment stage in `fragment.wgsl` and `whole.wgsl`.
    pub(super) fn shader_flag(&self) -> &'static str {
        match self {
            Self::Color(_) | Self::Unmapped(..) | Self::Holdout(_) => "COLOR",
            Self::Surfaces => "SURFACES",
            Self::Shadow | Self::Depth => "SHADOW",
            Self::ShadowTint => "SHADOW_TINT",
            Self::Filter => "FILTER",
            Self::SolidDepth => "SOLID_DEPTH",
            Self::Peel => "PEEL",
            Self::Count => "COUNT",
            Self::Outputs(_) => "OUTPUTS",
        }
    }

    /// Whether the fragment stage writes the position and normal, whatever the material reads.
    pub(super) fn writes_geometry(&self) -> bool {
        matches!(self, Self::Surfaces)
    }

    pub(super) fn writes_only_depth(&self) -> bool {
        matches!(self, Self::Shadow | Self::Depth)
    }

    /// Whether it needs to know how much light goes through a surface.
    pub(super) fn asks_what_passes(&self) -> bool {
        matches!(self, Self::Shadow | Self::ShadowTint | Self::Filter)
    }

    pub(super) fn is_holdout(&self) -> bool {
        matches!(self, Self::Holdout(_))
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
            Self::ShadowTint => return blending_only(Blend { color: MULTIPLY, alpha: GREATEST }),
            Self::Filter => return blending_only(Blend { color: MULTIPLY, ..Blend::OVER }),
            Self::Count => return blending_only(Blend { color: ADD, alpha: ADD }),
            Self::Peel => {
                let depth_bias = state.depth_bias;
                state = PipelineState::default();
                state.depth_bias = depth_bias;
            }
            Self::SolidDepth => {
                state.color_write = false;
                state.depth_write = true;
            }
            Self::Outputs(_) => {}
            Self::Surfaces => state.depth_write |= !material.is_opaque() && material.color_write,
            Self::Color(_) | Self::Unmapped(..) if overlay => state.blend = Some(Blend::OVER),
            Self::Color(_) | Self::Unmapped(..) => state.blend = blend_of(material),
            Self::Holdout(_) => state.blend = Some(holdout_blend(material)),
        }
        state
    }
}

/// Whether a caster has a shadow that is not full. The alpha of a material's own fragment stage is not known.
pub(crate) fn lets_light_through(material: &MaterialKey, is_glass: bool) -> bool {
    is_glass || !material.is_opaque() && !material.has_own_stages()
}

pub(super) const ADD: BlendComponent = BlendComponent::sum(BlendFactor::One, BlendFactor::One);
const MULTIPLY: BlendComponent = BlendComponent::sum(BlendFactor::Zero, BlendFactor::Source);
const GREATEST: BlendComponent = BlendComponent { operation: BlendOperation::Max, ..ADD };

/// It tests depth, and does not write it.
fn blending_only(blend: Blend) -> PipelineState {
    let mut state = PipelineState::default();
    state.blend = Some(blend);
    state.depth_write = false;
    state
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
