//! Textures, their views, and transfers to and from them.

use std::cell::OnceCell;

use chiaro_core::gpu::{Attachment, Dimension, Region, TextureDesc, TextureId, TextureUsage};
use chiaro_core::{Result, Size};

use crate::convert;
use crate::readback::Staged;

pub struct Texture {
    raw: wgpu::Texture,
    pub desc: TextureDesc,
    format: wgpu::TextureFormat,
    /// Every level and face, without stencil.
    pub sampled: wgpu::TextureView,
    /// For each face, each level, made when it is first rendered to. Empty where `sampled` serves for that too.
    images: Vec<OnceCell<wgpu::TextureView>>,
}

fn extent(size: Size, layers: u32) -> wgpu::Extent3d {
    wgpu::Extent3d { width: size.width, height: size.height, depth_or_array_layers: layers }
}

/// A browser does not say what transient attachments save, and may not know them at all.
fn is_transient(device: &wgpu::Device, desc: &TextureDesc) -> bool {
    let is_one_image = desc.levels == 1 && desc.dimension == Dimension::Flat;
    desc.memoryless && is_one_image && device.adapter_info().transient_saves_memory.is_some()
}

impl Texture {
    pub fn new(device: &wgpu::Device, desc: &TextureDesc) -> Result<Self> {
        use wgpu::TextureUsages as Usage;
        let transfers = if desc.format.is_depth() { Usage::COPY_SRC } else { Usage::COPY_SRC | Usage::COPY_DST };
        let usage = match desc.usage {
            TextureUsage::Sampled => Usage::TEXTURE_BINDING | transfers,
            TextureUsage::AttachmentOnly if is_transient(device, desc) => {
                Usage::RENDER_ATTACHMENT | Usage::TRANSIENT_ATTACHMENT
            }
            TextureUsage::AttachmentOnly => Usage::RENDER_ATTACHMENT,
            _ => Usage::TEXTURE_BINDING | transfers | Usage::RENDER_ATTACHMENT,
        };
        let raw = device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: extent(desc.size, desc.dimension.layers()),
            mip_level_count: desc.levels,
            sample_count: desc.samples.count(),
            dimension: wgpu::TextureDimension::D2,
            format: convert::format(desc.format)?,
            usage,
            view_formats: &[],
        });
        Self::wrap(raw, *desc)
    }

    /// `desc` may name the sRGB form of the texture's own format.
    pub fn wrap(raw: wgpu::Texture, desc: TextureDesc) -> Result<Self> {
        let format = convert::format(desc.format)?;
        let depth_only = desc.format.has_stencil();
        let sampled = raw.create_view(&wgpu::TextureViewDescriptor {
            format: (!depth_only).then_some(format),
            dimension: Some(convert::view_dimension(desc.dimension)),
            aspect: if depth_only { wgpu::TextureAspect::DepthOnly } else { wgpu::TextureAspect::All },
            ..Default::default()
        });
        let count = (desc.levels * desc.dimension.layers()) as usize;
        let images = if count == 1 && !depth_only { Vec::new() } else { vec![OnceCell::new(); count] };
        Ok(Self { raw, desc, format, sampled, images })
    }

    /// A view of one image, which can only be rendered to.
    pub fn of_view(view: &wgpu::TextureView, desc: TextureDesc) -> Result<Self> {
        let format = convert::format(desc.format)?;
        Ok(Self { raw: view.texture().clone(), desc, format, sampled: view.clone(), images: Vec::new() })
    }

    /// A view of one face at one level, to render to.
    pub fn image(&self, attachment: Attachment<TextureId>) -> &wgpu::TextureView {
        match self.images.get((attachment.layer * self.desc.levels + attachment.level) as usize) {
            Some(image) => image.get_or_init(|| self.create_image(attachment)),
            None => &self.sampled,
        }
    }

    fn create_image(&self, attachment: Attachment<TextureId>) -> wgpu::TextureView {
        self.raw.create_view(&wgpu::TextureViewDescriptor {
            format: Some(self.format),
            dimension: Some(wgpu::TextureViewDimension::D2),
            base_mip_level: attachment.level,
            mip_level_count: Some(1),
            base_array_layer: attachment.layer,
            array_layer_count: Some(1),
            ..Default::default()
        })
    }

    pub fn write(&self, queue: &wgpu::Queue, region: Region, data: &[u8]) {
        queue.write_texture(self.place(region), data, rows(self.row_bytes(region)), extent(region.area.size(), 1));
    }

    /// Submits a copy of a region to a buffer that the CPU can map.
    pub fn stage(&self, device: &wgpu::Device, queue: &wgpu::Queue, region: Region) -> Staged {
        let row = self.row_bytes(region);
        let padded = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("readback"),
            size: u64::from(padded) * u64::from(region.area.height),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let mut encoder = device.create_command_encoder(&Default::default());
        let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout: rows(padded) };
        encoder.copy_texture_to_buffer(self.place(region), destination, extent(region.area.size(), 1));
        queue.submit([encoder.finish()]);
        Staged { buffer, row_bytes: row as usize, padded_row_bytes: padded as usize }
    }

    fn row_bytes(&self, region: Region) -> u32 {
        region.area.width * self.desc.format.texel_size() as u32
    }

    fn place(&self, Region { layer, level, area }: Region) -> wgpu::TexelCopyTextureInfo<'_> {
        let origin = wgpu::Origin3d { x: area.x, y: area.y, z: layer };
        wgpu::TexelCopyTextureInfo { texture: &self.raw, mip_level: level, origin, aspect: wgpu::TextureAspect::All }
    }
}

fn rows(bytes_per_row: u32) -> wgpu::TexelCopyBufferLayout {
    wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(bytes_per_row), rows_per_image: None }
}
