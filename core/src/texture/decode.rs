use std::io::Cursor;
use std::path::Path;

use image::{DynamicImage, ImageError, ImageFormat, ImageReader, ImageResult, Limits};

use super::TextureError;
#[cfg(feature = "image-formats")]
use super::dds::Dds;
use crate::{Error, Result, Size};

/// Deflate packs at most 1032 to 1, and a PNG pixel can be one bit. JPEG and TGA pack less.
const MOST_PIXELS_PER_BYTE: u64 = 1032 * 8;
/// Room for what a decoder keeps besides pixels, such as a colour profile.
const METADATA_BYTES: u64 = 32 << 20;

pub(crate) fn decode_file(path: &Path) -> Result<DynamicImage> {
    let file = std::fs::read(path).map_err(|error| Error::read(path, error))?;
    decode(&file).map_err(|error| Error::read(path, error))
}

pub(super) fn decode(file: &[u8]) -> Result<DynamicImage, TextureError> {
    decode_within(file, Limits::default())
}

fn decode_within(file: &[u8], limits: Limits) -> Result<DynamicImage, TextureError> {
    #[cfg(feature = "image-formats")]
    if format_of(file)? == ImageFormat::Dds {
        return Ok(Dds::open(file)?.decode().into());
    }
    read(file, limits, ImageReader::decode)
}

pub(super) fn decode_at_most(file: &[u8], pixels: u64) -> Result<DynamicImage, TextureError> {
    let size = declared_size(file)?;
    if size.area() as u64 > pixels {
        return Err(TextureError::Decode(format!("it is {size}, and at most {pixels} pixels are allowed")));
    }
    // The widest pixel is four floats, and the decoder of TIFF holds the image twice.
    let bytes_per_pixel = if format_of(file)? == ImageFormat::Tiff { 32 } else { 16 };
    decode_within(file, memory_limit((size.area() as u64).saturating_mul(bytes_per_pixel)))
}

pub(super) fn declared_size(file: &[u8]) -> Result<Size, TextureError> {
    let format = format_of(file)?;
    #[cfg(feature = "image-formats")]
    match format {
        ImageFormat::Dds => return Ok(Dds::open(file)?.size),
        ImageFormat::OpenExr => check_exr_layers(file)?,
        _ => {}
    }
    let size = Size::from(read(file, memory_limit(0), ImageReader::into_dimensions)?);
    let is_bounded = matches!(format, ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::Tga);
    if is_bounded && size.area() as u64 > file.len() as u64 * MOST_PIXELS_PER_BYTE {
        return Err(TextureError::Decode(format!("{} bytes cannot hold an image of {size}", file.len())));
    }
    if format == ImageFormat::WebP && largest_webp_frame(file) > size.area() {
        return Err(TextureError::Decode(format!("it holds a frame that is larger than its size, {size}")));
    }
    Ok(size)
}

/// The layers and blocks of an EXR file have sizes of their own, for which the decoder makes room. They must be in
/// proportion to the picture, or its size would not bound the memory.
#[cfg(feature = "image-formats")]
fn check_exr_layers(file: &[u8]) -> Result<(), TextureError> {
    /// Sixteen channels of floats.
    const MOST_BYTES_PER_PIXEL: u128 = 64;
    /// A small picture may still have tiles of a usual size.
    const SPARE_BYTES: u128 = 4 << 20;

    let meta = exr::meta::MetaData::read_from_buffered(file, false);
    let meta = meta.map_err(|error| TextureError::Decode(format!("its EXR header is damaged: {error}")))?;
    let area = |size: exr::math::Vec2<usize>| size.0 as u128 * size.1 as u128;
    for layer in &meta.headers {
        let pixels = area(layer.layer_size).max(area(layer.max_block_pixel_size()));
        let allowed = area(layer.shared_attributes.display_window.size) * MOST_BYTES_PER_PIXEL + SPARE_BYTES;
        // Each block has an offset of 8 bytes in the file.
        let has_room_for_blocks = layer.chunk_count <= file.len() / 8;
        if pixels * layer.channels.bytes_per_pixel as u128 > allowed || !has_room_for_blocks {
            return Err(TextureError::Decode("it declares layers or tiles that are far larger than its size".into()));
        }
    }
    Ok(())
}

/// The pixels in the largest lossy frame, which the decoder makes room for before it compares them with the header.
fn largest_webp_frame(file: &[u8]) -> usize {
    let (mut rest, mut largest) = (file.get(12..).unwrap_or_default(), 0);
    while let Some((&[ref name @ .., a, b, c, d], content)) = rest.split_first_chunk::<8>() {
        if let [_, _, _, 0x9d, 0x01, 0x2a, w0, w1, h0, h1, ..] = *content {
            let side = |bytes| usize::from(u16::from_le_bytes(bytes) & 0x3fff);
            largest = largest.max(side([w0, w1]) * side([h0, h1]));
        }
        // A frame of an animation has chunks inside it, after its own header.
        let length = if name == b"ANMF" { 16 } else { u32::from_le_bytes([a, b, c, d]) as usize };
        rest = content.get(length.saturating_add(length % 2)..).unwrap_or_default();
    }
    largest
}

fn memory_limit(pixel_bytes: u64) -> Limits {
    let mut limits = Limits::default();
    limits.max_alloc = Some(pixel_bytes.saturating_add(METADATA_BYTES));
    limits
}

fn format_of(file: &[u8]) -> Result<ImageFormat, TextureError> {
    // TGA comes first because it has no signature, and its usual first bytes are also those of a cursor file.
    let format = looks_like_tga(file).then_some(ImageFormat::Tga).or_else(|| image::guess_format(file).ok());
    format.ok_or_else(|| {
        TextureError::Decode("it is not a PNG, JPEG, WebP, BMP, TGA, GIF, TIFF, DDS, HDR or EXR file".into())
    })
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
        TextureError::Decode(match error {
            ImageError::Unsupported(_) if is_optional(format) && !format.reading_enabled() => {
                format!("{format:?} files need the cargo feature `image-formats`")
            }
            error => error.to_string(),
        })
    })
}

/// Whether the cargo feature `image-formats` adds a format.
fn is_optional(format: ImageFormat) -> bool {
    use ImageFormat::{Bmp, Dds, Gif, Hdr, Jpeg, OpenExr, Tga, Tiff, WebP};
    matches!(format, Jpeg | WebP | Bmp | Tga | Gif | Tiff | Dds | Hdr | OpenExr)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_that_is_left_out_names_the_feature_of_the_root_crate() {
        let error = decode(b"\xff\xd8\xff\xe0").unwrap_err().to_string();
        assert_eq!(error.contains("feature `image-formats`"), !ImageFormat::Jpeg.reading_enabled(), "{error}");
    }
}
