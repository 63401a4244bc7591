//! Takes a frame to the host's framebuffer. It is drawn, since a blit cannot blend or write to many samples.

use chiaro_core::Result;
use chiaro_core::gpu::{Blend, Compare, PipelineState, Sampler, TextureId};
use glow::HasContext;

use super::Encoding;
use crate::backend::GlBackend;
use crate::owner::Owner;
use crate::program::link_glsl;

const STAGES: [&str; 2] = [include_str!("copy.vert"), include_str!("copy.frag")];

#[allow(unsafe_op_in_unsafe_fn, reason = "the body is OpenGL calls, for which the context must be current")]
impl GlBackend {
    pub(crate) unsafe fn copy_to_host(&mut self, picture: TextureId) -> Result<()> {
        let Owner::Host(host) = &mut self.owner else { return Ok(()) };
        let Some((target, encoding)) = host.frame.take() else { return Ok(()) };
        let program = match host.copier {
            Some(program) => program,
            None => *host.copier.insert(link_glsl(&self.gl, "copy to host", STAGES)?),
        };
        let sampler = self.sampler(Sampler::NEAREST)?;
        self.bind_texture(0, picture);
        let mut pipeline = PipelineState::default();
        (pipeline.depth_test, pipeline.depth_write) = (Compare::Always, false);
        pipeline.blend = target.blended.then_some(Blend::OVER);

        let (gl, state) = (&self.gl, &mut self.state);
        state.sampler(gl, 0, sampler);
        state.draw_framebuffer(gl, target.framebuffer);
        state.switch(gl, glow::FRAMEBUFFER_SRGB, encoding == Encoding::Srgb);
        state.viewport(gl, target.size().into());
        state.scissor(gl, None);
        state.enable_attributes(gl, 0);
        state.pipeline(gl, program, &pipeline);
        // The host's other draw buffers would get undefined values.
        state.write_masks(gl, false, false, 0);
        gl.color_mask_draw_buffer(0, true, true, true, true);
        for (name, on) in [("flip", !target.top_row_first), ("encode", encoding == Encoding::Plain)] {
            gl.uniform_1_i32(gl.get_uniform_location(program, name).as_ref(), on.into());
        }
        gl.draw_arrays(glow::TRIANGLES, 0, 3);
        state.forget_all();
        Ok(())
    }
}
