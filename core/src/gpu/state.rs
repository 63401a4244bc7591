use std::hash::{Hash, Hasher};

/// A test of a new value against a stored one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each name says how the new value must relate to the stored one")]
pub enum Compare {
    Never,
    Less,
    Equal,
    LessEqual,
    Greater,
    NotEqual,
    GreaterEqual,
    Always,
}

/// Which faces are left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cull {
    /// Both sides are drawn.
    None,
    /// Faces that look at the camera.
    Front,
    /// Faces that look away.
    Back,
}

/// The order of a front face's corners, as seen in the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Winding {
    /// The usual order.
    CounterClockwise,
    /// The order after a mirroring transform.
    Clockwise,
}

/// A factor in the blend equation. The source is the new fragment; the destination is what the target holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each name is its formula")]
pub enum BlendFactor {
    Zero,
    One,
    Source,
    OneMinusSource,
    SourceAlpha,
    OneMinusSourceAlpha,
    Destination,
    OneMinusDestination,
    DestinationAlpha,
    OneMinusDestinationAlpha,
}

/// How the weighted source and destination are combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BlendOperation {
    /// Source plus destination.
    Add,
    /// Source minus destination.
    Subtract,
    /// Destination minus source.
    ReverseSubtract,
    /// The smaller. Both factors must be one.
    Min,
    /// The larger. Both factors must be one.
    Max,
}

/// The blend equation of the colour channels or of alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BlendComponent {
    /// The weight of the new fragment.
    pub source: BlendFactor,
    /// The weight of what the target holds.
    pub destination: BlendFactor,
    /// How the two are combined.
    pub operation: BlendOperation,
}

impl BlendComponent {
    /// A weighted sum.
    pub const fn sum(source: BlendFactor, destination: BlendFactor) -> Self {
        Self { source, destination, operation: BlendOperation::Add }
    }
}

/// Blending, the same for all colour attachments since OpenGL 3.3 has one equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Blend {
    /// The equation of red, green and blue.
    pub color: BlendComponent,
    /// The equation of alpha.
    pub alpha: BlendComponent,
}

impl Blend {
    /// A premultiplied source over the destination.
    pub const OVER: Self = {
        let over = BlendComponent::sum(BlendFactor::One, BlendFactor::OneMinusSourceAlpha);
        Self { color: over, alpha: over }
    };
}

/// What happens to a stored stencil value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StencilOperation {
    /// It stays.
    Keep,
    /// It becomes 0.
    Zero,
    /// It becomes the reference.
    Replace,
    /// Its bits are flipped.
    Invert,
    /// It rises by 1, up to 255.
    Increment,
    /// It falls by 1, down to 0.
    Decrement,
    /// It rises by 1, from 255 to 0.
    IncrementWrap,
    /// It falls by 1, from 0 to 255.
    DecrementWrap,
}

/// The stencil test and its effects, the same for both faces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Stencil {
    /// The value that is tested and written.
    pub reference: u8,
    /// How the reference must relate to the stored value.
    pub compare: Compare,
    /// The bits that the test looks at.
    pub read_mask: u8,
    /// The bits that may change.
    pub write_mask: u8,
    /// What happens where the stencil test fails.
    pub on_fail: StencilOperation,
    /// What happens where only the depth test fails.
    pub on_depth_fail: StencilOperation,
    /// What happens where both pass.
    pub on_pass: StencilOperation,
}

impl Stencil {
    /// Draws only where `reference` relates to the stored value as `compare` says.
    pub const fn test(compare: Compare, reference: u8) -> Self {
        let keep = StencilOperation::Keep;
        Self { reference, compare, read_mask: 255, write_mask: 255, on_fail: keep, on_depth_fail: keep, on_pass: keep }
    }

    /// Stores `reference` wherever a fragment is drawn.
    pub const fn write(reference: u8) -> Self {
        Self { on_pass: StencilOperation::Replace, ..Self::test(Compare::Always, reference) }
    }
}

/// An offset added to depth. Positive values move away from the camera.
#[derive(Clone, Copy, Debug, Default)]
pub struct DepthBias {
    /// In units of the smallest difference that the depth buffer resolves.
    pub constant: i32,
    /// In units of the face's change in depth over one pixel.
    pub slope: f32,
}

impl PartialEq for DepthBias {
    fn eq(&self, other: &Self) -> bool {
        (self.constant, self.slope.to_bits()) == (other.constant, other.slope.to_bits())
    }
}

impl Eq for DepthBias {}

impl Hash for DepthBias {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.constant, self.slope.to_bits()).hash(state);
    }
}

/// The fixed-function state of a pipeline. Depth and stencil state is ignored where the target lacks them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct PipelineState {
    /// `None` replaces what the target holds.
    pub blend: Option<Blend>,
    /// Whether colour is written at all.
    pub color_write: bool,
    /// Which faces are left out.
    pub cull: Cull,
    /// Which faces are the front.
    pub front: Winding,
    /// The depth test.
    pub depth_test: Compare,
    /// Whether depth is written.
    pub depth_write: bool,
    /// The offset added to depth.
    pub depth_bias: DepthBias,
    /// The stencil test, if any.
    pub stencil: Option<Stencil>,
}

impl Default for PipelineState {
    /// Opaque, with both faces drawn and the nearer fragment kept.
    fn default() -> Self {
        Self {
            blend: None,
            color_write: true,
            cull: Cull::None,
            front: Winding::CounterClockwise,
            depth_test: Compare::LessEqual,
            depth_write: true,
            depth_bias: DepthBias::default(),
            stencil: None,
        }
    }
}
