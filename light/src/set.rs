//! The lights of one view, in the form that shaders read.

use chiaro_core::shader::Composer;
use glam::{Affine3A, Vec3, Vec4};

use crate::{Light, LightKind};

/// Directional lights beyond the first. As in `lights.wgsl`.
const MORE_SUNS: usize = 255;

/// What the lights of a view need from a shader. It changes in few steps, so adding a light seldom compiles anything.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct LightFeatures {
    sun: bool,
    more_suns: bool,
}

impl LightFeatures {
    /// Turns on the flags that [`WGSL`](crate::WGSL) tests.
    pub fn define(self, composer: &mut Composer) {
        composer.define_each([("SUN", self.sun), ("MORE_SUNS", self.more_suns)]);
    }
}

/// The lights of one view.
#[derive(Clone, Debug, Default)]
pub struct LightSet {
    ambient: Vec3,
    /// The direction to each light, then its colour.
    suns: Vec<[Vec4; 2]>,
}

impl LightSet {
    /// Removes all lights.
    pub fn clear(&mut self) {
        self.ambient = Vec3::ZERO;
        self.suns.clear();
    }

    /// Adds a light that a node with the given world transform holds.
    pub fn add(&mut self, light: &Light, world: &Affine3A) {
        let color = light.color.rgb() * light.intensity;
        if !color.is_finite() {
            return;
        }
        match light.kind {
            LightKind::Ambient => self.ambient += color,
            LightKind::Directional => self.suns.push([world.z_axis.normalize_or_zero().extend(0.0), color.extend(0.0)]),
        }
    }

    /// What these lights need from a shader.
    pub fn features(&self) -> LightFeatures {
        LightFeatures { sun: !self.suns.is_empty(), more_suns: self.suns.len() > 1 }
    }

    /// Appends the content of the block `chiaro_lights`.
    pub fn write_block(&self, words: &mut Vec<u32>) {
        let count = self.suns.len().min(1 + MORE_SUNS);
        let end = words.len() + 4 + 8 * if count > 1 { 1 + MORE_SUNS } else { 1 };
        words.extend(self.ambient.to_array().map(f32::to_bits));
        words.push(count.saturating_sub(1) as u32);
        words.extend_from_slice(bytemuck::cast_slice(&self.suns[..count]));
        words.resize(end, 0);
    }
}
