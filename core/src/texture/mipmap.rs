//! Mip chains, made on the CPU so that every driver gets the same ones.

use std::sync::{LazyLock, OnceLock};

use glam::Vec4;

use super::Content;
use crate::color::{SRGB_TO_LINEAR, encode_srgb, unorm8};
use crate::{Image, Rect, Size};

/// A stored texel, convertible to and from linear values.
pub(super) trait Texel: Copy + Default {
    fn to_linear(self, content: Content) -> Vec4;
    fn from_linear(value: Vec4, content: Content) -> Self;
    fn is_invisible(self) -> bool;
}

/// Fine enough that the table is off by at most a tenth of a byte, in the darkest tones.
const ENCODE_STEPS: usize = 1 << 14;
static LINEAR_TO_SRGB: LazyLock<Vec<u8>> =
    LazyLock::new(|| (0..=ENCODE_STEPS).map(|step| unorm8(encode_srgb(step as f32 / ENCODE_STEPS as f32))).collect());

impl Texel for [u8; 4] {
    #[inline]
    fn to_linear(self, content: Content) -> Vec4 {
        if content == Content::Data {
            return Vec4::from(self.map(f32::from)) / 255.0;
        }
        let table = &*SRGB_TO_LINEAR;
        let [r, g, b, a] = self.map(usize::from);
        Vec4::new(table[r], table[g], table[b], a as f32 / 255.0)
    }

    #[inline]
    fn from_linear(value: Vec4, content: Content) -> Self {
        if content == Content::Data {
            return value.to_array().map(unorm8);
        }
        let table = &*LINEAR_TO_SRGB;
        let encode = |linear: f32| table[((linear * ENCODE_STEPS as f32 + 0.5) as usize).min(ENCODE_STEPS)];
        [encode(value.x), encode(value.y), encode(value.z), unorm8(value.w)]
    }

    fn is_invisible(self) -> bool {
        self[3] == 0
    }
}

impl Texel for [f32; 4] {
    fn to_linear(self, _: Content) -> Vec4 {
        self.into()
    }

    fn from_linear(value: Vec4, _: Content) -> Self {
        value.into()
    }

    fn is_invisible(self) -> bool {
        self[3] <= 0.0
    }
}

/// An image and, once asked for, its smaller levels.
#[derive(Debug)]
pub(super) struct Chain<T> {
    content: Content,
    full: Image<T>,
    smaller: OnceLock<Vec<Image<T>>>,
}

impl<T: Texel> Chain<T> {
    pub fn new(mut full: Image<T>, content: Content) -> Self {
        let all = full.size().into();
        bleed(&mut full, all, content);
        Self { content, full, smaller: OnceLock::new() }
    }

    pub fn level(&self, level: u32) -> &Image<T> {
        match level.checked_sub(1) {
            None => &self.full,
            Some(index) => &self.smaller.get_or_init(|| self.make_smaller())[index as usize],
        }
    }

    #[inline]
    pub fn linear(&self, level: u32, x: u32, y: u32) -> Vec4 {
        self.level(level).pixel(x, y).to_linear(self.content)
    }

    fn make_smaller(&self) -> Vec<Image<T>> {
        let mut levels: Vec<Image<T>> = Vec::new();
        for level in 1..self.full.size().mip_count() {
            let mut image = Image::from_fn(self.full.size().mip(level), |_, _| T::default());
            let all = image.size().into();
            reduce(levels.last().unwrap_or(&self.full), &mut image, all, self.content);
            levels.push(image);
        }
        levels
    }

    /// Replaces part of the full image and redoes what depends on it.
    pub fn write(&mut self, area: Rect, pixels: &Image<T>) {
        for (x, y) in cells(pixels.size().into()) {
            self.full.set(area.x + x, area.y + y, pixels.pixel(x, y));
        }
        let size = self.full.size();
        bleed(&mut self.full, affected(area, size, 0), self.content);
        let mut larger = &self.full;
        for (image, level) in self.smaller.get_mut().into_iter().flatten().zip(1..) {
            reduce(larger, image, affected(area, size, level), self.content);
            larger = image;
        }
    }
}

/// The texels of a mip level that can change when `area` of the full image does.
pub(super) fn affected(area: Rect, full: Size, level: u32) -> Rect {
    // Bleeding reaches one texel at each level and odd sides one more; halved at each step, that sums to under four.
    let margin = if level == 0 { 1 } else { 4 };
    let size = full.mip(level);
    let span = |start: u32, end: u32, from: u32, to: u32| {
        let first = (u64::from(start) * u64::from(to) / u64::from(from)) as u32;
        let last = (u64::from(end) * u64::from(to)).div_ceil(u64::from(from)) as u32;
        (first.saturating_sub(margin), (last + margin).min(to))
    };
    let (left, right) = span(area.x, area.right(), full.width, size.width);
    let (top, bottom) = span(area.y, area.bottom(), full.height, size.height);
    Rect::new(left, top, right - left, bottom - top)
}

pub(super) fn cells(area: Rect) -> impl Iterator<Item = (u32, u32)> {
    (area.y..area.bottom()).flat_map(move |y| (area.x..area.right()).map(move |x| (x, y)))
}

