//! The textures behind a graph's transients, kept from one frame to the next.

use super::{TextureDesc, TextureId};

/// A texture that no graph has wanted for this many frames is freed.
const IDLE_FRAMES: u64 = 64;
/// Above this many idle bytes the oldest go at once, so that dragging a window's edge does not fill memory.
const IDLE_BYTES: u64 = 128 << 20;
/// A program that draws several images in turn, outside a frame, wants each texture again a few frames later. One that
/// had to be made again within this many frames is kept for as many, whatever its size.
const TURN_FRAMES: u64 = 8;

#[derive(Debug, Default)]
pub(super) struct TransientPool {
    entries: Vec<Entry>,
    /// What was freed lately for its size, and the frame that last used it.
    evicted: Vec<(TextureDesc, u64)>,
    submit: u64,
    frame: u64,
}

#[derive(Debug)]
struct Entry {
    texture: TextureId,
    desc: TextureDesc,
    /// The last frame that used it.
    frame: u64,
    /// The last submit that used it.
    submit: u64,
    /// The last step of that submit that uses it.
    busy_until: usize,
    /// Whether it was freed once and then wanted again.
    recurs: bool,
}

impl TransientPool {
    /// Reserves a texture that is free from step `first` on, through step `last`.
    pub fn reuse(&mut self, desc: &TextureDesc, first: usize, last: usize) -> Option<TextureId> {
        let is_free = |entry: &Entry| entry.submit < self.submit || entry.busy_until < first;
        let entry = self.entries.iter_mut().find(|entry| entry.desc == *desc && is_free(entry))?;
        entry.frame = self.frame;
        entry.submit = self.submit;
        entry.busy_until = last;
        Some(entry.texture)
    }

    pub fn add(&mut self, texture: TextureId, desc: TextureDesc, last: usize) {
        let recurs = self.evicted.iter().any(|(evicted, _)| *evicted == desc);
        self.entries.push(Entry { texture, desc, frame: self.frame, submit: self.submit, busy_until: last, recurs });
    }

    /// Makes every texture free for the next graph.
    pub fn end_submit(&mut self) {
        self.submit += 1;
    }

    /// Ages the textures, and gives those to destroy.
    pub fn end_frame(&mut self) -> Vec<TextureId> {
        let frame = self.frame;
        self.frame += 1;
        self.evicted.retain(|(_, last_used)| frame - last_used < TURN_FRAMES);
        self.entries.sort_by_key(|entry| std::cmp::Reverse(entry.frame));

        let mut idle_bytes = 0;
        let expired = self.entries.extract_if(.., |entry| {
            let age = frame - entry.frame;
            if age == 0 || entry.recurs && age < TURN_FRAMES {
                return false;
            }
            idle_bytes += entry.desc.bytes();
            idle_bytes > IDLE_BYTES || age > IDLE_FRAMES
        });
        let mut textures = Vec::new();
        for entry in expired {
            self.evicted.push((entry.desc, entry.frame));
            textures.push(entry.texture);
        }
        textures
    }
}
