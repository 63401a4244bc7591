//! The files that a visitor has dropped or chosen.

use std::collections::BTreeMap;
use std::io::{Error, ErrorKind, Result};

use chiaro::Model;
use chiaro::assets::ModelError;
use wasm_bindgen::prelude::*;

/// Each file's bytes, by its path with `/` between folders.
#[wasm_bindgen]
#[derive(Debug, Default)]
pub struct Files(BTreeMap<String, Vec<u8>>);

#[wasm_bindgen]
impl Files {
    /// No files yet.
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds one.
    pub fn add(&mut self, path: String, bytes: Vec<u8>) {
        self.0.insert(path, bytes);
    }
}

impl Files {
    /// The path of the model that lies in the fewest folders, and what became of loading it.
    pub(crate) fn load_model(&self) -> Option<(&str, std::result::Result<Model, ModelError>)> {
        let is_model = |path: &str| {
            path.rsplit_once('.').is_some_and(|(_, extension)| Model::EXTENSIONS.contains(&&*extension.to_lowercase()))
        };
        // A file that comes alone is tried whatever its name, since its content may tell.
        let models = self.0.iter().filter(|(path, _)| self.0.len() == 1 || is_model(path));
        let (path, bytes) = models.min_by_key(|(path, _)| path.matches('/').count())?;
        Some((path, Model::from_bytes(path, bytes, &|name: &str| self.read_beside(path, name))))
    }

    /// Letter case counts only if it must, since many models come from systems that ignore it.
    fn read_beside(&self, model: &str, name: &str) -> Result<Vec<u8>> {
        let mut parts: Vec<_> = model.split('/').collect();
        parts.pop();
        for part in name.split('/') {
            match part {
                "" | "." => {}
                ".." => _ = parts.pop(),
                _ => parts.push(part),
            }
        }
        let wanted = parts.join("/");
        let in_any_case = || Some(self.0.iter().find(|(path, _)| path.to_lowercase() == wanted.to_lowercase())?.1);
        let missing = || Error::new(ErrorKind::NotFound, "it is not among the files; drop the model's whole folder");
        self.0.get(&wanted).or_else(in_any_case).cloned().ok_or_else(missing)
    }
}
