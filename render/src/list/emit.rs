//! Uploads the data of a list's batches, and turns each into a draw with everything bound.

use chiaro_core::Result;
use chiaro_core::gpu::{BufferSlice, BufferUsage, Dimension, Draw, Sampler, TextureBinding, TextureId, TextureSource};
use chiaro_core::texture::Filter;
use chiaro_material::MaterialData;

use super::batch::{Batch, Batches, CONSTANTS_OFFSET, Instances, Queue};
use super::{Context, Draws, PassInput, Request, Transmission, ViewParams};
use crate::gpu::Gpu;
use crate::resources::Placeholder;
use crate::shading::{BlockRole, TextureRole, VertexSource};

/// Where the data of a list's batches lies on the device.
struct Uploaded {
    transforms: BufferSlice,
    colors: BufferSlice,
    uniforms: BufferSlice,
    table: Option<TextureId>,
    poses: Option<TextureId>,
}

pub(super) fn emit(
    context: &mut Context<'_>,
    request: &Request,
    batches: &mut Batches,
    view_blocks: BufferSlice,
    draws: &mut Draws,
) -> Result<()> {
    let uploaded = upload(context.gpu, batches)?;
    draws.opaque.clear();
    draws.blended.clear();
    draws.over_translucent.clear();
    let mut vertex_buffers = Vec::new();
    let mut blocks = Vec::new();
    let mut textures = Vec::new();
    for batch in &batches.all {
        let variant = &batch.pipeline.variant;
        textures.clear();
        if !variant.textures.is_empty() {
            let material = request.selection.material_of(context.mesh(batch.node)).data().read();
            let mut binder = TextureBinder { context, request, batch, material: &material, uploaded: &uploaded, draws };
            for (role, slot) in variant.textures.iter().zip(variant.shader.textures()) {
                textures.push(binder.bind(*role, slot.dimension)?);
            }
        }

        let mesh = context.resources.geometries.get(batch.mesh);
        let unused = uploaded.colors;
        let (elements, count, transforms, colors) = match batch.instances {
            Instances::Streamed { transforms_offset, colors_offset, count } => {
                (mesh.elements, count, at(uploaded.transforms, transforms_offset), at(uploaded.colors, colors_offset))
            }
            Instances::Uploaded(run) => (mesh.elements, run.count, run.transforms, run.colors.unwrap_or(unused)),
            Instances::Points { corners } => (corners, mesh.elements, unused, unused),
        };
        vertex_buffers.clear();
        vertex_buffers.extend(variant.vertex_sources.iter().map(|source| match *source {
            VertexSource::Group(index) => mesh.group(index),
            VertexSource::Constants => at(uploaded.colors, CONSTANTS_OFFSET),
            VertexSource::Instances => transforms,
            VertexSource::InstanceColors => colors,
        }));

        for slice in batch.slices.iter() {
            blocks.clear();
            blocks.extend(variant.blocks.iter().map(|role| match role {
                BlockRole::View => at(view_blocks, slice as u64 * ViewParams::BLOCK_STRIDE),
                BlockRole::Lights => request.bindings.lights_block(),
                BlockRole::Shadows => request.bindings.shadows_block(),
                BlockRole::Values => at(uploaded.uniforms, batch.values_offset),
                BlockRole::Object => at(uploaded.uniforms, batch.object_offset),
                BlockRole::Clip => at(uploaded.uniforms, batch.planes_offset),
            }));
            let draw = Draw::new(batch.pipeline.id, 0..elements)
                .instances(count)
                .indices(mesh.indices())
                .vertex_buffers(&vertex_buffers)
                .uniforms(&blocks)
                .textures(&textures)
                .depth_range(request.view.slices.depth_range(slice));
            let list = match batch.queue {
                Queue::Opaque => &mut draws.opaque,
                Queue::SolidDepth | Queue::Blended => &mut draws.blended,
                Queue::OverTranslucent => &mut draws.over_translucent,
            };
            list.push(draw);
        }
    }
    Ok(())
}

