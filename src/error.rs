pub use chiaro_core::Error as CoreError;
use chiaro_geometry::GeometryError;
use chiaro_render::RenderError;
use chiaro_scene::SceneError;

use crate::BackendKind;

/// The result of anything in Chiaro that can fail. Every error of its crates converts into it with `?`.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Any failure. Its message names the thing, the cause and, where there is one, the remedy.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Of a shader, texture, file or device.
    #[error(transparent)]
    Core(#[from] CoreError),
    /// Of a shape or its data.
    #[error(transparent)]
    Geometry(#[from] GeometryError),
    /// Of a scene or a camera.
    #[error(transparent)]
    Scene(#[from] SceneError),
    /// Of drawing.
    #[error(transparent)]
    Render(RenderError),
    /// Of a model file.
    #[cfg(feature = "gltf")]
    #[error(transparent)]
    Model(#[from] chiaro_assets::ModelError),
    /// Of a font or text.
    #[cfg(feature = "text")]
    #[error(transparent)]
    Text(#[from] chiaro_text::TextError),
    /// No backend starts. It holds each attempt and its cause.
    #[error("no graphics backend starts{}", list_attempts(.0))]
    NoBackend(Vec<(BackendKind, CoreError)>),
    /// An environment variable has a value that cannot be used.
    #[error("{name} is {value:?}, but it must be {expected}")]
    Variable {
        /// The variable.
        name: &'static str,
        /// Its value.
        value: String,
        /// What it can be.
        expected: &'static str,
    },
    /// Of a program's own reading or writing, so that `?` works on that too.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// Any other failure of a program's own, as in `.map_err(chiaro::Error::other)?`.
    #[error(transparent)]
    Other(Box<dyn std::error::Error + Send + Sync>),
    /// A window cannot be opened.
    #[error("cannot open a window: {0}. To run without a display, set CHIARO_CAPTURE=out.png")]
    Window(String),
}

impl Error {
    /// Wraps a program's own error or message, to return it from a frame.
    pub fn other(error: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::Other(error.into())
    }

    /// Whether the device or context is gone. The renderer is then of no more use, and a new one draws the same scenes.
    pub fn is_device_lost(&self) -> bool {
        matches!(self, Self::Core(CoreError::DeviceLost(_)))
    }
}

fn list_attempts(attempts: &[(BackendKind, CoreError)]) -> String {
    attempts.iter().map(|(backend, cause)| format!("\n  {backend}: {cause}")).collect()
}

/// The message, since this is what a `main` that returns an error prints.
impl std::fmt::Debug for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}

impl From<RenderError> for Error {
    fn from(error: RenderError) -> Self {
        match error {
            RenderError::Core(error) => error.into(),
            RenderError::Scene(error) => error.into(),
            error => Self::Render(error),
        }
    }
}

impl From<chiaro_core::shader::ShaderError> for Error {
    fn from(error: chiaro_core::shader::ShaderError) -> Self {
        Self::Core(error.into())
    }
}

/// An environment variable, read by `parse`. One that is empty counts as not set.
pub(crate) fn variable<T>(
    name: &'static str,
    expected: &'static str,
    parse: impl Fn(&str) -> Option<T>,
) -> Result<Option<T>> {
    #[cfg(not(target_family = "wasm"))]
    let value = std::env::var_os(name).map(|value| value.to_string_lossy().into_owned());
    #[cfg(target_family = "wasm")]
    let value = crate::web::variable(name);
    let value = value.filter(|value| !value.is_empty());
    value.map(|value| parse(value.trim()).ok_or(Error::Variable { name, value: value.clone(), expected })).transpose()
}
