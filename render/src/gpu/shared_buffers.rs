//! A few large buffers that hold all the data that changes from frame to frame.
//!
//! Each write to a buffer costs a driver a call and a staging copy, whatever its size. Because all streams share these
//! buffers, their changes can be joined into a few writes however they are scattered.

use std::collections::BTreeMap;
use std::ops::Range;

use chiaro_core::Result;
use chiaro_core::gpu::{BufferDesc, BufferId, BufferSlice, BufferUsage, Device, DeviceLimits};

use super::ranges;

/// Each new page is as large as all earlier ones together, within these bounds in words, so that there are few.
const PAGE_WORDS: Range<usize> = 1 << 16..1 << 21;
/// Data is compared with the last upload in pieces of this many words.
const CHUNK_WORDS: usize = 256;
/// Every changed page takes one write at each flush. A frame spends this many more on leaving out what is unchanged.
const SPARE_WRITES: usize = 6;
/// A frame spends this many writes on buffers that are not shared.
const DIRECT_WRITES: usize = 4;

/// Some words of one page.
#[derive(Clone, Debug)]
pub(super) struct Region {
    buffer: BufferId,
    words: Range<usize>,
}

impl Region {
    pub fn slice(&self) -> BufferSlice {
        BufferSlice { buffer: self.buffer, offset: 4 * self.words.start as u64 }
    }

    pub fn capacity(&self) -> usize {
        self.words.len()
    }
}

#[derive(Default)]
pub(super) struct SharedBuffers {
    pages: Vec<Page>,
    spare_writes_left: usize,
    direct_writes_left: usize,
    /// Where the data of a write that spans several regions is put together.
    gathered: Vec<u32>,
}

struct Page {
    buffer: BufferId,
    usage: BufferUsage,
    capacity: usize,
    /// The content of each region, by its first word. The device has the same, except in `dirty`.
    contents: BTreeMap<usize, Vec<u32>>,
    free: Vec<Range<usize>>,
    dirty: Vec<Range<usize>>,
}

impl SharedBuffers {
    pub fn begin_frame(&mut self) {
        self.spare_writes_left = SPARE_WRITES;
        self.direct_writes_left = DIRECT_WRITES;
    }

    pub fn reserve_direct_writes(&mut self, writes: usize) -> bool {
        let Some(left) = self.direct_writes_left.checked_sub(writes) else { return false };
        self.direct_writes_left = left;
        true
    }

    pub fn allocate(&mut self, device: &mut Device, usage: BufferUsage, words: usize) -> Result<Region> {
        let alignment = if usage == BufferUsage::Uniform { DeviceLimits::UNIFORM_ALIGNMENT as usize / 4 } else { 4 };
        let words = words.next_multiple_of(alignment);
        let mut total = 0;
        for page in self.pages.iter_mut().filter(|page| page.usage == usage) {
            if let Some(free) = page.free.iter_mut().find(|free| free.len() >= words) {
                free.start += words;
                return Ok(Region { buffer: page.buffer, words: free.start - words..free.start });
            }
            total += page.capacity;
        }
        let capacity = total.clamp(PAGE_WORDS.start, PAGE_WORDS.end).next_multiple_of(alignment).max(words);
        let buffer = device.create_buffer(BufferDesc::new(usage, 4 * capacity))?;
        let free = Vec::from_iter(Some(words..capacity));
        self.pages.push(Page { buffer, usage, capacity, contents: BTreeMap::new(), free, dirty: Vec::new() });
        Ok(Region { buffer, words: 0..words })
    }

    /// Frees a region, and its page if that is then empty.
    pub fn release(&mut self, device: &mut Device, region: &Region) {
        let page = self.page_of(region);
        page.contents.remove(&region.words.start);
        page.free.push(region.words.clone());
        ranges::join(&mut page.free, 0);
        if page.free[0].len() == page.capacity {
            device.destroy_buffer(region.buffer);
            self.pages.retain(|page| page.buffer != region.buffer);
        }
    }

    /// Makes `words` the content of a region, and leaves the old content in their place.
    pub fn swap_content(&mut self, region: &Region, words: &mut Vec<u32>) {
        let page = self.page_of(region);
        let first = region.words.start;
        let content = page.contents.entry(first).or_default();
        let changed = ranges::differences(content, words, CHUNK_WORDS);
        page.dirty.extend(changed.map(|run| first + run.start..first + run.end));
        std::mem::swap(content, words);
    }

    /// Overwrites a part of a region's content, from a word on.
    pub fn patch_content(&mut self, region: &Region, start: usize, bytes: &[u8]) {
        let page = self.page_of(region);
        let first = region.words.start;
        let end = start + bytes.len() / 4;
        let content = page.contents.entry(first).or_default();
        bytemuck::cast_slice_mut(&mut content[start..end]).copy_from_slice(bytes);
        page.dirty.push(first + start..first + end);
    }

    /// Writes the changes, with what lies between those that are closest together if they would be too many.
    pub fn flush(&mut self, device: &mut Device) -> Result<()> {
        for page in &mut self.pages {
            ranges::join(&mut page.dirty, 0);
        }
        let gaps = self.pages.iter().flat_map(|page| ranges::gaps(&page.dirty));
        let widest_closed = ranges::widest_to_close(gaps, self.spare_writes_left);
        for page in &mut self.pages {
            ranges::join(&mut page.dirty, widest_closed);
            self.spare_writes_left -= page.dirty.len().saturating_sub(1);
            for range in &page.dirty {
                let words = page.read(range.clone(), &mut self.gathered);
                device.write_buffer(page.buffer, 4 * range.start as u64, bytemuck::cast_slice(words))?;
            }
            page.dirty.clear();
        }
        Ok(())
    }

    fn page_of(&mut self, region: &Region) -> &mut Page {
        self.pages.iter_mut().find(|page| page.buffer == region.buffer).expect("a page outlives its regions")
    }
}

impl Page {
    /// The content of a range. Unless that lies within one region, it is put together in `gathered`.
    fn read<'a>(&'a self, range: Range<usize>, gathered: &'a mut Vec<u32>) -> &'a [u32] {
        let before = self.contents.range(..=range.start).next_back();
        if let Some((&first, content)) = before
            && let Some(words) = content.get(range.start - first..range.end - first)
        {
            return words;
        }
        gathered.clear();
        for (&first, content) in before.into_iter().chain(self.contents.range(range.start + 1..range.end)) {
            let start = first.max(range.start);
            let end = (first + content.len()).min(range.end);
            if start < end {
                gathered.resize(start - range.start, 0);
                gathered.extend_from_slice(&content[start - first..end - first]);
            }
        }
        gathered.resize(range.len(), 0);
        gathered
    }
}