fn upload(gpu: &mut Gpu, batches: &mut Batches) -> Result<Uploaded> {
    // All are uploaded before any failure is reported, since that also empties them for the next attempt.
    let transforms = batches.transforms.upload(gpu, BufferUsage::Vertex);
    let colors = batches.colors.upload(gpu, BufferUsage::Vertex);
    let uniforms = batches.uniforms.upload(gpu, BufferUsage::Uniform);
    let table = batches.table.upload(gpu);
    let poses = batches.poses.upload(gpu);
    Ok(Uploaded { transforms: transforms?, colors: colors?, uniforms: uniforms?, table: table?, poses: poses? })
}

fn at(slice: BufferSlice, offset: u64) -> BufferSlice {
    BufferSlice { buffer: slice.buffer, offset: slice.offset + offset }
}

/// Finds the textures of one batch.
struct TextureBinder<'a, 'c> {
    context: &'a mut Context<'c>,
    request: &'a Request,
    batch: &'a Batch,
    material: &'a MaterialData,
    uploaded: &'a Uploaded,
    draws: &'a mut Draws,
}

impl TextureBinder<'_, '_> {
    fn bind(&mut self, role: TextureRole, dimension: Dimension) -> Result<TextureBinding> {
        let bindings = &self.request.bindings;
        match role {
            TextureRole::Scene(texture) => Ok(bindings.texture(texture)),
            TextureRole::Table => Ok(table(self.uploaded.table)),
            TextureRole::Poses => Ok(table(self.uploaded.poses)),
            // Targets for no vertex have no texture, and nothing reads the one that stands in.
            TextureRole::Morphs => Ok(table(self.morphs()?.or(self.uploaded.poses))),
            TextureRole::Backdrop if bindings.transmission == Transmission::Environment => {
                self.placeholder(dimension, Placeholder::Transparent)
            }
            TextureRole::Backdrop => Ok(self.backdrop(PassInput::Backdrop(self.batch.glass_level))),
            TextureRole::BackdropDetail => Ok(self.backdrop(PassInput::BackdropDetail(self.batch.glass_level))),
            TextureRole::Cut => Ok(self.pass_input(PassInput::Cut, Sampler::NEAREST)),
            TextureRole::Reflection => match bindings.reflections.iter().find(|(node, _)| *node == self.batch.node) {
                Some(&(_, texture)) => Ok(direct(texture, Sampler::LINEAR)),
                None => self.placeholder(dimension, Placeholder::Transparent),
            },
            TextureRole::Material(index) => self.material_texture(index, dimension),
        }
    }

    fn material_texture(&mut self, index: usize, dimension: Dimension) -> Result<TextureBinding> {
        // A target with no area holds no image.
        let Some(texture) = self.material.values().texture(index).filter(|texture| !texture.size().is_empty()) else {
            return self.placeholder(dimension, Placeholder::White);
        };
        let sampler = texture.sampling().sampler();
        if self.request.bindings.target == Some(texture.id()) {
            return Ok(self.pass_input(PassInput::PreviousImage, sampler));
        }
        Ok(direct(self.context.resources.textures.prepare(self.context.gpu, texture)?, sampler))
    }

    fn morphs(&mut self) -> Result<Option<TextureId>> {
        let deformation = self.context.mesh(self.batch.node).deformation.as_ref();
        let Some(targets) = deformation.and_then(|deformation| deformation.targets.as_ref()) else { return Ok(None) };
        self.context.resources.morphs.prepare(self.context.gpu, targets)
    }

    fn backdrop(&mut self, input: PassInput) -> TextureBinding {
        let mut trilinear = Sampler::LINEAR;
        trilinear.mip = Some(Filter::Linear);
        self.pass_input(input, trilinear)
    }

    fn pass_input(&mut self, input: PassInput, sampler: Sampler) -> TextureBinding {
        TextureBinding { source: TextureSource::Input(self.draws.slot_of(input)), sampler }
    }

    fn placeholder(&mut self, dimension: Dimension, color: Placeholder) -> Result<TextureBinding> {
        let texture = self.context.resources.textures.placeholder(self.context.gpu, dimension, color)?;
        Ok(direct(texture, Sampler::NEAREST))
    }
}

fn direct(texture: TextureId, sampler: Sampler) -> TextureBinding {
    TextureBinding { source: TextureSource::Texture(texture), sampler }
}

fn table(texture: Option<TextureId>) -> TextureBinding {
    direct(texture.unwrap_or_default(), Sampler::NEAREST)
}
