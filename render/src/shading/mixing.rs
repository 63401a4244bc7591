//! How a pass in colour puts its fragments into its attachments.

use chiaro_core::gpu::{Blend, BlendComponent, BlendFactor, Compare, PipelineState};

use super::purpose::ADD;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Mixing {
    /// As each material says.
    #[default]
    Own,
    /// Into the two sums of weighted, blended order-independent transparency.
    Summed,
    /// The same, of only the fragments that are at the depth which the depth buffer holds.
    SummedLayer,
    /// What glass reflects and emits is added to the image, and what comes through it is left out.
    Gloss,
}

impl Mixing {
    pub(super) fn is_summed(self) -> bool {
        matches!(self, Self::Summed | Self::SummedLayer)
    }

    /// What it makes of the state that a purpose asks for.
    pub(super) fn pipeline_state(self, mut state: PipelineState) -> PipelineState {
        let alpha = match self {
            Self::Own => return state,
            Self::Summed | Self::SummedLayer => Blend::OVER.alpha,
            Self::Gloss => BlendComponent::sum(BlendFactor::Zero, BlendFactor::One),
        };
        state.blend = Some(Blend { color: ADD, alpha });
        state.depth_test = if self == Self::SummedLayer { Compare::Equal } else { Compare::LessEqual };
        state.depth_write = false;
        state
    }
}
