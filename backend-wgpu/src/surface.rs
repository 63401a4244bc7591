//! A window's swap chain, kept in step with its size.

use std::sync::Arc;

use chiaro_core::gpu::{DeviceOptions, Format, TextureDesc, TextureUsage, Window};
use chiaro_core::{Error, Result, Size};
use wgpu::CurrentSurfaceTexture as Current;

use crate::errors::Errors;
use crate::texture::Texture;

pub struct Surface {
    /// Dropped before the surface that it came from.
    acquired: Option<wgpu::SurfaceTexture>,
    /// `None` only between losing a surface and making its successor.
    raw: Option<wgpu::Surface<'static>>,
    config: wgpu::SurfaceConfiguration,
    pub format: Format,
    outdated: bool,
    instance: wgpu::Instance,
    window: Arc<dyn Window>,
}

pub fn create(instance: &wgpu::Instance, window: &Arc<dyn Window>) -> Result<wgpu::Surface<'static>> {
    instance
        .create_surface(window.clone())
        .map_err(|error| Error::Unavailable(format!("the window gives no surface: {error}")))
}

impl Surface {
    pub fn new(
        instance: wgpu::Instance,
        window: Arc<dyn Window>,
        raw: wgpu::Surface<'static>,
        adapter: &wgpu::Adapter,
        options: DeviceOptions,
    ) -> Result<Self> {
        use wgpu::TextureFormat::{Bgra8Unorm, Bgra8UnormSrgb, Rgba8Unorm, Rgba8UnormSrgb};
        let offered = raw.get_capabilities(adapter);
        let stored = [Bgra8UnormSrgb, Rgba8UnormSrgb, Bgra8Unorm, Rgba8Unorm]
            .into_iter()
            .find(|it| offered.formats.contains(it));
        let (Some(stored), Some(mut config)) = (stored, raw.get_default_config(adapter, 1, 1)) else {
            return Err(Error::Unavailable(format!("the window has no 8-bit format, only {:?}", offered.formats)));
        };
        let viewed = stored.add_srgb_suffix();
        config.format = stored;
        config.view_formats = if viewed == stored { Vec::new() } else { vec![viewed] };
        config.present_mode = if options.vsync { wgpu::PresentMode::AutoVsync } else { wgpu::PresentMode::AutoNoVsync };
        let format = if viewed == Bgra8UnormSrgb { Format::Bgra8Srgb } else { Format::Rgba8Srgb };
        Ok(Self { acquired: None, raw: Some(raw), config, format, outdated: true, instance, window })
    }

    /// The next picture, after remaking the swap chain or the surface if the window system asks for that.
    pub fn acquire(&mut self, device: &wgpu::Device, errors: &Errors, size: Size) -> Result<Option<Texture>> {
        self.acquired = None;
        self.outdated |= size != Size::new(self.config.width, self.config.height);
        (self.config.width, self.config.height) = (size.width, size.height);
        for _ in 0..2 {
            let raw = self.raw.take().map_or_else(|| create(&self.instance, &self.window), Ok)?;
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
                    let texture = self.acquired.insert(frame).texture.clone();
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
    pub fn present(&mut self, queue: &wgpu::Queue) {
        if let Some(frame) = self.acquired.take() {
            queue.present(frame);
        }
    }
}
