//! DirectDraw Surface files: the first image at its full size, from BC1 to BC5, BC7 or plain pixels.

use image::RgbaImage;

use super::TextureError;
use crate::Size;

const HEADER_BYTES: usize = 128;
/// What follows the header if its format is named `DX10`.
const DX10_HEADER_BYTES: usize = 20;

// The flags of the header's pixel format.
const HAS_ALPHA: u32 = 0x1;
const HAS_FOUR_CC: u32 = 0x4;
const IS_GREY: u32 = 0x2_0000;

#[derive(Clone, Copy)]
enum Encoding {
    Blocks(Block),
    /// Each pixel has so many bytes, with masks for red, green, blue and alpha.
    Plain {
        bytes: usize,
        masks: [u32; 4],
    },
}

/// The ways to compress 4 × 4 pixels.
#[derive(Clone, Copy)]
enum Block {
    Bc1,
    Bc2,
    Bc3,
    Bc4,
    Bc5,
    Bc7,
}

/// An image whose data is known to be all there.
pub(super) struct Dds<'a> {
    pub size: Size,
    encoding: Encoding,
    data: &'a [u8],
}

impl<'a> Dds<'a> {
    pub fn open(file: &'a [u8]) -> Result<Self, TextureError> {
        let cut_short = || TextureError::Decode("the DDS file is cut short".into());
        let word = |at: usize| {
            let bytes = file.get(at..).and_then(<[u8]>::first_chunk).ok_or_else(cut_short)?;
            Ok::<_, TextureError>(u32::from_le_bytes(*bytes))
        };
        let size = Size::new(word(16)?, word(12)?);
        if size.is_empty() {
            return Err(TextureError::Empty(size));
        }
        let flags = word(80)?;
        let four_cc = word(84)?.to_le_bytes();
        let mut start = HEADER_BYTES;
        let encoding = if flags & HAS_FOUR_CC == 0 {
            let alpha = if flags & HAS_ALPHA == 0 { 0 } else { word(104)? };
            let red = word(92)?;
            let masks = if flags & IS_GREY == 0 { [red, word(96)?, word(100)?, alpha] } else { [red, red, red, alpha] };
            let bits = word(88)?;
            matches!(bits, 8 | 16 | 24 | 32).then_some(Encoding::Plain { bytes: bits as usize / 8, masks })
        } else if &four_cc == b"DX10" {
            start += DX10_HEADER_BYTES;
            Encoding::from_dxgi(word(HEADER_BYTES)?)
        } else {
            Block::from_four_cc(&four_cc).map(Encoding::Blocks)
        };
        let unknown = "DDS files are read as BC1 to BC5, BC7 or pixels of up to 32 bits; convert this one to PNG";
        let encoding = encoding.ok_or_else(|| TextureError::Decode(unknown.into()))?;
        let length = match encoding {
            Encoding::Plain { bytes, .. } => size.area().saturating_mul(bytes),
            Encoding::Blocks(block) => {
                Size::new(size.width.div_ceil(4), size.height.div_ceil(4)).area().saturating_mul(block.bytes())
            }
        };
        let data = file.get(start..).and_then(|data| data.get(..length)).ok_or_else(cut_short)?;
        Ok(Self { size, encoding, data })
    }

    pub fn decode(&self) -> RgbaImage {
        let mut image = RgbaImage::new(self.size.width, self.size.height);
        match self.encoding {
            Encoding::Plain { bytes, masks } => {
                for (pixel, stored) in image.pixels_mut().zip(self.data.chunks_exact(bytes)) {
                    pixel.0 = unpack(stored, masks);
                }
            }
            Encoding::Blocks(block) => {
                let columns = self.size.width.div_ceil(4);
                for (stored, index) in self.data.chunks_exact(block.bytes()).zip(0..) {
                    let left = index % columns * 4;
                    let top = index / columns * 4;
                    for (color, at) in block.decode(stored).into_iter().zip(0..) {
                        // The last blocks reach past a size that is no multiple of 4.
                        if let Some(pixel) = image.get_pixel_mut_checked(left + at % 4, top + at / 4) {
                            pixel.0 = color;
                        }
                    }
                }
            }
        }
        image
    }
}

