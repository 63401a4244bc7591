/// A small seeded source of numbers (SplitMix64), so that a failure repeats.
#[derive(Clone, Debug)]
pub struct Random(pub u64);

impl Random {
    /// A whole number below `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits ^ bits >> 31) % bound as u64) as usize
    }

    /// A number between two others.
    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.below(1 << 24) as f32 / (1 << 24) as f32
    }

    /// A point within `reach` of the origin along each axis.
    pub fn point(&mut self, reach: f32) -> chiaro_core::glam::Vec3 {
        [(); 3].map(|()| self.between(-reach, reach)).into()
    }
}
