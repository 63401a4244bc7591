//! A program with an OpenGL context of its own has Chiaro draw into its framebuffer, and saves that as `embedded.png`.
#![allow(unsafe_code, reason = "the host calls OpenGL")]

mod embed_shared;
#[path = "embed_shared/gl_context.rs"]
mod gl_context;
#[path = "embed_shared/output.rs"]
mod output;

use chiaro::embed::glow::{self, HasContext};
use chiaro::embed::{GlRenderer, GlTarget};
use glutin::prelude::*;

fn main() -> output::Result {
    let ((scene, camera), size) = (embed_shared::still_life(), output::size()?);
    let (display, _context) = gl_context::create()?;
    let (width, height) = (size.width as i32, size.height as i32);
    let mut bytes = vec![0; size.area() * 4];

    // SAFETY: the context is current and outlives the renderer, and `bytes` holds the whole framebuffer.
    unsafe {
        let gl = glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name));
        let (framebuffer, color) = (gl.create_framebuffer()?, gl.create_renderbuffer()?);
        gl.bind_renderbuffer(glow::RENDERBUFFER, Some(color));
        gl.renderbuffer_storage(glow::RENDERBUFFER, glow::RGBA8, width, height);
        gl.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer));
        gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT0, glow::RENDERBUFFER, Some(color));

        let mut renderer = GlRenderer::from_loader(|name| display.get_proc_address(name))?;
        renderer.render(GlTarget::new(Some(framebuffer), size), &scene, camera)?;

        // The host's framebuffer is still bound.
        gl.read_pixels(
            0,
            0,
            width,
            height,
            glow::RGBA,
            glow::UNSIGNED_BYTE,
            glow::PixelPackData::Slice(Some(&mut bytes)),
        );
    }
    output::save(size, bytes.chunks(size.width as usize * 4).rev())
}
