use std::time::Duration;

use raw_window_handle::{HasDisplayHandle, HasWindowHandle};

use super::{
    BufferDesc, BufferId, ColorTarget, DepthTarget, DeviceInfo, Format, PipelineDesc, PipelineId, Readback, Region,
    Section, TextureDesc, TextureId, TextureSource,
};
use crate::{Error, Result, Size};

/// A graphics API, reduced to what every technique in Chiaro is built from.
///
/// Only a [`Device`](super::Device) calls a backend, and only with arguments that it has validated, so a backend
/// checks nothing. The device also chooses the ids. Calls take effect in the order they are made.
///
/// All backends follow one model: row 0 of a texture is the top, clip space has +Y up and depth from 0 to 1, and
/// sRGB formats convert on every read and write.
pub trait Backend {
    /// What the device is and what it can do.
    fn info(&self) -> &DeviceInfo;

    /// Whether it obeys [`Draw::depth_range`](super::Draw::depth_range). Without that, a very deep scene has less
    /// depth precision.
    fn has_depth_ranges(&self) -> bool {
        false
    }

    /// Creates a buffer.
    fn create_buffer(&mut self, id: BufferId, desc: &BufferDesc) -> Result<()>;
    /// Writes bytes into a buffer. The offset and length are multiples of 4.
    fn write_buffer(&mut self, id: BufferId, offset: u64, data: &[u8]) -> Result<()>;
    /// Frees a buffer.
    fn destroy_buffer(&mut self, id: BufferId);

    /// Creates a texture.
    fn create_texture(&mut self, id: TextureId, desc: &TextureDesc) -> Result<()>;
    /// Writes tightly packed rows into a texture.
    fn write_texture(&mut self, id: TextureId, region: Region, data: &[u8]) -> Result<()>;
    /// Waits for earlier work, then returns tightly packed rows of a texture.
    fn read_texture(&mut self, id: TextureId, region: Region) -> Result<Vec<u8>>;
    /// The same without waiting, for a backend that cannot block. The rows are those of the texture as it is now.
    fn read_texture_async(&mut self, id: TextureId, region: Region) -> Result<Readback<Vec<u8>>> {
        self.read_texture(id, region).map(Readback::ready)
    }
    /// Frees a texture.
    fn destroy_texture(&mut self, id: TextureId);

    /// Creates a pipeline.
    fn create_pipeline(&mut self, id: PipelineId, desc: &PipelineDesc) -> Result<()>;
    /// Frees a pipeline.
    fn destroy_pipeline(&mut self, id: PipelineId);

    /// Runs passes in order.
    fn submit(&mut self, passes: &[PassCommands<'_>]) -> Result<()>;
    /// Runs passes in order, waits for them, and gives the time of each. `None` means that the device has no timers.
    fn submit_timed(&mut self, passes: &[PassCommands<'_>]) -> Result<Option<Vec<Duration>>> {
        self.submit(passes).map(|()| None)
    }

    /// Blocks until everything submitted is done.
    fn wait(&mut self) -> Result<()>;

    /// The format that [`acquire_frame`](Self::acquire_frame) is expected to give, so that pipelines can be compiled
    /// before the first frame.
    fn frame_format(&self) -> Format {
        Format::Rgba8Srgb
    }

    /// Makes the window's next picture available as texture `id`, an sRGB target of the given size (or the nearest
    /// that the window allows). `None` means that the window cannot be drawn to just now.
    fn acquire_frame(&mut self, _id: TextureId, _size: Size) -> Result<Option<TextureDesc>> {
        Err(Error::NoWindow)
    }

    /// Shows the acquired picture and frees its id.
    fn present(&mut self, id: TextureId) -> Result<()> {
        self.destroy_texture(id);
        Ok(())
    }
}

/// One pass as a backend gets it: validated, in order, and with real textures.
#[derive(Debug)]
#[non_exhaustive]
pub struct PassCommands<'a> {
    /// Its name, for debugging tools.
    pub name: &'a str,
    /// The size of its attachments.
    pub size: Size,
    /// The colour attachments.
    pub colors: Vec<ColorTarget<TextureId>>,
    /// The depth attachment.
    pub depth: Option<DepthTarget<TextureId>>,
    /// The textures behind [`TextureSource::Input`].
    pub inputs: Vec<TextureId>,
    /// The draws.
    pub sections: &'a [Section<'a>],
}

impl PassCommands<'_> {
    /// The texture that a draw of this pass means.
    pub fn texture(&self, source: TextureSource) -> TextureId {
        match source {
            TextureSource::Texture(texture) => texture,
            TextureSource::Input(index) => self.inputs[index],
        }
    }

    /// Every texture that it renders or resolves to.
    pub fn attached(&self) -> impl Iterator<Item = TextureId> {
        let colors = self.colors.iter().flat_map(|color| [Some(color.attachment), color.resolve]).flatten();
        colors.chain(self.depth.map(|depth| depth.attachment)).map(|attachment| attachment.texture)
    }
}

/// How a backend is started.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeviceOptions {
    /// Whether the driver checks every call too: OpenGL's debug output, or Vulkan's validation layer where it is
    /// installed. It is slow.
    pub debug: bool,
    /// Whether a window's picture waits for the display's next refresh.
    pub vsync: bool,
    /// The device to open, by its place in the backend's list. With `None` it is the first that works.
    pub device: Option<usize>,
    /// Destroys the device after this many submits, so that a program's recovery from a loss can be tested.
    pub lose_after: Option<u32>,
}

impl Default for DeviceOptions {
    fn default() -> Self {
        Self { debug: false, vsync: true, device: None, lose_after: None }
    }
}

/// A window of any toolkit, which a backend keeps alive for as long as it draws there.
pub trait Window: HasWindowHandle + HasDisplayHandle + Send + Sync + 'static {}

impl<T: HasWindowHandle + HasDisplayHandle + Send + Sync + 'static> Window for T {}
