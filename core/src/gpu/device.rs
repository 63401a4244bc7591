use super::graph::Origin;
use super::transient::TransientPool;
use super::validate::{BufferRecord, Registry};
use super::{
    Attachment, Backend, BufferDesc, BufferId, BufferUsage, ColorTarget, DepthTarget, DeviceInfo, Format, Graph,
    GraphTexture, Outline, Pass, PassCommands, PipelineDesc, PipelineId, Primitive, Readback, Region, TextureDesc,
    TextureId, TextureUsage, order,
};
use crate::{Result, Size};

/// Counts of the work done since [`Device::reset_stats`], and of the resources that exist now.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Passes run.
    pub passes: u64,
    /// Draw calls.
    pub draws: u64,
    /// Triangles drawn, counting every instance.
    pub triangles: u64,
    /// Writes to buffers and textures.
    pub uploads: u64,
    /// Bytes in those writes.
    pub uploaded_bytes: u64,
    /// Pipelines created.
    pub compiles: u64,
    /// Buffers that exist.
    pub live_buffers: usize,
    /// Textures that exist.
    pub live_textures: usize,
    /// Pipelines that exist.
    pub live_pipelines: usize,
}

/// A [`Backend`] behind the one validation layer, so that every backend gives the same errors.
pub struct Device {
    backend: Box<dyn Backend>,
    registry: Registry,
    transients: TransientPool,
    is_in_frame: bool,
    work: Stats,
    profile: Option<Outline>,
}

impl Device {
    /// Wraps a backend.
    pub fn new(backend: impl Backend + 'static) -> Self {
        let registry = Registry::new(backend.info().limits, backend.has_depth_ranges());
        Self {
            backend: Box::new(backend),
            registry,
            transients: TransientPool::default(),
            is_in_frame: false,
            work: Stats::default(),
            profile: None,
        }
    }

    /// What the device is and what it can do.
    pub fn info(&self) -> &DeviceInfo {
        self.backend.info()
    }

    /// Whether draws can have a [`DepthRange`](super::DepthRange).
    pub fn has_depth_ranges(&self) -> bool {
        self.registry.has_depth_ranges
    }

    /// The format that the window's next picture is expected to have.
    pub fn frame_format(&self) -> Format {
        self.backend.frame_format()
    }

    /// The work done since [`reset_stats`](Self::reset_stats), and the resources that exist now.
    pub fn stats(&self) -> Stats {
        let Registry { buffers, textures, pipelines, .. } = &self.registry;
        Stats {
            live_buffers: buffers.len(),
            live_textures: textures.len(),
            live_pipelines: pipelines.len(),
            ..self.work
        }
    }

    /// Starts counting work from zero.
    pub fn reset_stats(&mut self) {
        self.work = Stats::default();
        self.profile.iter_mut().for_each(|profile| profile.passes.clear());
    }

    /// Whether it keeps a [profile](Self::profile). It then waits for each graph to finish, which is slower.
    pub fn set_profiling(&mut self, on: bool) {
        self.profile = on.then(|| self.profile.take().unwrap_or_default());
    }

    /// The passes run since [`reset_stats`](Self::reset_stats), with their times where the device has timers. `None`
    /// unless [profiling](Self::set_profiling) is on.
    pub fn profile(&self) -> Option<&Outline> {
        self.profile.as_ref()
    }

    /// Creates a buffer.
    pub fn create_buffer(&mut self, desc: BufferDesc) -> Result<BufferId> {
        self.registry.check_buffer(&desc)?;
        let id = self.registry.buffers.insert(BufferRecord::new(desc));
        self.backend.create_buffer(id, &desc).inspect_err(|_| _ = self.registry.buffers.remove(id))?;
        Ok(id)
    }

    /// Creates a buffer that holds `data`.
    pub fn create_buffer_with(&mut self, usage: BufferUsage, data: &[u8]) -> Result<BufferId> {
        let id = self.create_buffer(BufferDesc::new(usage, data.len()))?;
        let (words, rest) = data.split_at(data.len() / 4 * 4);
        let mut last = [0; 4];
        last[..rest.len()].copy_from_slice(rest);
        let last = if rest.is_empty() { &[] } else { &last[..] };
        let written = self.write_buffer(id, 0, words).and_then(|()| self.write_buffer(id, words.len() as u64, last));
        written.inspect_err(|_| self.destroy_buffer(id))?;
        Ok(id)
    }

    /// Writes bytes into a buffer. The offset and length must be multiples of 4.
    pub fn write_buffer(&mut self, id: BufferId, offset: u64, data: &[u8]) -> Result<()> {
        self.registry.note_buffer_write(id, offset, data)?;
        if data.is_empty() {
            return Ok(());
        }
        self.count_upload(data);
        self.backend.write_buffer(id, offset, data)
    }

