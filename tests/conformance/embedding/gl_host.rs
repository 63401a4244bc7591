//! Plays a program that has an OpenGL context.
#![allow(unsafe_op_in_unsafe_fn, clippy::undocumented_unsafe_blocks, reason = "each test has its context current")]

#[path = "../../../examples/embed_shared/gl_context.rs"]
mod gl_context;

use std::sync::Arc;

use chiaro::embed::GlRenderer;
use chiaro::embed::glow::{self, HasContext};
use glutin::prelude::*;

use super::*;

const WIDTH: i32 = SIZE.width as i32;
const HEIGHT: i32 = SIZE.height as i32;

pub struct Host {
    pub gl: Arc<glow::Context>,
    pub context: gl_context::Context,
    pub display: gl_context::Display,
}

impl Host {
    pub unsafe fn new() -> Self {
        let (display, context) = gl_context::create().unwrap();
        Self {
            gl: glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name)).into(),
            context,
            display,
        }
    }

    pub unsafe fn renderer(&self) -> GlRenderer {
        GlRenderer::from_loader(|name| self.display.get_proc_address(name)).unwrap()
    }

    /// A framebuffer that is blue, if it can be.
    pub unsafe fn framebuffer(&self, format: u32, samples: i32) -> Option<glow::Framebuffer> {
        let (gl, framebuffer, color) =
            (&self.gl, self.gl.create_framebuffer().ok(), self.gl.create_renderbuffer().ok());
        gl.bind_renderbuffer(glow::RENDERBUFFER, color);
        gl.renderbuffer_storage_multisample(glow::RENDERBUFFER, samples, format, WIDTH, HEIGHT);
        gl.bind_framebuffer(glow::FRAMEBUFFER, framebuffer);
        gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT0, glow::RENDERBUFFER, color);
        gl.clear_buffer_f32_slice(glow::COLOR, 0, &[0.0, 0.0, 1.0, 1.0]);
        framebuffer
    }

    /// A framebuffer's picture, taking its bottom row to be the first.
    pub unsafe fn read(&self, framebuffer: Option<glow::Framebuffer>, format: u32) -> Image {
        let (gl, resolved) = (&self.gl, self.framebuffer(format, 0));
        gl.bind_framebuffer(glow::READ_FRAMEBUFFER, framebuffer);
        gl.blit_framebuffer(0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT, glow::COLOR_BUFFER_BIT, glow::NEAREST);
        gl.bind_framebuffer(glow::READ_FRAMEBUFFER, resolved);
        let is_float = format == glow::RGBA16F;
        let (mut bytes, ty) = (vec![0; SIZE.area() * 16], if is_float { glow::FLOAT } else { glow::UNSIGNED_BYTE });
        gl.read_pixels(0, 0, WIDTH, HEIGHT, glow::RGBA, ty, glow::PixelPackData::Slice(Some(&mut bytes)));
        assert_eq!(gl.get_error(), glow::NO_ERROR);
        if is_float {
            bytes = bytes.as_chunks().0.iter().map(|&light| srgb(f32::from_ne_bytes(light))).collect();
        }
        upside_down(&image_of(&bytes[..SIZE.area() * 4]))
    }
}

pub fn upside_down(image: &Image) -> Image {
    Image::from_fn(SIZE, |x, y| image.pixel(x, SIZE.height - 1 - y))
}
