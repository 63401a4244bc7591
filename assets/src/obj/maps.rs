//! Makes MTL's textures into the ones that the built-in materials take.

use chiaro_core::texture::{Content, Wrap};
use chiaro_core::{Color, Image, Size, Texture};

use super::library::Map;
use crate::budget::{Budget, Limit};
use crate::error::Parsed;

/// The texture with a map's options. They are for a v that counts from the bottom.
pub fn placed(texture: &Texture, map: &Map) -> Texture {
    let Map { scale: [across, down], offset: [u, v], .. } = *map;
    let texture = if map.clamp { texture.clone().wrap(Wrap::Clamp) } else { texture.clone() };
    if (map.scale, map.offset) == ([1.0; 2], [0.0; 2]) {
        return texture;
    }
    texture.repeat(across, down).offset(u, 1.0 - down - v)
}

/// Whether a texture is the blue of tangent-space normals rather than the grey of heights.
pub fn holds_normals(texture: &Texture) -> bool {
    let near_half = |value: f32| (value - 0.5).abs() < 0.35;
    share(texture, |it| it.b > 0.6 && it.b > it.r.max(it.g) + 0.1 && near_half(it.r) && near_half(it.g)) > 0.5
}

/// Whether nearly every texel is either clear or solid, as leaves are.
pub fn is_cutout(texture: &Texture) -> bool {
    share(texture, |texel| (0.1..0.9).contains(&texel.a)) < 0.1
}

/// The share of a grid of samples that pass a test.
fn share(texture: &Texture, test: impl Fn(Color) -> bool) -> f32 {
    const SIDE: u32 = 31;
    let sample = sampler(Some(texture), Size::new(SIDE, SIDE));
    (0..SIDE * SIDE).filter(|at| test(sample(at % SIDE, at / SIDE))).count() as f32 / (SIDE * SIDE) as f32
}

/// A colour texture whose alpha is that of `opacity` or, if that has none, its brightness.
pub fn with_opacity(color: Option<&Texture>, opacity: &Texture, budget: &Budget) -> Parsed<Texture> {
    let size = common_size([color, Some(opacity)], budget)?;
    let (color, opacity) = (sampler(color, size), sampler(Some(opacity), size));
    let has_alpha = (0..size.height).any(|y| (0..size.width).any(|x| opacity(x, y).a < 1.0));
    let alpha = |texel: Color| if has_alpha { texel.a } else { texel.r };
    Texture::from_fn(size, |x, y| color(x, y).with_alpha(alpha(opacity(x, y)))).map_err(|error| error.to_string())
}

/// Roughness in green and metal in blue, as glTF has them.
pub fn metallic_roughness(metallic: Option<&Texture>, roughness: Option<&Texture>, budget: &Budget) -> Parsed<Texture> {
    let size = common_size([metallic, roughness], budget)?;
    // Green and blue are right both for grey images and for one that is packed already.
    let (metallic, roughness) = (sampler(metallic, size), sampler(roughness, size));
    let byte = |value: f32| (value * 255.0).round() as u8;
    let image = Image::from_fn(size, |x, y| [255, byte(roughness(x, y).g), byte(metallic(x, y).b), 255]);
    Texture::new(image, Content::Data).map_err(|error| error.to_string())
}

fn common_size(textures: [Option<&Texture>; 2], budget: &Budget) -> Parsed<Size> {
    let size = textures.into_iter().flatten().map(Texture::size).max_by_key(|size| size.area());
    let size = size.unwrap_or(Size::new(1, 1));
    budget.spend(Limit::Pixels, size.area()).map(|()| size)
}

/// The nearest texel of a texture that is stretched to `size`; white if there is none.
fn sampler(texture: Option<&Texture>, size: Size) -> impl Fn(u32, u32) -> Color {
    let store = texture.map(|texture| texture.store().read());
    let nearest =
        |at: u32, from: u32, to: u32| ((2 * u64::from(at) + 1) * u64::from(to) / (2 * u64::from(from))) as u32;
    move |x, y| {
        store.as_ref().map_or(Color::WHITE, |store| {
            let own = store.size();
            store.linear_texel(0, 0, nearest(x, size.width, own.width), nearest(y, size.height, own.height))
        })
    }
}
