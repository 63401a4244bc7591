//! The renderer itself: its state, and the frames and views that a program asks for.

mod compile;
mod discarded_depth;
mod draw;
mod readback;
mod strips;

use chiaro_core::gpu::{Device, Stats, TextureId};
use chiaro_core::texture::Precision;
use chiaro_core::{Error, RenderTarget, Size};
use chiaro_postfx::ScreenPipelines;

use compile::Compilation;
pub use compile::Progress;
use discarded_depth::DiscardedDepth;
pub use readback::{Reading, SurfaceImages};
use strips::StripHistory;

use crate::frame::{Destination, SceneStates, TargetStates};
use crate::gpu::Gpu;
use crate::resources::Resources;
use crate::shading::{PipelineKey, Pipelines};
use crate::techniques::{Extension, Passes};
use crate::{RenderError, Result, Settings, ShadowReport, Target, View};

/// Draws scenes on one [`Device`]. `chiaro::Renderer` wraps it, and documents each method for programs.
pub struct SceneRenderer {
    gpu: Gpu,
    settings: Settings,
    time: f32,
    resources: Resources,
    pipelines: Pipelines,
    screen: ScreenPipelines,
    scenes: SceneStates,
    targets: TargetStates,
    shadow_report: ShadowReport,
    /// The frame itself where there is no window, and the owner of its depth buffer either way.
    frame_target: RenderTarget,
    /// Where images are drawn that are read back at once.
    byte_scratch: RenderTarget,
    float_scratch: RenderTarget,
    /// The frame that the program has begun.
    open_frame: Option<OpenFrame>,
    /// Whether work is being counted as one frame, which an image outside a frame is too.
    is_in_frame: bool,
    frame_number: u64,
    discarded_depth: Option<DiscardedDepth>,
    strip_history: StripHistory,
    compilation: Option<Compilation>,
    /// Whether the view being drawn is only for compiling its pipelines.
    is_drawing_trial: bool,
    /// Whether the view being drawn is an image that the program's call waits for.
    is_image_awaited: bool,
    /// Set during a dry run, which collects them.
    wanted_pipelines: Option<Vec<PipelineKey>>,
}

#[derive(Clone, Copy)]
struct OpenFrame {
    texture: TextureId,
    is_in_window: bool,
    is_blank: bool,
}

impl SceneRenderer {
    /// A renderer with the default settings.
    pub fn new(device: Device) -> Self {
        Self {
            gpu: Gpu::new(device),
            settings: Settings::default(),
            time: 0.0,
            resources: Resources::default(),
            pipelines: Pipelines::default(),
            screen: ScreenPipelines::default(),
            scenes: SceneStates::default(),
            targets: TargetStates::default(),
            shadow_report: ShadowReport::default(),
            frame_target: RenderTarget::new((1, 1)),
            byte_scratch: RenderTarget::new((1, 1)),
            float_scratch: RenderTarget::with_precision((1, 1), Precision::Float),
            open_frame: None,
            is_in_frame: false,
            frame_number: 0,
            discarded_depth: None,
            strip_history: StripHistory::default(),
            compilation: None,
            is_drawing_trial: false,
            is_image_awaited: false,
            wanted_pipelines: None,
        }
    }

    /// The device.
    pub fn device(&self) -> &Device {
        &self.gpu.device
    }

    /// The device, to run graphs of your own on.
    pub fn device_mut(&mut self) -> &mut Device {
        &mut self.gpu.device
    }

    /// How it draws.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// How it draws.
    pub fn settings_mut(&mut self) -> &mut Settings {
        &mut self.settings
    }

    /// Sets the seconds that shaders see as `view.time`.
    pub fn set_time(&mut self, seconds: f32) {
        self.time = seconds;
    }

    /// The work of the current or last frame, or of the last picture drawn outside one, and the live resources.
    pub fn stats(&self) -> Stats {
        self.gpu.device.stats()
    }

    /// What became of the shadows in the last picture that had any.
    pub fn shadow_report(&self) -> &ShadowReport {
        &self.shadow_report
    }

    /// Begins a frame in the window or, if there is none, off screen. `false` means that there is nothing to draw into
    /// just now.
    pub fn begin_frame(&mut self, size: Size) -> Result<bool> {
        self.present()?;
        self.enter_frame();
        let acquired = self.acquire(size);
        self.open_frame = acquired.as_ref().ok().copied().flatten();
        if self.open_frame.is_none() {
            self.leave_frame();
        }
        acquired.map(|frame| frame.is_some())
    }

