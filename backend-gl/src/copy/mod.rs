//! Takes a picture from one framebuffer to another: resolves, and frames on their way to a window or a host.
//!
//! A blit does that where it can. It cannot blend or write to many samples, and before OpenGL 4.4 it mishandles sRGB.
//! In OpenGL ES it cannot leave sRGB as it is. So then a triangle is drawn instead. Every unsafe function needs the context to be current.

use chiaro_core::gpu::{Attachment, Blend, Compare, PipelineState, Sampler, TextureId};
use chiaro_core::{Result, Size};
use glow::HasContext;

use crate::backend::GlBackend;
use crate::capabilities::Dialect;
use crate::program::link_plain;
use crate::state::TRANSFER_UNIT;
use crate::texture::{Storage, Texture};

const COPY: [&str; 2] = [include_str!("cover.vert"), include_str!("copy.frag")];
const RESOLVE: [&str; 2] = [include_str!("cover.vert"), include_str!("resolve.frag")];

/// How a framebuffer's numbers stand for light.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    /// sRGB, to which the driver converts.
    Srgb,
    /// sRGB, to which the shader must convert. Alpha is premultiplied into the sRGB values.
    Plain,
    /// sRGB, to which the shader must convert. It gets the bytes of the picture as they are.
    Window,
    Float,
}

/// Where a frame goes.
#[derive(Clone, Copy)]
pub struct Destination {
    pub framebuffer: Option<glow::Framebuffer>,
    pub encoding: Encoding,
    /// Whether its first row is the bottom of the picture.
    pub flipped: bool,
    pub blended: bool,
}

#[allow(unsafe_op_in_unsafe_fn, reason = "each body is OpenGL calls, under the contract of the module")]
impl GlBackend {
    /// Averages samples, in linear light where the format is sRGB. `FRAMEBUFFER_SRGB` must be on.
    pub(crate) unsafe fn resolve(
        &mut self,
        from: Attachment<TextureId>,
        to: Attachment<TextureId>,
        size: Size,
    ) -> Result<()> {
        let destination = self.framebuffer(&[to])?;
        let Storage::MultisampledTexture(samples) = self.textures[from.texture].storage else {
            let source = self.framebuffer(&[from])?;
            self.blit(source, Some(destination), size, [0, size.height], glow::COLOR_BUFFER_BIT);
            return Ok(());
        };
        let program = match self.resolve_program {
            Some(program) => program,
            None => *self.resolve_program.insert(link_plain(&self.gl, "resolve", RESOLVE)?),
        };
        self.prepare_to_cover(program, Some(destination), size, None);
        let gl = &self.gl;
        self.state.texture(gl, TRANSFER_UNIT, glow::TEXTURE_2D_MULTISAMPLE, samples);
        gl.uniform_1_i32(gl.get_uniform_location(program, "samples").as_ref(), TRANSFER_UNIT as i32);
        gl.draw_arrays(glow::TRIANGLES, 0, 3);
        Ok(())
    }

    /// Copies the bytes of a picture to the window, the right way up.
    pub(crate) unsafe fn copy_to_window(&mut self, picture: TextureId) -> Result<()> {
        if !self.capabilities.blits_copy_srgb {
            let window = Destination { framebuffer: None, encoding: Encoding::Window, flipped: true, blended: false };
            return self.draw_copy(self.textures[picture], window);
        }
        let size = self.textures[picture].desc.size;
        let source = self.framebuffer(&[Attachment { texture: picture, layer: 0, level: 0 }])?;
        self.state.convert_srgb(&self.gl, false);
        self.blit(source, None, size, [size.height, 0], glow::COLOR_BUFFER_BIT);
        Ok(())
    }

    pub(crate) unsafe fn draw_copy(&mut self, picture: Texture, to: Destination) -> Result<()> {
        let program = match self.copy_program {
            Some(program) => program,
            None => *self.copy_program.insert(link_plain(&self.gl, "copy", COPY)?),
        };
        let sampler = self.sampler(Sampler::NEAREST)?;
        self.bind_texture(0, picture);
        self.prepare_to_cover(program, to.framebuffer, picture.desc.size, to.blended.then_some(Blend::OVER));

        let gl = &self.gl;
        self.state.sampler(gl, 0, sampler);
        self.state.convert_srgb(gl, to.encoding == Encoding::Srgb);
        // A host's other draw buffers would get undefined values. OpenGL ES 3.0 cannot mask them one by one.
        if self.capabilities.dialect == Dialect::Desktop {
            self.state.write_masks(gl, false, false, 0);
            gl.color_mask_draw_buffer(0, true, true, true, true);
        }
        let switches = [
            ("flip", to.flipped),
            ("encode", matches!(to.encoding, Encoding::Plain | Encoding::Window)),
            ("premultiply", to.encoding == Encoding::Plain),
        ];
        for (name, on) in switches {
            gl.uniform_1_i32(gl.get_uniform_location(program, name).as_ref(), on.into());
        }
        gl.draw_arrays(glow::TRIANGLES, 0, 3);
        self.state.forget_all();
        Ok(())
    }

    /// Sets the state for one triangle that covers a framebuffer.
    unsafe fn prepare_to_cover(
        &mut self,
        program: glow::Program,
        framebuffer: Option<glow::Framebuffer>,
        size: Size,
        blend: Option<Blend>,
    ) {
        let mut pipeline = PipelineState::default();
        pipeline.depth_test = Compare::Always;
        pipeline.depth_write = false;
        pipeline.blend = blend;
        self.state.draw_framebuffer(&self.gl, framebuffer);
        self.state.viewport(&self.gl, size.into());
        self.state.scissor(&self.gl, None);
        self.state.enable_attributes(&self.gl, 0);
        self.state.pipeline(&self.gl, program, &pipeline);
    }

    /// `rows` are where the first row goes and where the last ends, and `mask` says what is copied.
    pub(crate) unsafe fn blit(
        &mut self,
        from: glow::Framebuffer,
        to: Option<glow::Framebuffer>,
        size: Size,
        rows: [u32; 2],
        mask: u32,
    ) {
        self.state.scissor(&self.gl, None);
        self.state.read_framebuffer(&self.gl, from);
        self.state.draw_framebuffer(&self.gl, to);
        let [width, height, first, last] = [size.width, size.height, rows[0], rows[1]].map(|n| n as i32);
        self.gl.blit_framebuffer(0, 0, width, height, 0, first, width, last, mask, glow::NEAREST);
    }
}
