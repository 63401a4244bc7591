//! The textures behind a graph's transients, kept from one submit to the next.

use super::{TextureDesc, TextureId};

/// A texture that no graph has wanted for this many submits is freed.
const IDLE_SUBMITS: u64 = 64;
/// Above this many idle bytes the oldest go at once, so that dragging a window's edge does not fill memory.
const IDLE_BYTES: u64 = 128 << 20;

#[derive(Debug, Default)]
pub(super) struct TransientPool {
    entries: Vec<Entry>,
    submit: u64,
}

#[derive(Debug)]
struct Entry {
    texture: TextureId,
    desc: TextureDesc,
    submit: u64,
    /// The last step of that submit that uses it.
    busy_until: usize,
}

impl TransientPool {
    /// Reserves a texture that is free from step `first` on, through step `last`.
    pub fn reuse(&mut self, desc: &TextureDesc, first: usize, last: usize) -> Option<TextureId> {
        let submit = self.submit;
        let entry =
            self.entries.iter_mut().find(|it| it.desc == *desc && (it.submit < submit || it.busy_until < first))?;
        (entry.submit, entry.busy_until) = (submit, last);
        Some(entry.texture)
    }

    pub fn add(&mut self, texture: TextureId, desc: TextureDesc, last: usize) {
        self.entries.push(Entry { texture, desc, submit: self.submit, busy_until: last });
    }

    /// Ends a submit, and gives the textures to destroy.
    pub fn finish(&mut self) -> Vec<TextureId> {
        let submit = self.submit;
        self.submit += 1;
        self.entries.sort_by_key(|entry| std::cmp::Reverse(entry.submit));
        let mut idle_bytes = 0;
        let expired = self.entries.extract_if(.., |entry| {
            idle_bytes += if entry.submit < submit { entry.desc.bytes() } else { 0 };
            idle_bytes > IDLE_BYTES || submit - entry.submit > IDLE_SUBMITS
        });
        expired.map(|entry| entry.texture).collect()
    }
}
