//! A window's swap chain, kept in step with its size.

use chiaro_core::gpu::{DeviceOptions, Format, TextureDesc, TextureUsage};
use chiaro_core::{Error, Result, Size};
use wgpu::CurrentSurfaceTexture as Current;

use crate::errors::Errors;
use crate::texture::Texture;

/// A canvas is sRGB only through a view, and SwiftShader ignores that view when it resolves samples into it.
const NEEDS_STAND_IN: bool = cfg!(target_family = "wasm");

pub struct Surface {
    /// Dropped before the surface that it came from.
    acquired: Option<wgpu::SurfaceTexture>,
    /// `None` until the first frame, and between losing a surface and making its successor.
    raw: Option<wgpu::Surface<'static>>,
    config: wgpu::SurfaceConfiguration,
    /// What is drawn into in place of the surface's own picture, and then copied to it.
    stand_in: Option<wgpu::Texture>,
    pub format: Format,
    outdated: bool,
    source: SurfaceSource,
}

/// Makes surfaces for one window or canvas.
pub struct SurfaceSource {
    instance: wgpu::Instance,
    target: Box<dyn Fn() -> wgpu::SurfaceTarget<'static>>,
}

impl SurfaceSource {
    pub fn new(instance: &wgpu::Instance, target: impl Fn() -> wgpu::SurfaceTarget<'static> + 'static) -> Self {
        Self { instance: instance.clone(), target: Box::new(target) }
    }

    pub fn create(&self) -> Result<wgpu::Surface<'static>> {
        let created = self.instance.create_surface((self.target)());
        created.map_err(|error| Error::Unavailable(format!("the window gives no surface: {error}")))
    }
}

impl Surface {
    /// `sample` is a surface like those of the source, and is only asked what it supports.
    pub fn new(
        source: SurfaceSource,
        sample: &wgpu::Surface<'_>,
        adapter: &wgpu::Adapter,
        options: DeviceOptions,
    ) -> Result<Self> {
        use wgpu::TextureFormat::{Bgra8Unorm, Bgra8UnormSrgb, Rgba8Unorm, Rgba8UnormSrgb};
        let offered = sample.get_capabilities(adapter);
        let stored = [Bgra8UnormSrgb, Rgba8UnormSrgb, Bgra8Unorm, Rgba8Unorm]
            .into_iter()
            .find(|it| offered.formats.contains(it));
        let (Some(stored), Some(mut config)) = (stored, sample.get_default_config(adapter, 1, 1)) else {
            return Err(Error::Unavailable(format!("the window has no 8-bit format, only {:?}", offered.formats)));
        };
        let viewed = stored.add_srgb_suffix();
        config.format = stored;
        if NEEDS_STAND_IN {
            config.usage |= wgpu::TextureUsages::COPY_DST;
        } else if viewed != stored {
            config.view_formats = vec![viewed];
        }
        config.present_mode = if options.vsync { wgpu::PresentMode::AutoVsync } else { wgpu::PresentMode::AutoNoVsync };
        let format = if viewed == Bgra8UnormSrgb { Format::Bgra8Srgb } else { Format::Rgba8Srgb };
        Ok(Self { acquired: None, raw: None, config, stand_in: None, format, outdated: true, source })
    }

    /// The next picture, after remaking the swap chain or the surface if the window system asks for that.
    pub fn acquire(&mut self, device: &wgpu::Device, errors: &Errors, size: Size) -> Result<Option<Texture>> {
        self.acquired = None;
        self.outdated |= size != Size::new(self.config.width, self.config.height);
        (self.config.width, self.config.height) = (size.width, size.height);
        for _ in 0..2 {
            let raw = self.raw.take().map_or_else(|| self.source.create(), Ok)?;
            if self.outdated {
                // Asking a surface for a picture is fatal unless it has been configured.
                errors.catch(|| {
                    raw.configure(device, &self.config);
                    Ok(())
                })?;
                errors.loss.check()?;
            }
            let current = raw.get_current_texture();
            self.raw = (!matches!(current, Current::Lost)).then_some(raw);
            self.outdated = !matches!(current, Current::Success(_) | Current::Timeout | Current::Occluded);
            match current {
                Current::Success(frame) | Current::Suboptimal(frame) => {
                    let mut texture = self.acquired.insert(frame).texture.clone();
                    if NEEDS_STAND_IN {
                        texture = self.stand_in_for(device, &texture);
                    }
                    let desc = TextureDesc::target((texture.width(), texture.height()), self.format);
                    return Texture::wrap(texture, desc.with_usage(TextureUsage::AttachmentOnly)).map(Some);
                }
                Current::Outdated | Current::Lost => {}
                Current::Timeout | Current::Occluded | Current::Validation => break,
            }
        }
        Ok(None)
    }

    /// Shows the acquired picture, if there is one.
    pub fn present(&mut self, device: &wgpu::Device, queue: &wgpu::Queue) {
        let Some(frame) = self.acquired.take() else { return };
        if let Some(stand_in) = &self.stand_in {
            let mut encoder = device.create_command_encoder(&Default::default());
            encoder.copy_texture_to_texture(stand_in.as_image_copy(), frame.texture.as_image_copy(), stand_in.size());
            queue.submit([encoder.finish()]);
        }
        queue.present(frame);
    }

    fn stand_in_for(&mut self, device: &wgpu::Device, picture: &wgpu::Texture) -> wgpu::Texture {
        self.stand_in.take_if(|stand_in| stand_in.size() != picture.size());
        let desc = wgpu::TextureDescriptor {
            label: Some("frame"),
            size: picture.size(),
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: picture.format().add_srgb_suffix(),
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
            view_formats: &[],
        };
        self.stand_in.get_or_insert_with(|| device.create_texture(&desc)).clone()
    }
}
