//! Writes what the shaders of a batch read: matrices, material values, poses and clip planes.

use chiaro_core::Color;
use chiaro_core::gpu::Samples;
use chiaro_material::{Material, PointShape, Wireframe};
use glam::{Mat4, Vec3, Vec4};

use super::Request;
use super::batch::{Batcher, Instances};
use super::sort::Item;
use crate::resources::{DrawMode, Morphs, rows_of};
use crate::sections::{MOST_PLANES, PlaneSet, PlaneSetId};
use crate::shading::{Pipeline, ValueSource, VariantKey};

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

/// `ChiaroClip` in `discards.wgsl`.
#[derive(Clone, Copy, bytemuck::NoUninit)]
#[repr(C)]
struct ClipBlock {
    planes: [Vec4; MOST_PLANES],
    to_relative: Mat4,
    hatch: Vec4,
    cap_normal_and_lift: Vec4,
    count: u32,
    overshoot: f32,
    padding: [u32; 2],
}

impl ClipBlock {
    /// The furthest that a sample lies from the middle of its pixel, along either axis.
    const SAMPLE_REACH: f32 = 0.375;

    fn new(set: &PlaneSet, request: &Request) -> Self {
        let eye = request.view.viewpoint.position();
        let mut planes = [Vec4::ZERO; MOST_PLANES];
        for (slot, plane) in planes.iter_mut().zip(&set.planes) {
            *slot = plane.normal().extend(plane.distance(eye));
        }
        let hatch = set.cap.map_or(Vec3::ZERO, |cap| cap.hatch);
        let lifted = set.cap.map(|cap| cap.normal.extend(cap.lift + cap.line_width * request.view.pixel_scale / 2.0));
        // A plane keeps or discards whole pixels, but a cap's edge is multisampled, so cracks would open between them.
        let must_meet_caps = set.has_caps && request.targets.samples != Samples::One;
        Self {
            planes,
            to_relative: request.view.clip_to_relative(),
            hatch: hatch.extend(hatch.as_dvec3().dot(eye.as_dvec3()).rem_euclid(1.0) as f32),
            cap_normal_and_lift: lifted.unwrap_or_default(),
            count: set.planes.len().min(MOST_PLANES) as u32,
            overshoot: if must_meet_caps { Self::SAMPLE_REACH } else { 0.0 },
            padding: [0; 2],
        }
    }
}

impl Batcher<'_, '_> {
    /// Writes an instance for each item.
    pub(super) fn write_instances(&mut self, items: &[Item], key: &VariantKey, pipeline: &Pipeline) -> Instances {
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
            let (world, color) = self.visible.pose(self.context, item);
            self.out.transforms.push(&rows_of(&world));
            self.out.transforms.push(&[row, self.tag_of(item)]);
            if key.instance_colors {
                self.out.colors.push(&color);
            }
        }
        Instances::Streamed { transforms_offset, colors_offset, count: items.len() as u32 }
    }

    /// Writes a material's block of values, unless an earlier draw has, and returns where it lies.
    pub(super) fn write_values(&mut self, material: &Material, key: &VariantKey, pipeline: &Pipeline) -> u64 {
        let uniforms = &mut self.out.uniforms;
        *self.out.value_blocks.entry((material.id(), pipeline.variant.shader.id())).or_insert_with(|| {
            let offset = uniforms.start_block();
            pack(material, key, pipeline, &mut uniforms.words);
            offset
        })
    }

    /// Writes the block of a draw of one node, and returns where it lies.
    pub(super) fn write_object(&mut self, item: Item, key: &VariantKey, instances: Instances) -> u64 {
        let (world, color) = self.visible.pose(self.context, item);
        let block = ObjectBlock {
            to_world: Mat4::from(world),
            color,
            tag: self.tag_of(item),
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

    /// Writes the block of a set of clip planes, unless an earlier draw has, and returns where it lies.
    pub(super) fn write_planes(&mut self, id: PlaneSetId) -> u64 {
        let uniforms = &mut self.out.uniforms;
        *self.out.plane_blocks.entry(id).or_insert_with(|| {
            let offset = uniforms.start_block();
            uniforms.push(&ClipBlock::new(self.context.sections.set(id), self.request));
            offset
        })
    }

    #[inline]
    fn tag_of(&self, item: Item) -> u32 {
        self.request.selection.tag_of(self.context.sections.owner(item.node))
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
pub(super) fn point_corners(material: &Material, pixel_scale: f32) -> u32 {
    let state = material.state();
    let pairs = (3.5 * (state.point_size * pixel_scale).sqrt()).ceil() as u32;
    if state.point_shape == PointShape::Round { 2 * pairs.clamp(4, 128) } else { 4 }
}
