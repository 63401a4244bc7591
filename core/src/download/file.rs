//! Reads the file that a URL names.

use std::fs::File;
use std::io::{Error, ErrorKind, Read, Result};
use std::path::PathBuf;

use super::{Body, LoadProgress};

/// Progress is reported after each of these.
const CHUNK_BYTES: usize = 1 << 20;

/// A file that is about to be read.
#[derive(Debug)]
pub struct Download(Result<PathBuf>);

impl Download {
    /// Of a path, or of a `file:` URL.
    pub fn start(url: &str) -> Self {
        Self(local_path(url))
    }

    /// Of a path that has been looked up.
    pub fn of_file(path: PathBuf) -> Self {
        Self(Ok(path))
    }

    /// Its bytes. More than `most_bytes` gives [`ErrorKind::FileTooLarge`].
    pub async fn finish(self, most_bytes: u64, report: impl FnMut(LoadProgress)) -> Result<Vec<u8>> {
        let path = self.0?;
        let metadata = path.metadata()?;
        // A device or a pipe could block for ever, or never end.
        if !metadata.is_file() {
            return Err(Error::other("it is not a regular file"));
        }
        let mut body = Body::new(Some(metadata.len()), most_bytes, report)?;
        let mut file = File::open(path)?;
        let mut chunk = vec![0; CHUNK_BYTES];
        loop {
            match file.read(&mut chunk) {
                Ok(0) => return Ok(body.finish()),
                Ok(length) => body.extend(&chunk[..length])?,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
    }
}

/// The file that a path or a `file:` URL names. Any other URL is refused.
pub fn local_path(url: &str) -> Result<PathBuf> {
    let path = match url.strip_prefix("file://") {
        Some(rest) if rest.starts_with('/') => {
            let path = percent_encoding::percent_decode_str(rest).decode_utf8_lossy();
            // In `file:///C:/model.glb`, the slash is no part of the path.
            let has_drive = cfg!(windows) && path.as_bytes().get(2) == Some(&b':');
            path[usize::from(has_drive)..].to_owned()
        }
        _ => url.to_owned(),
    };
    // Windows would open `//host/share` over the network.
    if path.contains("://") || path.replace('\\', "/").starts_with("//") {
        let cause = "only a browser fetches a network address; download the file and give its path";
        return Err(Error::new(ErrorKind::Unsupported, cause));
    }
    Ok(path.into())
}
