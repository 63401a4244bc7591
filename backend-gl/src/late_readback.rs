//! Reads a texture back without stalling a browser's page: into a buffer, which is fetched once a fence has passed.
#![allow(unsafe_op_in_unsafe_fn, reason = "each body is WebGL calls, and a WebGL context is always current")]

use std::sync::Arc;
use std::time::Duration;

use chiaro_core::browser::sleep;
use chiaro_core::gpu::{Readback, Region, TextureId};
use chiaro_core::{Error, Result};
use glow::{HasContext, PixelPackData};

use crate::backend::GlBackend;
use crate::readback::Transfer;

const POLL_INTERVAL: Duration = Duration::from_millis(2);

struct Staged {
    gl: Arc<glow::Context>,
    buffer: glow::Buffer,
    fence: Option<glow::Fence>,
}

impl GlBackend {
    pub(crate) unsafe fn start_download(&mut self, id: TextureId, region: Region) -> Result<Readback<Vec<u8>>> {
        self.with_source(id, region, |this, transfer| {
            let gl = &this.gl;
            let mut staged = Staged { gl: gl.clone(), buffer: gl.create_buffer().map_err(Error::Driver)?, fence: None };
            gl.bind_buffer(glow::PIXEL_PACK_BUFFER, Some(staged.buffer));
            gl.buffer_data_size(glow::PIXEL_PACK_BUFFER, transfer.byte_count() as i32, glow::STREAM_READ);
            let read = transfer.read(gl, PixelPackData::BufferOffset(0));
            gl.bind_buffer(glow::PIXEL_PACK_BUFFER, None);
            read?;
            let fence =
                *staged.fence.insert(gl.fence_sync(glow::SYNC_GPU_COMMANDS_COMPLETE, 0).map_err(Error::Driver)?);
            gl.flush();
            Ok(Readback::pending(staged.fetch(fence, transfer)))
        })
    }
}

impl Staged {
    async unsafe fn fetch(self, fence: glow::Fence, transfer: Transfer) -> Result<Vec<u8>> {
        loop {
            match self.gl.client_wait_sync(fence, 0, 0) {
                glow::TIMEOUT_EXPIRED => sleep(POLL_INTERVAL).await,
                glow::WAIT_FAILED => return Err(Error::DeviceLost("the browser took the context away".into())),
                _ => break,
            }
        }
        let mut given = vec![0; transfer.byte_count()];
        self.gl.bind_buffer(glow::PIXEL_PACK_BUFFER, Some(self.buffer));
        self.gl.get_buffer_sub_data(glow::PIXEL_PACK_BUFFER, 0, &mut given);
        self.gl.bind_buffer(glow::PIXEL_PACK_BUFFER, None);
        Ok(transfer.narrow(given))
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        // SAFETY: both are this context's, and are not used again.
        unsafe {
            self.gl.delete_buffer(self.buffer);
            self.fence.inspect(|&fence| self.gl.delete_sync(fence));
        }
    }
}
