//! Makes MTL's textures into the ones that the built-in materials take.

use chiaro_core::texture::{Content, Wrap};
use chiaro_core::{Color, Image, Size, Texture};

use super::library::{Channel, Map};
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

/// The share of a grid of samples that pass a test.
fn share(texture: &Texture, test: impl Fn(Color) -> bool) -> f32 {
    const SIDE: u32 = 31;
    let sample = sampler(Some(texture), Size::new(SIDE, SIDE));
    (0..SIDE * SIDE).filter(|at| test(sample(at % SIDE, at / SIDE))).count() as f32 / (SIDE * SIDE) as f32
}

/// An image, and the statement that names it.
pub type Source<'a> = (&'a Texture, &'a Map);

/// A colour texture whose alpha comes from `opacity`: from the channel that it names, or else from its alpha or, if it
/// has none, its brightness.
pub fn with_opacity(color: Option<&Texture>, (opacity, map): Source<'_>, budget: &Budget) -> Parsed<Texture> {
    let size = common_size([color, Some(opacity)], budget)?;
    let color = sampler(color, size);
    let opacity = sampler(Some(opacity), size);
    let channel = map.channel.unwrap_or_else(|| {
        let has_alpha = (0..size.height).any(|y| (0..size.width).any(|x| opacity(x, y).a < 1.0));
        if has_alpha { Channel::Alpha } else { Channel::Luminance }
    });
    Texture::from_fn(size, |x, y| color(x, y).with_alpha(channel.of(opacity(x, y)))).map_err(|error| error.to_string())
}

/// The same texels with their alpha as opacity, so that the colour of the clear ones never shows in filtering.
pub fn with_own_opacity(color: &Texture, budget: &Budget) -> Parsed<Texture> {
    let size = common_size([Some(color), None], budget)?;
    Texture::from_fn(size, sampler(Some(color), size)).map_err(|error| error.to_string())
}

/// Roughness in green and metal in blue, as glTF has them.
pub fn metallic_roughness(
    metallic: Option<Source<'_>>,
    roughness: Option<Source<'_>>,
    budget: &Budget,
) -> Parsed<Texture> {
    let size = common_size([metallic, roughness].map(|source| source.map(|(texture, _)| texture)), budget)?;
    // Green and blue are right both for grey images and for one that is packed already.
    let metallic = channel_sampler(metallic, Channel::Blue, size);
    let roughness = channel_sampler(roughness, Channel::Green, size);
    let image = Image::from_fn(size, |x, y| [255, roughness(x, y), metallic(x, y), 255]);
    Texture::new(image, Content::Data).map_err(|error| error.to_string())
}

/// The heights of a bump map in red, where the built-in materials read them.
pub fn heights(source: Source<'_>, budget: &Budget) -> Parsed<Texture> {
    let size = common_size([Some(source.0), None], budget)?;
    let height = channel_sampler(Some(source), Channel::Red, size);
    Texture::new(Image::from_fn(size, |x, y| [height(x, y), 0, 0, 255]), Content::Data)
        .map_err(|error| error.to_string())
}

/// The channel that a map names, or else the usual one, as bytes.
fn channel_sampler(source: Option<Source<'_>>, usual: Channel, size: Size) -> impl Fn(u32, u32) -> u8 {
    let channel = source.and_then(|(_, map)| map.channel).unwrap_or(usual);
    let texel = sampler(source.map(|(texture, _)| texture), size);
    move |x, y| (channel.of(texel(x, y)) * 255.0).round() as u8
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
