use std::io::{Error, ErrorKind, Read, Result};
use std::path::{Component, Path, PathBuf};

use crate::text;

/// Gives the bytes of a file that a model names, such as a texture. A closure from the name to the bytes is one.
pub trait Resolver: Sync {
    /// The content of the file with this name, which is relative to the model, has `/` between folders and has had URI
    /// escapes undone. It comes from the model, so do not trust it.
    fn read(&self, name: &str) -> Result<Vec<u8>>;

    /// The same, but a file of more than `bytes` gives [`ErrorKind::FileTooLarge`]. Loading calls this; override it
    /// if you can tell the size without reading the file.
    fn read_at_most(&self, name: &str, bytes: u64) -> Result<Vec<u8>> {
        at_most(self.read(name)?, bytes)
    }
}

impl<F: Fn(&str) -> Result<Vec<u8>> + Sync> Resolver for F {
    fn read(&self, name: &str) -> Result<Vec<u8>> {
        self(name)
    }
}

/// Reads regular files in or below one folder. A model from a stranger can then reach nothing else.
///
/// Where no file has the exact name, one that differs only in letter case is taken.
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

    /// The path of the file with a name, if it exists and may be read.
    pub(crate) fn find(&self, name: &str) -> Result<PathBuf> {
        let folder = self.path.canonicalize()?;
        let check = |path: &Path| {
            if self.confined && !path.starts_with(&folder) {
                let remedy = "to allow that, use `Folder::allow_outside` or the option --allow-outside";
                return Err(Error::new(
                    ErrorKind::PermissionDenied,
                    format!("it is outside the model's folder; {remedy}"),
                ));
            }
            Ok(())
        };
        let named = folder.join(name.replace('\\', "/"));
        // By its text first, so that the answer does not tell which files exist outside; then with links followed.
        check(&without_dots(&named))?;
        let path = named.canonicalize().or_else(|error| in_any_case(&named).ok_or(error)?.canonicalize())?;
        check(&path)?;
        Ok(path)
    }
}

impl Resolver for Folder {
    fn read(&self, name: &str) -> Result<Vec<u8>> {
        self.read_at_most(name, u64::MAX)
    }

    fn read_at_most(&self, name: &str, bytes: u64) -> Result<Vec<u8>> {
        read_regular_file(&self.find(name)?, bytes)
    }
}

fn without_dots(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut plain, part| {
        match part {
            Component::ParentDir => _ = plain.pop(),
            part => plain.push(part),
        }
        plain
    })
}

/// The path that a file system which ignores letter case would open.
fn in_any_case(path: &Path) -> Option<PathBuf> {
    let folded = |name: &std::ffi::OsStr| text::string(name.as_encoded_bytes()).to_lowercase();
    path.components().try_fold(PathBuf::new(), |folder, part| {
        let exact = folder.join(part);
        if !matches!(part, Component::Normal(_)) || exact.exists() {
            return Some(exact);
        }
        let wanted = folded(part.as_os_str());
        folder.read_dir().ok()?.flatten().filter(|entry| folded(&entry.file_name()) == wanted).map(|it| it.path()).min()
    })
}

/// A device or a pipe could block for ever, or never end.
pub(crate) fn read_regular_file(path: &Path, most_bytes: u64) -> Result<Vec<u8>> {
    let metadata = path.metadata()?;
    if !metadata.is_file() {
        let remedy = "to allow that, read it yourself and use `Model::from_bytes` or a `Resolver` of your own";
        return Err(Error::other(format!("it is not a regular file; {remedy}")));
    }
    if metadata.len() > most_bytes {
        return Err(ErrorKind::FileTooLarge.into());
    }
    let mut content = Vec::new();
    content.try_reserve_exact(usize::try_from(metadata.len()).unwrap_or(usize::MAX))?;
    // The file may grow while it is read.
    std::fs::File::open(path)?.take(most_bytes.saturating_add(1)).read_to_end(&mut content)?;
    at_most(content, most_bytes)
}

fn at_most(content: Vec<u8>, bytes: u64) -> Result<Vec<u8>> {
    if content.len() as u64 > bytes { Err(ErrorKind::FileTooLarge.into()) } else { Ok(content) }
}
