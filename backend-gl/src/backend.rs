use std::rc::Rc;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use chiaro_core::gpu::{
    Backend, BackendKind, BufferDesc, BufferId, DeviceInfo, DeviceKind, DeviceOptions, Format, PassCommands,
    PipelineDesc, PipelineId, Region, Sampler, Table, TextureDesc, TextureId, TextureUsage,
};
use chiaro_core::{Error, Result, Size};
use glow::HasContext;
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::framebuffer::Attachments;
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
/// Dropping the context frees every object.
pub struct GlBackend {
    pub gl: glow::Context,
    pub info: DeviceInfo,
    pub state: State,
    pub buffers: Table<BufferId, Buffer>,
    pub textures: Table<TextureId, Texture>,
    pub pipelines: Table<PipelineId, Pipeline>,
    pub samplers: FxHashMap<Sampler, glow::Sampler>,
    pub framebuffers: FxHashMap<Attachments, glow::Framebuffer>,
    /// The texture that stands in for the window, between frames.
    spare_frame: Option<Texture>,
    debug_messages: Arc<Mutex<Vec<String>>>,
    context: Context,
}

impl GlBackend {
    pub fn new(context: Context, options: DeviceOptions) -> Result<Self> {
        let mut gl = context.load();
        let debug_messages = Arc::<Mutex<Vec<String>>>::default();
        // SAFETY: a new context is current.
        let info = unsafe {
            if options.debug && gl.supports_debug() {
                collect_debug_output(&mut gl, debug_messages.clone());
            }
            gl.bind_vertex_array(Some(gl.create_vertex_array().map_err(Error::Driver)?));
            gl.enable(glow::TEXTURE_CUBE_MAP_SEAMLESS);
            gl.disable(glow::DITHER);
            gl.pixel_store_i32(glow::PACK_ALIGNMENT, 1);
            gl.pixel_store_i32(glow::UNPACK_ALIGNMENT, 1);
            context.use_first_vertex_for_flat_values();
            describe(&gl)
        };
        let (state, buffers, textures, pipelines, samplers, framebuffers, spare_frame) = Default::default();
        Ok(Self {
            gl,
            info,
            state,
            buffers,
            textures,
            pipelines,
            samplers,
            framebuffers,
            spare_frame,
            debug_messages,
            context,
        })
    }

    /// Reports what the driver has complained of since the last check.
    fn check(&mut self) -> Result<()> {
        // SAFETY: every caller has made the context current.
        let code = unsafe { self.gl.get_error() };
        let messages = std::mem::take(&mut *self.debug_messages.lock().unwrap_or_else(PoisonError::into_inner));
        match code {
            glow::CONTEXT_LOST => Err(Error::DeviceLost("the OpenGL context was reset".into())),
            glow::OUT_OF_MEMORY => Err(Error::Driver("out of memory; use smaller images, textures or meshes".into())),
            _ if !messages.is_empty() => Err(Error::Driver(messages.join("; "))),
            glow::NO_ERROR => Ok(()),
            _ => Err(Error::Driver(format!("OpenGL error {code:#x}; set CHIARO_DEBUG=1 for the details"))),
        }
    }
}

// In each method, `make_current` and the device's validation meet the contracts of the unsafe calls. Where the context
// cannot be made current it is lost, and its objects with it, so there is nothing left to destroy.
impl Backend for GlBackend {
    fn info(&self) -> &DeviceInfo {
        &self.info
    }

    fn create_buffer(&mut self, id: BufferId, desc: &BufferDesc) -> Result<()> {
        self.context.make_current()?;
        // SAFETY: see above.
        unsafe {
            let raw = self.gl.create_buffer().map_err(Error::Driver)?;
            self.buffers.insert(id, Buffer { raw, size: desc.size });
            self.state.transfer_buffer(&self.gl, raw);
            self.gl.buffer_data_size(glow::COPY_WRITE_BUFFER, desc.size as i32, glow::STATIC_DRAW);
        }
        self.check().inspect_err(|_| self.destroy_buffer(id))
    }

    fn write_buffer(&mut self, id: BufferId, offset: u64, data: &[u8]) -> Result<()> {
        self.context.make_current()?;
        let Buffer { raw, size } = self.buffers[id];
        // SAFETY: see above.
        unsafe {
            self.state.transfer_buffer(&self.gl, raw);
            if data.len() as u64 == size {
                // New storage, so that the driver need not wait for draws that read the old.
                self.gl.buffer_data_u8_slice(glow::COPY_WRITE_BUFFER, data, glow::STATIC_DRAW);
            } else {
                self.gl.buffer_sub_data_u8_slice(glow::COPY_WRITE_BUFFER, offset as i32, data);
            }
        }
        Ok(())
    }

    fn destroy_buffer(&mut self, id: BufferId) {
        if let (Some(buffer), Ok(())) = (self.buffers.remove(id), self.context.make_current()) {
            // SAFETY: see above.
            unsafe { self.gl.delete_buffer(buffer.raw) };
            self.state.forget_objects();
        }
    }

    fn create_texture(&mut self, id: TextureId, desc: &TextureDesc) -> Result<()> {
        self.context.make_current()?;
        // SAFETY: see above.
        let texture = unsafe { self.allocate(desc) }?;
        self.textures.insert(id, texture);
        self.check().inspect_err(|_| self.destroy_texture(id))
    }

    fn write_texture(&mut self, id: TextureId, region: Region, data: &[u8]) -> Result<()> {
        self.context.make_current()?;
        // SAFETY: see above.
        unsafe { self.upload(id, region, data) };
        Ok(())
    }

