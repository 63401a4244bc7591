use std::fmt::Display;
use std::path::PathBuf;

use crate::gpu::{GraphError, ValidationError};
use crate::schema::ValueError;
use crate::shader::ShaderError;
use crate::texture::TextureError;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure that depends on input, files or drivers.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A shader does not compile.
    #[error(transparent)]
    Shader(#[from] ShaderError),
    /// A uniform or texture was set by a wrong name or to a wrong type.
    #[error(transparent)]
    Value(#[from] ValueError),
    /// Pixels cannot be made into a texture.
    #[error(transparent)]
    Texture(#[from] TextureError),
    /// The passes of a graph cannot be put in order.
    #[error(transparent)]
    Graph(#[from] GraphError),
    /// A call to the device breaks one of its rules.
    #[error(transparent)]
    Validation(#[from] ValidationError),
    /// A chain of effects cannot be run as it stands.
    #[error("{0}")]
    Effect(String),
    /// A backend cannot start. The text gives the cause and the remedy.
    #[error("{0}")]
    Unavailable(String),
    /// A headless device was asked for a window's picture.
    #[error("this renderer has no window; render to an image or a target instead")]
    NoWindow,
    /// The driver refused a valid call, for instance for lack of memory.
    #[error("the graphics driver reported an error: {0}")]
    Driver(String),
    /// The device or context is gone.
    #[error("the graphics device was lost ({0}); make a new renderer, which can draw the same scene")]
    DeviceLost(String),
    /// Text does not spell what it should.
    #[error("{text:?} is not {expected}")]
    #[non_exhaustive]
    Parse {
        /// The text.
        text: String,
        /// What it should be.
        expected: &'static str,
    },
    /// A file cannot be read or understood.
    #[error("cannot read {}: {cause}", path.display())]
    #[non_exhaustive]
    Read {
        /// The file.
        path: PathBuf,
        /// What went wrong.
        cause: String,
    },
    /// A file cannot be written.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// What went wrong.
        cause: String,
    },
}

impl Error {
    /// The error of a file that cannot be read or understood.
    pub fn read(path: impl Into<PathBuf>, cause: impl Display) -> Self {
        Self::Read { path: path.into(), cause: cause.to_string() }
    }

    /// The error of a call that would have to wait for a browser's GPU.
    #[doc(hidden)]
    pub fn cannot_block() -> Self {
        Self::Unavailable("WebGPU cannot be waited for; use the method whose name ends in `_async`".into())
    }

    /// The error of a file that cannot be written.
    pub fn write(path: impl Into<PathBuf>, cause: impl Display) -> Self {
        Self::Write { path: path.into(), cause: cause.to_string() }
    }
}
