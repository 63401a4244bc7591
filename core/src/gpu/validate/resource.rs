use super::{Checked, Registry, require};
use crate::gpu::{
    BufferDesc, BufferId, BufferUsage, Dimension, Format, IndexFormat, Region, Samples, TextureDesc, TextureId,
    TextureUsage,
};

impl Registry {
    pub fn check_buffer(&self, desc: &BufferDesc) -> Checked {
        let (size, limit) = (desc.size, self.limits.buffer_size);
        require!(size <= limit, "a buffer of {size} bytes is larger than this device allows ({limit}); split the data");
        require!(size > 0 && size.is_multiple_of(4), "a buffer's size must be a positive multiple of 4, not {size}");
        Ok(())
    }

    pub fn note_buffer_write(&mut self, id: BufferId, offset: u64, data: &[u8]) -> Checked {
        let (size, length) = (self.buffer(id)?.desc.size, data.len() as u64);
        require!(
            offset.is_multiple_of(4) && length.is_multiple_of(4),
            "a buffer write's offset ({offset}) and length ({length}) must be multiples of 4"
        );
        let end = offset.saturating_add(length);
        require!(end <= size, "bytes {offset}..{end} are outside a buffer of {size} bytes");

        let record = &mut self.buffers[id];
        let largest = match record.desc.usage {
            BufferUsage::Index(IndexFormat::U16) => {
                data.as_chunks().0.iter().map(|it| u16::from_ne_bytes(*it).into()).max()
            }
            BufferUsage::Index(IndexFormat::U32) => data.as_chunks().0.iter().map(|it| u32::from_ne_bytes(*it)).max(),
            _ => None,
        };
        let kept = if offset == 0 && end >= record.written { 0 } else { record.largest_index };
        record.largest_index = kept.max(largest.unwrap_or(0));
        if offset <= record.written {
            record.written = record.written.max(end);
        }
        Ok(())
    }

    pub fn check_texture(&self, desc: &TextureDesc) -> Checked {
        let TextureDesc { size, format, levels, .. } = *desc;
        let limit = self.limits.texture_side;
        require!(!size.is_empty(), "a texture or render target must be at least 1x1, not {size}");
        require!(size.longest() <= limit, "{size} pixels is larger than this device allows ({limit} on a side)");
        require!((1..=size.mip_count()).contains(&levels), "a {size} texture cannot have {levels} mip levels");
        require!(
            desc.dimension != Dimension::Cube || size.width == size.height,
            "a cube map must be square, not {size}"
        );
        if desc.samples != Samples::One {
            require!(format.is_mixable() || format.is_depth(), "{format:?} cannot be multisampled");
            require!(
                (desc.dimension, levels, desc.usage) == (Dimension::Flat, 1, TextureUsage::AttachmentOnly),
                "a multisampled texture must be flat, have one level and be used only as an attachment"
            );
        }
        Ok(())
    }

    pub fn check_texture_write(&self, id: TextureId, region: Region, length: usize) -> Checked {
        let format = self.check_transfer(id, region)?.format;
        require!(!format.is_depth(), "a depth texture cannot be written from the CPU; clear it or render to it");
        let needed = region.area.size().area() * format.texel_size();
        require!(length == needed, "{} texels of {format:?} are {needed} bytes, not {length}", region.area.size());
        Ok(())
    }

    pub fn check_texture_read(&self, id: TextureId, region: Region) -> Checked {
        let desc = self.check_transfer(id, region)?;
        require!(desc.format != Format::Depth24Stencil8, "Depth24Stencil8 cannot be read back; use Depth32Float");
        require!(
            !desc.format.is_depth() || region.area == desc.size.mip(region.level).into(),
            "a depth texture can only be read back whole"
        );
        Ok(())
    }

    pub fn check_frame(&self, id: TextureId) -> Checked {
        self.texture(id)?;
        require!(self.frames.contains_key(id), "only a texture from `acquire_frame` can be presented");
        Ok(())
    }

    fn check_transfer(&self, id: TextureId, Region { layer, level, area }: Region) -> Checked<&TextureDesc> {
        let desc = self.check_image(id, layer, level)?;
        require!(
            desc.usage != TextureUsage::AttachmentOnly,
            "a multisampled or attachment-only texture cannot be read or written; resolve it first"
        );
        let size = desc.size.mip(level);
        require!(!area.size().is_empty() && area.fits(size), "the area {area} is empty or outside a texture of {size}");
        Ok(desc)
    }

    pub(super) fn check_image(&self, id: TextureId, layer: u32, level: u32) -> Checked<&TextureDesc> {
        let desc = self.texture(id)?;
        require!(
            layer < desc.dimension.layers() && level < desc.levels,
            "the texture has no layer {layer} at level {level}"
        );
        Ok(desc)
    }
}
