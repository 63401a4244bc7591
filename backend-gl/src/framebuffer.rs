//! One framebuffer object for each set of attachments. Every unsafe function needs the context to be current.

use chiaro_core::gpu::{Attachment, Dimension, Format, TextureId};
use chiaro_core::{Error, Result};
use glow::HasContext;

use crate::backend::GlBackend;
use crate::convert;
use crate::texture::{Storage, Texture};

/// One image of a texture. It names the OpenGL object, since the texture behind a window has a new id in each frame.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Image {
    storage: Storage,
    format: Format,
    dimension: Dimension,
    layer: u32,
    level: u32,
}

/// Its first image.
impl From<Texture> for Image {
    fn from(Texture { storage, desc, .. }: Texture) -> Self {
        Self { storage, format: desc.format, dimension: desc.dimension, layer: 0, level: 0 }
    }
}

/// Where a texture of a depth format is attached.
pub fn depth_point(format: Format) -> u32 {
    if format.has_stencil() { glow::DEPTH_STENCIL_ATTACHMENT } else { glow::DEPTH_ATTACHMENT }
}

#[allow(unsafe_op_in_unsafe_fn, reason = "each body is OpenGL calls, under the contract of the module")]
impl GlBackend {
    /// The framebuffer of some colour attachments, in order, and at most one of depth.
    pub(crate) unsafe fn framebuffer(&mut self, attachments: &[Attachment<TextureId>]) -> Result<glow::Framebuffer> {
        let image = |&Attachment { texture, layer, level }| Image { layer, level, ..self.textures[texture].into() };
        let images: Vec<_> = attachments.iter().map(image).collect();
        self.framebuffer_of(&images)
    }

    /// The same for images, which need not have ids.
    pub(crate) unsafe fn framebuffer_of(&mut self, images: &[Image]) -> Result<glow::Framebuffer> {
        if let Some(&framebuffer) = self.framebuffers.get(images) {
            return Ok(framebuffer);
        }
        let gl = &self.gl;
        let framebuffer = gl.create_framebuffer().map_err(Error::Driver)?;
        self.state.draw_framebuffer(gl, Some(framebuffer));
        self.state.read_framebuffer(gl, framebuffer);
        let mut colors = Vec::new();
        for &Image { storage, format, dimension, layer, level } in images {
            let mut point = glow::COLOR_ATTACHMENT0 + colors.len() as u32;
            if format.is_depth() {
                point = depth_point(format);
            } else {
                colors.push(point);
            }
            match storage {
                Storage::Texture(texture) => {
                    let image = convert::image_target(dimension, layer);
                    gl.framebuffer_texture_2d(glow::DRAW_FRAMEBUFFER, point, image, Some(texture), level as i32);
                }
                Storage::MultisampledTexture(texture) => {
                    let image = glow::TEXTURE_2D_MULTISAMPLE;
                    gl.framebuffer_texture_2d(glow::DRAW_FRAMEBUFFER, point, image, Some(texture), 0);
                }
                Storage::Renderbuffer(buffer) => {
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
        self.framebuffers.insert(images.to_vec(), framebuffer);
        Ok(framebuffer)
    }

    pub(crate) unsafe fn drop_framebuffers_of(&mut self, storage: Storage) {
        let unused = self.framebuffers.extract_if(|images, _| images.iter().any(|image| image.storage == storage));
        for (_, framebuffer) in unused {
            self.gl.delete_framebuffer(framebuffer);
        }
    }

    /// Tells the driver that nothing will read these attachments, so that a tiling GPU need not write them to memory.
    pub(crate) unsafe fn discard(&mut self, framebuffer: glow::Framebuffer, points: &[u32]) {
        if self.capabilities.invalidates && !points.is_empty() {
            self.state.draw_framebuffer(&self.gl, Some(framebuffer));
            self.gl.invalidate_framebuffer(glow::DRAW_FRAMEBUFFER, points);
        }
    }
}
