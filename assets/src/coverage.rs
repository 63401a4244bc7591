//! Decides from the alpha that a surface really has how it must be drawn.
//!
//! Exporters mark opaque models as blended. A blended surface writes no depth, so its far side is then drawn over its
//! near side.

use chiaro_core::Texture;
use chiaro_core::gpu::Format;
use chiaro_material::{Blending, Material};
use glam::Vec4;

/// Rounding and lossy compression leave an alpha of 255 a few steps short, and one of 0 a few steps over.
const LEAST_SOLID: u8 = 251;
const MOST_CLEAR: u8 = 4;

/// How much a surface covers what is behind it, from most to least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Coverage {
    Solid,
    /// Nearly all that can be seen is solid, as on leaves, or in an atlas with a window in it.
    MostlySolid,
    Translucent,
}

/// How many values of alpha there are of each kind.
#[derive(Clone, Copy, Default)]
pub struct Alphas {
    solid: usize,
    clear: usize,
    all: usize,
}

impl Alphas {
    pub fn of_texture(texture: &Texture) -> Self {
        let store = texture.store().read();
        let size = store.size();
        if store.format() == Format::Rgba16Float {
            let texels = (0..size.height).flat_map(|y| (0..size.width).map(move |x| (x, y)));
            return Self::count(texels.map(|(x, y)| byte(store.linear_texel(0, 0, x, y).a)));
        }
        let bytes = store.bytes(0, 0, size.into());
        let texels = bytes.as_chunks::<4>().0;
        // Most images have no alpha at all, which this finds at the speed of memory.
        let common_bits = texels.iter().fold(u32::MAX, |bits, texel| bits & u32::from_le_bytes(*texel));
        if common_bits >> 24 == 255 {
            return Self { solid: texels.len(), clear: 0, all: texels.len() };
        }
        Self::count(texels.iter().map(|texel| texel[3]))
    }

    pub fn of_colors(colors: &[Vec4]) -> Self {
        Self::count(colors.iter().map(|color| byte(color.w)))
    }

    fn count(alphas: impl Iterator<Item = u8>) -> Self {
        let mut counts = Self::default();
        for alpha in alphas {
            counts.solid += usize::from(alpha >= LEAST_SOLID);
            counts.clear += usize::from(alpha <= MOST_CLEAR);
            counts.all += 1;
        }
        counts
    }

    pub fn is_all_clear(self) -> bool {
        self.clear == self.all
    }

    /// Whether nearly every value is either clear or solid, so that a cutout loses nothing.
    pub fn is_hard_edged(self) -> bool {
        self.partial() * 10 < self.all && self.partial() <= self.solid
    }

    pub fn coverage(self) -> Coverage {
        if self.solid == self.all {
            Coverage::Solid
        } else if self.solid > 0 && self.partial() * 3 <= self.solid {
            Coverage::MostlySolid
        } else {
            Coverage::Translucent
        }
    }

    fn partial(self) -> usize {
        self.all - self.solid - self.clear
    }
}

impl Coverage {
    /// Of a surface with one alpha throughout.
    pub fn of_factor(alpha: f32) -> Self {
        if byte(alpha) >= LEAST_SOLID { Self::Solid } else { Self::Translucent }
    }

    /// Makes a material blend no more than it must.
    pub fn apply(self, material: &Material) {
        material.edit_state(|state| {
            state.blending = if self == Self::Solid { Blending::Opaque } else { Blending::Alpha };
            if self == Self::MostlySolid {
                // The solid parts hide what is behind them, and the clear parts are left out so that they do not.
                state.depth_write = Some(true);
                state.alpha_cutoff = Some((f32::from(MOST_CLEAR) + 0.5) / 255.0);
            }
        });
    }
}

fn byte(alpha: f32) -> u8 {
    (alpha * 255.0 + 0.5) as u8
}
