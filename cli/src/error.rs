use std::path::PathBuf;
use std::process::ExitCode;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// Arguments that are each valid, but not together.
    #[error("{0}")]
    Usage(&'static str),
    #[error(transparent)]
    Library(#[from] chiaro::Error),
    #[error("cannot render {}: {cause}", model.display())]
    Render { model: PathBuf, cause: chiaro::Error },
    #[error("cannot render {}: it has nothing to draw", .0.display())]
    Empty(PathBuf),
    #[error("cannot write to standard output: {0}")]
    Output(std::io::Error),
    #[error("no backend works")]
    NoBackend,
}

impl Failure {
    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(if matches!(self, Self::Usage(_)) { 2 } else { 1 })
    }
}
