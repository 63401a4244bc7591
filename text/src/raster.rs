//! Shapes text and paints it.

use chiaro_core::{Color, Image, Rect};
use cosmic_text::{Buffer, Metrics, Shaping, SwashCache};
use glam::{IVec2, Vec2, Vec4};

use crate::{Align, Text, TextError};

/// The longest side of a picture, which is also the largest texture that every device takes.
const LONGEST_SIDE: f32 = 8192.0;
const LARGEST_FONT: f32 = 2048.0;

fn check(text: &Text, scale: f32) -> Result<(), TextError> {
    let ranges = [
        ("scale factor", scale, 0.01, 64.0),
        ("size in pixels", text.size * scale, 0.1, LARGEST_FONT),
        ("line spacing", text.line_spacing, 0.01, 100.0),
        ("width in pixels", text.width.unwrap_or(1.0) * scale, 0.01, LONGEST_SIDE),
        ("border", text.border.0, 0.0, LONGEST_SIDE),
        ("padding", text.padding, 0.0, LONGEST_SIDE),
    ];
    match ranges.into_iter().find(|(_, value, least, most)| !(least..=most).contains(&value)) {
        Some((name, value, least, most)) => {
            Err(TextError::Unsuitable(format!("its {name} is {value}, and must be from {least} to {most}")))
        }
        None => Ok(()),
    }
}

/// The size of the block of lines, and each pixel that a glyph covers, with its premultiplied colour.
fn shape(text: &Text, scale: f32) -> Result<(Vec2, Vec<(IVec2, Vec4)>), TextError> {
    let (mut system, attributes) = text.font.lock();
    let mut buffer = Buffer::new_empty(Metrics::new(text.size * scale, text.size * scale * text.line_spacing));
    let align = match text.align {
        Align::Start => None,
        Align::Left => Some(cosmic_text::Align::Left),
        Align::Center => Some(cosmic_text::Align::Center),
        Align::Right => Some(cosmic_text::Align::Right),
    };
    buffer.set_text(&text.content, &attributes, Shaping::Advanced, align);
    buffer.set_size(text.width.map(|width| width * scale), None);
    buffer.shape_until_scroll(&mut system, false);
    // Lines are aligned within a width, so without one they are laid out again within that of the longest.
    let width = text
        .width
        .map_or_else(|| buffer.layout_runs().map(|run| run.line_w).fold(0.0, f32::max).floor() + 1.0, |it| it * scale);
    buffer.set_size(Some(width), None);
    buffer.shape_until_scroll(&mut system, false);
    let size =
        Vec2::new(width, buffer.layout_runs().map(|run| run.line_top + run.line_height).fold(1.0, f32::max)).ceil();
    check_fits(size)?;

    let (mut cache, mut ink) = (SwashCache::new(), Vec::new());
    for run in buffer.layout_runs() {
        for glyph in run.glyphs.iter().map(|glyph| glyph.physical((0.0, run.line_y.round()), 1.0)) {
            // Plain glyphs come in the colour given; those of a colour font come in their own.
            let [r, g, b, _] = text.color.to_srgb8();
            cache.with_pixels(&mut system, glyph.cache_key, cosmic_text::Color::rgb(r, g, b), |x, y, color| {
                let color = Color::srgb8(color.as_rgba()).premultiplied() * text.color.a;
                ink.extend((color.w > 0.0).then_some((IVec2::new(glyph.x + x, glyph.y + y), color)));
            });
        }
    }
    Ok((size, ink))
}

fn check_fits(size: Vec2) -> Result<(), TextError> {
    let too_large = || {
        format!("it would be {}x{} pixels, and the most is {LONGEST_SIDE} on a side; wrap or split it", size.x, size.y)
    };
    if size.max_element() <= LONGEST_SIDE { Ok(()) } else { Err(TextError::Unsuitable(too_large())) }
}

pub(crate) fn draw(text: &Text, scale: f32) -> Result<Image, TextError> {
    check(text, scale)?;
    let (block, ink) = shape(text, scale)?;
    // Slanted letters and tall accents reach outside their lines.
    let (first, end) =
        ink.iter().fold((IVec2::ZERO, block.as_ivec2()), |(first, end), (at, _)| (first.min(*at), end.max(at + 1)));
    let border = if text.border.0 > 0.0 { (text.border.0 * scale).round().max(1.0) as u32 } else { 0 };
    let margin = (border + (text.padding * scale).round() as u32) as i32;
    let size = (end - first + 2 * margin).as_uvec2();
    check_fits(size.as_vec2())?;

    let inside = Rect::new(border, border, size.x - 2 * border, size.y - 2 * border);
    let ground = Image::from_fn((size.x, size.y), |x, y| {
        let is_inside = (inside.x..inside.right()).contains(&x) && (inside.y..inside.bottom()).contains(&y);
        if is_inside { text.background } else { text.border.1 }.to_srgb8()
    });
    let mut pixels = ground.pixels().to_vec();
    for (at, color) in ink {
        let at = (at - first + margin).as_uvec2();
        let pixel = &mut pixels[(at.y * size.x + at.x) as usize];
        *pixel = Color::from_premultiplied(color + Color::srgb8(*pixel).premultiplied() * (1.0 - color.w)).to_srgb8();
    }
    Ok(Image::new(ground.size(), pixels)?)
}