/// The source texels under one target texel along one axis, as a first index and weights by overlap.
fn footprint(index: u32, from: u32, to: u32) -> (u32, [f32; 3]) {
    match from {
        1 => (0, [1.0, 0.0, 0.0]),
        even if even % 2 == 0 => (2 * index, [0.5, 0.5, 0.0]),
        odd => (2 * index, [to - index, to, index + 1].map(|overlap| overlap as f32 / odd as f32)),
    }
}

/// Fills `area` of `target` with area averages of `source`, in linear light.
fn reduce<T: Texel>(source: &Image<T>, target: &mut Image<T>, area: Rect, content: Content) {
    let (from, to) = (source.size(), target.size());
    for (x, y) in cells(area) {
        let (left, across) = footprint(x, from.width, to.width);
        let (top, down) = footprint(y, from.height, to.height);
        let (mut plain, mut by_alpha) = (Vec4::ZERO, Vec4::ZERO);
        for (row, down) in (top..).zip(down).filter(|(_, weight)| *weight > 0.0) {
            for (column, across) in (left..).zip(across).filter(|(_, weight)| *weight > 0.0) {
                let texel = source.pixel(column, row).to_linear(content);
                plain += texel * (across * down);
                by_alpha += texel * (across * down * texel.w);
            }
        }
        let visible = content == Content::Color && plain.w > 0.0;
        let mean = if visible { (by_alpha / plain.w).with_w(plain.w) } else { plain };
        target.set(x, y, T::from_linear(mean, content));
    }
    bleed(target, area, content);
}

/// Gives invisible texels the colour of their visible neighbours, which a linear filter mixes them with.
fn bleed<T: Texel>(image: &mut Image<T>, area: Rect, content: Content) {
    if content != Content::Color {
        return;
    }
    for (x, y) in cells(area) {
        if !image.pixel(x, y).is_invisible() {
            continue;
        }
        let around = cells(Rect::new(0, 0, 3, 3))
            .filter_map(|(dx, dy)| image.get((x + dx).checked_sub(1)?, (y + dy).checked_sub(1)?));
        let sum: Vec4 = around
            .filter(|texel| !texel.is_invisible())
            .map(|texel| crate::Color::from(texel.to_linear(content)).premultiplied())
            .sum();
        if sum.w > 0.0 {
            image.set(x, y, T::from_linear((sum / sum.w).with_w(0.0), content));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn smallest(size: (u32, u32), content: Content, pixel: impl FnMut(u32, u32) -> [u8; 4]) -> [u8; 4] {
        Chain::new(Image::from_fn(size, pixel), content).level(Size::from(size).mip_count() - 1).pixel(0, 0)
    }

    #[test]
    fn colour_averages_in_linear_light_and_data_as_numbers() {
        let stripes = |x, _| if x == 0 { [255; 4] } else { [0, 0, 0, 255] };
        assert_eq!(smallest((2, 2), Content::Color, stripes), [188, 188, 188, 255]);
        assert_eq!(smallest((2, 2), Content::Data, stripes), [128, 128, 128, 255]);
    }

    #[test]
    fn a_flat_colour_stays_the_same_at_any_size() {
        for byte in 0..=255 {
            assert_eq!(smallest((7, 3), Content::Color, |_, _| [byte, byte, byte, 255]), [byte, byte, byte, 255]);
        }
    }

    #[test]
    fn every_column_of_an_odd_image_counts_equally() {
        for lit in 0..5 {
            assert_eq!(smallest((5, 1), Content::Data, |x, _| [if x == lit { 250 } else { 0 }; 4]), [50; 4]);
        }
    }

    #[test]
    fn invisible_black_does_not_darken_unless_alpha_means_something_else() {
        let dot = |x, y| if (x, y) == (0, 0) { [255, 0, 0, 255] } else { [0; 4] };
        assert_eq!(smallest((4, 4), Content::Color, dot), [255, 0, 0, 16]);
        assert_eq!(Chain::new(Image::from_fn((4, 4), dot), Content::Color).level(0).pixel(1, 1), [255, 0, 0, 0]);
        assert_eq!(smallest((2, 2), Content::PackedColor, dot), [137, 0, 0, 64]);
    }

    #[test]
    fn a_partial_write_gives_the_levels_of_a_fresh_chain() {
        let noise = |x: u32, y: u32| {
            let [r, g, b, a] = (x * 977 + y * 131).wrapping_mul(2_654_435_761).to_le_bytes();
            [r, g, b, a.max(1)]
        };
        for area in [Rect::new(0, 0, 1, 1), Rect::new(40, 17, 9, 5), Rect::new(100, 58, 1, 1)] {
            let mut chain = Chain::new(Image::from_fn((101, 59), noise), Content::Color);
            chain.level(1);
            chain.write(area, &Image::from_fn(area.size(), |_, _| [255, 0, 255, 200]));
            let fresh = Chain::new(chain.level(0).clone(), Content::Color);
            for level in 1..7 {
                assert_eq!(chain.level(level), fresh.level(level), "level {level} after {area}");
            }
        }
    }
}