    /// Frees a buffer, if it still exists.
    pub fn destroy_buffer(&mut self, id: BufferId) {
        if self.registry.buffers.remove(id).is_some() {
            self.backend.destroy_buffer(id);
        }
    }

    /// Creates a texture.
    pub fn create_texture(&mut self, desc: TextureDesc) -> Result<TextureId> {
        self.registry.check_texture(&desc)?;
        let id = self.registry.textures.insert(desc);
        self.backend.create_texture(id, &desc).inspect_err(|_| _ = self.registry.textures.remove(id))?;
        Ok(id)
    }

    /// What a texture was created as.
    pub fn texture_desc(&self, id: TextureId) -> Result<TextureDesc> {
        Ok(*self.registry.texture(id)?)
    }

    /// Writes tightly packed rows into a texture.
    pub fn write_texture(&mut self, id: TextureId, region: impl Into<Region>, data: &[u8]) -> Result<()> {
        let region = region.into();
        self.registry.check_texture_write(id, region, data.len())?;
        self.count_upload(data);
        self.backend.write_texture(id, region, data)
    }

    /// Waits for earlier work, then returns tightly packed rows of a texture, top row first.
    pub fn read_texture(&mut self, id: TextureId, region: impl Into<Region>) -> Result<Vec<u8>> {
        let region = region.into();
        self.registry.check_texture_read(id, region)?;
        self.backend.read_texture(id, region)
    }

    /// The same in a form that works in every browser. What is drawn into the texture later is not seen.
    pub fn read_texture_async(&mut self, id: TextureId, region: impl Into<Region>) -> Result<Readback<Vec<u8>>> {
        let region = region.into();
        self.registry.check_texture_read(id, region)?;
        self.backend.read_texture_async(id, region)
    }

    /// Frees a texture, if it still exists.
    pub fn destroy_texture(&mut self, id: TextureId) {
        if self.registry.textures.remove(id).is_some() {
            self.backend.destroy_texture(id);
        }
    }

    /// Creates a pipeline.
    pub fn create_pipeline(&mut self, desc: &PipelineDesc) -> Result<PipelineId> {
        self.registry.check_pipeline(desc)?;
        let id = self.registry.pipelines.insert(desc.clone());
        self.backend.create_pipeline(id, desc).inspect_err(|_| _ = self.registry.pipelines.remove(id))?;
        self.work.compiles += 1;
        Ok(id)
    }

    /// Frees a pipeline, if it still exists.
    pub fn destroy_pipeline(&mut self, id: PipelineId) {
        if self.registry.pipelines.remove(id).is_some() {
            self.backend.destroy_pipeline(id);
        }
    }

    /// Orders, checks and runs the passes of a graph. If any pass is invalid, none runs.
    pub fn submit(&mut self, graph: &Graph<'_>) -> Result<()> {
        let result = self.run(graph);
        self.transients.end_submit();
        if !self.is_in_frame {
            self.end_frame();
        }
        result
    }

    /// Makes the graphs until [`end_frame`](Self::end_frame) one frame, all of whose transient textures are kept for
    /// the next. Otherwise each graph is a frame of its own.
    #[doc(hidden)]
    pub fn begin_frame(&mut self) {
        self.is_in_frame = true;
    }

    /// Frees the transient textures that recent frames did not use.
    #[doc(hidden)]
    pub fn end_frame(&mut self) {
        self.is_in_frame = false;
        for texture in self.transients.end_frame() {
            self.destroy_texture(texture);
        }
    }

    /// Blocks until everything submitted is done.
    pub fn wait(&mut self) -> Result<()> {
        self.backend.wait()
    }

    /// The window's next picture, to be drawn and then [presented](Self::present). `None` means that the window has
    /// no area or is hidden.
    pub fn acquire_frame(&mut self, size: Size) -> Result<Option<TextureId>> {
        if size.is_empty() {
            return Ok(None);
        }
        let wanted = TextureDesc::target(size, Format::Rgba8Srgb);
        self.registry.check_texture(&wanted)?;
        let id = self.registry.textures.insert(wanted);
        match self.backend.acquire_frame(id, size) {
            Ok(Some(desc)) => {
                self.registry.textures[id] = desc;
                self.registry.frames.insert(id, ());
                Ok(Some(id))
            }
            other => {
                self.registry.textures.remove(id);
                other.map(|_| None)
            }
        }
    }

