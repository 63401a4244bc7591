//! The widget's texture on eframe's glow renderer.
#![allow(unsafe_code, reason = "it sets up a texture in eframe's context")]

use std::ffi::{CStr, c_void};
use std::sync::Arc;

use super::{Canvas, draw_view};
use crate::embed::glow::{self, HasContext};
use crate::embed::{GlRenderer, GlTarget};
use crate::{CoreError, Renderer, Result, Size, View};

pub(super) struct GlowCanvas {
    renderer: GlRenderer,
    gl: Arc<glow::Context>,
    texture: glow::Texture,
    framebuffer: glow::Framebuffer,
    size: Size,
    id: Option<egui::TextureId>,
}

impl GlowCanvas {
    pub fn new(gl: &Arc<glow::Context>, loader: &dyn Fn(&CStr) -> *const c_void) -> Result<Self> {
        // SAFETY: eframe has one context, which is current whenever it calls the program.
        unsafe {
            let renderer = GlRenderer::from_loader(loader)?;
            let texture = gl.create_texture().map_err(CoreError::Driver)?;
            let framebuffer = gl.create_framebuffer().map_err(CoreError::Driver)?;
            Ok(Self { renderer, gl: gl.clone(), texture, framebuffer, size: Size::default(), id: None })
        }
    }

    fn resize(&mut self, size: Size) {
        use glow::{DRAW_FRAMEBUFFER, TEXTURE_2D};
        let (gl, nothing) = (&self.gl, glow::PixelUnpackData::Slice(None));
        let [width, height] = [size.width, size.height].map(|side| side as i32);
        // SAFETY: as in `new`, and no pixels are read.
        unsafe {
            let bound = (
                gl.get_parameter_texture(glow::TEXTURE_BINDING_2D),
                gl.get_parameter_framebuffer(glow::DRAW_FRAMEBUFFER_BINDING),
            );
            gl.bind_texture(TEXTURE_2D, Some(self.texture));
            // egui wants to read sRGB values as they are.
            gl.tex_image_2d(
                TEXTURE_2D,
                0,
                glow::RGBA8 as i32,
                width,
                height,
                0,
                glow::RGBA,
                glow::UNSIGNED_BYTE,
                nothing,
            );
            gl.tex_parameter_i32(TEXTURE_2D, glow::TEXTURE_MIN_FILTER, glow::NEAREST as i32);
            gl.tex_parameter_i32(TEXTURE_2D, glow::TEXTURE_MAG_FILTER, glow::NEAREST as i32);
            gl.bind_framebuffer(DRAW_FRAMEBUFFER, Some(self.framebuffer));
            gl.framebuffer_texture_2d(DRAW_FRAMEBUFFER, glow::COLOR_ATTACHMENT0, TEXTURE_2D, Some(self.texture), 0);
            gl.bind_texture(TEXTURE_2D, bound.0);
            gl.bind_framebuffer(DRAW_FRAMEBUFFER, bound.1);
        }
        self.size = size;
    }
}

impl Canvas for GlowCanvas {
    fn renderer(&mut self) -> &mut Renderer {
        self.renderer.renderer()
    }

    fn draw(&mut self, frame: &mut eframe::Frame, size: Size, view: &View<'_>) -> Result<egui::TextureId> {
        if size != self.size {
            self.resize(size);
        }
        self.renderer.draw(GlTarget::new(Some(self.framebuffer), size).top_row_first(), draw_view(view))?;
        Ok(*self.id.get_or_insert_with(|| frame.register_native_glow_texture(self.texture)))
    }
}

impl Drop for GlowCanvas {
    fn drop(&mut self) {
        // SAFETY: as in `new`. Once eframe has released its context, the calls are ignored.
        unsafe {
            self.gl.delete_framebuffer(self.framebuffer);
            self.gl.delete_texture(self.texture);
        }
    }
}
