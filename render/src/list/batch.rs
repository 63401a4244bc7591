//! Joins sorted items into draws.

use std::rc::Rc;

use chiaro_core::gpu::Cull;
use chiaro_core::{ResourceId, Result};
use chiaro_material::Sides;
use glam::Vec4;
use rustc_hash::FxHashMap;

use super::blending::BlendPlan;
use super::blocks::point_corners;
use super::collect::Visible;
use super::glass::GlassLevels;
use super::group::{Copies, GroupKey, Part};
use super::slices::SliceSpan;
use super::sort::{Group, Item};
use super::{Context, Draws, Fault, Request, Transmission};
use crate::gpu::{DataTexture, Stream};
use crate::resources::{DrawMode, InstanceRun, MeshKey};
use crate::sections::PlaneSetId;
use crate::shading::{
    BlockRole, Clip, Pipeline, PipelineKey, Placement, Purpose, ToneResponse, ValueSource, VariantKey,
};

/// Where the colours of a list hold a zero and a white, for pipelines whose meshes lack an attribute.
pub(super) const CONSTANTS_OFFSET: u64 = 0;

/// A draw whose data is written but not yet uploaded. Offsets are bytes into the streams of [`Batches`].
pub(super) struct Batch {
    pub pipeline: Pipeline,
    pub mesh: MeshKey,
    /// One of its nodes, whose material has the textures.
    pub node: u32,
    pub queue: Queue,
    /// Whose backdrop it reads, if it is glass.
    pub glass_level: usize,
    pub slices: SliceSpan,
    pub instances: Instances,
    pub values_offset: u64,
    pub object_offset: u64,
    pub planes_offset: u64,
}

/// The stages of a list, in drawing order.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Queue {
    Opaque,
    /// The depth of the texels of blended meshes that have full alpha.
    SolidDepth,
    Blended,
    /// The sorted meshes that come after those which order-independent transparency draws.
    OverTranslucent,
}

#[derive(Clone, Copy)]
pub(super) enum Instances {
    Streamed {
        transforms_offset: u64,
        colors_offset: u64,
        count: u32,
    },
    Uploaded(InstanceRun),
    /// The mesh's vertices, each drawn as a polygon.
    Points {
        corners: u32,
    },
}

/// The batches of a list, and what they read.
#[derive(Default)]
pub(super) struct Batches {
    pub all: Vec<Batch>,
    pub transforms: Stream,
    pub colors: Stream,
    pub uniforms: Stream,
    pub table: DataTexture,
    pub poses: DataTexture,
    /// For each material that the table holds for the batch being made, its first row.
    pub table_rows: FxHashMap<ResourceId, u32>,
    /// By material and shader, where its values lie in `uniforms`. Draws that share a block need not bind it again.
    pub value_blocks: FxHashMap<(ResourceId, ResourceId), u64>,
    pub plane_blocks: FxHashMap<PlaneSetId, u64>,
}

impl Batches {
    pub fn rebuild(&mut self, context: &mut Context<'_>, request: &Request, visible: &Visible, draws: &mut Draws) {
        self.all.clear();
        self.value_blocks.clear();
        self.plane_blocks.clear();
        self.colors.push(&[Vec4::W, Vec4::ONE]);
        let plan = BlendPlan::new(context, request, visible);
        draws.translucent = plan.translucent;
        draws.glass = match &request.bindings.transmission {
            Transmission::Environment => None,
            Transmission::Backdrop => GlassLevels::of(context, request, visible),
            Transmission::Behind { levels, .. } => Some(levels.clone()),
        };

        let glass = draws.glass.clone();
        let mut batcher = Batcher { context, request, visible, out: self, draws, glass, queue: Queue::Opaque };
        for (group, run) in visible.runs(&visible.opaque) {
            batcher.add_run(group, run);
        }
        batcher.add_blended(&plan);
    }
}

pub(super) struct Batcher<'a, 'c> {
    pub context: &'a mut Context<'c>,
    pub request: &'a Request,
    pub visible: &'a Visible,
    pub out: &'a mut Batches,
    draws: &'a mut Draws,
    glass: Option<Rc<GlassLevels>>,
    /// Where the draws that are added now go.
    queue: Queue,
}