    /// Shows an acquired picture, after which its id names nothing.
    pub fn present(&mut self, frame: TextureId) -> Result<()> {
        self.registry.check_frame(frame)?;
        self.registry.textures.remove(frame);
        self.backend.present(frame)
    }

    fn count_upload(&mut self, data: &[u8]) {
        self.work.uploads += 1;
        self.work.uploaded_bytes += data.len() as u64;
    }

    fn run(&mut self, graph: &Graph<'_>) -> Result<()> {
        let order = order::order(graph)?;
        let passes: Vec<&Pass<'_>> = order.iter().map(|&index| &graph.passes[index]).collect();
        let mut last_use = vec![0; graph.resources.len()];
        for (step, pass) in passes.iter().enumerate() {
            used_by(pass).for_each(|texture| last_use[texture.0] = step);
        }

        let mut textures = vec![None; graph.resources.len()];
        let mut commands = Vec::with_capacity(passes.len());
        for (step, pass) in passes.into_iter().enumerate() {
            for GraphTexture(index) in used_by(pass) {
                if textures[index].is_none() {
                    let mut resolves = pass.colors.iter().filter_map(|color| color.resolve);
                    let is_resolve_target = resolves.any(|resolve| resolve.texture == GraphTexture(index));
                    let origin = &graph.resources[index].origin;
                    textures[index] = Some(self.realise(origin, step, last_use[index], is_resolve_target)?);
                }
            }
            let stored = |GraphTexture(index)| {
                last_use[index] > step || matches!(graph.resources[index].origin, Origin::Imported(_))
            };
            let mut pass = with_real_textures(pass, |texture| textures[texture.0].unwrap_or_default(), stored);
            pass.size = self.registry.check_pass(&pass)?;
            commands.push(pass);
        }
        self.count_passes(&commands);
        let Some(profile) = &mut self.profile else { return self.backend.submit(&commands) };
        let (times, first) = (self.backend.submit_timed(&commands)?, profile.passes.len());
        profile.add(graph, &order);
        profile.passes[first..]
            .iter_mut()
            .zip(times.unwrap_or_default())
            .for_each(|(pass, time)| pass.time = Some(time));
        Ok(())
    }

    fn realise(&mut self, origin: &Origin, first: usize, last: usize, is_resolve_target: bool) -> Result<TextureId> {
        match *origin {
            Origin::Imported(texture) => Ok(texture),
            Origin::Transient(desc) => {
                let memoryless = desc.usage == TextureUsage::AttachmentOnly && first == last && !is_resolve_target;
                let desc = TextureDesc { memoryless, ..desc };
                if let Some(texture) = self.transients.reuse(&desc, first, last) {
                    return Ok(texture);
                }
                let texture = self.create_texture(desc)?;
                self.transients.add(texture, desc, last);
                Ok(texture)
            }
        }
    }

    fn count_passes(&mut self, passes: &[PassCommands<'_>]) {
        self.work.passes += passes.len() as u64;
        for draw in passes.iter().flat_map(|pass| pass.sections).flat_map(|section| section.draws.iter()) {
            let triangles = match self.registry.pipelines[draw.pipeline].primitive {
                Primitive::Triangles => draw.elements.len() / 3,
                Primitive::TriangleStrip => draw.elements.len().saturating_sub(2),
            };
            self.work.draws += 1;
            self.work.triangles += triangles as u64 * u64::from(draw.instances);
        }
    }
}

impl std::fmt::Debug for Device {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Device({})", self.info())
    }
}

fn used_by(pass: &Pass<'_>) -> impl Iterator<Item = GraphTexture> {
    pass.writes().map(|(texture, _)| texture).chain(pass.inputs.iter().copied())
}

fn with_real_textures<'a>(
    pass: &'a Pass<'a>,
    real: impl Fn(GraphTexture) -> TextureId,
    stored: impl Fn(GraphTexture) -> bool,
) -> PassCommands<'a> {
    let attach = |it: Attachment| Attachment { texture: real(it.texture), layer: it.layer, level: it.level };
    let color = |it: &ColorTarget| ColorTarget {
        attachment: attach(it.attachment),
        load: it.load,
        resolve: it.resolve.map(attach),
        store: stored(it.attachment.texture),
    };
    let depth = |it: DepthTarget| DepthTarget {
        attachment: attach(it.attachment),
        depth: it.depth,
        stencil: it.stencil,
        store: stored(it.attachment.texture),
    };
    PassCommands {
        name: &pass.name,
        size: Size::default(),
        colors: pass.colors.iter().map(color).collect(),
        depth: pass.depth.map(depth),
        inputs: pass.inputs.iter().map(|&input| real(input)).collect(),
        sections: &pass.sections,
    }
}
