/// A set of the layers 0 to 31. A camera sees the meshes and lights that share a layer with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layers(u32);

impl Layers {
    /// No layer.
    pub const NONE: Self = Self(0);
    /// Layer 0, where nodes start and which cameras see at first.
    pub const DEFAULT: Self = Self(1);
    /// Every layer.
    pub const ALL: Self = Self(u32::MAX);

    /// One layer; none if the number is above 31.
    pub const fn only(layer: u8) -> Self {
        Self(if layer < 32 { 1 << layer } else { 0 })
    }

    /// These layers and one more.
    pub const fn with(self, layer: u8) -> Self {
        Self(self.0 | Self::only(layer).0)
    }

    /// These layers less one.
    pub const fn without(self, layer: u8) -> Self {
        Self(self.0 & !Self::only(layer).0)
    }

    /// Whether a layer is in both sets.
    #[inline]
    pub const fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl Default for Layers {
    fn default() -> Self {
        Self::DEFAULT
    }
}
