use std::io::{Error, ErrorKind, Result};
use std::path::{Path, PathBuf};

/// Gives the bytes of a file that a model names, such as a texture. A closure from the name to the bytes is one.
pub trait Resolver: Sync {
    /// The content of the file with this name, which is relative to the model and has had URI escapes undone.
    fn read(&self, name: &str) -> Result<Vec<u8>>;
}

impl<F: Fn(&str) -> Result<Vec<u8>> + Sync> Resolver for F {
    fn read(&self, name: &str) -> Result<Vec<u8>> {
        self(name)
    }
}

/// Reads regular files in or below one folder. A model from a stranger can then reach nothing else.
#[derive(Clone, Debug)]
pub struct Folder {
    path: PathBuf,
    confined: bool,
}

impl Folder {
    /// The folder that holds a model's file.
    pub fn of(model: impl AsRef<Path>) -> Self {
        let parent = model.as_ref().parent().filter(|parent| !parent.as_os_str().is_empty());
        Self { path: parent.unwrap_or(Path::new(".")).into(), confined: true }
    }

    /// Also follows absolute paths, `..` and links that lead out of the folder.
    pub fn allow_outside(self) -> Self {
        Self { confined: false, ..self }
    }
}

impl Resolver for Folder {
    fn read(&self, name: &str) -> Result<Vec<u8>> {
        let path = self.path.join(name.replace('\\', "/")).canonicalize()?;
        if self.confined && !path.starts_with(self.path.canonicalize()?) {
            let remedy = "to allow that, use `Folder::allow_outside` or the option --allow-outside";
            return Err(Error::new(ErrorKind::PermissionDenied, format!("it is outside the model's folder; {remedy}")));
        }
        read_regular_file(&path)
    }
}

/// A device or a pipe could block for ever, or never end.
pub(crate) fn read_regular_file(path: &Path) -> Result<Vec<u8>> {
    if path.metadata()?.is_file() { std::fs::read(path) } else { Err(Error::other("it is not a regular file")) }
}
