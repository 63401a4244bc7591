use std::io::Cursor;
use std::path::Path;

use image::{DynamicImage, ImageError, ImageFormat, ImageReader};

use super::TextureError;
use crate::{Error, Result};

pub(crate) fn decode_file(path: &Path) -> Result<DynamicImage> {
    let failed = |cause: String| Error::Read { path: path.to_owned(), cause };
    let file = std::fs::read(path).map_err(|error| failed(error.to_string()))?;
    decode(&file).map_err(|error| failed(error.to_string()))
}

pub(super) fn decode(file: &[u8]) -> Result<DynamicImage, TextureError> {
    // TGA comes first because it has no signature, and its usual first bytes are also those of a cursor file.
    let format = looks_like_tga(file).then_some(ImageFormat::Tga).or_else(|| image::guess_format(file).ok());
    let format =
        format.ok_or_else(|| TextureError::Decode("it is not a PNG, JPEG, WebP, BMP, TGA, HDR or EXR file".into()))?;
    ImageReader::with_format(Cursor::new(file), format).decode().map_err(|error| {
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
