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

use crate::buffer::Buffers;
use crate::capabilities::{Capabilities, Dialect, describe};
use crate::driver::Driver;
use crate::framebuffer::Image;
use crate::owner::Owner;
use crate::program;
use crate::state::State;
use crate::texture::Texture;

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
    pub capabilities: Capabilities,
    pub state: State,
    pub buffers: Buffers,
    pub textures: Table<TextureId, Texture>,
    pub pipelines: Table<PipelineId, Pipeline>,
    pub samplers: FxHashMap<Sampler, glow::Sampler>,
    pub framebuffers: FxHashMap<Vec<Image>, glow::Framebuffer>,
    pub copy_program: Option<glow::Program>,
    pub resolve_program: Option<glow::Program>,
    /// The texture that stands in for the window, between frames.
    pub spare_frame: Option<Texture>,
    /// The submits that are left before a rehearsed loss.
    pub lose_after: Option<u32>,
    /// Whether the driver is asked for errors after every submit.
    pub debug: bool,
    /// Whether anything was allocated since the last submit.
    pub has_new_objects: bool,
    /// Last, so that the context outlives `gl`.
    pub owner: Owner,
}

impl GlBackend {
    /// # Safety
    /// The owner's context must be current, and `gl` and `driver` loaded from it.
    pub unsafe fn new(gl: Arc<glow::Context>, driver: Driver, owner: Owner) -> Self {
        // SAFETY: the context is current.
        let info = unsafe { describe(&gl) };
        Self {
            capabilities: Capabilities::of(&gl, &info),
            gl,
            driver,
            info,
            state: State::default(),
            buffers: Buffers::default(),
            textures: Table::default(),
            pipelines: Table::default(),
            samplers: FxHashMap::default(),
            framebuffers: FxHashMap::default(),
            copy_program: None,
            resolve_program: None,
            spare_frame: None,
            lose_after: None,
            debug: false,
            has_new_objects: false,
            owner,
        }
    }

    /// Runs the passes of one submit, with the buffers brought up to date before them and a fence after them.
    fn submit_with<T>(&mut self, run_passes: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.count_submit();
        // SAFETY: `frame_call` makes the context current.
        self.frame_call(|this| unsafe {
            this.buffers.begin_submit(&this.gl, &mut this.state);
            let result = run_passes(this);
            this.buffers.end_submit(&this.gl).and(result)
        })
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
        let created = self.allocating_call(|this| unsafe { this.buffers.create(&this.gl, &mut this.state, id, desc) });
        if created.is_err() {
            self.destroy_buffer(id);
        }
        created
    }

    fn write_buffer(&mut self, id: BufferId, offset: u64, data: &[u8]) -> Result<()> {
        // SAFETY: see above.
        self.call(|this| unsafe {
            if !this.buffers.find_idle_version(&this.gl, id) {
                let added = this.allocating_call(|this| this.buffers.add_version(&this.gl, &mut this.state, id));
                if let Err(error) = added {
                    this.release(|this| this.buffers.drop_added_version(&this.gl, &mut this.state, id));
                    return Err(error);
                }
            }
            this.buffers.write(&this.gl, &mut this.state, id, offset, data);
            Ok(())
        })
    }

    fn destroy_buffer(&mut self, id: BufferId) {
        // SAFETY: see above.
        self.release(|this| unsafe { this.buffers.destroy(&this.gl, &mut this.state, id) });
    }

    fn create_texture(&mut self, id: TextureId, desc: &TextureDesc) -> Result<()> {
        let created = self.allocating_call(|this| {
            // SAFETY: see above.
            let texture = unsafe { this.allocate(desc) }?;
            this.textures.insert(id, texture);
            Ok(())
        });
        if created.is_err() {
            self.destroy_texture(id);
        }
        created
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

    #[cfg(target_family = "wasm")]
    fn read_texture_async(&mut self, id: TextureId, region: Region) -> Result<chiaro_core::gpu::Readback<Vec<u8>>> {
        // SAFETY: see above.
        self.checked_call(|this| unsafe { this.start_download(id, region) })
    }

    fn destroy_texture(&mut self, id: TextureId) {
        let Some(texture) = self.textures.remove(id) else { return };
        // SAFETY: see above.
        self.release(|this| unsafe { this.free(texture) });
    }

    fn create_pipeline(&mut self, id: PipelineId, desc: &PipelineDesc) -> Result<()> {
        let created = self.allocating_call(|this| {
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
        self.submit_with(|this| {
            for pass in passes {
                // SAFETY: see above.
                unsafe { this.run(pass) }?;
            }
            Ok(())
        })
    }

    fn submit_timed(&mut self, passes: &[PassCommands<'_>]) -> Result<Option<Vec<Duration>>> {
        if self.capabilities.dialect == Dialect::Embedded {
            return self.submit(passes).map(|()| None);
        }
        // SAFETY: see above.
        self.submit_with(|this| passes.iter().map(|pass| unsafe { this.run_timed(pass) }).collect()).map(Some)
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
                #[cfg(not(target_family = "wasm"))]
                // SAFETY: see above.
                Owner::Host(host) => unsafe { host.begin_frame(&this.gl, &mut this.state) }?,
                _ => return Err(Error::NoWindow),
            };
            let desc = TextureDesc::target(size, format).with_usage(TextureUsage::AttachmentOnly);
            match this.spare_frame.take() {
                Some(texture) if texture.desc == desc => _ = this.textures.insert(id, texture),
                outdated => {
                    if let Some(texture) = outdated {
                        // SAFETY: see above.
                        unsafe { this.free(texture) };
                    }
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
        self.frame_call(|this| unsafe {
            let copied = match &mut this.owner {
                #[cfg(not(target_family = "wasm"))]
                Owner::Host(host) => host.frame.take().map_or(Ok(()), |to| this.draw_copy(this.textures[id], to)),
                _ => this.copy_to_window(id),
            };
            if let Some(unused) = std::mem::replace(&mut this.spare_frame, this.textures.remove(id)) {
                this.free(unused);
            }
            copied?;
            if let Owner::Chiaro(context) = &this.owner { context.swap() } else { Ok(()) }
        })
    }
}

// A browser's garbage collector frees what is left.
#[cfg(not(target_family = "wasm"))]
impl Drop for GlBackend {
    fn drop(&mut self) {
        // A context of our own takes its objects with it. It is still made current, since glow removes its debug
        // callback when dropped, which must not reach another renderer's context.
        // SAFETY: the context is current, and nothing is used after this.
        self.release(|this| unsafe { this.leave_nothing_with_host() });
    }
}
