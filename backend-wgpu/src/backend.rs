use std::rc::Rc;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use chiaro_core::gpu::{
    Backend, BufferDesc, BufferId, BufferUsage, DeviceInfo, PassCommands, PipelineDesc, PipelineId, Region, Table,
    TextureDesc, TextureId,
};
use chiaro_core::{Error, Result, Size};

use crate::bindings::Bindings;
use crate::pipeline::{Pipeline, Program};
use crate::quirks::UniformBlocks;
use crate::surface::Surface;
use crate::texture::Texture;
use crate::timer::Timer;

#[derive(Default)]
pub struct Resources {
    pub buffers: Table<BufferId, wgpu::Buffer>,
    pub textures: Table<TextureId, Texture>,
    pub pipelines: Table<PipelineId, Pipeline>,
}

/// What wgpu has reported through its callbacks.
#[derive(Default)]
struct Reports {
    /// The first since the last check; later ones only follow from it.
    error: Mutex<Option<String>>,
    lost: OnceLock<String>,
}

pub struct WgpuBackend {
    pub bindings: Bindings,
    pub resources: Resources,
    pub surface: Option<Surface>,
    pub device: wgpu::Device,
    queue: wgpu::Queue,
    info: DeviceInfo,
    blocks: UniformBlocks,
    reports: Arc<Reports>,
}

impl WgpuBackend {
    pub fn new(device: wgpu::Device, queue: wgpu::Queue, info: DeviceInfo) -> Self {
        let reports = Arc::<Reports>::default();
        let (on_error, on_loss) = (reports.clone(), reports.clone());
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            on_error.error.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert_with(|| error.to_string());
        }));
        device.set_device_lost_callback(move |_, cause| _ = on_loss.lost.set(cause));
        Self {
            bindings: Bindings::default(),
            resources: Resources::default(),
            surface: None,
            device,
            queue,
            blocks: UniformBlocks::of(&info),
            info,
            reports,
        }
    }

    fn run(&mut self, passes: &[PassCommands<'_>], timer: Option<&Timer>) -> Result<()> {
        self.bindings.sweep(&self.resources);
        let mut encoder = self.device.create_command_encoder(&Default::default());
        for (pass, index) in passes.iter().zip(0..) {
            self.record(&mut encoder, pass, timer.map(|timer| timer.around(index)));
        }
        timer.inspect(|timer| timer.finish(&mut encoder));
        self.queue.submit([encoder.finish()]);
        self.check()
    }

    fn check(&self) -> Result<()> {
        let error = self.reports.error.lock().unwrap_or_else(PoisonError::into_inner).take();
        match self.reports.lost.get() {
            Some(cause) => Err(Error::DeviceLost(cause.clone())),
            None => error.map_or(Ok(()), |error| Err(Error::Driver(error))),
        }
    }
}

pub fn wait(device: &wgpu::Device) -> Result<()> {
    device.poll(wgpu::PollType::wait_indefinitely()).map(drop).map_err(|error| Error::Driver(error.to_string()))
}

impl Backend for WgpuBackend {
    fn info(&self) -> &DeviceInfo {
        &self.info
    }

    fn create_buffer(&mut self, id: BufferId, desc: &BufferDesc) -> Result<()> {
        let usage = wgpu::BufferUsages::COPY_DST
            | match desc.usage {
                BufferUsage::Index(_) => wgpu::BufferUsages::INDEX,
                BufferUsage::Uniform => wgpu::BufferUsages::UNIFORM,
                _ => wgpu::BufferUsages::VERTEX,
            };
        let desc = wgpu::BufferDescriptor { label: None, size: desc.size, usage, mapped_at_creation: false };
        let buffer = self.device.create_buffer(&desc);
        self.check().map(|()| _ = self.resources.buffers.insert(id, buffer))
    }

    fn write_buffer(&mut self, id: BufferId, offset: u64, data: &[u8]) -> Result<()> {
        self.queue.write_buffer(&self.resources.buffers[id], offset, data);
        self.check()
    }

    fn destroy_buffer(&mut self, id: BufferId) {
        self.resources.buffers.remove(id);
        self.bindings.stale = true;
    }

    fn create_texture(&mut self, id: TextureId, desc: &TextureDesc) -> Result<()> {
        let texture = Texture::new(&self.device, desc)?;
        self.check().map(|()| _ = self.resources.textures.insert(id, texture))
    }

    fn write_texture(&mut self, id: TextureId, region: Region, data: &[u8]) -> Result<()> {
        self.resources.textures[id].write(&self.queue, region, data);
        self.check()
    }

    fn read_texture(&mut self, id: TextureId, region: Region) -> Result<Vec<u8>> {
        let data = self.resources.textures[id].read(&self.device, &self.queue, region);
        self.check().and(data)
    }

    fn destroy_texture(&mut self, id: TextureId) {
        self.resources.textures.remove(id);
        self.bindings.stale = true;
    }

    fn create_pipeline(&mut self, id: PipelineId, desc: &PipelineDesc) -> Result<()> {
        let mut programs = self.resources.pipelines.values().map(|pipeline| &pipeline.program);
        let twin = programs.find(|program| program.shader == desc.shader).cloned();
        let program = twin.unwrap_or_else(|| Rc::new(Program::new(&self.device, &desc.shader, self.blocks)));
        let pipeline = Pipeline::new(&self.device, program, desc)?;
        self.check().map(|()| _ = self.resources.pipelines.insert(id, pipeline))
    }

    fn destroy_pipeline(&mut self, id: PipelineId) {
        self.resources.pipelines.remove(id);
        self.bindings.stale = true;
    }

    fn submit(&mut self, passes: &[PassCommands<'_>]) -> Result<()> {
        self.run(passes, None)
    }

    fn submit_timed(&mut self, passes: &[PassCommands<'_>]) -> Result<Option<Vec<Duration>>> {
        let timer = Timer::new(&self.device, passes.len());
        self.run(passes, timer.as_ref())?;
        timer.map(|timer| timer.read(&self.device, &self.queue)).transpose()
    }

    fn wait(&mut self) -> Result<()> {
        let waited = wait(&self.device);
        self.check().and(waited)
    }

    fn acquire_frame(&mut self, id: TextureId, size: Size) -> Result<Option<TextureDesc>> {
        let acquired = self.surface.as_mut().ok_or(Error::NoWindow)?.acquire(&self.device, size);
        let Some((raw, desc)) = self.check().and(acquired)? else { return Ok(None) };
        self.resources.textures.insert(id, Texture::wrap(raw, desc)?);
        Ok(Some(desc))
    }

    fn present(&mut self, id: TextureId) -> Result<()> {
        self.resources.textures.remove(id);
        if let Some(frame) = self.surface.as_mut().and_then(|surface| surface.acquired.take()) {
            self.queue.present(frame);
        }
        self.check()
    }
}
