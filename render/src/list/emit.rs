//! Uploads the data of a list's batches, and turns each into a draw with everything bound.

use chiaro_core::Result;
use chiaro_core::gpu::{BufferId, BufferSlice, BufferUsage, Draw, Sampler, TextureBinding, TextureId, TextureSource};

use super::batch::{Batch, Instances, mesh_at};
use super::{Context, MeshList, Refraction, Request};
use crate::shading::{BlockRole, TextureRole, VertexSource};

impl MeshList {
    pub(super) fn emit(&mut self, context: &mut Context<'_>, request: &Request, view: BufferId) -> Result<()> {
        let (data, device) = (&mut self.data, &mut *context.device);
        // All are uploaded before any failure is reported, since that also empties them for the next attempt.
        let vertices = [&mut data.instances, &mut data.colors].map(|stream| stream.upload(device, BufferUsage::Vertex));
        let uniforms = data.uniforms.upload(device, BufferUsage::Uniform);
        let [table, poses] = [&mut data.table, &mut data.poses].map(|table| table.upload(device));
        let [instance_buffer, color_buffer] = vertices;
        let (instance_buffer, color_buffer, uniforms, tables) =
            (instance_buffer?, color_buffer?, uniforms?, [table?, poses?]);

        self.opaque.clear();
        self.blended.clear();
        (self.sees_itself, self.refracts) = (false, false);
        let (mut buffers, mut textures) = (Vec::new(), Vec::new());
        for batch in &self.batches {
            textures.clear();
            bind_textures(context, request, batch, tables, &mut textures)?;
            self.sees_itself |= textures.iter().any(|binding| binding.source == TextureSource::Input(0));

            self.refracts |= textures.iter().any(|binding| binding.source == TextureSource::Input(1));
            let (mesh, variant) = (context.resources.geometries.get(batch.mesh), &batch.prepared.variant);
            let slice = |buffer, offset| BufferSlice { buffer, offset };
            let unused = slice(color_buffer, 0);
            let (elements, count, transforms, colors) = match batch.instances {
                Instances::Streamed { transforms, colors, count } => {
                    (mesh.elements, count, slice(instance_buffer, transforms), slice(color_buffer, colors))
                }
                Instances::Uploaded(run) => (mesh.elements, run.count, run.transforms, run.colors.unwrap_or(unused)),
                Instances::Points(corners) => (corners, mesh.elements, unused, unused),
            };
            buffers.clear();
            buffers.extend(variant.vertex_sources.iter().map(|source| match *source {
                VertexSource::Attribute(index) => mesh.attribute(index),
                VertexSource::Zero => slice(color_buffer, 0),
                VertexSource::White => slice(color_buffer, 16),
                VertexSource::Instances => transforms,
                VertexSource::InstanceColors => colors,
            }));
            buffers.extend(variant.blocks.iter().map(|role| match role {
                BlockRole::View => view.into(),
                BlockRole::Lights => request.lighting.lights.into(),
                BlockRole::Shadows => request.lighting.shadows.into(),
                BlockRole::Values => slice(uniforms, batch.values),
                BlockRole::Object => slice(uniforms, batch.object),
            }));
            let (vertex_buffers, blocks) = buffers.split_at(variant.vertex_sources.len());
            let draw = Draw::new(batch.prepared.pipeline, 0..elements).instances(count).indices(mesh.indices);
            let list = if batch.blended { &mut self.blended } else { &mut self.opaque };
            list.push(draw.vertex_buffers(vertex_buffers).uniforms(blocks).textures(&textures));
        }
        Ok(())
    }
}

fn bind_textures(
    context: &mut Context<'_>,
    request: &Request,
    batch: &Batch,
    [table, poses]: [TextureId; 2],
    bindings: &mut Vec<TextureBinding>,
) -> Result<()> {
    let (variant, textures) = (&batch.prepared.variant, &mut context.resources.textures);
    if variant.textures.is_empty() {
        return Ok(());
    }
    let material = request.material_of(mesh_at(context.scene, batch.node)).data().read();
    for (role, slot) in variant.textures.iter().zip(variant.shader.textures()) {
        let (source, sampler) = match *role {
            TextureRole::Table => (TextureSource::Texture(table), Sampler::NEAREST),
            TextureRole::Poses => (TextureSource::Texture(poses), Sampler::NEAREST),
            TextureRole::Morphs => {
                let targets =
                    mesh_at(context.scene, batch.node).deformation.as_ref().and_then(|it| it.targets.as_ref());
                let texture = targets.map(|it| context.resources.morphs.prepare(context.device, it)).transpose()?;
                // Targets for no vertex have no texture, and nothing reads the one that stands in.
                (
                    TextureSource::Texture(texture.filter(|it| *it != TextureId::default()).unwrap_or(poses)),
                    Sampler::NEAREST,
                )
            }
            TextureRole::Backdrop if request.refraction == Refraction::Backdrop => {
                let mut trilinear = Sampler::LINEAR;
                trilinear.mip = Some(trilinear.minify);
                (TextureSource::Input(1), trilinear)
            }
            TextureRole::Backdrop => {
                (TextureSource::Texture(textures.plain(context.device, slot.dimension, 0)?), Sampler::NEAREST)
            }
            TextureRole::Light(role) => {
                bindings.push(request.lighting.binding(role));
                continue;
            }
            TextureRole::Reflection => {
                match request.lighting.reflections.iter().find(|(node, _)| *node == batch.node) {
                    Some(&(_, texture)) => (TextureSource::Texture(texture), Sampler::LINEAR),
                    None => {
                        (TextureSource::Texture(textures.plain(context.device, slot.dimension, 0)?), Sampler::NEAREST)
                    }
                }
            }
            // A target with no area holds no picture.
            TextureRole::Material(index) => match material.values().texture(index).filter(|it| !it.size().is_empty()) {
                Some(texture) if Some(texture.id()) == request.own_texture => {
                    (TextureSource::Input(0), texture.sampling().sampler())
                }
                Some(texture) => {
                    (TextureSource::Texture(textures.prepare(context.device, texture)?), texture.sampling().sampler())
                }
                None => {
                    (TextureSource::Texture(textures.plain(context.device, slot.dimension, 255)?), Sampler::NEAREST)
                }
            },
        };
        bindings.push(TextureBinding { source, sampler });
    }
    Ok(())
}
