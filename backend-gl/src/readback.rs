//! Reads textures back. Every unsafe function needs the context to be current.
//!
//! OpenGL ES gives colours only as four bytes, floats or integers, and no depth. So there each texel is read in its
//! widest form and narrowed on the CPU, and depth is first drawn into a texture of floats.
#![allow(unsafe_op_in_unsafe_fn, reason = "each body is OpenGL calls, under the contract of the module")]

use chiaro_core::gpu::{Attachment, Format, Region, TextureDesc, TextureId};
use chiaro_core::{Rect, Result};
use glow::{HasContext, PixelPackData};

use crate::backend::GlBackend;
use crate::capabilities::Dialect;
use crate::convert;
use crate::copy::{Destination, Encoding};
use crate::texture::Texture;

/// A call of `glReadPixels`, and what its result must become.
#[derive(Clone, Copy)]
pub struct Transfer {
    area: Rect,
    /// What the driver gives.
    given: Format,
    wanted: Format,
}

impl Transfer {
    pub fn byte_count(self) -> usize {
        self.area.size().area() * self.given.texel_size()
    }

    /// Reads from the framebuffer that is bound.
    pub unsafe fn read(self, gl: &glow::Context, destination: PixelPackData<'_>) -> Result<()> {
        let format = convert::format(self.given, Dialect::of(gl))?;
        let [x, y, width, height] = [self.area.x, self.area.y, self.area.width, self.area.height].map(|n| n as i32);
        gl.read_pixels(x, y, width, height, format.layout, format.ty, destination);
        Ok(())
    }

    /// The texels that were wanted, from those that were given.
    pub fn narrow(self, given: Vec<u8>) -> Vec<u8> {
        match self.wanted {
            wanted if wanted == self.given => given,
            Format::Bgra8Srgb => convert::swap_red_and_blue(&given),
            Format::Rgba16Float => {
                let floats = given.as_chunks().0.iter().map(|bytes| f32::from_ne_bytes(*bytes));
                floats.flat_map(|float| half::f16::from_f32(float).to_ne_bytes()).collect()
            }
            wanted => {
                let texels = given.chunks_exact(self.given.texel_size());
                texels.flat_map(|texel| &texel[..wanted.texel_size()]).copied().collect()
            }
        }
    }
}

/// The format in which OpenGL ES gives the texels of another.
fn widest(format: Format) -> Format {
    match format {
        Format::R8 => Format::Rgba8,
        Format::Bgra8Srgb => Format::Rgba8Srgb,
        Format::Rgba16Float | Format::R32Float | Format::Depth32Float => Format::Rgba32Float,
        Format::R32Uint => Format::Rgba32Uint,
        format => format,
    }
}

impl GlBackend {
    pub(crate) unsafe fn download(&mut self, id: TextureId, region: Region) -> Result<Vec<u8>> {
        self.with_source(id, region, |this, transfer| {
            let mut given = vec![0; transfer.byte_count()];
            transfer.read(&this.gl, PixelPackData::Slice(Some(&mut given)))?;
            Ok(transfer.narrow(given))
        })
    }

    /// Binds a framebuffer that holds a region of a texture, for `read` to read from.
    pub(crate) unsafe fn with_source<T>(
        &mut self,
        id: TextureId,
        Region { layer, level, area }: Region,
        read: impl FnOnce(&mut Self, Transfer) -> Result<T>,
    ) -> Result<T> {
        let wanted = self.textures[id].desc.format;
        let is_embedded = self.capabilities.dialect == Dialect::Embedded;
        let transfer = Transfer { area, given: if is_embedded { widest(wanted) } else { wanted }, wanted };
        let source = self.framebuffer(&[Attachment { texture: id, layer, level }])?;
        self.state.read_framebuffer(&self.gl, source);
        // Some drivers would decode sRGB on the way out.
        self.state.convert_srgb(&self.gl, false);
        if !is_embedded || !wanted.is_depth() {
            return read(self, transfer);
        }
        self.with_scratch(TextureDesc::target(area.size(), wanted), |this, depth| {
            this.with_scratch(TextureDesc::target(area.size(), Format::R32Float), |this, floats| {
                this.draw_depth_as_floats(source, depth, floats)?;
                read(this, transfer)
            })
        })
    }

    /// Leaves `floats` bound for reading. The shader reads only a flat texture's first level, so it is given a copy.
    unsafe fn draw_depth_as_floats(&mut self, source: glow::Framebuffer, copy: Texture, floats: Texture) -> Result<()> {
        let copy_framebuffer = self.framebuffer_of(&[copy.into()])?;
        let framebuffer = self.framebuffer_of(&[floats.into()])?;
        self.blit(source, Some(copy_framebuffer), copy.desc.size, [0, copy.desc.size.height], glow::DEPTH_BUFFER_BIT);
        let to =
            Destination { framebuffer: Some(framebuffer), encoding: Encoding::Float, flipped: false, blended: false };
        self.draw_copy(copy, to)?;
        self.state.read_framebuffer(&self.gl, framebuffer);
        Ok(())
    }

    unsafe fn with_scratch<T>(
        &mut self,
        desc: TextureDesc,
        work: impl FnOnce(&mut Self, Texture) -> Result<T>,
    ) -> Result<T> {
        let texture = self.allocate(&desc)?;
        let result = work(self, texture);
        self.free(texture);
        result
    }
}
