/// How light, which can be any brightness, is fitted to a display.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ToneMapping {
    /// Values above 1 are clipped, so colours come out as they went in.
    #[default]
    None,
    /// Khronos PBR Neutral, which keeps base colours and only compresses highlights.
    Neutral,
    /// Stephen Hill's fit of the ACES film curve, after dividing by 0.6.
    Aces,
    /// AgX, which fades bright colours to white without shifting their hue.
    Agx,
    /// `c / (1 + c)` in each channel.
    Reinhard,
    /// For showing models as they were made. It is [`Neutral`](Self::Neutral) wherever a channel is above 0.25, but
    /// does not darken what is dark already. Surfaces that are not lit come out as stored.
    Natural,
}

impl ToneMapping {
    pub(crate) fn flag(self) -> &'static str {
        match self {
            Self::None => "NO_TONE_MAPPING",
            Self::Neutral => "NEUTRAL",
            Self::Aces => "ACES",
            Self::Agx => "AGX",
            Self::Reinhard => "REINHARD",
            Self::Natural => "NATURAL",
        }
    }
}