impl Batcher<'_, '_> {
    fn add_blended(&mut self, plan: &BlendPlan) {
        let visible = self.visible;
        // In a later frame, sorting may serve for what needs more in this one.
        let leaves_translucent = plan.translucent.is_some() && !self.context.is_dry_run();
        let is_left_out = |group: &Group| leaves_translucent && group.key.is_translucent;

        self.queue = Queue::SolidDepth;
        for (group, run) in visible.runs(if plan.draws_solid_depth { &visible.blended } else { &[] }) {
            if group.key.has_solid_texels() && !is_left_out(group) {
                self.add_run(group, run);
            }
        }
        self.queue = Queue::Blended;
        for (group, run) in visible.runs(&visible.blended) {
            if is_left_out(group) {
                self.note_tone(&group.key);
                self.queue = Queue::OverTranslucent;
            } else {
                self.add_run(group, run);
            }
        }
    }

    /// Adds the draws of neighbouring items of one group.
    fn add_run(&mut self, group: &Group, items: &[Item]) {
        let added = match self.glass.clone().filter(|_| group.key.is_glass && !self.context.is_dry_run()) {
            Some(glass) => self.add_glass(group, items, &glass),
            None => self.add_alike(group, items),
        };
        if let Err(error) = added {
            let node = self.context.sections.owner(items[0].node);
            self.draws.fault.get_or_insert((node, Fault::Other(error.to_string())));
        }
    }

    /// Each level of glass has its own backdrop, and so its own draws.
    fn add_glass(&mut self, group: &Group, items: &[Item], glass: &GlassLevels) -> Result<()> {
        let level_of = |item: &Item| glass.level_of(item.node);
        let mut items = items.to_vec();
        if let Transmission::Behind { level, .. } = self.request.bindings.transmission {
            items.retain(|item| level_of(item) > level);
        }
        if !group.key.blended {
            items.sort_by_key(level_of);
        }
        items.chunk_by(|a, b| level_of(a) == level_of(b)).try_for_each(|items| self.add_alike(group, items))
    }

    fn note_tone(&mut self, key: &GroupKey) -> ToneResponse {
        let layout = &self.context.resources.geometries.get(key.mesh).layout;
        let tone = ToneResponse::of(&key.batch.material, layout, key.part == Part::Overlay);
        self.draws.has_tone_response[tone as usize] = true;
        tone
    }

    /// Adds items that can share their pipeline and all that it binds.
    fn add_alike(&mut self, group: &Group, items: &[Item]) -> Result<()> {
        let key = &group.key;
        let culls = self.culls_of(key, items[0].node);
        let tone = self.note_tone(key);
        let mut pipeline = self.pipeline_of(key, tone);
        // A material's own stages have no varying to carry a tag.
        let needs_own_block =
            key.deforms.any() || self.request.purpose.writes_tags() && key.batch.material.has_own_stages();
        let is_one_draw = self.context.settings.batching
            && pipeline.variant.placement == Placement::PerInstance
            && culls.len() == 1
            && !needs_own_block;
        if is_one_draw && group.has_many_materials {
            pipeline.variant.values = ValueSource::Table;
        }

        for items in items.chunks(if is_one_draw { items.len() } else { 1 }) {
            for &cull in culls {
                pipeline.cull = cull;
                if pipeline.variant.placement == Placement::Nested {
                    self.add_instance_runs(key, items, &pipeline)?;
                } else {
                    self.add_draw(key, items, &pipeline, None)?;
                }
            }
        }
        Ok(())
    }

