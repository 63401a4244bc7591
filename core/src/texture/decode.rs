use std::io::Cursor;
use std::path::Path;

use image::{DynamicImage, ImageError, ImageFormat, ImageReader, ImageResult, Limits};

use super::TextureError;
use crate::{Error, Result, Size};

/// Deflate packs at most 1032 to 1, and a PNG pixel can be one bit. JPEG and TGA pack less.
const MOST_PIXELS_PER_BYTE: u64 = 1032 * 8;
/// Room for what a decoder keeps besides pixels, such as a colour profile.
const METADATA_BYTES: u64 = 32 << 20;

pub(crate) fn decode_file(path: &Path) -> Result<DynamicImage> {
    let failed = |cause: String| Error::Read { path: path.to_owned(), cause };
    let file = std::fs::read(path).map_err(|error| failed(error.to_string()))?;
    decode(&file).map_err(|error| failed(error.to_string()))
}

pub(super) fn decode(file: &[u8]) -> Result<DynamicImage, TextureError> {
    read(file, Limits::default(), ImageReader::decode)
}

pub(super) fn decode_at_most(file: &[u8], pixels: u64) -> Result<DynamicImage, TextureError> {
    let size = declared_size(file)?;
    if size.area() as u64 > pixels {
        return Err(TextureError::Decode(format!("it is {size}, and at most {pixels} pixels are allowed")));
    }
    // The widest pixel is four floats.
    read(file, memory_limit((size.area() as u64).saturating_mul(16)), ImageReader::decode)
}

pub(super) fn declared_size(file: &[u8]) -> Result<Size, TextureError> {
    let size = Size::from(read(file, memory_limit(0), ImageReader::into_dimensions)?);
    let is_bounded = matches!(format_of(file)?, ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::Tga);
    if is_bounded && size.area() as u64 > file.len() as u64 * MOST_PIXELS_PER_BYTE {
        return Err(TextureError::Decode(format!("{} bytes cannot hold an image of {size}", file.len())));
    }
    Ok(size)
}

fn memory_limit(pixel_bytes: u64) -> Limits {
    let mut limits = Limits::default();
    limits.max_alloc = Some(pixel_bytes.saturating_add(METADATA_BYTES));
    limits
}

fn format_of(file: &[u8]) -> Result<ImageFormat, TextureError> {
    // TGA comes first because it has no signature, and its usual first bytes are also those of a cursor file.
    let format = looks_like_tga(file).then_some(ImageFormat::Tga).or_else(|| image::guess_format(file).ok());
    format.ok_or_else(|| TextureError::Decode("it is not a PNG, JPEG, WebP, BMP, TGA, HDR or EXR file".into()))
}

fn read<'a, T>(
    file: &'a [u8],
    limits: Limits,
    take: impl FnOnce(ImageReader<Cursor<&'a [u8]>>) -> ImageResult<T>,
) -> Result<T, TextureError> {
    let format = format_of(file)?;
    let mut reader = ImageReader::with_format(Cursor::new(file), format);
    reader.limits(limits);
    take(reader).map_err(|error| {
        TextureError::Decode(match (error, feature_for(format)) {
            (ImageError::Unsupported(_), Some(feature)) if !format.reading_enabled() => {
                format!("{format:?} files need the cargo feature `{feature}`")
            }
            (error, _) => error.to_string(),
        })
    })
}

fn feature_for(format: ImageFormat) -> Option<&'static str> {
    use ImageFormat::{Bmp, Hdr, Jpeg, OpenExr, Tga, WebP};
    match format {
        Jpeg => Some("jpeg"),
        WebP | Bmp | Tga | Hdr | OpenExr => Some("image-formats"),
        _ => None,
    }
}

/// Whether the 18-byte header has a valid palette flag, image type, size and depth.
fn looks_like_tga(file: &[u8]) -> bool {
    file.first_chunk::<18>().is_some_and(|header| {
        matches!((header[1], header[2]), (1, 1 | 9) | (0 | 1, 2 | 3 | 10 | 11))
            && header[12..14] != [0, 0]
            && header[14..16] != [0, 0]
            && matches!(header[16], 8 | 15 | 16 | 24 | 32)
    })
}
