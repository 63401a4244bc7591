//! Takes a frame to a view that passes cannot draw into.

use std::collections::hash_map::Entry;

use chiaro_core::Result;
use chiaro_core::shader::{Composer, Source};
use rustc_hash::FxHashMap;

use super::WgpuTarget;
use crate::pipeline::Program;
use crate::quirks::UniformBlocks;

#[derive(Default)]
pub struct Copier {
    /// One for each format, sample count and way of blending that the host has used.
    pipelines: FxHashMap<(wgpu::TextureFormat, u32, bool), wgpu::RenderPipeline>,
    /// The last picture, and the group that binds it. All the pipelines have the same layout, so it serves for each.
    bound: Option<(wgpu::TextureView, wgpu::BindGroup)>,
}

impl Copier {
    /// Lets go of the last picture, which would otherwise stay in memory.
    pub fn forget_picture(&mut self) {
        self.bound = None;
    }

    pub fn record(
        &mut self,
        device: &wgpu::Device,
        picture: &wgpu::TextureView,
        target: &WgpuTarget,
    ) -> Result<wgpu::CommandBuffer> {
        let pipeline = match self.pipelines.entry((target.format, target.samples(), target.blended)) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(create_pipeline(device, target)?),
        };
        self.bound.take_if(|(bound, _)| bound != picture);
        let (_, textures) = self.bound.get_or_insert_with(|| {
            let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &pipeline.get_bind_group_layout(1),
                entries: &[wgpu::BindGroupEntry { binding: 0, resource: wgpu::BindingResource::TextureView(picture) }],
            });
            (picture.clone(), group)
        });
        let load = if target.blended { wgpu::LoadOp::Load } else { wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT) };
        let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
        let color =
            wgpu::RenderPassColorAttachment { view: &target.view, depth_slice: None, resolve_target: None, ops };
        let mut encoder = device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("copy to host"),
            color_attachments: &[Some(color)],
            ..Default::default()
        });
        pass.set_pipeline(pipeline);
        pass.set_bind_group(1, &*textures, &[]);
        pass.draw(0..3, 0..1);
        drop(pass);
        Ok(encoder.finish())
    }
}

fn create_pipeline(device: &wgpu::Device, target: &WgpuTarget) -> Result<wgpu::RenderPipeline> {
    let mut composer = Composer::new("copy to host");
    composer.define_each([("ENCODE", !target.format.is_srgb() && !target.is_float())]);
    composer.add(&Source::new("chiaro::copy", include_str!("copy.wgsl")))?;
    let Program { module, layout, .. } = &Program::new(device, &composer.compile()?, UniformBlocks::default())?;
    let blend = target.blended.then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
    let targets = &[Some(wgpu::ColorTargetState { blend, ..target.format.into() })];
    Ok(device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("copy to host"),
        layout: Some(layout),
        vertex: wgpu::VertexState { module, entry_point: None, compilation_options: Default::default(), buffers: &[] },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets,
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: wgpu::MultisampleState { count: target.samples(), ..Default::default() },
        multiview_mask: None,
        cache: None,
    }))
}
