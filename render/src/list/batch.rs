//! Joins sorted items into draws, and writes their matrices and material values.

use chiaro_core::gpu::Cull;
use chiaro_material::{Level, Material, PointShape, Sides, Wireframe};
use chiaro_scene::{Mesh, Scene};
use glam::{Affine3A, Mat4, Vec4};

use super::collect::{Copies, Group, Item, Part, Visible};
use super::{Context, Data, Fault, MeshList, Refraction, Request};
use crate::resources::{Form, MeshKey, Morphs, Run, rows_of};
use crate::shading::{BlockRole, Deforms, PipelineKey, Placement, Prepared, Purpose, ValueSource, VariantKey};

/// A draw whose data is written but not yet uploaded. Offsets are bytes into the streams of [`Data`].
pub(super) struct Batch {
    pub prepared: Prepared,
    pub mesh: MeshKey,
    /// One of its nodes, whose material has the textures.
    pub node: u32,
    pub blended: bool,
    pub instances: Instances,
    pub values: u64,
    pub object: u64,
}

#[derive(Clone, Copy)]
pub(super) enum Instances {
    Streamed {
        transforms: u64,
        colors: u64,
        count: u32,
    },
    Uploaded(Run),
    /// The mesh's vertices, each drawn as a polygon with this many corners.
    Points(u32),
}

pub(super) fn mesh_at(scene: &Scene, node: u32) -> &Mesh {
    scene.at_index(node as usize).and_then(|(_, node)| node.mesh()).expect("an item is made from a mesh of this scene")
}

impl MeshList {
    pub(super) fn batch(&mut self, context: &mut Context<'_>, request: &Request) {
        self.batches.clear();
        self.data.value_blocks.clear();
        // A pipeline that lacks an attribute reads one of these.
        self.data.colors.push(&[Vec4::W, Vec4::ONE]);
        let visible = &self.visible;
        let mut batcher = Batcher { context, request, visible, data: &mut self.data, batches: &mut self.batches };
        for run in
            [&visible.opaque, &visible.blended].into_iter().flat_map(|items| items.chunk_by(|a, b| a.group == b.group))
        {
            if let Err(error) = batcher.add_run(&visible.groups[run[0].group as usize], run) {
                self.fault.get_or_insert((run[0].node, Fault::Other(error.to_string())));
            }
        }
    }
}

struct Batcher<'a, 'b> {
    context: &'a mut Context<'b>,
    request: &'a Request,
    visible: &'a Visible,
    data: &'a mut Data,
    batches: &'a mut Vec<Batch>,
}

