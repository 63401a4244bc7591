//! DDS textures.

use chiaro_core::texture::Content;

use crate::*;

/// A DDS file in the format with this name.
pub fn dds([width, height]: [u32; 2], four_cc: &[u8; 4], data: &[u8]) -> Vec<u8> {
    let mut words = [0_u32; 32];
    words[..5].copy_from_slice(&[u32::from_le_bytes(*b"DDS "), 124, 0x1007, height, width]);
    words[19..22].copy_from_slice(&[32, 4, u32::from_le_bytes(*four_cc)]);
    words.iter().flat_map(|word| word.to_le_bytes()).chain(data.iter().copied()).collect()
}

fn texels(file: &[u8]) -> Vec<[u8; 4]> {
    let texture = Texture::decode(file, Content::Data).unwrap();
    let store = texture.store().read();
    store.bytes(0, 0, store.size().into()).as_chunks().0.to_vec()
}

/// Red and blue as its two colours, with the first column of each row blue.
const COLOR_BLOCK: [u8; 8] = [0x00, 0xf8, 0x1f, 0x00, 1, 1, 1, 1];
const RED: [u8; 4] = [255, 0, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];

#[test]
fn compressed_blocks_are_unpacked_at_any_size() {
    assert_eq!(texels(&dds([5, 2], b"DXT1", &COLOR_BLOCK.repeat(2))), [BLUE, RED, RED, RED, BLUE].repeat(2));
    let even = |value: u8| [value, value, 0, 0, 0, 0, 0, 0];
    assert_eq!(texels(&dds([1, 1], b"DXT1", &[0, 0, 0, 0, 3, 0, 0, 0])), [[0; 4]]);
    assert_eq!(texels(&dds([1, 1], b"DXT3", &[[0x11; 8], COLOR_BLOCK].concat())), [[0, 0, 255, 17]]);
    assert_eq!(texels(&dds([1, 1], b"DXT5", &[even(90), COLOR_BLOCK].concat())), [[0, 0, 255, 90]]);
    assert_eq!(texels(&dds([1, 1], b"ATI1", &even(90))), [[90, 90, 90, 255]]);
    // The normal (0.6, 0, 0.8).
    assert_eq!(texels(&dds([1, 1], b"ATI2", &[even(204), even(128)].concat())), [[204, 128, 229, 255]]);
    // Mode 6 of BC7, with every bit of both end points set.
    let bc7 = [&[98, 0, 0, 0][..], &[0; 16], &[0xc0], &[0xff; 15]].concat();
    assert_eq!(texels(&dds([1, 1], b"DX10", &bc7)), [[255; 4]]);
}

#[test]
fn plain_pixels_follow_their_masks_and_an_unknown_format_is_named() {
    let mut file = dds([2, 1], &[0; 4], &[0x00, 0xf8, 0x1f, 0x00]);
    file[80..104].copy_from_slice(&[0x40_u32, 0, 16, 0xf800, 0x07e0, 0x001f].map(u32::to_le_bytes).concat());
    assert_eq!(texels(&file), [RED, BLUE]);
    let model = load(samples::textured_gltf(&samples::data_uri(&file)).to_string());
    assert!(summary(&model).textures == 1 && model.warnings.is_empty());
    let error = Texture::decode(&dds([4, 4], b"UYVY", &[0; 32]), Content::Color).unwrap_err();
    assert!(error.to_string().contains("convert this one to PNG"));
}
