//! Bind groups, made when a combination of resources is first drawn with.

use chiaro_core::ResourceId;
use chiaro_core::gpu::{BufferId, Draw, PassCommands, Sampler, TextureId};
use chiaro_core::shader::SampleKind;
use rustc_hash::FxHashMap;

use crate::backend::Resources;
use crate::convert;
use crate::pipeline::Program;

/// The shader that a group is for, then what it holds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum KeyPart {
    Shader(ResourceId),
    Buffer(BufferId),
    Texture(TextureId, Sampler),
}

#[derive(Default)]
pub struct Bindings {
    groups: FxHashMap<Vec<KeyPart>, wgpu::BindGroup>,
    samplers: FxHashMap<Sampler, wgpu::Sampler>,
    /// Reused, so that finding a group allocates nothing.
    key: Vec<KeyPart>,
    /// Whether something was destroyed since the last sweep.
    pub stale: bool,
}

impl Bindings {
    /// Drops the groups that hold something destroyed, which they would keep in memory.
    pub fn sweep(&mut self, resources: &Resources) {
        if !std::mem::take(&mut self.stale) {
            return;
        }
        let shaders: Vec<_> = resources.pipelines.values().map(|pipeline| pipeline.program.shader.id()).collect();
        self.groups.retain(|key, _| {
            key.iter().all(|part| match part {
                KeyPart::Shader(shader) => shaders.contains(shader),
                KeyPart::Buffer(buffer) => resources.buffers.contains_key(*buffer),
                KeyPart::Texture(texture, _) => resources.textures.contains_key(*texture),
            })
        });
    }

    pub fn blocks(
        &mut self,
        device: &wgpu::Device,
        resources: &Resources,
        program: &Program,
        draw: &Draw<'_>,
    ) -> &wgpu::BindGroup {
        if !self.look_up(program, draw.uniforms.iter().map(|slice| KeyPart::Buffer(slice.buffer))) {
            let own = draw.uniforms.iter().zip(program.shader.blocks()).zip((0..).map(|it| program.blocks.binding(it)));
            let filler = program
                .blocks
                .filler(draw.uniforms.len())
                .map(|it| ((&draw.uniforms[0], &program.shader.blocks()[0]), it));
            let entries = own.chain(filler).map(|((slice, block), binding)| {
                let (buffer, size) = (&resources.buffers[slice.buffer], wgpu::BufferSize::new(block.size.into()));
                let resource = wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer, offset: 0, size });
                wgpu::BindGroupEntry { binding, resource }
            });
            self.groups.insert(self.key.clone(), create(device, &program.groups[0], &entries.collect::<Vec<_>>()));
        }
        &self.groups[&self.key]
    }

    pub fn textures(
        &mut self,
        device: &wgpu::Device,
        resources: &Resources,
        program: &Program,
        pass: &PassCommands<'_>,
        draw: &Draw<'_>,
    ) -> &wgpu::BindGroup {
        if !self.look_up(program, draw.textures.iter().map(|it| KeyPart::Texture(pass.texture(it.source), it.sampler)))
        {
            for it in draw.textures {
                self.samplers.entry(it.sampler).or_insert_with(|| device.create_sampler(&convert::sampler(it.sampler)));
            }
            let mut entries = Vec::new();
            for ((binding, slot), index) in draw.textures.iter().zip(program.shader.textures()).zip(0..) {
                let resource =
                    wgpu::BindingResource::TextureView(&resources.textures[pass.texture(binding.source)].sampled);
                entries.push(wgpu::BindGroupEntry { binding: 2 * index, resource });
                if !matches!(slot.kind, SampleKind::Loaded(_)) {
                    let resource = wgpu::BindingResource::Sampler(&self.samplers[&binding.sampler]);
                    entries.push(wgpu::BindGroupEntry { binding: 2 * index + 1, resource });
                }
            }
            self.groups.insert(self.key.clone(), create(device, &program.groups[1], &entries));
        }
        &self.groups[&self.key]
    }

    fn look_up(&mut self, program: &Program, parts: impl Iterator<Item = KeyPart>) -> bool {
        self.key.clear();
        self.key.push(KeyPart::Shader(program.shader.id()));
        self.key.extend(parts);
        self.groups.contains_key(&self.key)
    }
}

fn create(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    entries: &[wgpu::BindGroupEntry<'_>],
) -> wgpu::BindGroup {
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries })
}
