use std::io::ErrorKind;
use std::path::Path;

use crate::budget::{Budget, Limit};
use crate::error::ModelErrorKind::{Invalid, NotAModel, OverLimit, Unreadable};
use crate::format::Format;
use crate::import::Import;
use crate::resolve::read_regular_file;
use crate::{Folder, Limits, Model, ModelError, Resolver};

/// Loads models within [`Limits`] of your choice. [`Model::load`] and [`Model::from_bytes`] use the default ones.
///
/// ```
/// use chiaro_assets::{Limits, Loader, ModelErrorKind};
///
/// let loader = Loader::new(Limits::default().vertices(2));
/// let no_other_files = |_: &str| Err(std::io::ErrorKind::NotFound.into());
/// let kind = |name, bytes: &[u8]| loader.load_bytes(name, bytes, &no_other_files).unwrap_err().kind;
/// assert_eq!(kind("sail.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3"), ModelErrorKind::OverLimit);
/// assert_eq!(kind("sail.obj", b"v 0 0 0\nf 1 2 3"), ModelErrorKind::Invalid);
/// assert_eq!(kind("notes.txt", b"Dear all"), ModelErrorKind::NotAModel);
/// assert_eq!(loader.load("absent.glb").unwrap_err().kind, ModelErrorKind::Unreadable);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Loader {
    pub(crate) limits: Limits,
    scene: Option<usize>,
}

impl Loader {
    /// A loader that holds each model to these limits.
    pub fn new(limits: Limits) -> Self {
        Self { limits, scene: None }
    }

    /// Loads the scene with this index from a glTF file, in place of its default one.
    pub fn scene(self, index: impl Into<Option<usize>>) -> Self {
        Self { scene: index.into(), ..self }
    }

    /// As [`Model::load`].
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Model, ModelError> {
        self.load_with(&path, &Folder::of(&path))
    }

    /// Loads a file, and gets the files that it names from `resolver`.
    pub fn load_with(&self, path: impl AsRef<Path>, resolver: &dyn Resolver) -> Result<Model, ModelError> {
        let name = path.as_ref().display().to_string();
        let bytes = read_regular_file(path.as_ref(), self.limits.bytes);
        self.load_bytes(&name, &bytes.map_err(|error| self.unreadable(&name, &error))?, resolver)
    }

    /// The error of a model whose own file cannot be had.
    pub(crate) fn unreadable(&self, name: &str, error: &std::io::Error) -> ModelError {
        match error.kind() {
            ErrorKind::FileTooLarge => ModelError::new(name, OverLimit, &Budget::new(self.limits).refuse(Limit::Bytes)),
            _ => ModelError::new(name, Unreadable, &error.to_string()),
        }
    }

    /// As [`Model::from_bytes`].
    pub fn load_bytes(&self, name: &str, bytes: &[u8], resolver: &dyn Resolver) -> Result<Model, ModelError> {
        let import = Import::new(self.limits, resolver);
        let failed = |kind, cause: String| {
            ModelError::new(name, if import.budget.is_exceeded() { OverLimit } else { kind }, &cause)
        };
        let format = import.budget.spend(Limit::Bytes, bytes.len()).and_then(|()| Format::of(name, bytes));
        let format = format.map_err(|cause| failed(NotAModel, cause))?;
        let loaded = match format {
            Format::Gltf => crate::gltf::load(bytes, &import, self.scene),
            Format::Obj => crate::obj::load(bytes, &import),
            Format::Ply => crate::ply::load(name, bytes, &import),
            Format::Stl => crate::stl::load(bytes, &import),
        };
        let (scene, origin) = loaded.map_err(|cause| failed(Invalid, cause))?;
        Ok(Model { scene, warnings: import.into_warnings(), up: format.up(), origin })
    }
}
