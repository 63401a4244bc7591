//! Gets the bytes at a URL. A browser fetches them. Elsewhere the URL must name a file, and no request is made.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod file;

#[cfg(target_family = "wasm")]
pub use browser::Download;
#[cfg(not(target_family = "wasm"))]
pub use file::{Download, local_path};

/// How far a load has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LoadProgress {
    /// The bytes that have arrived.
    pub bytes: u64,
    /// The bytes that are expected, if that is known. It grows when a model turns out to name more files.
    pub total: Option<u64>,
}

impl LoadProgress {
    /// From 0 to 1, if the total is known.
    pub fn fraction(self) -> Option<f32> {
        self.total.map(|total| if total == 0 { 1.0 } else { self.bytes as f32 / total as f32 })
    }

    /// The progress of a load whose earlier files had this many bytes.
    #[doc(hidden)]
    pub fn after(self, earlier: u64) -> Self {
        Self { bytes: earlier + self.bytes, total: self.total.map(|total| earlier + total) }
    }
}

/// The body of a response or a file, as it arrives.
struct Body<R> {
    bytes: Vec<u8>,
    expected: Option<u64>,
    most_bytes: u64,
    report: R,
}

impl<R: FnMut(LoadProgress)> Body<R> {
    fn new(expected: Option<u64>, most_bytes: u64, mut report: R) -> std::io::Result<Self> {
        if expected.is_some_and(|expected| expected > most_bytes) {
            return Err(std::io::ErrorKind::FileTooLarge.into());
        }
        report(LoadProgress { bytes: 0, total: expected });
        Ok(Self { bytes: Vec::new(), expected, most_bytes, report })
    }

    fn extend(&mut self, chunk: &[u8]) -> std::io::Result<()> {
        let bytes = self.bytes.len() as u64 + chunk.len() as u64;
        if bytes > self.most_bytes {
            return Err(std::io::ErrorKind::FileTooLarge.into());
        }
        self.bytes.try_reserve(chunk.len())?;
        self.bytes.extend_from_slice(chunk);
        // A server states the compressed length of what it compresses.
        self.expected = self.expected.filter(|&expected| bytes <= expected);
        (self.report)(LoadProgress { bytes, total: self.expected });
        Ok(())
    }

    fn finish(mut self) -> Vec<u8> {
        let bytes = self.bytes.len() as u64;
        if self.expected != Some(bytes) {
            (self.report)(LoadProgress { bytes, total: Some(bytes) });
        }
        self.bytes
    }
}
