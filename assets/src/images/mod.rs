//! Decodes a model's images, several at a time.

#[cfg(feature = "ktx2")]
mod ktx2;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use chiaro_core::Texture;
use chiaro_core::texture::Content;

use crate::budget::{Budget, Limit};
use crate::error::{Parsed, Within, guarded};
use crate::import::Import;

const KTX2_SIGNATURE: &[u8] = b"\xabKTX 20\xbb";

struct Job<'a> {
    /// How messages name the image.
    label: String,
    file: Cow<'a, [u8]>,
    content: Content,
    pixels: u64,
}

/// Images under keys of the caller's choice. All are measured against the limits before the first is decoded.
pub struct Images<'a, Key> {
    import: &'a Import<'a>,
    requested: HashSet<(Key, Content)>,
    keys: Vec<Key>,
    jobs: Vec<Job<'a>>,
}

impl<'a, Key: Clone + Eq + Hash> Images<'a, Key> {
    pub fn new(import: &'a Import<'a>) -> Self {
        Self { import, requested: HashSet::new(), keys: Vec::new(), jobs: Vec::new() }
    }

    /// Reads an image's file, unless it was requested before.
    pub fn request<File: Into<Cow<'a, [u8]>>>(
        &mut self,
        key: Key,
        label: String,
        content: Content,
        read: impl FnOnce() -> Parsed<File>,
    ) -> Parsed<()> {
        if self.requested.insert((key.clone(), content)) {
            let measured = read().map(Into::into).and_then(|file| Ok((admit(&file, &self.import.budget)?, file)));
            if let Some((pixels, file)) = self.import.optional(&label, measured)? {
                self.keys.push(key);
                self.jobs.push(Job { label, file, content, pixels });
            }
        }
        Ok(())
    }

    /// An image that is missing or broken is left out with a warning, since the model can be drawn without it.
    pub fn decode(self) -> Parsed<HashMap<(Key, Content), Texture>> {
        let mut textures = HashMap::new();
        for ((key, job), decoded) in self.keys.into_iter().zip(&self.jobs).zip(in_parallel(&self.jobs, Job::decode)) {
            textures.extend(self.import.optional(&job.label, decoded)?.map(|texture| ((key, job.content), texture)));
        }
        Ok(textures)
    }
}

/// Counts an image against the limits by its header, and gives its number of pixels.
fn admit(file: &[u8], budget: &Budget) -> Parsed<u64> {
    let size = match file.starts_with(KTX2_SIGNATURE) {
        #[cfg(feature = "ktx2")]
        true => ktx2::declared_size(file)?,
        #[cfg(not(feature = "ktx2"))]
        true => return Err(crate::error::needs_feature("KTX2", "ktx2")),
        false => guarded(|| Texture::declared_size(file).map_err(|error| error.to_string()))?,
    };
    let pixels = u64::from(size.width) * u64::from(size.height);
    let counted = budget.allow(Limit::ImagePixels, pixels).and_then(|()| budget.spend(Limit::Pixels, pixels));
    counted.map(|()| pixels).within(format_args!("at {size}"))
}

impl Job<'_> {
    fn decode(&self) -> Parsed<Texture> {
        guarded(|| {
            #[cfg(feature = "ktx2")]
            if self.file.starts_with(KTX2_SIGNATURE) {
                return ktx2::decode(&self.file, self.content);
            }
            Texture::decode_at_most(&self.file, self.content, self.pixels).map_err(|error| error.to_string())
        })
    }
}

/// The results in the order of the items. This thread works too, so it finishes even where no other can be started.
fn in_parallel<Item: Sync, Output: Send + Sync>(items: &[Item], work: impl Fn(&Item) -> Output + Sync) -> Vec<Output> {
    let results: Vec<_> = items.iter().map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let worker = || {
        loop {
            let at = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(at) else { break };
            results[at].get_or_init(|| work(item));
        }
    };
    let threads = if items.len() < 2 { 1 } else { std::thread::available_parallelism().map_or(1, usize::from) };
    std::thread::scope(|scope| {
        for _ in 1..threads.min(items.len()) {
            _ = std::thread::Builder::new().spawn_scoped(scope, worker);
        }
        worker();
    });
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}
