use std::cell::RefCell;
use std::rc::Rc;

use super::{
    Backend, BufferDesc, BufferId, DeviceInfo, DeviceKind, PassCommands, PipelineDesc, PipelineId, Region, Table,
    TextureDesc, TextureId,
};
use crate::Result;

/// Something that a [`RecordingBackend`] was asked to do.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is named after a method of `Backend`")]
pub enum Call {
    CreateBuffer(BufferId, BufferDesc),
    #[non_exhaustive]
    WriteBuffer {
        buffer: BufferId,
        offset: u64,
        length: usize,
    },
    DestroyBuffer(BufferId),
    CreateTexture(TextureId, TextureDesc),
    WriteTexture(TextureId, Region),
    DestroyTexture(TextureId),
    CreatePipeline(PipelineId, PipelineDesc),
    DestroyPipeline(PipelineId),
    #[non_exhaustive]
    Pass {
        name: String,
        attached: Vec<TextureId>,
        inputs: Vec<TextureId>,
        /// The attachments whose content is kept after the pass.
        stored: Vec<TextureId>,
    },
    #[non_exhaustive]
    Draw {
        pipeline: PipelineId,
        elements: u32,
        instances: u32,
    },
}

/// The calls that a [`RecordingBackend`] has had.
#[derive(Clone, Debug, Default)]
pub struct Recording(Rc<RefCell<Vec<Call>>>);

impl Recording {
    /// The calls since the last time this was called.
    pub fn take(&self) -> Vec<Call> {
        self.0.take()
    }
}

/// A backend with no GPU, for unit tests and for measuring Chiaro's own CPU time. Readback gives zeros.
#[derive(Debug)]
pub struct RecordingBackend {
    info: DeviceInfo,
    textures: Table<TextureId, TextureDesc>,
    recording: Option<Recording>,
}

impl RecordingBackend {
    /// A backend that notes each call in `recording`.
    pub fn new(recording: &Recording) -> Self {
        Self { recording: Some(recording.clone()), ..Self::silent() }
    }

    /// A backend that notes nothing, and so takes no time.
    pub fn silent() -> Self {
        let info = DeviceInfo::new(None, "recording".into(), "no driver".into(), DeviceKind::Software);
        Self { info, textures: Table::new(), recording: None }
    }

    fn note(&self, call: impl FnOnce() -> Call) {
        if let Some(recording) = &self.recording {
            recording.0.borrow_mut().push(call());
        }
    }
}

impl Backend for RecordingBackend {
    fn info(&self) -> &DeviceInfo {
        &self.info
    }

    fn has_depth_ranges(&self) -> bool {
        true
    }

    fn create_buffer(&mut self, id: BufferId, desc: &BufferDesc) -> Result<()> {
        self.note(|| Call::CreateBuffer(id, *desc));
        Ok(())
    }

    fn write_buffer(&mut self, buffer: BufferId, offset: u64, data: &[u8]) -> Result<()> {
        self.note(|| Call::WriteBuffer { buffer, offset, length: data.len() });
        Ok(())
    }

    fn destroy_buffer(&mut self, id: BufferId) {
        self.note(|| Call::DestroyBuffer(id));
    }

    fn create_texture(&mut self, id: TextureId, desc: &TextureDesc) -> Result<()> {
        self.textures.insert(id, *desc);
        self.note(|| Call::CreateTexture(id, *desc));
        Ok(())
    }

    fn write_texture(&mut self, id: TextureId, region: Region, _: &[u8]) -> Result<()> {
        self.note(|| Call::WriteTexture(id, region));
        Ok(())
    }

    fn read_texture(&mut self, id: TextureId, region: Region) -> Result<Vec<u8>> {
        Ok(vec![0; region.area.size().area() * self.textures[id].format.texel_size()])
    }

    fn destroy_texture(&mut self, id: TextureId) {
        self.textures.remove(id);
        self.note(|| Call::DestroyTexture(id));
    }

    fn create_pipeline(&mut self, id: PipelineId, desc: &PipelineDesc) -> Result<()> {
        self.note(|| Call::CreatePipeline(id, desc.clone()));
        Ok(())
    }

    fn destroy_pipeline(&mut self, id: PipelineId) {
        self.note(|| Call::DestroyPipeline(id));
    }

    fn submit(&mut self, passes: &[PassCommands<'_>]) -> Result<()> {
        for pass in passes.iter().filter(|_| self.recording.is_some()) {
            let colors = pass.colors.iter().filter(|color| color.store).map(|color| color.attachment.texture);
            let depth = pass.depth.filter(|depth| depth.store).map(|depth| depth.attachment.texture);
            self.note(|| Call::Pass {
                name: pass.name.into(),
                attached: pass.attached().collect(),
                inputs: pass.inputs.clone(),
                stored: colors.chain(depth).collect(),
            });
            for draw in pass.sections.iter().flat_map(|section| section.draws.iter()) {
                let (pipeline, elements, instances) = (draw.pipeline, draw.elements.len() as u32, draw.instances);
                self.note(|| Call::Draw { pipeline, elements, instances });
            }
        }
        Ok(())
    }

    fn wait(&mut self) -> Result<()> {
        Ok(())
    }
}
