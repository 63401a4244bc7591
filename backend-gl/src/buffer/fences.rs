//! Tells which submits the GPU has finished, without waiting for any.

use std::collections::VecDeque;

use chiaro_core::{Error, Result};
use glow::HasContext;

/// Submits are numbered from 1, so that 0 can stand for "never" and always counts as finished.
#[derive(Default)]
pub struct Fences {
    finished: u64,
    /// One for each submit after `finished`, the oldest first.
    pending: VecDeque<glow::Fence>,
}

#[allow(unsafe_op_in_unsafe_fn, reason = "each body is OpenGL calls, for which the context must be current")]
impl Fences {
    /// The number of the submit that is under way, or else of the next.
    pub fn current(&self) -> u64 {
        self.finished + self.pending.len() as u64 + 1
    }

    /// The last submit that the GPU had finished when it was last asked.
    pub fn finished(&self) -> u64 {
        self.finished
    }

    pub unsafe fn end_submit(&mut self, gl: &glow::Context) -> Result<()> {
        self.poll(gl);
        let fence = gl.fence_sync(glow::SYNC_GPU_COMMANDS_COMPLETE, 0).map_err(Error::Driver)?;
        self.pending.push_back(fence);
        Ok(())
    }

    /// Asks the GPU how far it has come.
    pub unsafe fn poll(&mut self, gl: &glow::Context) {
        while let Some(&fence) = self.pending.front() {
            // Without the flush, a fence that is still in the driver's queue might never be reached.
            let status = gl.client_wait_sync(fence, glow::SYNC_FLUSH_COMMANDS_BIT, 0);
            if status != glow::ALREADY_SIGNALED && status != glow::CONDITION_SATISFIED {
                return;
            }
            gl.delete_sync(fence);
            self.pending.pop_front();
            self.finished += 1;
        }
    }

    #[cfg(not(target_family = "wasm"))]
    pub unsafe fn delete(self, gl: &glow::Context) {
        for fence in self.pending {
            gl.delete_sync(fence);
        }
    }
}
