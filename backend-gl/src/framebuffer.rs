//! One framebuffer object for each set of attachments. Every unsafe function needs the context to be current.

use chiaro_core::gpu::{Attachment, TextureId};
use chiaro_core::{Error, Result, Size};
use glow::HasContext;

use crate::backend::GlBackend;
use crate::convert;
use crate::texture::{Storage, Texture};

/// Colour attachments in order, and at most one of depth.
pub type Attachments = Vec<Attachment<TextureId>>;

#[allow(unsafe_op_in_unsafe_fn, reason = "each body is OpenGL calls, under the contract of the module")]
impl GlBackend {
    pub(crate) unsafe fn framebuffer(&mut self, attachments: &[Attachment<TextureId>]) -> Result<glow::Framebuffer> {
        if let Some(&framebuffer) = self.framebuffers.get(attachments) {
            return Ok(framebuffer);
        }
        let (gl, framebuffer) = (&self.gl, self.gl.create_framebuffer().map_err(Error::Driver)?);
        self.state.draw_framebuffer(gl, Some(framebuffer));
        self.state.read_framebuffer(gl, framebuffer);
        let mut colors = Vec::new();
        for &Attachment { texture, layer, level } in attachments {
            let Texture { storage, desc, .. } = self.textures[texture];
            let point = match (desc.format.is_depth(), desc.format.has_stencil()) {
                (true, true) => glow::DEPTH_STENCIL_ATTACHMENT,
                (true, false) => glow::DEPTH_ATTACHMENT,
                _ => glow::COLOR_ATTACHMENT0 + colors.len() as u32,
            };
            colors.extend((!desc.format.is_depth()).then_some(point));
            match storage {
                Storage::Texture(texture) => {
                    let image = convert::image_target(desc.dimension, layer);
                    gl.framebuffer_texture_2d(glow::DRAW_FRAMEBUFFER, point, image, Some(texture), level as i32);
                }
                Storage::Multisampled(buffer) => {
                    gl.framebuffer_renderbuffer(glow::DRAW_FRAMEBUFFER, point, glow::RENDERBUFFER, Some(buffer));
                }
            }
        }
        if colors.is_empty() {
            colors.push(glow::NONE);
        }
        gl.draw_buffers(&colors);
        gl.read_buffer(colors[0]);
        let status = gl.check_framebuffer_status(glow::DRAW_FRAMEBUFFER);
        if status != glow::FRAMEBUFFER_COMPLETE {
            gl.delete_framebuffer(framebuffer);
            self.state.forget_objects();
            return Err(Error::Driver(format!(
                "these attachments cannot be drawn to (status {status:#x}); it may be out of memory"
            )));
        }
        self.framebuffers.insert(attachments.to_vec(), framebuffer);
        Ok(framebuffer)
    }

    pub(crate) unsafe fn single_framebuffer(&mut self, attachment: Attachment<TextureId>) -> Result<glow::Framebuffer> {
        self.framebuffer(&[attachment])
    }

    pub(crate) unsafe fn drop_framebuffers_of(&mut self, texture: TextureId) {
        let unused = self.framebuffers.extract_if(|attachments, _| attachments.iter().any(|it| it.texture == texture));
        unused.for_each(|(_, framebuffer)| self.gl.delete_framebuffer(framebuffer));
    }

    /// Averages samples, in linear light where the format is sRGB.
    pub(crate) unsafe fn resolve(
        &mut self,
        from: Attachment<TextureId>,
        to: Attachment<TextureId>,
        size: Size,
    ) -> Result<()> {
        let (from, to) = (self.single_framebuffer(from)?, self.single_framebuffer(to)?);
        self.blit(from, Some(to), size, [0, size.height]);
        Ok(())
    }

    /// Copies the bytes of a picture to the window, the right way up.
    pub(crate) unsafe fn copy_to_window(&mut self, texture: TextureId) -> Result<()> {
        let size = self.textures[texture].desc.size;
        let from = self.single_framebuffer(Attachment { texture, layer: 0, level: 0 })?;
        self.state.switch(&self.gl, glow::FRAMEBUFFER_SRGB, false);
        self.blit(from, None, size, [size.height, 0]);
        Ok(())
    }

    unsafe fn blit(&mut self, from: glow::Framebuffer, to: Option<glow::Framebuffer>, size: Size, rows: [u32; 2]) {
        self.state.scissor(&self.gl, None);
        self.state.read_framebuffer(&self.gl, from);
        self.state.draw_framebuffer(&self.gl, to);
        let [width, height, first, last] = [size.width, size.height, rows[0], rows[1]].map(|n| n as i32);
        self.gl.blit_framebuffer(0, 0, width, height, 0, first, width, last, glow::COLOR_BUFFER_BIT, glow::NEAREST);
    }
}
