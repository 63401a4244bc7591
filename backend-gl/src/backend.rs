use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use chiaro_core::gpu::{
    Backend, BufferDesc, BufferId, DeviceInfo, Format, PassCommands, PipelineDesc, PipelineId, Region, Sampler, Table,
    TextureDesc, TextureId, TextureUsage,
};
use chiaro_core::{Error, Result, Size};
use glow::HasContext;
use rustc_hash::FxHashMap;

use crate::driver::{Driver, describe};
use crate::framebuffer::Attachments;
use crate::owner::Owner;
use crate::program;
use crate::state::State;
use crate::texture::Texture;

pub struct Buffer {
    pub raw: glow::Buffer,
    size: u64,
}

pub struct Pipeline {
    /// Shared by the pipelines of one shader.
    pub program: Rc<glow::Program>,
    pub desc: PipelineDesc,
}

/// Private to the crate, so that only a `Device` can call it: its unsafe calls rely on validated arguments.
pub struct GlBackend {
    pub gl: Arc<glow::Context>,
    pub driver: Driver,
    pub info: DeviceInfo,
    pub state: State,
    pub buffers: Table<BufferId, Buffer>,
    pub textures: Table<TextureId, Texture>,
    pub pipelines: Table<PipelineId, Pipeline>,
    pub samplers: FxHashMap<Sampler, glow::Sampler>,
    pub framebuffers: FxHashMap<Attachments, glow::Framebuffer>,
    /// The texture that stands in for the window, between frames.
    pub spare_frame: Option<Texture>,
    /// The submits that are left before a rehearsed loss.
    pub lose_after: Option<u32>,
    /// Last, so that the context outlives `gl`.
    pub owner: Owner,
}

impl GlBackend {
    /// # Safety
    /// The owner's context must be current, and `gl` and `driver` loaded from it.
    pub unsafe fn new(gl: Arc<glow::Context>, driver: Driver, owner: Owner) -> Self {
        // SAFETY: the context is current.
        let info = unsafe { describe(&gl) };
        let (state, buffers, textures, pipelines, samplers, framebuffers, spare_frame, lose_after) = Default::default();
        Self {
            gl,
            driver,
            info,
            state,
            buffers,
            textures,
            pipelines,
            samplers,
            framebuffers,
            spare_frame,
            lose_after,
            owner,
        }
    }

    /// Runs work that frees something. It fails only where the context is lost, and its objects with it.
    fn release(&mut self, work: impl FnOnce(&mut Self)) {
        let _ = self.call(|this| {
            work(this);
            Ok(())
        });
    }
}

// In each method, `call` and the device's validation meet the contracts of the unsafe calls.
impl Backend for GlBackend {
    fn info(&self) -> &DeviceInfo {
        &self.info
    }

    fn has_depth_ranges(&self) -> bool {
        true
    }

    fn create_buffer(&mut self, id: BufferId, desc: &BufferDesc) -> Result<()> {
        // SAFETY: see above.
        let created = self.checked_call(|this| unsafe {
            let raw = this.gl.create_buffer().map_err(Error::Driver)?;
            this.buffers.insert(id, Buffer { raw, size: desc.size });
            this.state.transfer_buffer(&this.gl, raw);
            this.gl.buffer_data_size(glow::COPY_WRITE_BUFFER, desc.size as i32, glow::STATIC_DRAW);
            Ok(())
        });
        created.inspect_err(|_| self.destroy_buffer(id))
    }

    fn write_buffer(&mut self, id: BufferId, offset: u64, data: &[u8]) -> Result<()> {
        // SAFETY: see above.
        self.call(|this| unsafe {
            let Buffer { raw, size } = this.buffers[id];
            this.state.transfer_buffer(&this.gl, raw);
            if data.len() as u64 == size {
                // New storage, so that the driver need not wait for draws that read the old.
                this.gl.buffer_data_u8_slice(glow::COPY_WRITE_BUFFER, data, glow::STATIC_DRAW);
            } else {
                this.gl.buffer_sub_data_u8_slice(glow::COPY_WRITE_BUFFER, offset as i32, data);
            }
            Ok(())
        })
    }

    fn destroy_buffer(&mut self, id: BufferId) {
        let Some(buffer) = self.buffers.remove(id) else { return };
        // SAFETY: see above.
        self.release(|this| unsafe { this.gl.delete_buffer(buffer.raw) });
        self.state.forget_objects();
    }

    fn create_texture(&mut self, id: TextureId, desc: &TextureDesc) -> Result<()> {
        // SAFETY: see above.
        let created =
            self.checked_call(|this| unsafe { this.allocate(desc) }.map(|it| _ = this.textures.insert(id, it)));
        created.inspect_err(|_| self.destroy_texture(id))
    }

