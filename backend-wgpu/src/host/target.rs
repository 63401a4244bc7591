use chiaro_core::gpu::Format;
use chiaro_core::{Error, Result, Size};
use wgpu::TextureFormat;

/// A texture view of the host's: one 2D image, with the usage `RENDER_ATTACHMENT`.
///
/// Float formats get linear light and all others sRGB. Chiaro draws straight into a view of `Rgba8UnormSrgb`,
/// `Bgra8UnormSrgb` or `Rgba16Float` with one sample. Any other costs one more pass.
#[derive(Clone, Debug)]
pub struct WgpuTarget {
    pub(super) view: wgpu::TextureView,
    pub(super) format: TextureFormat,
    size: Size,
    pub(super) blended: bool,
}

impl WgpuTarget {
    /// A view that has the format and the size of its texture.
    pub fn new(view: &wgpu::TextureView) -> Self {
        let texture = view.texture();
        let size = Size::new(texture.width(), texture.height());
        Self { view: view.clone(), format: texture.format(), size, blended: false }
    }

    /// Says that the view has another format than its texture, which wgpu does not tell.
    pub fn viewed_as(self, format: TextureFormat) -> Self {
        Self { format, ..self }
    }

    /// Says that the view is of this mip level, which wgpu does not tell.
    pub fn at_level(self, level: u32) -> Self {
        let texture = self.view.texture();
        Self { size: Size::new(texture.width(), texture.height()).mip(level.min(u32::BITS - 1)), ..self }
    }

    /// Lays the picture over what the view holds, which shows wherever the picture is transparent.
    pub fn blended(self) -> Self {
        Self { blended: true, ..self }
    }

    /// The size in pixels.
    pub fn size(&self) -> Size {
        self.size
    }

    pub(super) fn samples(&self) -> u32 {
        self.view.texture().sample_count()
    }

    pub(super) fn is_float(&self) -> bool {
        use TextureFormat::{Rg11b10Ufloat, Rgba16Float, Rgba32Float};
        matches!(self.format, Rgba16Float | Rgba32Float | Rg11b10Ufloat)
    }

    /// Whether a picture of this format can be drawn in place.
    pub(super) fn is_direct(&self, picture: Format) -> bool {
        !self.blended && self.samples() == 1 && crate::convert::format(picture).is_ok_and(|it| it == self.format)
    }

    /// The format that the picture is drawn in, or why the view cannot take one.
    pub(super) fn picture_format(&self, device: &wgpu::Device) -> Result<Format> {
        let refuse = |cause: String| Err(Error::Unavailable(format!("the host's texture {cause}")));
        if !self.view.texture().usage().contains(wgpu::TextureUsages::RENDER_ATTACHMENT) {
            return refuse("lacks the usage RENDER_ATTACHMENT".into());
        }
        let numbers = self.format.sample_type(None, Some(device.features()));
        if !matches!(numbers, Some(wgpu::TextureSampleType::Float { .. })) || self.format.components() < 3 {
            return refuse(format!("is {:?}; use a normalised or float colour format", self.format));
        }
        Ok(match self.format {
            TextureFormat::Bgra8UnormSrgb => Format::Bgra8Srgb,
            _ if self.is_float() => Format::Rgba16Float,
            _ => Format::Rgba8Srgb,
        })
    }
}
