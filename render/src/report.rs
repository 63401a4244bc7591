use chiaro_scene::NodeId;

/// What became of the shadows of a picture.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShadowReport {
    /// How many maps it used: one for a spot light, six for a point light, and one for each cascade.
    pub maps: usize,
    /// How many of them had to be drawn.
    pub redrawn: usize,
    /// The lights that got less resolution than they asked for.
    pub reduced: Vec<NodeId>,
    /// The lights that cast no shadow, for lack of room. They still shine.
    pub dropped: Vec<NodeId>,
}
