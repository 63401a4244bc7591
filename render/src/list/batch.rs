//! Joins sorted items into draws, and writes their matrices and material values.

use chiaro_core::gpu::Cull;
use chiaro_core::{Color, ResourceId, Result};
use chiaro_material::{Material, PointShape, Sides, Wireframe};
use glam::{Affine3A, Mat4, Vec4};
use rustc_hash::FxHashMap;

use super::collect::Visible;
use super::group::{Copies, GroupKey, Part};
use super::slices::SliceSpan;
use super::sort::{Group, Item};
use super::{Context, Draws, Fault, PassInput, Request, Transmission};
use crate::gpu::{DataTexture, Stream};
use crate::resources::{DrawMode, InstanceRun, MeshKey, Morphs, rows_of};
use crate::shading::{BlockRole, Pipeline, PipelineKey, Placement, ToneResponse, ValueSource, VariantKey};

/// Where the colours of a list hold a zero and a white, for pipelines whose meshes lack an attribute.
pub(super) const CONSTANTS_OFFSET: u64 = 0;

/// A draw whose data is written but not yet uploaded. Offsets are bytes into the streams of [`Batches`].
pub(super) struct Batch {
    pub pipeline: Pipeline,
    pub mesh: MeshKey,
    /// One of its nodes, whose material has the textures.
    pub node: u32,
    pub blended: bool,
    pub slices: SliceSpan,
    pub instances: Instances,
    pub values_offset: u64,
    pub object_offset: u64,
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
    table_rows: FxHashMap<ResourceId, u32>,
    /// By material and shader, where its values lie in `uniforms`. Draws that share a block need not bind it again.
    value_blocks: FxHashMap<(ResourceId, ResourceId), u64>,
}

/// `ChiaroObject` in `instance.wgsl`.
#[derive(Clone, Copy, bytemuck::NoUninit)]
#[repr(C)]
struct ObjectBlock {
    to_world: Mat4,
    color: Color,
    tag: u32,
    corners: u32,
    pose: PoseFields,
    padding: [u32; 2],
}

/// The members of `ChiaroObject` that `deform.wgsl` reads.
#[derive(Clone, Copy, Default, bytemuck::NoUninit)]
#[repr(C)]
struct PoseFields {
    first_texel: u32,
    joint_count: u32,
    morph_count: u32,
    morph_stride: u32,
}

impl Batches {
    pub fn rebuild(&mut self, context: &mut Context<'_>, request: &Request, visible: &Visible, draws: &mut Draws) {
        self.all.clear();
        self.value_blocks.clear();
        self.colors.push(&[Vec4::W, Vec4::ONE]);
        let mut batcher = Batcher { context, request, visible, out: self, draws };
        for items in [&visible.opaque, &visible.blended] {
            for run in items.chunk_by(|a, b| a.group == b.group) {
                if let Err(error) = batcher.add_run(&visible.groups[run[0].group as usize], run) {
                    batcher.draws.fault.get_or_insert((run[0].node, Fault::Other(error.to_string())));
                }
            }
        }
    }
}

struct Batcher<'a, 'c> {
    context: &'a mut Context<'c>,
    request: &'a Request,
    visible: &'a Visible,
    out: &'a mut Batches,
    draws: &'a mut Draws,
}

