use chiaro_core::Size;
use chiaro_core::shader::ShaderError;
use chiaro_geometry::GeometryError;
use chiaro_scene::SceneError;

/// The result of drawing.
pub type Result<T, E = RenderError> = std::result::Result<T, E>;

/// Why a picture, or a part of it, was not drawn. After an error about one node, all the others have been drawn.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum RenderError {
    #[error(transparent)]
    Core(#[from] chiaro_core::Error),
    #[error(transparent)]
    Scene(#[from] SceneError),
    #[error("{node} was not drawn, as its geometry is invalid: {cause}")]
    #[non_exhaustive]
    Geometry { node: String, cause: GeometryError },
    #[error("{node} was not drawn: {cause}")]
    #[non_exhaustive]
    Node { node: String, cause: String },
    #[error("{0}")]
    Settings(String),
    #[error(
        "{size} pixels at {factor}x supersampling is more than this device allows ({limit} on a side); lower either"
    )]
    TooLarge { size: Size, factor: u32, limit: u32 },
    #[error(
        "{size} pixels is more than fits in memory, or than the limit of {limit}; draw it in parts with `View::tile`"
    )]
    #[non_exhaustive]
    TooManyPixels { size: Size, limit: usize },
    #[error(
        "{what} needs the whole picture, so {size} pixels cannot be drawn in tiles; leave it out, or stay within this device's {limit} on a side"
    )]
    #[non_exhaustive]
    NotTileable { what: String, size: Size, limit: u32 },
    #[error("no frame has been begun; call `begin_frame` first, or render to a target")]
    NoFrame,
}

impl From<ShaderError> for RenderError {
    fn from(error: ShaderError) -> Self {
        Self::Core(error.into())
    }
}
