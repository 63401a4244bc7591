//! Writes images to files.

use std::io::Cursor;
use std::path::Path;
use std::sync::atomic::{AtomicU32, Ordering};

use image::{ExtendedColorType, ImageFormat};

use crate::texture::TextureError;
use crate::{Color, Error, Image, Result, Size};

/// Writes bytes beside `path` and then renames them to it, so that a failure never damages an existing file.
pub fn write_file(path: impl AsRef<Path>, bytes: &[u8]) -> Result<()> {
    static COUNT: AtomicU32 = AtomicU32::new(0);
    // Other machines may share the folder, and have a process of the same number.
    let unique =
        std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), COUNT.fetch_add(1, Ordering::Relaxed));
    let (path, temporary) = (path.as_ref(), path.as_ref().with_file_name(format!(".chiaro-{unique:x}.tmp")));
    std::fs::write(&temporary, bytes).and_then(|()| std::fs::rename(&temporary, path)).map_err(|error| {
        // The first error is the one to report; the file may never have been made.
        let _ = std::fs::remove_file(&temporary);
        Error::write(path, error)
    })
}

fn encode(format: ImageFormat, size: Size, layout: ExtendedColorType, pixels: &[u8]) -> Result<Vec<u8>> {
    let mut file = Cursor::new(Vec::new());
    let written = match format {
        _ if !format.writing_enabled() => {
            return Err(TextureError::Encode(format!("{format:?} files need the cargo feature `image-formats`")).into());
        }
        #[cfg(feature = "jpeg")]
        ImageFormat::Jpeg => image::codecs::jpeg::JpegEncoder::new_with_quality(&mut file, 92).encode(
            pixels,
            size.width,
            size.height,
            layout,
        ),
        _ => image::write_buffer_with_format(&mut file, pixels, size.width, size.height, layout, format),
    };
    written.map_err(|error| TextureError::Encode(error.to_string()))?;
    Ok(file.into_inner())
}

fn save_as(path: &Path, encode: impl FnOnce(ImageFormat) -> Result<Vec<u8>>) -> Result<()> {
    use ImageFormat::{Jpeg, OpenExr, Png, WebP};

    let format = ImageFormat::from_path(path).ok().filter(|format| matches!(format, Png | Jpeg | WebP | OpenExr));
    let format = format.ok_or_else(|| Error::write(path, "its name must end in .png, .jpg, .webp or .exr"))?;
    write_file(path, &encode(format).map_err(|error| Error::write(path, error))?)
}

impl Image {
    /// The bytes of a PNG file.
    pub fn to_png(&self) -> Result<Vec<u8>> {
        self.encoded(ImageFormat::Png)
    }

    /// Saves a PNG, JPEG, lossless WebP or EXR file, by the extension. A failure never damages an existing file.
    ///
    /// JPEG has no alpha, so there the image lies on white. All but PNG need the feature `image-formats`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        save_as(path.as_ref(), |format| self.encoded(format))
    }

    fn encoded(&self, format: ImageFormat) -> Result<Vec<u8>> {
        let on_white = |&pixel: &[u8; 4]| {
            let color = Color::srgb8(pixel);
            let [r, g, b, _] =
                if pixel[3] == 255 { pixel } else { Color::WHITE.lerp(color.with_alpha(1.0), color.a).to_srgb8() };
            [r, g, b]
        };
        match format {
            ImageFormat::OpenExr => self.clone().map(Color::srgb8).encoded(format),
            ImageFormat::Jpeg => encode(
                format,
                self.size(),
                ExtendedColorType::Rgb8,
                &self.pixels().iter().flat_map(on_white).collect::<Vec<_>>(),
            ),
            _ => encode(format, self.size(), ExtendedColorType::Rgba8, self.pixels().as_flattened()),
        }
    }
}

impl Image<Color> {
    /// Saves it as an image of bytes does. EXR keeps the floats, premultiplied as that format asks.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        save_as(path.as_ref(), |format| self.encoded(format))
    }

    fn encoded(&self, format: ImageFormat) -> Result<Vec<u8>> {
        if format != ImageFormat::OpenExr {
            return self.clone().map(Color::to_srgb8).encoded(format);
        }
        let floats = self.clone().map(Color::premultiplied);
        encode(format, self.size(), ExtendedColorType::Rgba32F, bytemuck::cast_slice(floats.pixels()))
    }
}
