//! Records passes.

use chiaro_core::Rect;
use chiaro_core::gpu::{Attachment, DepthRange, DeviceLimits, Draw, IndexFormat, Load, PassCommands, TextureId};

use crate::backend::WgpuBackend;
use crate::convert;
use crate::texture::Texture;

type Timestamps<'a> = Option<wgpu::RenderPassTimestampWrites<'a>>;

impl WgpuBackend {
    pub(crate) fn record(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        pass: &PassCommands<'_>,
        timestamps: Timestamps<'_>,
    ) {
        let mut raw = self.begin(encoder, pass, timestamps);
        let mut previous = None;
        for section in pass.sections {
            let viewport = section.viewport.unwrap_or(pass.size.into());
            let scissor = section.scissor.unwrap_or(pass.size.into());
            raw.set_scissor_rect(scissor.x, scissor.y, scissor.width, scissor.height);
            // wgpu sets the depth range together with the viewport, so the first draw of a section sets both.
            let mut depth_range = None;
            for draw in section.draws.iter().filter(|draw| draw.instances > 0 && !draw.elements.is_empty()) {
                if depth_range != Some(draw.depth_range) {
                    set_viewport(&mut raw, viewport, draw.depth_range);
                    depth_range = Some(draw.depth_range);
                }
                self.bind(&mut raw, pass, &draw, previous.as_ref());
                match draw.indices {
                    Some(_) => raw.draw_indexed(draw.elements.clone(), 0, 0..draw.instances),
                    None => raw.draw(draw.elements.clone(), 0..draw.instances),
                }
                previous = Some(draw);
            }
        }
    }

    fn begin<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        pass: &PassCommands<'_>,
        timestamp_writes: Timestamps<'_>,
    ) -> wgpu::RenderPass<'a> {
        let textures = &self.resources.textures;
        let view = |attachment: Attachment<TextureId>| textures[attachment.texture].image(attachment);
        let colors = pass.colors.iter().map(|color| {
            let load = load_of(&textures[color.attachment.texture], color.load);
            let ops = convert::operations(load, color.store, |value| {
                let [r, g, b, a] = value.to_array().map(f64::from);
                wgpu::Color { r, g, b, a }
            });
            let resolve_target = color.resolve.map(view);
            Some(wgpu::RenderPassColorAttachment {
                view: view(color.attachment),
                depth_slice: None,
                resolve_target,
                ops,
            })
        });
        let depth = pass.depth.map(|depth| {
            let texture = &textures[depth.attachment.texture];
            let stencil_ops = convert::operations(load_of(texture, depth.stencil), depth.store, u32::from);
            wgpu::RenderPassDepthStencilAttachment {
                view: view(depth.attachment),
                depth_ops: Some(convert::operations(load_of(texture, depth.depth), depth.store, f32::from)),
                stencil_ops: texture.desc.format.has_stencil().then_some(stencil_ops),
            }
        });
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(pass.name),
            color_attachments: &colors.collect::<Vec<_>>(),
            depth_stencil_attachment: depth,
            timestamp_writes,
            ..Default::default()
        })
    }

    /// Sets what differs from the previous draw.
    fn bind(
        &mut self,
        raw: &mut wgpu::RenderPass<'_>,
        pass: &PassCommands<'_>,
        draw: &Draw<'_>,
        previous: Option<&Draw<'_>>,
    ) {
        let (device, resources) = (&self.device, &self.resources);
        let pipeline = &resources.pipelines[draw.pipeline];
        let same_pipeline = previous.filter(|previous| previous.pipeline == draw.pipeline);
        if same_pipeline.is_none() {
            raw.set_pipeline(&pipeline.raw);
            pipeline.stencil_reference.inspect(|&reference| raw.set_stencil_reference(reference.into()));
        }
        if !draw.uniforms.is_empty() && same_pipeline.is_none_or(|previous| previous.uniforms != draw.uniforms) {
            let mut offsets = [0; DeviceLimits::UNIFORM_BLOCKS];
            offsets.iter_mut().zip(draw.uniforms).for_each(|(offset, slice)| *offset = slice.offset as u32);
            let group = self.bindings.blocks(device, resources, &pipeline.program, draw);
            raw.set_bind_group(0, group, &offsets[..draw.uniforms.len()]);
        }
        if !draw.textures.is_empty() && same_pipeline.is_none_or(|previous| previous.textures != draw.textures) {
            raw.set_bind_group(1, self.bindings.textures(device, resources, &pipeline.program, pass, draw), &[]);
        }
        for (slot, slice) in draw.vertex_buffers.iter().enumerate() {
            if previous.and_then(|previous| previous.vertex_buffers.get(slot)) != Some(slice) {
                raw.set_vertex_buffer(slot as u32, resources.buffers[slice.buffer].slice(slice.offset..));
            }
        }
        if let Some(indices) = draw.indices.filter(|_| previous.is_none_or(|previous| previous.indices != draw.indices))
        {
            let format =
                if indices.format == IndexFormat::U16 { wgpu::IndexFormat::Uint16 } else { wgpu::IndexFormat::Uint32 };
            raw.set_index_buffer(resources.buffers[indices.buffer].slice(..), format);
        }
    }
}

fn set_viewport(raw: &mut wgpu::RenderPass<'_>, area: Rect, depth: DepthRange) {
    raw.set_viewport(area.x as f32, area.y as f32, area.width as f32, area.height as f32, depth.near, depth.far);
}

/// A memoryless texture has nothing to keep, and wgpu insists that it is cleared.
fn load_of<T: Default>(texture: &Texture, load: Load<T>) -> Load<T> {
    match load {
        Load::Keep if texture.desc.memoryless => Load::Clear(T::default()),
        load => load,
    }
}
