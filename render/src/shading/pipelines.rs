use std::rc::Rc;

use chiaro_core::Result;
use chiaro_core::gpu::{
    Blend, BlendComponent, BlendFactor, Cull, Device, PipelineDesc, PipelineId, PipelineState, Primitive, TargetLayout,
    Winding,
};
use chiaro_core::shader::ShaderError;
use chiaro_material::{Blending, Level};
use rustc_hash::FxHashMap;

use super::variant::Variant;
use super::{Purpose, VariantKey};
use crate::resources::Form;

/// Above this many pipelines, the older half of those that recent pictures did not build on is freed.
const MOST_PIPELINES: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PipelineKey {
    pub variant: VariantKey,
    pub targets: Rc<TargetLayout>,
    pub cull: Cull,
    pub mirrored: bool,
    /// How many pixels' worth of slope the surface is pushed back by, so that it does not cut into its wireframe.
    pub recess: u16,
}

#[derive(Clone)]
pub(crate) struct Prepared {
    pub pipeline: PipelineId,
    pub variant: Rc<Variant>,
}

#[derive(Default)]
pub(crate) struct Pipelines {
    /// A failure is kept too, so that it is not tried at every frame.
    variants: FxHashMap<VariantKey, Result<Rc<Variant>, ShaderError>>,
    /// With the picture that last asked for each.
    pipelines: FxHashMap<PipelineKey, (Prepared, u64)>,
    picture: u64,
    /// What was left after the last trim. A scene that needs more than the limit must not lose them at every frame.
    kept: usize,
    trims: u64,
}

impl Pipelines {
    pub fn get(&mut self, device: &mut Device, key: PipelineKey) -> Result<Prepared> {
        if let Some((prepared, picture)) = self.pipelines.get_mut(&key) {
            *picture = self.picture;
            return Ok(prepared.clone());
        }
        let variant = self
            .variants
            .entry(key.variant.clone())
            .or_insert_with_key(|key| Variant::compile(key).map(Rc::new))
            .clone()?;
        let mut desc = PipelineDesc::new(variant.shader.clone(), TargetLayout::clone(&key.targets));
        desc.vertex_layouts.clone_from(&variant.vertex_layouts);
        desc.primitive =
            if key.variant.layout.form == Form::Points { Primitive::TriangleStrip } else { Primitive::Triangles };
        desc.state = state_of(&key);
        let prepared = Prepared { pipeline: device.create_pipeline(&desc)?, variant };
        self.pipelines.insert(key, (prepared.clone(), self.picture));
        Ok(prepared)
    }

    /// Rises when pipelines are freed, after which kept draws must be made again.
    pub fn trims(&self) -> u64 {
        self.trims
    }

    /// Starts a picture, and keeps the caches within bounds.
    pub fn trim(&mut self, device: &mut Device) {
        self.picture += 1;
        if self.pipelines.len().max(self.variants.len()) <= MOST_PIPELINES.max(2 * self.kept) {
            return;
        }
        let mut pictures: Vec<_> = self.pipelines.values().map(|(_, picture)| *picture).collect();
        pictures.sort_unstable();
        let oldest_kept = pictures.get(pictures.len().saturating_sub(MOST_PIPELINES / 2)).copied().unwrap_or(0);
        let old = self.pipelines.extract_if(|_, (_, picture)| *picture < oldest_kept);
        old.for_each(|(_, (prepared, _))| device.destroy_pipeline(prepared.pipeline));
        self.variants.retain(|_, variant| variant.as_ref().is_ok_and(|variant| Rc::strong_count(variant) > 1));
        self.kept = self.pipelines.len();
        self.trims += 1;
    }
}

fn state_of(key: &PipelineKey) -> PipelineState {
    let class = &*key.variant.class;
    let mut state = PipelineState::default();

    state.color_write = class.color_write;
    state.depth_test = class.depth_test;
    state.depth_write = class.depth_write;
    state.depth_bias = class.depth_bias;
    state.depth_bias.slope += f32::from(key.recess);
    state.depth_bias.constant = state.depth_bias.constant.saturating_add(4 * i32::from(key.recess.min(1)));
    state.stencil = class.stencil;
    match key.variant.purpose {
        Purpose::Shadow | Purpose::Depth => state = PipelineState::default(),
        Purpose::Outputs => {}
        Purpose::Surfaces => state.depth_write |= class.blending != Blending::Opaque,
        Purpose::Color(_) if key.variant.overlay => state.blend = Some(Blend::OVER),
        Purpose::Color(_) => {
            state.blend = blend_of(class.blending, matches!(class.code.0.level(), Level::Whole { .. }))
        }
    }
    state.front = if key.mirrored { Winding::Clockwise } else { Winding::CounterClockwise };
    state.cull = key.cull;
    state
}

/// Surfaces come premultiplied; whole shaders return straight alpha.
fn blend_of(blending: Blending, straight: bool) -> Option<Blend> {
    use BlendFactor::{Destination, One, OneMinusSourceAlpha, SourceAlpha, Zero};
    let (source, keep) = (if straight { SourceAlpha } else { One }, BlendComponent::sum(Zero, One));
    Some(match blending {
        Blending::Opaque => return None,
        Blending::Additive => Blend { color: BlendComponent::sum(source, One), alpha: keep },
        Blending::Multiply if straight => Blend { color: BlendComponent::sum(Destination, Zero), alpha: keep },
        Blending::Multiply => Blend { color: BlendComponent::sum(Destination, OneMinusSourceAlpha), alpha: keep },
        _ => Blend { color: BlendComponent::sum(source, OneMinusSourceAlpha), ..Blend::OVER },
    })
}