impl Batcher<'_, '_> {
    /// Adds the draws of neighbouring items of one group.
    fn add_run(&mut self, group: &Group, items: &[Item]) -> Result<()> {
        let key = &group.key;
        let culls = self.culls_of(key);
        let layout = &self.context.resources.geometries.get(key.mesh).layout;
        let tone = ToneResponse::of(&key.batch.material, layout, key.part == Part::Overlay);
        self.draws.has_tone_response[tone as usize] = true;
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
    fn culls_of(&self, key: &GroupKey) -> &'static [Cull] {
        let mesh = self.context.resources.geometries.get(key.mesh);
        if mesh.layout.mode != DrawMode::Triangles || !self.request.purpose.is_seen_by_camera() {
            return &[Cull::None];
        }
        match key.batch.material.sides {
            Sides::Front => &[Cull::Back],
            Sides::Back => &[Cull::Front],
            // The far side of a see-through solid must be drawn before its near side.
            Sides::Both if key.blended && !mesh.is_flat => &[Cull::Front, Cull::Back],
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
        PipelineKey {
            variant: VariantKey {
                material: material.clone(),
                layout: layout.clone(),
                purpose: self.request.purpose.for_material(material, key.receives_shadows, tone),
                placement,
                values: ValueSource::Block,
                instance_colors: key.copies == Copies::Items { colored: true },
                overlay: key.part == Part::Overlay,
                deforms: key.deforms,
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
        let is_backdrop = self.request.bindings.transmission == Transmission::LeftOut;
        if is_backdrop && self.context.pipelines.transmits(&key.variant) {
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
        self.out.all.push(Batch {
            pipeline,
            mesh: group.mesh,
            node: first.node,
            blended: group.blended,
            slices: group.slices,
            instances,
            values_offset,
            object_offset,
        });
        Ok(())
    }

    /// What a dry run does in place of a draw.
    fn note_wanted(&mut self, key: &PipelineKey) {
        if self.context.pipelines.transmits(&key.variant) {
            match self.request.bindings.transmission {
                Transmission::LeftOut => return,
                Transmission::Backdrop => _ = self.draws.slot_of(PassInput::Backdrop),
                Transmission::Environment => {}
            }
        }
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

    /// Writes an instance for each item.
    fn write_instances(&mut self, items: &[Item], key: &VariantKey, pipeline: &Pipeline) -> Instances {
        let transforms_offset = self.out.transforms.offset();
        let colors_offset = self.out.colors.offset();
        self.out.table_rows.clear();
        for &item in items {
            let row = match key.values {
                ValueSource::Block => 0,
                ValueSource::Table => {
                    let material = &self.context.mesh(item.node).material;
                    let table = &mut self.out.table.words;
                    *self.out.table_rows.entry(material.id()).or_insert_with(|| {
                        let row = table.len() as u32 / 4;
                        pack(material, key, pipeline, table);
                        row
                    })
                }
            };
            let (world, color) = self.pose(item);
            self.out.transforms.push(&rows_of(&world));
            self.out.transforms.push(&[row, self.request.selection.tag_of(item.node)]);
            if key.instance_colors {
                self.out.colors.push(&color);
            }
        }
        Instances::Streamed { transforms_offset, colors_offset, count: items.len() as u32 }
    }

    /// Writes a material's block of values, unless an earlier draw has, and returns where it lies.
    fn write_values(&mut self, material: &Material, key: &VariantKey, pipeline: &Pipeline) -> u64 {
        let uniforms = &mut self.out.uniforms;
        *self.out.value_blocks.entry((material.id(), pipeline.variant.shader.id())).or_insert_with(|| {
            let offset = uniforms.start_block();
            pack(material, key, pipeline, &mut uniforms.words);
            offset
        })
    }

    /// Writes the block of a draw of one node, and returns where it lies.
    fn write_object(&mut self, item: Item, key: &VariantKey, instances: Instances) -> u64 {
        let (world, color) = self.pose(item);
        let block = ObjectBlock {
            to_world: Mat4::from(world),
            color,
            tag: self.request.selection.tag_of(item.node),
            corners: if let Instances::Points { corners } = instances { corners } else { 0 },
            pose: if key.deforms.any() { self.write_pose(item.node) } else { PoseFields::default() },
            padding: [0; 2],
        };
        let offset = self.out.uniforms.start_block();
        self.out.uniforms.push(&block);
        offset
    }

    /// Writes a node's morph weights and joints as `deform.wgsl` reads them.
    fn write_pose(&mut self, node: u32) -> PoseFields {
        let Some(posed) = self.context.tracker.posed(node) else { return PoseFields::default() };
        let deformation = self.context.mesh(node).deformation.as_ref();
        let targets =
            deformation.and_then(|deformation| deformation.targets.as_ref()).map(|targets| targets.data().read());
        let stride = targets.as_deref().map_or(0, Morphs::stride);
        let texels_per_target = stride * targets.map_or(0, |targets| targets.vertex_count());

        let words = &mut self.out.poses.words;
        let first_texel = words.len() as u32 / 4;
        for &(target, weight) in &posed.pose.weights {
            words.extend([(target * texels_per_target) as u32, weight.to_bits(), 0, 0]);
        }
        for joint in &posed.pose.joints {
            words.extend_from_slice(bytemuck::cast_slice(&rows_of(joint)));
        }
        // A table must have a texel to exist.
        words.resize(words.len().max(4), 0);
        PoseFields {
            first_texel,
            joint_count: posed.pose.joints.len() as u32,
            morph_count: posed.pose.weights.len() as u32,
            morph_stride: stride as u32,
        }
    }

    #[inline]
    fn pose(&self, item: Item) -> (Affine3A, Color) {
        match item.pose {
            Some(index) => self.visible.poses[index as usize],
            None => (*self.context.tracker.world(item.node), Color::WHITE),
        }
    }
}

/// Appends the rows of a material that a variant reads.
fn pack(material: &Material, key: &VariantKey, pipeline: &Pipeline, words: &mut Vec<u32>) {
    let data = material.data().read();
    let variant = &pipeline.variant;
    let end = words.len() + 4 * (variant.packing.rows() + variant.state_rows);
    // Another thread may have reloaded the shader since the material was sorted. The next frame will be right.
    if data.definition().id() == key.material.code.id() {
        variant.packing.pack(data.values(), words);
        let state = data.state();
        let width = if key.layout.mode == DrawMode::Points { state.point_size } else { state.line_width };
        let overlay = if let Wireframe::Over(color) = state.wireframe { color.premultiplied() } else { Vec4::ZERO };
        let rows = [Vec4::new(state.alpha_cutoff.unwrap_or(0.0), width, 0.0, 0.0), overlay];
        words.extend_from_slice(bytemuck::cast_slice(&rows[..variant.state_rows]));
    }
    words.resize(end, 0);
}

/// Enough corners that a round point is within a twentieth of a pixel of a circle.
fn point_corners(material: &Material, pixel_scale: f32) -> u32 {
    let state = material.state();
    let pairs = (3.5 * (state.point_size * pixel_scale).sqrt()).ceil() as u32;
    if state.point_shape == PointShape::Round { 2 * pairs.clamp(4, 128) } else { 4 }
}
