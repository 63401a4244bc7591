//! Shaders that follow their files. Nothing here runs unless the program asks for it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use chiaro_core::shader::Source;
use chiaro_core::{Error, Result};

use crate::shader::Inner;
use crate::{Definition, MaterialShader};

static WATCHED: Mutex<Vec<Weak<Mutex<Inner>>>> = Mutex::new(Vec::new());

pub(crate) fn watch(shader: &MaterialShader) {
    WATCHED.lock().unwrap_or_else(PoisonError::into_inner).push(Arc::downgrade(&shader.0));
}

/// [Reloads](MaterialShader::reload) every [watched](MaterialShader::watch) shader, and gives the result for each.
pub fn reload_watched_shaders() -> Vec<Result<bool>> {
    let mut watched = WATCHED.lock().unwrap_or_else(PoisonError::into_inner);
    watched.retain(|shader| shader.strong_count() > 0);
    watched.iter().filter_map(Weak::upgrade).map(|shader| MaterialShader(shader).reload()).collect()
}

/// Whether [`reload_watched_shaders`] has anything to do, so that an event loop knows whether to wake for it.
pub fn is_any_shader_watched() -> bool {
    !WATCHED.lock().unwrap_or_else(PoisonError::into_inner).is_empty()
}

#[derive(Debug)]
pub(crate) struct Files {
    paths: Vec<PathBuf>,
    /// What was last read, good or bad; `None` if reading failed. Timestamps would miss two saves in quick succession.
    texts: Option<Vec<String>>,
    build: fn(&[Source]) -> Result<Definition>,
}

impl Files {
    pub fn open(paths: &[&Path], build: fn(&[Source]) -> Result<Definition>) -> Result<(Self, Definition)> {
        let mut files = Self { paths: paths.iter().map(PathBuf::from).collect(), texts: None, build };
        let definition = files.build_from(files.read()?)?;
        Ok((files, definition))
    }

    pub fn rebuild_if_changed(&mut self) -> Result<Option<Definition>> {
        match self.read() {
            Ok(texts) if self.texts.as_ref() == Some(&texts) => Ok(None),
            Ok(texts) => self.build_from(texts).map(Some),
            Err(error) => self.texts.take().map_or(Ok(None), |_| Err(error)),
        }
    }

    fn read(&self) -> Result<Vec<String>> {
        let read = |path: &PathBuf| std::fs::read_to_string(path).map_err(|error| Error::read(path, error));
        self.paths.iter().map(read).collect()
    }

    fn build_from(&mut self, texts: Vec<String>) -> Result<Definition> {
        let named = self.paths.iter().zip(self.texts.insert(texts));
        (self.build)(&named.map(|(path, text)| Source::new(&path.display().to_string(), text)).collect::<Vec<_>>())
    }
}