    /// The faces that each of a mesh's draws leaves out.
    fn culls_of(&self, key: &GroupKey, node: u32) -> &'static [Cull] {
        let mesh = self.context.resources.geometries.get(key.mesh);
        let purpose = &self.request.purpose;
        let obeys_sides =
            purpose.is_seen_by_camera() || purpose.counts_each_side() && self.context.mesh(node).geometry.is_closed();
        if mesh.layout.mode != DrawMode::Triangles || !obeys_sides {
            return &[Cull::None];
        }
        match key.batch.material.sides {
            Sides::Front => &[Cull::Back],
            Sides::Back => &[Cull::Front],
            // The far side of a see-through solid must be drawn before its near side.
            Sides::Both if key.blended && !mesh.is_flat && self.queue != Queue::SolidDepth => {
                &[Cull::Front, Cull::Back]
            }
            Sides::Both => &[Cull::None],
        }
    }

    /// The pipeline of one mesh of a group, with no faces left out.
    fn pipeline_of(&self, key: &GroupKey, tone: ToneResponse) -> PipelineKey {
        let layout = &self.context.resources.geometries.get(key.mesh).layout;
        let material = &key.batch.material;
        let placement = match key.copies {
            _ if layout.mode == DrawMode::Points => Placement::PerDraw,
            Copies::Instances => Placement::Nested,
            Copies::Items { .. } => Placement::PerInstance,
        };
        let purpose = if self.queue == Queue::SolidDepth { &Purpose::SolidDepth } else { &self.request.purpose };
        let clip = match key.planes.map(|id| self.context.sections.set(id)) {
            None => Clip::None,
            Some(set) if set.cap.is_some() => Clip::Cap,
            Some(_) => Clip::Planes,
        };
        PipelineKey {
            variant: VariantKey {
                material: material.clone(),
                layout: layout.clone(),
                purpose: purpose.for_material(material, key.receives_shadows, tone),
                placement,
                values: ValueSource::Block,
                instance_colors: key.copies == Copies::Items { colored: true },
                overlay: key.part == Part::Overlay,
                deforms: key.deforms,
                mixing: self.request.mixing,
                clip,
                is_cut: self.request.bindings.is_cut,
                has_detailed_backdrop: key.is_glass && self.request.bindings.has_detailed_backdrop,
            },
            targets: self.request.targets.clone(),
            cull: Cull::None,
            mirrored: key.mirrored,
            recess: if let Part::Recessed(pixels) = key.part { pixels } else { 0 },
        }
    }

    /// Adds a draw for the plain instances of one item, and another for the mirrored ones.
    fn add_instance_runs(&mut self, key: &GroupKey, items: &[Item], pipeline: &PipelineKey) -> Result<()> {
        let Some(instances) = &self.context.mesh(items[0].node).instances else { return Ok(()) };
        for run in self.context.resources.instances.prepare(self.context.gpu, instances)?.into_iter().flatten() {
            let mut pipeline = pipeline.clone();
            pipeline.mirrored = key.mirrored != run.mirrored;
            pipeline.variant.instance_colors = run.colors.is_some();
            self.add_draw(key, items, &pipeline, Some(run))?;
        }
        Ok(())
    }

    fn add_draw(
        &mut self,
        group: &GroupKey,
        items: &[Item],
        key: &PipelineKey,
        run: Option<InstanceRun>,
    ) -> Result<()> {
        if self.context.is_dry_run() {
            self.note_wanted(key);
            return Ok(());
        }
        let pipeline = self.context.pipelines.get(&mut self.context.gpu.device, key)?;
        let first = items[0];
        let material = self.request.selection.material_of(self.context.mesh(first.node));
        let instances = match run {
            Some(run) => Instances::Uploaded(run),
            None if key.variant.placement == Placement::PerDraw => {
                Instances::Points { corners: point_corners(material, self.request.view.pixel_scale) }
            }
            None => self.write_instances(items, &key.variant, &pipeline),
        };
        let reads = |role| pipeline.variant.blocks.contains(&role);
        let values_offset =
            if reads(BlockRole::Values) { self.write_values(material, &key.variant, &pipeline) } else { 0 };
        let object_offset =
            if reads(BlockRole::Object) { self.write_object(first, &key.variant, instances) } else { 0 };
        let planes_offset = group.planes.map_or(0, |id| self.write_planes(id));
        self.out.all.push(Batch {
            pipeline,
            mesh: group.mesh,
            node: first.node,
            queue: self.queue,
            glass_level: self.glass.as_ref().map_or(0, |glass| glass.level_of(first.node)),
            slices: group.slices,
            instances,
            values_offset,
            object_offset,
            planes_offset,
        });
        Ok(())
    }

    /// What a dry run does in place of a draw.
    fn note_wanted(&mut self, key: &PipelineKey) {
        let Some(wanted) = &mut self.context.wanted_pipelines else { return };
        let purpose = &key.variant.purpose;
        let mut purposes = vec![purpose.clone()];
        if self.request.bindings.shadow_map_count_varies {
            purposes
                .extend([true, false].map(|has_one| purpose.map_lights(|lights| lights.with_one_shadow_map(has_one))));
        }
        for purpose in purposes {
            // A group of many materials has only one whenever the others are out of view.
            for values in [key.variant.values, ValueSource::Block] {
                let variant = VariantKey { purpose: purpose.clone(), values, ..key.variant.clone() };
                wanted.push(PipelineKey { variant, ..key.clone() });
            }
        }
    }
}
