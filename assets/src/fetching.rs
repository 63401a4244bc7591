//! Loads a model, and the files that it names, from a URL.
//!
//! Only a reader knows which files a model needs, and readers cannot wait. So the model is read with the files that have
//! come so far, those that it asked for in vain are fetched, and it is read again.

use std::collections::HashMap;
use std::io::{self, ErrorKind};
use std::sync::{Mutex, PoisonError};

use chiaro_core::LoadProgress;
use chiaro_core::download::Download;

use crate::{Loader, Model, ModelError, Resolver};

/// About as many as a browser sends to one server at once.
const REQUESTS_AT_ONCE: usize = 8;

impl Loader {
    /// As [`Model::load_async`].
    pub async fn load_async(&self, url: &str, mut report: impl FnMut(LoadProgress)) -> Result<Model, ModelError> {
        let name = without_query(url);
        let most_bytes = self.limits.bytes;
        let bytes = Download::start(url).finish(most_bytes, &mut report).await;
        let bytes = bytes.map_err(|error| self.unreadable(name, &error))?;
        let mut received = bytes.len() as u64;
        let mut fetched = Fetched::default();
        loop {
            let loaded = self.load_bytes(name, &bytes, &fetched);
            let wanted = fetched.take_wanted();
            if wanted.is_empty() {
                return loaded;
            }
            drop(loaded);
            for files in wanted.chunks(REQUESTS_AT_ONCE) {
                let downloads: Vec<_> = files.iter().map(|file| start_beside(name, file)).collect();
                for (file, download) in files.iter().zip(downloads) {
                    let report = |progress: LoadProgress| report(progress.after(received));
                    let content = async { download?.finish(most_bytes - received, report).await }.await;
                    received += content.as_ref().map_or(0, |content| content.len() as u64);
                    fetched.files.insert(file.clone(), content);
                }
            }
        }
    }
}

/// Gives the files that have been fetched, and notes the others.
#[derive(Default)]
struct Fetched {
    files: HashMap<String, io::Result<Vec<u8>>>,
    wanted: Mutex<Vec<String>>,
}

impl Fetched {
    fn take_wanted(&mut self) -> Vec<String> {
        let mut wanted = std::mem::take(self.wanted.get_mut().unwrap_or_else(PoisonError::into_inner));
        wanted.sort();
        wanted.dedup();
        wanted
    }
}

impl Resolver for Fetched {
    fn read(&self, name: &str) -> io::Result<Vec<u8>> {
        match self.files.get(name) {
            Some(Ok(content)) => Ok(content.clone()),
            Some(Err(error)) => Err(io::Error::new(error.kind(), error.to_string())),
            None => {
                self.wanted.lock().unwrap_or_else(PoisonError::into_inner).push(name.into());
                Err(ErrorKind::WouldBlock.into())
            }
        }
    }
}

/// A path may hold `?` and `#` as any other letters.
fn without_query(url: &str) -> &str {
    if cfg!(target_family = "wasm") { url.split(['?', '#']).next().unwrap_or(url) } else { url }
}

#[cfg(not(target_family = "wasm"))]
fn start_beside(model: &str, name: &str) -> io::Result<Download> {
    let folder = crate::Folder::of(chiaro_core::download::local_path(model)?);
    Ok(Download::of_file(folder.find(name)?))
}

#[cfg(target_family = "wasm")]
fn start_beside(model: &str, name: &str) -> io::Result<Download> {
    Ok(Download::start(&url_beside(model, name)?))
}

/// The URL of a file in or below a model's folder. A model from a stranger can then make no other request.
#[cfg(any(target_family = "wasm", test))]
fn url_beside(model: &str, name: &str) -> io::Result<String> {
    use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_').remove(b'~');
    let outside = || io::Error::new(ErrorKind::PermissionDenied, "it is outside the model's folder");
    if name.starts_with('/') {
        return Err(outside());
    }
    let mut parts = Vec::new();
    for part in name.split('/').filter(|part| !matches!(*part, "" | ".")) {
        match part {
            ".." => _ = parts.pop().ok_or_else(outside)?,
            _ => parts.push(utf8_percent_encode(part, ESCAPED).to_string()),
        }
    }
    // The slashes before a host's name part no folders.
    let path_start = model.find("//").map_or(0, |slashes| slashes + 2);
    let folder = match model[path_start..].rfind('/') {
        Some(slash) => model[..=path_start + slash].to_owned(),
        None if path_start > 0 => format!("{model}/"),
        None => String::new(),
    };
    Ok(folder + &parts.join("/"))
}

#[cfg(test)]
mod tests {
    use super::url_beside;

    #[test]
    fn a_named_file_is_looked_for_only_in_the_models_folder() {
        for (model, name, expected) in [
            (
                "https://example.com/cars/a.gltf",
                "maps/red paint.png",
                Some("https://example.com/cars/maps/red%20paint.png"),
            ),
            ("a.gltf", "./maps/../a.bin", Some("a.bin")),
            ("/cars/a.gltf", "a#1?.bin", Some("/cars/a%231%3F.bin")),
            ("a.gltf", "data:secret", Some("data%3Asecret")),
            ("cars/a.gltf", "%2e%2e/a.bin", Some("cars/%252e%252e/a.bin")),
            ("https://example.com", "example.org", Some("https://example.com/example.org")),
            ("cars/a.gltf", "maps/../../a.bin", None),
            ("cars/a.gltf", "/a.bin", None),
        ] {
            assert_eq!(url_beside(model, name).ok().as_deref(), expected, "{name}");
        }
    }
}
