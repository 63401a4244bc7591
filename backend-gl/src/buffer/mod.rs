//! Buffers that are never written while the GPU may be reading them.
//!
//! A driver answers such a write by stalling or by copying the whole buffer. Here a buffer has several versions instead
//! (multiple buffering), each an OpenGL buffer of its own. A write to a version that an unfinished submit reads moves
//! the buffer on to an idle version. What that version has missed, and later writes have not covered, is copied to it
//! on the GPU at the start of the next submit. So the cost follows the bytes that changed, the CPU keeps no copy, and a
//! buffer that is never rewritten has one version.
//!
//! Every unsafe function needs the context to be current.
#![allow(unsafe_op_in_unsafe_fn, reason = "each body is OpenGL calls, under the contract of the module")]

mod fences;
mod ranges;

use chiaro_core::gpu::{BufferDesc, BufferId, BufferUsage, Table};
use chiaro_core::{Error, Result};
use glow::HasContext;

use crate::state::State;
use fences::Fences;
use ranges::Ranges;

/// A buffer may always have this many spare versions, which is enough for three frames in flight.
const LEAST_SPARES: u64 = 4;
/// It may have more while they fit in this many bytes, since a frame can have many submits.
const SPARE_BYTES: u64 = 64 << 20;
/// Each write is noted in every spare, so small buffers need a bound too.
const MOST_SPARES: u64 = 64;
/// A spare that no submit has used for this many is freed.
const IDLE_SUBMITS: u64 = 1024;

struct Version {
    raw: glow::Buffer,
    /// The last submit that used it.
    last_use: u64,
    /// The bytes that were written to other versions, and have not reached this one.
    missed: Ranges,
}

struct Buffer {
    size: u64,
    usage: BufferUsage,
    /// The end of the furthest write. What lies beyond is undefined, and is never copied.
    written: u64,
    current: Version,
    /// The version that the last submit saw, until `current` has caught up with it.
    previous: Option<Version>,
    spares: Vec<Version>,
}

#[derive(Default)]
pub struct Buffers {
    table: Table<BufferId, Buffer>,
    /// The buffers that have more than one version.
    rewritten: Vec<BufferId>,
    fences: Fences,
}

impl Buffers {
    pub unsafe fn create(
        &mut self,
        gl: &glow::Context,
        state: &mut State,
        id: BufferId,
        desc: &BufferDesc,
    ) -> Result<()> {
        let BufferDesc { size, usage, .. } = *desc;
        let raw = create_raw(gl, state, usage)?;
        state.transfer_buffer(gl, raw);
        gl.buffer_data_size(glow::COPY_WRITE_BUFFER, size as i32, glow::STATIC_DRAW);
        let current = Version { raw, last_use: 0, missed: Ranges::default() };
        self.table.insert(id, Buffer { size, usage, written: 0, current, previous: None, spares: Vec::new() });
        Ok(())
    }

    /// Moves a buffer on to an idle version if its current one is in use. `false` means that it has none, and that
    /// [`add_version`](Self::add_version) must come before a write.
    pub unsafe fn find_idle_version(&mut self, gl: &glow::Context, id: BufferId) -> bool {
        let buffer = &mut self.table[id];
        if buffer.current.last_use > self.fences.finished() {
            self.fences.poll(gl);
        }
        let finished = self.fences.finished();
        if buffer.current.last_use <= finished {
            return true;
        }
        // Spares are in the order of their last use. The latest idle one has missed least, and lets the others age.
        let Some(index) = buffer.spares.iter().rposition(|spare| spare.last_use <= finished) else { return false };
        let spare = buffer.spares.remove(index);
        buffer.move_on_to(spare);
        true
    }

    /// Moves a buffer on to newly allocated storage.
    pub unsafe fn add_version(&mut self, gl: &glow::Context, state: &mut State, id: BufferId) -> Result<()> {
        let buffer = &mut self.table[id];
        let most_spares = (SPARE_BYTES / buffer.size).clamp(LEAST_SPARES, MOST_SPARES);
        let raw = if (buffer.spares.len() as u64) < most_spares {
            create_raw(gl, state, buffer.usage)?
        } else {
            // The oldest is orphaned: the driver gives it new storage, and frees the old when the GPU is done with it.
            buffer.spares.remove(0).raw
        };
        state.transfer_buffer(gl, raw);
        gl.buffer_data_size(glow::COPY_WRITE_BUFFER, buffer.size as i32, glow::DYNAMIC_DRAW);
        let mut missed = Ranges::default();
        if buffer.written > 0 {
            missed.insert(0..buffer.written);
        }
        buffer.move_on_to(Version { raw, last_use: 0, missed });
        if !self.rewritten.contains(&id) {
            self.rewritten.push(id);
        }
        Ok(())
    }