    fn write_texture(&mut self, id: TextureId, region: Region, data: &[u8]) -> Result<()> {
        self.call(|this| {
            // SAFETY: see above.
            unsafe { this.upload(id, region, data) };
            Ok(())
        })
    }

    fn read_texture(&mut self, id: TextureId, region: Region) -> Result<Vec<u8>> {
        // SAFETY: see above.
        self.checked_call(|this| unsafe { this.download(id, region) })
    }

    fn destroy_texture(&mut self, id: TextureId) {
        let Some(texture) = self.textures.remove(id) else { return };
        // SAFETY: see above.
        self.release(|this| unsafe {
            this.drop_framebuffers_of(id);
            this.free(texture);
        });
    }

    fn create_pipeline(&mut self, id: PipelineId, desc: &PipelineDesc) -> Result<()> {
        let created = self.checked_call(|this| {
            let program = match this.pipelines.values().find(|pipeline| pipeline.desc.shader == desc.shader) {
                Some(twin) => twin.program.clone(),
                None => {
                    this.state.forget_program();
                    // SAFETY: see above.
                    Rc::new(unsafe { program::link(&this.gl, &desc.shader) }?)
                }
            };
            this.pipelines.insert(id, Pipeline { program, desc: desc.clone() });
            Ok(())
        });
        created.inspect_err(|_| self.destroy_pipeline(id))
    }

    fn destroy_pipeline(&mut self, id: PipelineId) {
        if let Some(program) = self.pipelines.remove(id).and_then(|pipeline| Rc::into_inner(pipeline.program)) {
            // SAFETY: see above.
            self.release(|this| unsafe { this.gl.delete_program(program) });
            self.state.forget_program();
        }
    }

    fn submit(&mut self, passes: &[PassCommands<'_>]) -> Result<()> {
        self.count_submit();
        // SAFETY: see above.
        self.checked_call(|this| passes.iter().try_for_each(|pass| unsafe { this.run(pass) }))
    }

    fn submit_timed(&mut self, passes: &[PassCommands<'_>]) -> Result<Option<Vec<Duration>>> {
        self.count_submit();
        // SAFETY: see above.
        self.checked_call(|this| passes.iter().map(|pass| unsafe { this.run_timed(pass) }).collect()).map(Some)
    }

    fn wait(&mut self) -> Result<()> {
        self.checked_call(|this| {
            // SAFETY: see above.
            unsafe { this.gl.finish() };
            Ok(())
        })
    }

    fn frame_format(&self) -> Format {
        // A host names its target anew for each frame, so the last frame is the best guide to the next.
        self.spare_frame.map_or(Format::Rgba8Srgb, |texture| texture.desc.format)
    }

    fn acquire_frame(&mut self, id: TextureId, size: Size) -> Result<Option<TextureDesc>> {
        self.call(|this| {
            let format = match &mut this.owner {
                Owner::Chiaro(context) if context.has_window() => Format::Rgba8Srgb,
                // SAFETY: see above.
                Owner::Host(host) => unsafe { host.begin_frame(&this.gl, &mut this.state) }?,
                _ => return Err(Error::NoWindow),
            };
            let desc = TextureDesc::target(size, format).with_usage(TextureUsage::AttachmentOnly);
            match this.spare_frame.take() {
                Some(texture) if texture.desc == desc => _ = this.textures.insert(id, texture),
                outdated => {
                    // SAFETY: see above.
                    outdated.into_iter().for_each(|texture| unsafe { this.free(texture) });
                    if let Owner::Chiaro(context) = &mut this.owner {
                        context.resize(size)?;
                    }
                    this.create_texture(id, &desc)?;
                }
            }
            Ok(Some(desc))
        })
    }

    fn present(&mut self, id: TextureId) -> Result<()> {
        // SAFETY: see above.
        self.checked_call(|this| unsafe {
            let copied = if this.owner.is_host() { this.copy_to_host(id) } else { this.copy_to_window(id) };
            this.drop_framebuffers_of(id);
            this.state.forget_objects();
            let unused = std::mem::replace(&mut this.spare_frame, this.textures.remove(id));
            unused.into_iter().for_each(|texture| this.free(texture));
            copied?;
            if let Owner::Chiaro(context) = &this.owner { context.swap() } else { Ok(()) }
        })
    }
}

impl Drop for GlBackend {
    fn drop(&mut self) {
        // A context of our own takes its objects with it. It is still made current, since glow removes its debug
        // callback when dropped, which must not reach another renderer's context.
        // SAFETY: the context is current, and nothing is used after this.
        self.release(|this| unsafe { this.leave_nothing_with_host() });
    }
}
