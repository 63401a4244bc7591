//! Textures, renderbuffers and samplers. Every unsafe function needs the context to be current.

use std::borrow::Cow;

use chiaro_core::gpu::{Format, Region, Sampler, Samples, TextureDesc, TextureId};
use chiaro_core::{Error, Result};
use glow::{HasContext, PixelUnpackData};

use crate::backend::GlBackend;
use crate::capabilities::Dialect;
use crate::convert::{self, GlFormat};
use crate::state::TRANSFER_UNIT;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Storage {
    Texture(glow::Texture),
    /// Samples that a blit resolves.
    Renderbuffer(glow::Renderbuffer),
    /// Samples that a shader resolves.
    MultisampledTexture(glow::Texture),
}

#[derive(Clone, Copy)]
pub struct Texture {
    pub storage: Storage,
    pub desc: TextureDesc,
    pub format: GlFormat,
}

#[allow(unsafe_op_in_unsafe_fn, reason = "each body is OpenGL calls, under the contract of the module")]
impl GlBackend {
    pub(crate) unsafe fn allocate(&mut self, desc: &TextureDesc) -> Result<Texture> {
        let (gl, format) = (&self.gl, convert::format(desc.format, self.capabilities.dialect)?);
        if desc.samples != Samples::One {
            return Ok(Texture { storage: self.allocate_samples(desc, format)?, desc: *desc, format });
        }
        let (texture, target) = (gl.create_texture().map_err(Error::Driver)?, convert::texture_target(desc.dimension));
        self.state.texture(gl, TRANSFER_UNIT, target, texture);
        gl.tex_parameter_i32(target, glow::TEXTURE_MAX_LEVEL, desc.levels as i32 - 1);
        for level in 0..desc.levels {
            let size = desc.size.mip(level);
            let [level, internal, width, height] = [level, format.internal, size.width, size.height].map(|n| n as i32);
            for image in (0..desc.dimension.layers()).map(|layer| convert::image_target(desc.dimension, layer)) {
                let nothing = PixelUnpackData::Slice(None);
                gl.tex_image_2d(image, level, internal, width, height, 0, format.layout, format.ty, nothing);
            }
        }
        Ok(Texture { storage: Storage::Texture(texture), desc: *desc, format })
    }

    unsafe fn allocate_samples(&mut self, desc: &TextureDesc, format: GlFormat) -> Result<Storage> {
        let gl = &self.gl;
        let [samples, width, height] = [desc.samples.count(), desc.size.width, desc.size.height].map(|n| n as i32);
        if format.internal == glow::SRGB8_ALPHA8 && !self.capabilities.blits_resolve_srgb {
            let texture = gl.create_texture().map_err(Error::Driver)?;
            let target = glow::TEXTURE_2D_MULTISAMPLE;
            self.state.texture(gl, TRANSFER_UNIT, target, texture);
            // Only with fixed sample locations can it share a framebuffer with a renderbuffer.
            gl.tex_image_2d_multisample(target, samples, format.internal as i32, width, height, true);
            return Ok(Storage::MultisampledTexture(texture));
        }
        let buffer = gl.create_renderbuffer().map_err(Error::Driver)?;
        gl.bind_renderbuffer(glow::RENDERBUFFER, Some(buffer));
        gl.renderbuffer_storage_multisample(glow::RENDERBUFFER, samples, format.internal, width, height);
        Ok(Storage::Renderbuffer(buffer))
    }

    pub(crate) unsafe fn free(&mut self, texture: Texture) {
        self.drop_framebuffers_of(texture.storage);
        match texture.storage {
            Storage::Texture(texture) | Storage::MultisampledTexture(texture) => self.gl.delete_texture(texture),
            Storage::Renderbuffer(buffer) => self.gl.delete_renderbuffer(buffer),
        }
        self.state.forget_objects();
    }

    pub(crate) unsafe fn bind_texture(&mut self, unit: usize, texture: Texture) {
        if let Storage::Texture(raw) = texture.storage {
            self.state.texture(&self.gl, unit, convert::texture_target(texture.desc.dimension), raw);
        }
    }

    /// `data` must hold exactly the region.
    pub(crate) unsafe fn upload(&mut self, id: TextureId, Region { layer, level, area }: Region, data: &[u8]) {
        let Texture { desc, format, .. } = self.textures[id];
        self.bind_texture(TRANSFER_UNIT, self.textures[id]);
        let data = match self.capabilities.dialect {
            Dialect::Embedded if desc.format == Format::Bgra8Srgb => Cow::Owned(convert::swap_red_and_blue(data)),
            // WebGL takes them as an array of their own type, which must be aligned.
            Dialect::Embedded if !data.as_ptr().cast::<u32>().is_aligned() => Cow::Owned(data.to_vec()),
            _ => Cow::Borrowed(data),
        };
        let [level, x, y, width, height] = [level, area.x, area.y, area.width, area.height].map(|n| n as i32);
        let (image, data) = (convert::image_target(desc.dimension, layer), PixelUnpackData::Slice(Some(&data)));
        self.gl.tex_sub_image_2d(image, level, x, y, width, height, format.layout, format.ty, data);
    }

    pub(crate) unsafe fn sampler(&mut self, state: Sampler) -> Result<glow::Sampler> {
        if let Some(&sampler) = self.samplers.get(&state) {
            return Ok(sampler);
        }
        let (gl, sampler) = (&self.gl, self.gl.create_sampler().map_err(Error::Driver)?);
        let set = |parameter, value: u32| gl.sampler_parameter_i32(sampler, parameter, value as i32);
        set(glow::TEXTURE_MAG_FILTER, convert::filter(state.magnify, None));
        set(glow::TEXTURE_MIN_FILTER, convert::filter(state.minify, state.mip));
        set(glow::TEXTURE_WRAP_S, convert::address(state.address[0]));
        set(glow::TEXTURE_WRAP_T, convert::address(state.address[1]));
        if let Some(compare) = state.compare {
            set(glow::TEXTURE_COMPARE_MODE, glow::COMPARE_REF_TO_TEXTURE);
            set(glow::TEXTURE_COMPARE_FUNC, convert::compare(compare));
        }
        if state.anisotropy > 1 && self.capabilities.has_anisotropy {
            gl.sampler_parameter_f32(sampler, glow::TEXTURE_MAX_ANISOTROPY, state.anisotropy.into());
        }
        self.samplers.insert(state, sampler);
        Ok(sampler)
    }
}