fn unpack(stored: &[u8], masks: [u32; 4]) -> [u8; 4] {
    let mut bytes = [0; 4];
    bytes[..stored.len()].copy_from_slice(stored);
    let bits = u32::from_le_bytes(bytes);
    let mut color = [0, 0, 0, 255];
    for (channel, mask) in color.iter_mut().zip(masks) {
        if mask != 0 {
            *channel = (f64::from(bits & mask) / f64::from(mask) * 255.0).round() as u8;
        }
    }
    color
}

impl Encoding {
    /// From a value of Direct3D's `DXGI_FORMAT`.
    fn from_dxgi(format: u32) -> Option<Self> {
        Some(match format {
            27..=29 => Self::Plain { bytes: 4, masks: [0xff, 0xff00, 0xff_0000, 0xff00_0000] },
            87 | 90 | 91 => Self::Plain { bytes: 4, masks: [0xff_0000, 0xff00, 0xff, 0xff00_0000] },
            88 | 92 | 93 => Self::Plain { bytes: 4, masks: [0xff_0000, 0xff00, 0xff, 0] },
            61 => Self::Plain { bytes: 1, masks: [0xff, 0xff, 0xff, 0] },
            70..=72 => Self::Blocks(Block::Bc1),
            73..=75 => Self::Blocks(Block::Bc2),
            76..=78 => Self::Blocks(Block::Bc3),
            79 | 80 => Self::Blocks(Block::Bc4),
            82 | 83 => Self::Blocks(Block::Bc5),
            97..=99 => Self::Blocks(Block::Bc7),
            _ => return None,
        })
    }
}

impl Block {
    fn from_four_cc(name: &[u8; 4]) -> Option<Self> {
        Some(match name {
            b"DXT1" => Self::Bc1,
            b"DXT3" => Self::Bc2,
            b"DXT5" => Self::Bc3,
            b"ATI1" | b"BC4U" => Self::Bc4,
            b"ATI2" | b"BC5U" => Self::Bc5,
            _ => return None,
        })
    }

    fn bytes(self) -> usize {
        if matches!(self, Self::Bc1 | Self::Bc4) { 8 } else { 16 }
    }

    /// The pixels of a block, row by row.
    fn decode(self, stored: &[u8]) -> [[u8; 4]; 16] {
        let mut pixels = [[0; 4]; 16];
        match self {
            Self::Bc1 => bcdec_rs::bc1(stored, pixels.as_flattened_mut(), 16),
            Self::Bc2 => bcdec_rs::bc2(stored, pixels.as_flattened_mut(), 16),
            Self::Bc3 => bcdec_rs::bc3(stored, pixels.as_flattened_mut(), 16),
            Self::Bc7 => bcdec_rs::bc7(stored, pixels.as_flattened_mut(), 16),
            Self::Bc4 => {
                let mut greys = [0; 16];
                bcdec_rs::bc4(stored, &mut greys, 4, false);
                pixels = greys.map(|grey| [grey, grey, grey, 255]);
            }
            Self::Bc5 => {
                let mut pairs = [[0; 2]; 16];
                bcdec_rs::bc5(stored, pairs.as_flattened_mut(), 8, false);
                pixels = pairs.map(completed_normal);
            }
        }
        pixels
    }
}

/// BC5 holds the x and y of unit normals, from which z follows.
fn completed_normal([red, green]: [u8; 2]) -> [u8; 4] {
    let [x, y] = [red, green].map(|byte| f32::from(byte) / 127.5 - 1.0);
    let z = (1.0 - x * x - y * y).max(0.0).sqrt();
    [red, green, (z * 127.5 + 127.5).round() as u8, 255]
}