    /// Goes back to the version before one whose storage the driver has refused.
    pub unsafe fn drop_added_version(&mut self, gl: &glow::Context, state: &mut State, id: BufferId) {
        let buffer = &mut self.table[id];
        if let Some(previous) = buffer.previous.take() {
            let refused = std::mem::replace(&mut buffer.current, previous);
            gl.delete_buffer(refused.raw);
            state.forget_objects();
        }
    }

    /// The buffer's current version must be idle.
    pub unsafe fn write(&mut self, gl: &glow::Context, state: &mut State, id: BufferId, offset: u64, data: &[u8]) {
        let buffer = &mut self.table[id];
        state.transfer_buffer(gl, buffer.current.raw);
        gl.buffer_sub_data_u8_slice(glow::COPY_WRITE_BUFFER, offset as i32, data);
        let range = offset..offset + data.len() as u64;
        buffer.written = buffer.written.max(range.end);
        for other in buffer.spares.iter_mut().chain(&mut buffer.previous) {
            other.missed.insert(range.clone());
        }
        buffer.current.missed.remove(range);
    }

    /// Completes the versions that were moved on to, and frees the spares that have long been idle.
    pub unsafe fn begin_submit(&mut self, gl: &glow::Context, state: &mut State) {
        let submit = self.fences.current();
        self.rewritten.retain(|&id| {
            let Some(buffer) = self.table.get_mut(id) else { return false };
            buffer.catch_up(gl, state, submit);
            for spare in buffer.spares.extract_if(.., |spare| spare.last_use + IDLE_SUBMITS < submit) {
                gl.delete_buffer(spare.raw);
                state.forget_objects();
            }
            !buffer.spares.is_empty()
        });
    }

    /// The version for a draw of the submit that is under way.
    pub fn read(&mut self, id: BufferId) -> glow::Buffer {
        let version = &mut self.table[id].current;
        version.last_use = self.fences.current();
        version.raw
    }

    pub unsafe fn end_submit(&mut self, gl: &glow::Context) -> Result<()> {
        self.fences.end_submit(gl)
    }

    pub unsafe fn destroy(&mut self, gl: &glow::Context, state: &mut State, id: BufferId) {
        if let Some(buffer) = self.table.remove(id) {
            buffer.delete(gl);
            state.forget_objects();
        }
    }

    #[cfg(not(target_family = "wasm"))]
    pub unsafe fn destroy_all(&mut self, gl: &glow::Context) {
        let Self { table, fences, .. } = std::mem::take(self);
        for (_, buffer) in table {
            buffer.delete(gl);
        }
        fences.delete(gl);
    }
}

unsafe fn create_raw(gl: &glow::Context, state: &mut State, usage: BufferUsage) -> Result<glow::Buffer> {
    let raw = gl.create_buffer().map_err(Error::Driver)?;
    // WebGL lets a buffer hold indices only if that is what it was first bound for.
    if matches!(usage, BufferUsage::Index(_)) {
        state.index_buffer(gl, raw);
    }
    Ok(raw)
}

impl Buffer {
    /// An idle version stays idle until the next submit, so this happens at most once between two submits.
    fn move_on_to(&mut self, idle: Version) {
        self.previous = Some(std::mem::replace(&mut self.current, idle));
    }

    unsafe fn catch_up(&mut self, gl: &glow::Context, state: &mut State, submit: u64) {
        let Some(mut previous) = self.previous.take() else { return };
        for range in self.current.missed.drain() {
            state.transfer_source(gl, previous.raw);
            state.transfer_buffer(gl, self.current.raw);
            let start = range.start as i32;
            let length = (range.end - range.start) as i32;
            gl.copy_buffer_sub_data(glow::COPY_READ_BUFFER, glow::COPY_WRITE_BUFFER, start, start, length);
            previous.last_use = submit;
            self.current.last_use = submit;
        }
        self.spares.push(previous);
    }

    unsafe fn delete(self, gl: &glow::Context) {
        for version in self.spares.into_iter().chain(self.previous).chain([self.current]) {
            gl.delete_buffer(version.raw);
        }
    }
}
