use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

use chiaro_core::gpu::{
    Backend, BackendKind, BufferDesc, BufferId, BufferUsage, DeviceInfo, DeviceKind, Format, PassCommands,
    PipelineDesc, PipelineId, Region, Table, TextureDesc, TextureId,
};
use chiaro_core::{Error, Result, Size};

use crate::bindings::Bindings;
use crate::cache::PipelineCache;
use crate::errors::{Errors, wait};
use crate::host::Host;
use crate::loss::Loss;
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

/// Where frames go.
pub enum Output {
    Nowhere,
    Window(Box<Surface>),
    Host(Box<Host>),
}

pub struct WgpuBackend {
    pub bindings: Bindings,
    pub resources: Resources,
    pub output: Output,
    /// The submits that are left before a rehearsed loss.
    pub lose_after: Option<u32>,
    pub device: wgpu::Device,
    queue: wgpu::Queue,
    info: DeviceInfo,
    blocks: UniformBlocks,
    errors: Rc<Errors>,
    cache: Option<PipelineCache>,
}

impl WgpuBackend {
    pub fn new(device: wgpu::Device, queue: wgpu::Queue, loss: Loss, cache_folder: Option<&Path>) -> Result<Self> {
        let info = describe(device.adapter_info(), &device.limits());
        let errors = Errors::new(&device, loss);
        let cache = errors.catch(|| Ok(PipelineCache::new(&device, cache_folder)))?;
        errors.loss.check()?;
        Ok(Self {
            bindings: Bindings::default(),
            resources: Resources::default(),
            output: Output::Nowhere,
            lose_after: None,
            device,
            queue,
            blocks: UniformBlocks::of(&info),
            info,
            errors: Rc::new(errors),
            cache,
        })
    }

    /// Runs work, and returns what wgpu had to say against it.
    fn call<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.errors.clone().catch(|| work(self))
    }

    /// The same for work whose result is seen, where a loss must not pass in silence.
    fn confirmed_call<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let result = self.call(work);
        self.errors.loss.check().and(result)
    }

    fn run(&mut self, passes: &[PassCommands<'_>], timer: Option<&Timer>) -> Result<()> {
        if self.lose_after == Some(0) {
            self.device.destroy();
            // wgpu tells the callback of a destroyed device once the queue has drained.
            self.call(|this| wait(&this.device))?;
        }
        self.lose_after = self.lose_after.and_then(|left| left.checked_sub(1));
        self.confirmed_call(|this| {
            this.bindings.sweep(&this.resources);
            let mut encoder = this.device.create_command_encoder(&Default::default());
            for (pass, index) in passes.iter().zip(0..) {
                this.record(&mut encoder, pass, timer.map(|timer| timer.around(index)));
            }
            if let Some(timer) = timer {
                timer.finish(&mut encoder);
            }
            this.queue.submit([encoder.finish()]);
            Ok(())
        })
    }
}

pub fn describe(about: wgpu::AdapterInfo, limits: &wgpu::Limits) -> DeviceInfo {
    let kind = if about.device_type == wgpu::DeviceType::Cpu { DeviceKind::Software } else { DeviceKind::Hardware };
    let driver = format!("{:?} {}", about.backend, about.driver_info).trim().to_owned();
    // A browser keeps the name of its GPU to itself.
    let name = if about.name.is_empty() { "WebGPU".into() } else { about.name };
    let mut info = DeviceInfo::new(Some(BackendKind::Wgpu), name, driver, kind);
    info.limits.texture_side = limits.max_texture_dimension_2d;
    info.limits.buffer_size = info.limits.buffer_size.min(limits.max_buffer_size);
    info
}

impl Backend for WgpuBackend {
    fn info(&self) -> &DeviceInfo {
        &self.info
    }

    fn has_depth_ranges(&self) -> bool {
        true
    }

    fn create_buffer(&mut self, id: BufferId, desc: &BufferDesc) -> Result<()> {
        let usage = wgpu::BufferUsages::COPY_DST
            | match desc.usage {
                BufferUsage::Index(_) => wgpu::BufferUsages::INDEX,
                BufferUsage::Uniform => wgpu::BufferUsages::UNIFORM,
                _ => wgpu::BufferUsages::VERTEX,
            };
        let desc = wgpu::BufferDescriptor { label: None, size: desc.size, usage, mapped_at_creation: false };
        let buffer = self.call(|this| Ok(this.device.create_buffer(&desc)))?;
        self.resources.buffers.insert(id, buffer);
        Ok(())
    }

    fn write_buffer(&mut self, id: BufferId, offset: u64, data: &[u8]) -> Result<()> {
        self.errors.catch(|| {
            self.queue.write_buffer(&self.resources.buffers[id], offset, data);
            Ok(())
        })
    }

    fn destroy_buffer(&mut self, id: BufferId) {
        self.resources.buffers.remove(id);
        self.bindings.stale = true;
    }

