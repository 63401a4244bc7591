use std::ops::Mul;
use std::sync::{LazyLock, Mutex, PoisonError};

use glam::{Vec3, Vec4};

/// A colour in linear Rec. 709 with straight alpha. Components may exceed 1.
///
/// ```
/// use chiaro_core::Color;
///
/// let grey = Color::hex(0x808080);
/// assert!((grey.r - 0.2159).abs() < 1e-4);
/// assert_eq!(grey.to_srgb8(), [128, 128, 128, 255]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Color {
    /// Linear red.
    pub r: f32,
    /// Linear green.
    pub g: f32,
    /// Linear blue.
    pub b: f32,
    /// Opacity, from 0 to 1.
    pub a: f32,
}

impl Color {
    /// Opaque white.
    pub const WHITE: Self = Self::linear(1.0, 1.0, 1.0);
    /// Opaque black.
    pub const BLACK: Self = Self::linear(0.0, 0.0, 0.0);
    /// Opaque red.
    pub const RED: Self = Self::linear(1.0, 0.0, 0.0);
    /// Opaque green.
    pub const GREEN: Self = Self::linear(0.0, 1.0, 0.0);
    /// Opaque blue.
    pub const BLUE: Self = Self::linear(0.0, 0.0, 1.0);
    /// Black with no opacity.
    pub const TRANSPARENT: Self = Self::BLACK.with_alpha(0.0);

    /// An opaque colour from linear components.
    pub const fn linear(r: f32, g: f32, b: f32) -> Self {
        Self { r, g, b, a: 1.0 }
    }

    /// An opaque colour from sRGB components in 0..=1.
    pub fn srgb(r: f32, g: f32, b: f32) -> Self {
        Self::linear(decode_srgb(r), decode_srgb(g), decode_srgb(b))
    }

    /// A colour from sRGB bytes and an alpha byte.
    pub fn srgb8([r, g, b, a]: [u8; 4]) -> Self {
        let [r, g, b] = [r, g, b].map(|byte| SRGB_TO_LINEAR[usize::from(byte)]);
        Self { r, g, b, a: f32::from(a) / 255.0 }
    }

    /// An opaque colour from an sRGB number as CSS writes it: `0xRRGGBB`. Of a longer number the last six digits count,
    /// and a warning is logged.
    pub fn hex(srgb: u32) -> Self {
        let [surplus, r, g, b] = srgb.to_be_bytes();
        if surplus != 0 {
            warn_of_long_hex(srgb);
        }
        Self::srgb8([r, g, b, 255])
    }

    /// An opaque colour from hue (in turns, so 1/3 is green), saturation and lightness, taken in sRGB as CSS does.
    pub fn hsl(hue: f32, saturation: f32, lightness: f32) -> Self {
        let reach = saturation * lightness.min(1.0 - lightness);
        let channel = |start: f32| {
            let sector = (start + hue * 12.0).rem_euclid(12.0);
            lightness - reach * (sector - 3.0).min(9.0 - sector).clamp(-1.0, 1.0)
        };
        Self::srgb(channel(0.0), channel(8.0), channel(4.0))
    }

    /// The same colour with another opacity.
    pub const fn with_alpha(self, a: f32) -> Self {
        Self { a, ..self }
    }

    /// Linear red, green and blue.
    pub const fn rgb(self) -> Vec3 {
        Vec3::new(self.r, self.g, self.b)
    }

    /// Red, green and blue multiplied by alpha, then alpha: the form that render targets hold.
    pub fn premultiplied(self) -> Vec4 {
        (self.rgb() * self.a).extend(self.a)
    }

    /// The inverse of [`premultiplied`](Self::premultiplied). Light with no opacity keeps its colour.
    pub fn from_premultiplied(value: Vec4) -> Self {
        let divisor = if value.w > 0.0 { value.w } else { 1.0 };
        (value.truncate() / divisor).extend(value.w).into()
    }

    /// A blend in linear light: `self` at 0 and `other` at 1.
    pub fn lerp(self, other: Self, t: f32) -> Self {
        Vec4::from(self).lerp(other.into(), t).into()
    }

    /// sRGB bytes and an alpha byte, clamped and rounded.
    pub fn to_srgb8(self) -> [u8; 4] {
        [encode_srgb(self.r), encode_srgb(self.g), encode_srgb(self.b), self.a].map(unorm8)
    }
}

/// Scales the brightness and leaves alpha alone.
impl Mul<f32> for Color {
    type Output = Self;
    fn mul(self, factor: f32) -> Self {
        (self.rgb() * factor).extend(self.a).into()
    }
}

impl From<Vec4> for Color {
    fn from(linear: Vec4) -> Self {
        Self { r: linear.x, g: linear.y, b: linear.z, a: linear.w }
    }
}

impl From<Color> for Vec4 {
    fn from(color: Color) -> Self {
        Self::new(color.r, color.g, color.b, color.a)
    }
}

/// Warns once of each number, and of a few numbers at most, since colours are often made in every frame.
#[cold]
fn warn_of_long_hex(number: u32) {
    const MOST_WARNINGS: usize = 8;
    static WARNED: Mutex<Vec<u32>> = Mutex::new(Vec::new());
    let mut warned = WARNED.lock().unwrap_or_else(PoisonError::into_inner);
    if warned.len() == MOST_WARNINGS || warned.contains(&number) {
        return;
    }
    warned.push(number);
    drop(warned);
    log::warn!(
        "`Color::hex({number:#010x})` has more than six digits, so only {:#08x} counts; write 0xRRGGBB, and give the \
         opacity with `with_alpha`",
        number & 0xff_ffff
    );
}

pub(crate) static SRGB_TO_LINEAR: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|byte| decode_srgb(byte as f32 / 255.0)));

fn decode_srgb(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

pub(crate) fn encode_srgb(value: f32) -> f32 {
    if value <= 0.003_130_8 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 }
}

pub(crate) fn unorm8(value: f32) -> u8 {
    (value * 255.0 + 0.5) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_srgb_byte_survives_the_round_trip() {
        for byte in 0..=255 {
            assert_eq!(Color::srgb8([byte; 4]).to_srgb8(), [byte; 4]);
        }
    }

    #[test]
    fn half_the_light_is_byte_188_and_extremes_clamp() {
        assert_eq!(Color::linear(0.5, -1.0, 7.0).to_srgb8(), [188, 0, 255, 255]);
    }

    #[test]
    fn hsl_matches_css_colours() {
        assert_eq!(Color::hsl(1.0 / 3.0, 1.0, 0.5).to_srgb8(), [0, 255, 0, 255]);
        assert_eq!(Color::hsl(270.0 / 360.0, 0.5, 0.4).to_srgb8(), [0x66, 0x33, 0x99, 255]);
    }
}