impl Batcher<'_, '_> {
    /// Adds the draws of neighbouring items of one group.
    fn add_run(&mut self, group: &Group, items: &[Item]) -> chiaro_core::Result<()> {
        let (key, class) = (&group.key, &group.key.look.class);
        let mesh = self.context.resources.geometries.get(key.mesh);
        let form = mesh.layout.form;
        let culls: &[Cull] = match class.sides {
            _ if form != Form::Triangles || self.request.purpose == Purpose::Shadow => &[Cull::None],
            Sides::Front => &[Cull::Back],
            Sides::Back => &[Cull::Front],
            // The far side of a see-through solid must be drawn before its near side.
            Sides::Both if key.blended && !mesh.flat => &[Cull::Front, Cull::Back],
            Sides::Both => &[Cull::None],
        };
        let placement = match key.copies {
            _ if form == Form::Points => Placement::PerDraw,
            Copies::Instances => Placement::Nested,
            Copies::Items { .. } => Placement::PerInstance,
        };
        // A whole shader has no varying to carry its node.
        let needs_own_block = self.request.purpose == Purpose::Surfaces
            && matches!(class.code.0.level(), Level::Whole { .. })
            || key.deforms != Deforms::default();
        let together =
            self.request.batching && placement == Placement::PerInstance && culls.len() == 1 && !needs_own_block;
        let pipeline = PipelineKey {
            variant: VariantKey {
                class: class.clone(),
                layout: mesh.layout.clone(),
                purpose: self.request.purpose.for_surface(class, key.receives_shadows),
                placement,
                values: if together && group.mixed { ValueSource::Table } else { ValueSource::Block },
                instance_colors: key.copies == Copies::Items { colored: true },
                overlay: key.part == Part::Overlay,
                outputs: self.request.outputs.clone(),
                deforms: key.deforms,
            },
            targets: self.request.targets.clone(),
            cull: culls[0],
            mirrored: key.mirrored,
            recess: if let Part::Recessed(pixels) = key.part { pixels } else { 0 },
        };
        for items in items.chunks(if together { items.len() } else { 1 }) {
            for &cull in culls {
                let pipeline = PipelineKey { cull, ..pipeline.clone() };
                match mesh_at(self.context.scene, items[0].node)
                    .instances
                    .as_ref()
                    .filter(|_| placement == Placement::Nested)
                {
                    None => self.add_draw(group, items, pipeline, None)?,
                    Some(instances) => {
                        for run in self.context.resources.instances.prepare(self.context.device, instances)?.runs() {
                            let mut pipeline =
                                PipelineKey { mirrored: key.mirrored != run.mirrored, ..pipeline.clone() };
                            pipeline.variant.instance_colors = run.colors.is_some();
                            self.add_draw(group, items, pipeline, Some(run))?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn add_draw(
        &mut self,
        group: &Group,
        items: &[Item],
        key: PipelineKey,
        run: Option<Run>,
    ) -> chiaro_core::Result<()> {
        let prepared = self.context.resources.pipelines.get(self.context.device, key.clone())?;
        if self.request.refraction == Refraction::LeftOut && prepared.variant.refracts() {
            return Ok(());
        }
        let (first, variant) = (items[0], &key.variant);
        let material = self.request.material_of(mesh_at(self.context.scene, first.node));
        let instances = match run {
            Some(run) => Instances::Uploaded(run),
            None if variant.placement == Placement::PerDraw => {
                Instances::Points(point_corners(material, self.request.pixel_scale))
            }
            None => self.stream(items, variant, &prepared),
        };
        let [mut values, mut object] = [0; 2];
        if prepared.variant.blocks.contains(&BlockRole::Values) {
            let (uniforms, shader) = (&mut self.data.uniforms, prepared.variant.shader.id());
            values = *self.data.value_blocks.entry((material.id(), shader)).or_insert_with(|| {
                let offset = uniforms.start_block();
                pack(material, variant, &prepared, &mut uniforms.words);
                offset
            });
        }
        if prepared.variant.blocks.contains(&BlockRole::Object) {
            let (world, color) = self.pose(first);
            let corners = if let Instances::Points(corners) = instances { corners } else { 0 };
            object = self.data.uniforms.start_block();
            self.data.uniforms.push(&Mat4::from(world));
            self.data.uniforms.push(&color);
            let pose = if variant.deforms == Deforms::default() { [0; 4] } else { self.write_pose(first.node) };
            self.data.uniforms.push(&[self.request.tags.of(first.node).unwrap_or(0), corners]);
            self.data.uniforms.push(&pose);
            self.data.uniforms.push(&[0; 2]);
        }
        let (mesh, blended) = (group.key.mesh, group.key.blended);
        self.batches.push(Batch { prepared, mesh, node: first.node, blended, instances, values, object });
        Ok(())
    }

    /// Writes a node's pose as `deform.wgsl` reads it, and returns the members of `ChiaroObject` that describe it.
    fn write_pose(&mut self, node: u32) -> [u32; 4] {
        let Some(pose) = self.context.tracker.posed(node).map(|it| &it.pose) else { return [0; 4] };
        let targets = mesh_at(self.context.scene, node).deformation.as_ref().and_then(|it| it.targets.as_ref());
        let (stride, vertices) =
            targets.map(|it| it.data().read()).map_or((0, 0), |it| (Morphs::stride(&it), it.vertex_count()));
        let words = &mut self.data.poses.words;
        let first = words.len() / 4;
        words.extend(
            pose.weights
                .iter()
                .flat_map(|&(index, weight)| [(index * vertices * stride) as u32, weight.to_bits(), 0, 0]),
        );
        pose.joints.iter().for_each(|joint| words.extend_from_slice(bytemuck::cast_slice(&rows_of(joint))));
        // A table must have a texel to exist.
        words.resize(words.len().max(4), 0);
        [first, pose.joints.len(), pose.weights.len(), stride].map(|it| it as u32)
    }

    /// Writes an instance for each item.
    fn stream(&mut self, items: &[Item], key: &VariantKey, prepared: &Prepared) -> Instances {
        let (transforms, colors) = (self.data.instances.offset(), self.data.colors.offset());
        self.data.table_rows.clear();
        for &item in items {
            let row = match key.values {
                ValueSource::Block => 0,
                ValueSource::Table => {
                    let (material, table) =
                        (&mesh_at(self.context.scene, item.node).material, &mut self.data.table.words);
                    *self.data.table_rows.entry(material.id()).or_insert_with(|| {
                        let row = table.len() as u32 / 4;
                        pack(material, key, prepared, table);
                        row
                    })
                }
            };
            let (world, color) = self.pose(item);
            self.data.instances.push(&rows_of(&world));
            self.data.instances.push(&[row, self.request.tags.of(item.node).unwrap_or(0)]);
            if key.instance_colors {
                self.data.colors.push(&color);
            }
        }
        Instances::Streamed { transforms, colors, count: items.len() as u32 }
    }

    #[inline]
    fn pose(&self, item: Item) -> (Affine3A, chiaro_core::Color) {
        match item.pose {
            Some(index) => self.visible.poses[index as usize],
            None => (*self.context.tracker.world(item.node), chiaro_core::Color::WHITE),
        }
    }
}

/// Appends the rows of a material that a variant reads.
fn pack(material: &Material, key: &VariantKey, prepared: &Prepared, words: &mut Vec<u32>) {
    let (data, variant) = (material.data().read(), &prepared.variant);
    let end = words.len() + 4 * (variant.packing.rows() + variant.state_rows);
    // Another thread may have reloaded the shader since the material was sorted. The next picture will be right.
    if data.definition().id() == key.class.code.0.id() {
        variant.packing.pack(data.values(), words);
        let state = data.state();
        let width = if key.layout.form == Form::Points { state.point_size } else { state.line_width };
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