    fn read_texture(&mut self, id: TextureId, region: Region) -> Result<Vec<u8>> {
        self.context.make_current()?;
        // SAFETY: see above.
        let data = unsafe { self.download(id, region) }?;
        self.check().map(|()| data)
    }

    fn destroy_texture(&mut self, id: TextureId) {
        if let (Some(texture), Ok(())) = (self.textures.remove(id), self.context.make_current()) {
            // SAFETY: see above.
            unsafe {
                self.drop_framebuffers_of(id);
                self.free(texture);
            }
        }
    }

    fn create_pipeline(&mut self, id: PipelineId, desc: &PipelineDesc) -> Result<()> {
        self.context.make_current()?;
        let program = match self.pipelines.values().find(|pipeline| pipeline.desc.shader == desc.shader) {
            Some(twin) => twin.program.clone(),
            None => {
                self.state.forget_program();
                // SAFETY: see above.
                Rc::new(unsafe { program::link(&self.gl, &desc.shader) }?)
            }
        };
        self.pipelines.insert(id, Pipeline { program, desc: desc.clone() });
        self.check().inspect_err(|_| self.destroy_pipeline(id))
    }

    fn destroy_pipeline(&mut self, id: PipelineId) {
        let last_use = self.pipelines.remove(id).and_then(|pipeline| Rc::into_inner(pipeline.program));
        if let (Some(program), Ok(())) = (last_use, self.context.make_current()) {
            // SAFETY: see above.
            unsafe { self.gl.delete_program(program) };
            self.state.forget_program();
        }
    }

    fn submit(&mut self, passes: &[PassCommands<'_>]) -> Result<()> {
        self.context.make_current()?;
        // SAFETY: see above.
        passes.iter().try_for_each(|pass| unsafe { self.run(pass) })?;
        self.check()
    }

    fn submit_timed(&mut self, passes: &[PassCommands<'_>]) -> Result<Option<Vec<Duration>>> {
        self.context.make_current()?;
        // SAFETY: see above.
        let times = passes.iter().map(|pass| unsafe { self.run_timed(pass) }).collect::<Result<_>>()?;
        self.check().map(|()| Some(times))
    }

    fn wait(&mut self) -> Result<()> {
        self.context.make_current()?;
        // SAFETY: see above.
        unsafe { self.gl.finish() };
        self.check()
    }

    fn acquire_frame(&mut self, id: TextureId, size: Size) -> Result<Option<TextureDesc>> {
        if !self.context.has_window() {
            return Err(Error::NoWindow);
        }
        self.context.make_current()?;
        let desc = TextureDesc::target(size, Format::Rgba8Srgb).with_usage(TextureUsage::AttachmentOnly);
        match self.spare_frame.take() {
            Some(texture) if texture.desc == desc => _ = self.textures.insert(id, texture),
            outdated => {
                // SAFETY: see above.
                outdated.into_iter().for_each(|texture| unsafe { self.free(texture) });
                self.context.resize(size);
                self.create_texture(id, &desc)?;
            }
        }
        Ok(Some(desc))
    }

    fn present(&mut self, id: TextureId) -> Result<()> {
        self.context.make_current()?;
        // SAFETY: see above.
        unsafe {
            let copied = self.copy_to_window(id);
            self.drop_framebuffers_of(id);
            self.state.forget_objects();
            let unused = std::mem::replace(&mut self.spare_frame, self.textures.remove(id));
            unused.into_iter().for_each(|texture| self.free(texture));
            copied?;
        }
        self.context.swap()?;
        self.check()
    }
}

impl Drop for GlBackend {
    fn drop(&mut self) {
        // glow removes its debug callback when dropped, which must not reach another renderer's context.
        let _ = self.context.make_current();
    }
}

/// # Safety
/// The context must be current.
unsafe fn collect_debug_output(gl: &mut glow::Context, messages: Arc<Mutex<Vec<String>>>) {
    let collect = move |_, kind, _, _, message: &str| match kind {
        glow::DEBUG_TYPE_ERROR | glow::DEBUG_TYPE_UNDEFINED_BEHAVIOR | glow::DEBUG_TYPE_DEPRECATED_BEHAVIOR => {
            messages.lock().unwrap_or_else(PoisonError::into_inner).push(message.into());
        }
        _ => log::debug!("OpenGL: {message}"),
    };
    // SAFETY: the context is current.
    unsafe {
        gl.enable(glow::DEBUG_OUTPUT);
        gl.enable(glow::DEBUG_OUTPUT_SYNCHRONOUS);
        gl.debug_message_callback(collect);
    }
}

/// # Safety
/// The context must be current.
unsafe fn describe(gl: &glow::Context) -> DeviceInfo {
    // SAFETY: the context is current.
    let (name, version, side) = unsafe {
        let side = gl.get_parameter_i32(glow::MAX_TEXTURE_SIZE).min(gl.get_parameter_i32(glow::MAX_RENDERBUFFER_SIZE));
        (gl.get_parameter_string(glow::RENDERER), gl.get_parameter_string(glow::VERSION), side)
    };
    let software =
        ["llvmpipe", "softpipe", "swiftshader", "software"].iter().any(|it| name.to_lowercase().contains(it));
    let kind = if software { DeviceKind::Software } else { DeviceKind::Hardware };
    let mut info = DeviceInfo::new(Some(BackendKind::Gl), name, format!("OpenGL {version}"), kind);
    info.limits.texture_side = side as u32;
    info
}
