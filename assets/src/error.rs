/// Why a model cannot be loaded. It names the file and, where that is known, the place in it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cannot load {file}: {cause}")]
#[non_exhaustive]
pub struct ModelError {
    /// The file's path, or the name given with its bytes.
    pub file: String,
    /// What is wrong.
    pub cause: String,
}

/// The result of reading part of a file, whose name is added later.
pub(crate) type Parsed<T> = Result<T, String>;

pub(crate) trait Within<T> {
    /// Puts the place of a failure before its cause.
    fn within(self, place: impl std::fmt::Display) -> Parsed<T>;
}

impl<T, E: std::fmt::Display> Within<T> for Result<T, E> {
    fn within(self, place: impl std::fmt::Display) -> Parsed<T> {
        self.map_err(|cause| format!("{place}: {cause}"))
    }
}
