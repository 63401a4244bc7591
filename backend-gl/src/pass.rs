//! Runs passes. Every unsafe function needs the context to be current and the pass to be validated.

use std::time::Duration;

use chiaro_core::gpu::{Draw, IndexFormat, Load, NumberKind, PassCommands, Primitive, Sampler, Step};
use chiaro_core::shader::SampleKind;
use chiaro_core::{Error, Result};
use glow::HasContext;

use crate::backend::GlBackend;
use crate::framebuffer::depth_point;
use crate::state::AttributeSource;

#[allow(unsafe_op_in_unsafe_fn, reason = "each body is OpenGL calls, under the contract of the module")]
impl GlBackend {
    pub(crate) unsafe fn run(&mut self, pass: &PassCommands<'_>) -> Result<()> {
        let colors = pass.colors.iter().map(|color| color.attachment);
        let attachments: Vec<_> = colors.chain(pass.depth.map(|depth| depth.attachment)).collect();
        let framebuffer = self.framebuffer(&attachments)?;
        self.state.draw_framebuffer(&self.gl, Some(framebuffer));
        self.state.convert_srgb(&self.gl, true);
        self.clear(pass);
        for section in pass.sections {
            self.state.viewport(&self.gl, section.viewport.unwrap_or(pass.size.into()));
            self.state.scissor(&self.gl, section.scissor);
            for draw in section.draws.iter() {
                self.bind_textures(pass, &draw)?;
                self.draw(&draw);
            }
        }
        // Depth goes first, since a resolve ends the pass on a tiling GPU, which then stores all that is still valid.
        if let Some(depth) = pass.depth.filter(|depth| !depth.store) {
            let format = self.textures[depth.attachment.texture].desc.format;
            self.discard(framebuffer, &[depth_point(format)]);
        }
        let mut unread = Vec::new();
        for (color, point) in pass.colors.iter().zip(glow::COLOR_ATTACHMENT0..) {
            if let Some(resolved) = color.resolve {
                self.resolve(color.attachment, resolved, pass.size)?;
            }
            if !color.store {
                unread.push(point);
            }
        }
        self.discard(framebuffer, &unread);
        Ok(())
    }

    pub(crate) unsafe fn run_timed(&mut self, pass: &PassCommands<'_>) -> Result<Duration> {
        let query = self.gl.create_query().map_err(Error::Driver)?;
        self.gl.begin_query(glow::TIME_ELAPSED, query);
        let ran = self.run(pass);
        self.gl.end_query(glow::TIME_ELAPSED);
        let nanoseconds = self.gl.get_query_parameter_u32(query, glow::QUERY_RESULT);
        self.gl.delete_query(query);
        ran.map(|()| Duration::from_nanos(nanoseconds.into()))
    }

    unsafe fn clear(&mut self, pass: &PassCommands<'_>) {
        let gl = &self.gl;
        self.state.scissor(gl, None);
        self.state.write_masks(gl, true, true, 255);
        for (color, index) in pass.colors.iter().zip(0..) {
            match (color.load, self.textures[color.attachment.texture].desc.format.number_kind()) {
                (Load::Keep, _) => {}
                (Load::Clear(value), NumberKind::Float) => {
                    gl.clear_buffer_f32_slice(glow::COLOR, index, value.as_ref())
                }
                (Load::Clear(value), _) => gl.clear_buffer_u32_slice(glow::COLOR, index, value.as_uvec4().as_ref()),
            }
        }
        let Some(target) = pass.depth else { return };
        let has_stencil = self.textures[target.attachment.texture].desc.format.has_stencil();
        match (target.depth, if has_stencil { target.stencil } else { Load::Keep }) {
            (Load::Clear(depth), Load::Clear(stencil)) => {
                gl.clear_buffer_depth_stencil(glow::DEPTH_STENCIL, 0, depth, stencil.into());
            }
            (Load::Clear(depth), Load::Keep) => gl.clear_buffer_f32_slice(glow::DEPTH, 0, &[depth]),
            (Load::Keep, Load::Clear(stencil)) => gl.clear_buffer_i32_slice(glow::STENCIL, 0, &[stencil.into()]),
            (Load::Keep, Load::Keep) => {}
        }
    }

    unsafe fn bind_textures(&mut self, pass: &PassCommands<'_>, draw: &Draw<'_>) -> Result<()> {
        for (unit, binding) in draw.textures.iter().enumerate() {
            // An integer texture with a linear filter is incomplete, even to `texelFetch`.
            let loaded =
                matches!(self.pipelines[draw.pipeline].desc.shader.textures()[unit].kind, SampleKind::Loaded(_));
            let mut state = if loaded { Sampler::NEAREST } else { binding.sampler };
            if loaded {
                state.mip = Some(state.minify);
            }
            let sampler = self.sampler(state)?;
            self.state.sampler(&self.gl, unit, sampler);
            self.bind_texture(unit, self.textures[pass.texture(binding.source)]);
        }
        Ok(())
    }

    unsafe fn draw(&mut self, draw: &Draw<'_>) {
        let (gl, state, pipeline) = (&self.gl, &mut self.state, &self.pipelines[draw.pipeline]);
        state.pipeline(gl, *pipeline.program, &pipeline.desc.state);
        state.depth_range(gl, draw.depth_range);
        for (index, (slice, block)) in draw.uniforms.iter().zip(pipeline.desc.shader.blocks()).enumerate() {
            state.block(gl, index, self.buffers.read(slice.buffer), slice.offset, block.size);
        }
        let mut enabled = 0;
        for (slice, layout) in draw.vertex_buffers.iter().zip(&pipeline.desc.vertex_layouts) {
            let divisor = match layout.step {
                Step::Vertex => 0,
                Step::Instance => 1,
                // A stride of 0 means "packed" to OpenGL; an instance count never reaches this.
                Step::Constant => i32::MAX as u32,
            };
            let buffer = self.buffers.read(slice.buffer);
            for attribute in &layout.attributes {
                let offset = slice.offset + u64::from(attribute.offset);
                let source = AttributeSource { buffer, format: attribute.format, stride: layout.stride, offset };
                state.attribute(gl, attribute.location, source, divisor);
                enabled |= 1 << attribute.location;
            }
        }
        state.enable_attributes(gl, enabled);

        let mode =
            if pipeline.desc.primitive == Primitive::TriangleStrip { glow::TRIANGLE_STRIP } else { glow::TRIANGLES };
        let (first, count, instances) = (draw.elements.start as i32, draw.elements.len() as i32, draw.instances as i32);
        match draw.indices {
            Some(indices) => {
                state.index_buffer(gl, self.buffers.read(indices.buffer));
                let ty = if indices.format == IndexFormat::U16 { glow::UNSIGNED_SHORT } else { glow::UNSIGNED_INT };
                gl.draw_elements_instanced(mode, count, ty, first * indices.format.size() as i32, instances);
            }
            None => gl.draw_arrays_instanced(mode, first, count, instances),
        }
    }
}
