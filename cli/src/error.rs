use std::path::PathBuf;
use std::process::ExitCode;

use crate::terminal::shown;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// Arguments that are each valid, but not together.
    #[error("{0}")]
    Usage(&'static str),
    #[error(transparent)]
    Library(#[from] chiaro::Error),
    #[error("cannot render {}: {cause}", shown(model))]
    Model { model: PathBuf, cause: String },
    #[error("cannot make the folder {}: {cause}", shown(folder))]
    Folder { folder: PathBuf, cause: std::io::Error },
    #[error("these were not rendered:\n  {}", .0.join("\n  "))]
    Some(Vec<String>),
    #[error("cannot write to standard output: {0}")]
    Output(std::io::Error),
    #[error("no backend works")]
    NoBackend,
}

impl Failure {
    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(if matches!(self, Self::Usage(_)) { 2 } else { 1 })
    }

    /// Whether every other model would fail in the same way.
    pub fn stops_all(&self) -> bool {
        matches!(self, Self::Library(chiaro::Error::NoBackend(_) | chiaro::Error::Variable { .. }))
    }
}
