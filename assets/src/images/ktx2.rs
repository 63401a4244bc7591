//! KTX2 files of Basis Universal, as plain pixels. Only the largest level is read, so all drivers get the same mips.

use std::borrow::Cow;
use std::io::Read;

use basisu::{DecodeFlags, SourceFormat, TargetFormat, Transcoder};
use chiaro_core::texture::Content;
use chiaro_core::{Image, Size, Texture};
use ruzstd::decoding::StreamingDecoder;

use crate::error::{Parsed, Within};

// Places in the header.
const VULKAN_FORMAT: usize = 12;
const WIDTH: usize = 20;
const HEIGHT: usize = 24;
const DEPTH: usize = 28;
const LAYERS: usize = 32;
const FACES: usize = 36;
const LEVELS: usize = 40;
const SUPERCOMPRESSION: usize = 44;
/// The offset, length and unpacked length of the largest level, in 64 bits each.
const FIRST_LEVEL: usize = 80;

const ZSTANDARD: u32 = 2;
/// The window that Zstandard asks every decoder to allow.
const USUAL_WINDOW_BYTES: u64 = 8 << 20;

fn field<const N: usize>(file: &[u8], at: usize) -> Parsed<[u8; N]> {
    Ok(*file.get(at..).and_then(<[u8]>::first_chunk).ok_or("its KTX2 header is cut short")?)
}

fn word(file: &[u8], at: usize) -> Parsed<u32> {
    field(file, at).map(u32::from_le_bytes)
}

pub fn declared_size(file: &[u8]) -> Parsed<Size> {
    if word(file, VULKAN_FORMAT)? != 0 {
        return Err("it is KTX2, but not Basis Universal; encode it as ETC1S or UASTC".into());
    }
    if word(file, DEPTH)? > 0 || word(file, LAYERS)? > 1 || word(file, FACES)? != 1 {
        return Err("it is KTX2, but not one flat image".into());
    }
    Ok(Size::new(word(file, WIDTH)?, word(file, HEIGHT)?))
}

pub fn decode(file: &[u8], content: Content) -> Parsed<Texture> {
    let size = declared_size(file)?;
    let long = |at| field(file, at).map(|bytes| usize::try_from(u64::from_le_bytes(bytes)).unwrap_or(usize::MAX));
    let (offset, length, unpacked) = (long(FIRST_LEVEL)?, long(FIRST_LEVEL + 8)?, long(FIRST_LEVEL + 16)?);
    let level = file.get(offset..offset.saturating_add(length)).ok_or("its largest level is cut short")?;
    let file = if word(file, SUPERCOMPRESSION)? == ZSTANDARD {
        inflated(file, level, unpacked, size)?.into()
    } else {
        Cow::from(file)
    };
    let damaged = |error| format!("its Basis Universal data cannot be read ({error:?})");
    let transcoder = Transcoder::new(&file).map_err(damaged)?;
    if !matches!(transcoder.source_format(), SourceFormat::Etc1s | SourceFormat::UastcLdr) {
        return Err(format!("it holds {:?}, but glTF allows only ETC1S and UASTC", transcoder.source_format()));
    }
    let bytes = transcoder.transcode(0, TargetFormat::Rgba32, DecodeFlags::NONE).map_err(damaged)?;
    let image = Image::new(size, bytes.as_chunks::<4>().0.to_vec());
    image.and_then(|image| Texture::new(image, content)).map_err(|error| error.to_string())
}

/// The file with its largest level unpacked. The transcoder could do this, but it believes the sizes that it is told.
fn inflated(file: &[u8], packed: &[u8], unpacked: usize, size: Size) -> Parsed<Vec<u8>> {
    let needed = u64::from(size.width.div_ceil(4)) * u64::from(size.height.div_ceil(4)) * 16;
    if unpacked as u64 != needed {
        return Err(format!("its largest level declares {unpacked} bytes, but {size} takes {needed}"));
    }
    let mut plain = file.to_vec();
    let window = USUAL_WINDOW_BYTES.max(2 * needed);
    let stream = StreamingDecoder::new_with_max_window_size(packed, window).within("its Zstandard data")?;
    if stream.take(needed).read_to_end(&mut plain).within("its Zstandard data")? != unpacked {
        return Err("its Zstandard data is cut short".into());
    }
    plain[LEVELS..][..4].copy_from_slice(&1_u32.to_le_bytes());
    plain[SUPERCOMPRESSION..][..4].fill(0);
    plain[FIRST_LEVEL..][..16].copy_from_slice([file.len() as u64, needed].map(u64::to_le_bytes).as_flattened());
    Ok(plain)
}
