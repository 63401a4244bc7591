//! The pipelines that draw meshes on one device, each made when it is first needed.

use std::rc::Rc;

use chiaro_core::Result;
use chiaro_core::gpu::{Device, PipelineDesc, PipelineId, PipelineState, Primitive, TargetLayout, Winding};
use chiaro_core::shader::ShaderError;
use chiaro_material::{Layer, MaterialUsage, Shading};
use rustc_hash::FxHashMap;

use super::variant::Variant;
use super::{PipelineKey, VariantKey};
use crate::resources::{DrawMode, Interned, MaterialKey};

/// Above this many pipelines, all but the half of that number that were asked for last are freed.
const MOST_PIPELINES: usize = 256;

#[derive(Clone)]
pub(crate) struct Pipeline {
    pub id: PipelineId,
    pub variant: Rc<Variant>,
}

#[derive(Default)]
pub(crate) struct Pipelines {
    /// By the material and whether the geometry has tangents.
    usages: FxHashMap<(Interned<MaterialKey>, bool), Rc<MaterialUsage>>,
    /// A failure is kept too, so that it is not tried at every frame.
    variants: FxHashMap<VariantKey, Result<Rc<Variant>, ShaderError>>,
    /// With the view that last asked for each.
    pipelines: FxHashMap<PipelineKey, (Pipeline, u64)>,
    view: u64,
    /// How many were left after the last trim. A scene that needs more than the limit must not lose them at every frame.
    count_after_trim: usize,
    trims: u64,
}

impl Pipelines {
    pub fn get(&mut self, device: &mut Device, key: &PipelineKey) -> Result<Pipeline> {
        if let Some((pipeline, last_view)) = self.pipelines.get_mut(key) {
            *last_view = self.view;
            return Ok(pipeline.clone());
        }
        let variant = self.variant(&key.variant)?;
        let mut desc = PipelineDesc::new(variant.shader.clone(), TargetLayout::clone(&key.targets));
        desc.vertex_layouts.clone_from(&variant.vertex_layouts);
        let is_points = key.variant.layout.mode == DrawMode::Points;
        desc.primitive = if is_points { Primitive::TriangleStrip } else { Primitive::Triangles };
        desc.state = state_of(key);
        let pipeline = Pipeline { id: device.create_pipeline(&desc)?, variant };
        self.pipelines.insert(key.clone(), (pipeline.clone(), self.view));
        Ok(pipeline)
    }

    pub fn contains(&self, key: &PipelineKey) -> bool {
        self.pipelines.contains_key(key)
    }

    /// Whether light comes through a material where it is lit, which is known without compiling it.
    pub fn transmits(&mut self, material: &Interned<MaterialKey>) -> bool {
        material.code.may_transmit()
            && material.shading == Shading::Pbr
            && self.usage(material, false).surface.sets(Layer::Transmission)
    }

    /// What a material's code touches. It is empty for code that cannot be parsed, which compiling it will report.
    pub fn usage(&mut self, material: &Interned<MaterialKey>, has_tangents: bool) -> Rc<MaterialUsage> {
        let parse = || {
            if material.has_own_stages() {
                return Rc::default();
            }
            let usage = MaterialUsage::of(&material.code, &material.flags, &material.textures, has_tangents);
            Rc::new(usage.unwrap_or_default())
        };
        self.usages.entry((material.clone(), has_tangents)).or_insert_with(parse).clone()
    }

    /// Rises when pipelines are freed, after which cached draws must be made again.
    pub fn trims(&self) -> u64 {
        self.trims
    }

    /// Starts a view, and keeps the caches within bounds.
    pub fn trim(&mut self, device: &mut Device) {
        self.view += 1;
        let count = self.pipelines.len().max(self.variants.len()).max(self.usages.len());
        if count <= MOST_PIPELINES.max(2 * self.count_after_trim) {
            return;
        }
        let mut last_views: Vec<_> = self.pipelines.values().map(|(_, last_view)| *last_view).collect();
        last_views.sort_unstable();
        let oldest_kept = last_views.get(last_views.len().saturating_sub(MOST_PIPELINES / 2)).copied().unwrap_or(0);
        for (_, (pipeline, _)) in self.pipelines.extract_if(|_, (_, last_view)| *last_view < oldest_kept) {
            device.destroy_pipeline(pipeline.id);
        }
        self.variants.retain(|_, variant| variant.as_ref().is_ok_and(|variant| Rc::strong_count(variant) > 1));
        self.usages.clear();
        self.count_after_trim = self.pipelines.len();
        self.trims += 1;
    }

    fn variant(&mut self, key: &VariantKey) -> Result<Rc<Variant>, ShaderError> {
        if let Some(known) = self.variants.get(key) {
            return known.clone();
        }
        let usage = self.usage(&key.material, key.layout.has("tangent"));
        let compiled = Variant::compile(key, &usage).map(Rc::new);
        self.variants.insert(key.clone(), compiled.clone());
        compiled
    }
}

fn state_of(key: &PipelineKey) -> PipelineState {
    let material = &*key.variant.material;
    let mut own = PipelineState::default();
    own.color_write = material.color_write;
    own.depth_test = material.depth_test;
    own.depth_write = material.depth_write;
    own.depth_bias = material.depth_bias;
    own.stencil = material.stencil;
    if key.recess > 0 {
        own.depth_bias.slope += f32::from(key.recess);
        own.depth_bias.constant = own.depth_bias.constant.saturating_add(4);
    }

    let of_purpose = key.variant.purpose.pipeline_state(material, key.variant.overlay, own);
    let mut state = key.variant.mixing.pipeline_state(of_purpose);
    state.front = if key.mirrored { Winding::Clockwise } else { Winding::CounterClockwise };
    state.cull = key.cull;
    state
}
