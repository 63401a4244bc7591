/// Why something cannot be done with a scene.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum SceneError {
    #[error("the {0} is not in this scene: it was removed, or belongs to another")]
    Missing(&'static str),
    #[error("{node} cannot become a child of {parent}, which is itself or lies below it")]
    #[non_exhaustive]
    Cycle { node: String, parent: String },
    #[error("{0} is scaled to nothing, so no pose below it can be kept; restore its scale first")]
    Collapsed(String),
    #[error("{0} is not a camera")]
    NotACamera(String),
    #[error("the camera cannot be used: {0}")]
    BadCamera(String),
    #[error("{node} cannot be baked: {cause}")]
    #[non_exhaustive]
    Unbakeable { node: String, cause: String },
    #[error("no light is marked as baked, so there is nothing to bake; call `baked()` on the lights that stand still")]
    NoBakedLight,
    #[error("morph target {index} {cause}")]
    #[non_exhaustive]
    BadMorphTarget { index: usize, cause: String },
    #[error("a track cannot be played: {0}")]
    BadTrack(String),
    #[error("there is no variant {name:?}; the variants are {known:?}")]
    #[non_exhaustive]
    NoVariant { name: String, known: Vec<String> },
    #[error("there is no instance {index}; there are {count}")]
    #[non_exhaustive]
    NoInstance { index: usize, count: usize },
    #[error("{colors} colours were given for {count} instances")]
    #[non_exhaustive]
    ColorCount { colors: usize, count: usize },
    #[error("{count} clip planes were given, but the most is {limit}")]
    #[non_exhaustive]
    TooManyPlanes { count: usize, limit: usize },
    #[error("clip plane {index} needs finite numbers, and a normal that is not zero")]
    #[non_exhaustive]
    BadPlane { index: usize },
}