    fn create_texture(&mut self, id: TextureId, desc: &TextureDesc) -> Result<()> {
        let texture = self.call(|this| Texture::new(&this.device, desc))?;
        self.resources.textures.insert(id, texture);
        Ok(())
    }

    fn write_texture(&mut self, id: TextureId, region: Region, data: &[u8]) -> Result<()> {
        self.errors.catch(|| {
            self.resources.textures[id].write(&self.queue, region, data);
            Ok(())
        })
    }

    #[cfg(not(target_family = "wasm"))]
    fn read_texture(&mut self, id: TextureId, region: Region) -> Result<Vec<u8>> {
        self.confirmed_call(|this| {
            this.resources.textures[id].stage(&this.device, &this.queue, region).wait(&this.device)
        })
    }

    #[cfg(target_family = "wasm")]
    fn read_texture(&mut self, _: TextureId, _: Region) -> Result<Vec<u8>> {
        Err(Error::cannot_block())
    }

    #[cfg(target_family = "wasm")]
    fn read_texture_async(&mut self, id: TextureId, region: Region) -> Result<chiaro_core::gpu::Readback<Vec<u8>>> {
        let staged = self.call(|this| Ok(this.resources.textures[id].stage(&this.device, &this.queue, region)))?;
        Ok(chiaro_core::gpu::Readback::pending(staged.arrive(self.errors.clone())))
    }

    fn destroy_texture(&mut self, id: TextureId) {
        self.resources.textures.remove(id);
        self.bindings.stale = true;
    }

    fn create_pipeline(&mut self, id: PipelineId, desc: &PipelineDesc) -> Result<()> {
        let pipeline = self.call(|this| {
            let mut programs = this.resources.pipelines.values().map(|pipeline| &pipeline.program);
            let twin = programs.find(|program| program.shader == desc.shader).cloned();
            let program =
                twin.map_or_else(|| Program::new(&this.device, &desc.shader, this.blocks).map(Rc::new), Ok)?;
            Pipeline::new(&this.device, program, desc, this.cache.as_ref().map(|cache| &cache.raw))
        })?;
        self.resources.pipelines.insert(id, pipeline);
        Ok(())
    }

    fn destroy_pipeline(&mut self, id: PipelineId) {
        self.resources.pipelines.remove(id);
        self.bindings.stale = true;
    }

    fn submit(&mut self, passes: &[PassCommands<'_>]) -> Result<()> {
        self.run(passes, None)
    }

    fn submit_timed(&mut self, passes: &[PassCommands<'_>]) -> Result<Option<Vec<Duration>>> {
        let timer = self.call(|this| Ok(Timer::new(&this.device, passes.len())))?;
        self.run(passes, timer.as_ref())?;
        self.confirmed_call(|this| timer.map(|timer| timer.read(&this.device, &this.queue)).transpose())
    }

    fn wait(&mut self) -> Result<()> {
        self.confirmed_call(|this| {
            if matches!(this.output, Output::Host(_)) {
                // Each check for a loss queues a write, which only a submit frees.
                this.queue.submit([]);
            }
            wait(&this.device)
        })
    }

    fn frame_format(&self) -> Format {
        let known = match &self.output {
            Output::Nowhere => None,
            Output::Window(surface) => Some(surface.format),
            Output::Host(host) => host.last_format,
        };
        known.unwrap_or(Format::Rgba8Srgb)
    }

    fn acquire_frame(&mut self, id: TextureId, size: Size) -> Result<Option<TextureDesc>> {
        let acquired = self.confirmed_call(|this| match &mut this.output {
            Output::Nowhere => Err(Error::NoWindow),
            Output::Window(surface) => surface.acquire(&this.device, &this.errors, size),
            Output::Host(host) => host.acquire(&this.device).map(Some),
        })?;
        let desc = acquired.as_ref().map(|texture| texture.desc);
        self.resources.textures.extend(acquired.map(|texture| (id, texture)));
        Ok(desc)
    }

    fn present(&mut self, id: TextureId) -> Result<()> {
        let picture = self.resources.textures.remove(id);
        self.confirmed_call(|this| {
            match (&mut this.output, picture) {
                (Output::Window(surface), _) => surface.present(&this.device, &this.queue),
                (Output::Host(host), Some(picture)) => host.present(&this.device, &this.queue, picture)?,
                _ => {}
            }
            Ok(())
        })
    }
}

impl Drop for WgpuBackend {
    fn drop(&mut self) {
        // There is no caller to tell of a failure.
        if let Some(cache) = &self.cache {
            let _ = self.errors.catch(|| {
                cache.save();
                Ok(())
            });
        }
        // wgpu panics if a swap chain goes while anything holds its picture, and cannot discard that on a lost device.
        let Output::Window(mut surface) = std::mem::replace(&mut self.output, Output::Nowhere) else { return };
        self.resources.textures.clear();
        let _ = self.errors.catch_even_if_lost(|| {
            surface.present(&self.device, &self.queue);
            wait(&self.device)
        });
        let _ = self.errors.catch_even_if_lost(|| {
            drop(surface);
            Ok(())
        });
    }
}
