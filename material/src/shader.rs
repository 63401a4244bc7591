use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use chiaro_core::schema::Schema;
use chiaro_core::shader::Source;
use chiaro_core::{Result, Shared, WeakShared};

use crate::reload::Files;
use crate::{Definition, MaterialData};

/// The checked source of a material, which many [`Material`](crate::Material)s can share.
///
/// The source is WGSL whose parameters are declared as in [`chiaro_core::schema`]. It has either
/// `fn surface(in: Fragment) -> Surface` and/or `fn displace(in: Vertex) -> Vertex`, and then gets lighting for free, or
/// a whole `@vertex` and `@fragment` stage. Every error is found when the shader is made, with no device.
#[derive(Clone, Debug)]
pub struct MaterialShader(pub(crate) Arc<Mutex<Inner>>);

#[derive(Debug)]
pub(crate) struct Inner {
    definition: Arc<Definition>,
    files: Option<Files>,
    /// The materials to update on a reload.
    users: Vec<WeakShared<MaterialData>>,
}

impl MaterialShader {
    /// A shader from WGSL. The name appears in errors.
    pub fn from_wgsl(name: &str, source: &str) -> Result<Self> {
        Ok(Self::new(Definition::new(&Source::new(name, source))?, None))
    }

    /// A shader from a WGSL file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_files(&[path.as_ref()], |sources| Ok(Definition::new(&sources[0])?))
    }

    pub(crate) fn from_files(paths: &[&Path], build: fn(&[Source]) -> Result<Definition>) -> Result<Self> {
        let (files, definition) = Files::open(paths, build)?;
        Ok(Self::new(definition, Some(files)))
    }

    pub(crate) fn new(definition: Definition, files: Option<Files>) -> Self {
        Self(Arc::new(Mutex::new(Inner { definition: Arc::new(definition), files, users: Vec::new() })))
    }

    /// Has [`reload_watched_shaders`](crate::reload_watched_shaders) reload it, which an `App` calls by itself.
    pub fn watch(self) -> Self {
        crate::reload::watch(&self);
        self
    }

    /// Reads its files again, and says whether they had changed. Its materials keep the values that were set.
    ///
    /// A broken edit gives its error once, and the last good shader stays in use.
    pub fn reload(&self) -> Result<bool> {
        let mut inner = self.lock();
        let Some(definition) = inner.files.as_mut().map(Files::rebuild_if_changed).transpose()?.flatten() else {
            return Ok(false);
        };
        inner.definition = Arc::new(definition);
        let users: Vec<_> = inner.users.iter().filter_map(WeakShared::upgrade).collect();
        drop(inner);
        users.iter().for_each(|material| material.edit(MaterialData::follow_shader));
        Ok(true)
    }

    /// The names, types and defaults of its parameters.
    pub fn schema(&self) -> Arc<Schema> {
        self.definition().template().schema().clone()
    }

    pub(crate) fn definition(&self) -> Arc<Definition> {
        self.lock().definition.clone()
    }

    pub(crate) fn add_user(&self, material: &Shared<MaterialData>) {
        let mut inner = self.lock();
        if inner.files.is_some() {
            if inner.users.len() == inner.users.capacity() {
                inner.users.retain(WeakShared::is_alive);
            }
            inner.users.push(material.downgrade());
        }
    }

    fn lock(&self) -> MutexGuard<'_, Inner> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