    /// Ends the frame, if one was begun, and shows it in the window.
    pub fn present(&mut self) -> Result<()> {
        let Some(frame) = self.open_frame.take() else { return Ok(()) };
        self.discarded_depth = None;
        let cleared = if frame.is_blank { self.gpu.clear(frame.texture) } else { Ok(()) };
        // A window's texture must be given back whatever became of it.
        let presented = if frame.is_in_window { self.gpu.device.present(frame.texture) } else { Ok(()) };
        self.leave_frame();
        Ok(cleared.and(presented)?)
    }

    /// Where the frames of a renderer without a window go.
    pub fn frame_target(&self) -> &RenderTarget {
        &self.frame_target
    }

    /// Draws a view.
    pub fn render(&mut self, target: Target<'_>, view: &View<'_>) -> Result<()> {
        self.render_extended(target, view, None)
    }

    /// Draws a view with passes that `extend` adds. If that fails, the target stays as it was.
    pub fn render_with<E: From<RenderError>>(
        &mut self,
        target: Target<'_>,
        view: &View<'_>,
        extend: impl FnOnce(&mut Passes<'_, '_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut extend = Some(extend);
        let mut own_error = None;
        let mut extension = |passes: &mut Passes<'_, '_>| {
            own_error = extend.take().and_then(|extend| extend(passes).err());
            // This error only stops the view. The program's own is returned in its place.
            own_error.as_ref().map_or(Ok(()), |_| Err(RenderError::Settings("the program's passes failed".into())))
        };
        let drawn = self.render_extended(target, view, Some(&mut extension));
        own_error.map_or_else(|| Ok(drawn?), Err)
    }

    fn render_extended(&mut self, target: Target<'_>, view: &View<'_>, extension: Option<Extension<'_>>) -> Result<()> {
        let draws = match target {
            Target::Texture(target) => self.as_one_frame(|this| this.draw_to_target(target, view, extension))?,
            Target::Frame => {
                let frame = self.open_frame.ok_or(RenderError::NoFrame)?;
                let owner = self.frame_target.clone();
                let destination = Destination { texture: frame.texture, owner, is_blank: frame.is_blank };
                let draws = self.draw_to_frame(destination, view, extension)?;
                // A view that changes no pixel leaves the frame as blank as it was.
                self.open_frame = Some(OpenFrame { is_blank: frame.is_blank && draws.is_none(), ..frame });
                draws
            }
        };
        draws.map_or(Ok(()), |draws| draws.check(view.scene))
    }

    fn acquire(&mut self, size: Size) -> Result<Option<OpenFrame>> {
        match self.gpu.device.acquire_frame(size) {
            Ok(texture) => Ok(texture.map(|texture| OpenFrame { texture, is_in_window: true, is_blank: true })),
            Err(Error::NoWindow) => {
                self.frame_target.resize(size);
                let texture = self.resources.textures.prepare(&mut self.gpu, self.frame_target.texture())?;
                Ok(Some(OpenFrame { texture, is_in_window: false, is_blank: true }))
            }
            Err(error) => Err(error.into()),
        }
    }

    /// Runs work as a frame of its own, unless one is under way.
    fn as_one_frame<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        if self.is_in_frame {
            return work(self);
        }
        self.enter_frame();
        let result = work(self);
        self.leave_frame();
        result
    }

    fn enter_frame(&mut self) {
        self.is_in_frame = true;
        self.frame_number += 1;
        self.gpu.begin_frame();
        self.screen.begin_frame(&mut self.gpu.device);
    }

    fn leave_frame(&mut self) {
        self.is_in_frame = false;
        self.gpu.device.end_frame();
        self.gpu.collect_garbage();
    }

    /// Frees the copies of what has been dropped. Draws that were made before this must not be submitted again.
    fn sweep(&mut self) {
        self.pipelines.trim(&mut self.gpu.device);
        if self.resources.sweep() {
            self.scenes.sweep();
            self.targets.sweep();
            self.strip_history.sweep();
        }
        self.gpu.collect_garbage();
    }
}

impl std::fmt::Debug for SceneRenderer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("SceneRenderer")
            .field("device", &self.gpu.device)
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
}
