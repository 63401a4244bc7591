use chiaro_core::gpu::{Device, Stats, TextureId};
use chiaro_core::{Error, RenderTarget, Size};
use chiaro_postfx::ScreenPasses;

use crate::frame::{Destination, Extension, Passes, Scenes};
use crate::resources::Resources;
use crate::{RenderError, Result, Settings, ShadowReport, Target, View};

/// Draws scenes on one [`Device`]. `chiaro::Renderer` wraps it, and documents each method for programs.
pub struct SceneRenderer {
    pub(crate) device: Device,
    pub(crate) settings: Settings,
    pub(crate) time: f32,
    pub(crate) resources: Resources,
    pub(crate) scenes: Scenes,
    pub(crate) screen: ScreenPasses,
    pub(crate) shadow_report: ShadowReport,
    /// The frame itself where there is no window, and the owner of its depth buffer either way.
    pub(crate) frame_target: RenderTarget,
    /// Where pictures are drawn that are read back at once.
    pub(crate) byte_scratch: RenderTarget,
    pub(crate) float_scratch: RenderTarget,
    frame: Option<Frame>,
}

#[derive(Clone, Copy)]
struct Frame {
    texture: TextureId,
    in_window: bool,
    blank: bool,
}

impl SceneRenderer {
    /// A renderer with the default settings.
    pub fn new(device: Device) -> Self {
        let (settings, time, resources, scenes, screen, shadow_report, frame) = Default::default();
        Self {
            device,
            settings,
            time,
            resources,
            scenes,
            screen,
            shadow_report,
            frame_target: RenderTarget::new((1, 1)),
            byte_scratch: RenderTarget::new((1, 1)),
            float_scratch: RenderTarget::with_precision((1, 1), chiaro_core::texture::Precision::Float),
            frame,
        }
    }

    /// The device.
    pub fn device(&self) -> &Device {
        &self.device
    }

    /// The device, to run graphs of your own on.
    pub fn device_mut(&mut self) -> &mut Device {
        &mut self.device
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
        self.device.stats()
    }

    /// What became of the shadows in the last picture that had any.
    pub fn shadow_report(&self) -> &ShadowReport {
        &self.shadow_report
    }

    /// Begins a frame in the window or, if there is none, off screen. `false` means that there is nothing to draw into
    /// just now.
    pub fn begin_frame(&mut self, size: Size) -> Result<bool> {
        self.present()?;
        self.device.reset_stats();
        self.frame = match self.device.acquire_frame(size) {
            Ok(texture) => texture.map(|texture| Frame { texture, in_window: true, blank: true }),
            Err(Error::NoWindow) => {
                self.frame_target.resize(size);
                let texture = self.resources.textures.prepare(&mut self.device, self.frame_target.texture())?;
                Some(Frame { texture, in_window: false, blank: true })
            }
            Err(error) => return Err(error.into()),
        };
        Ok(self.frame.is_some())
    }

    /// Ends the frame, if one was begun, and shows it in the window.
    pub fn present(&mut self) -> Result<()> {
        let Some(frame) = self.frame.take() else { return Ok(()) };
        let cleared = if frame.blank { crate::resources::clear(&mut self.device, frame.texture) } else { Ok(()) };
        // A window's picture must be given back whatever became of it.
        let presented = if frame.in_window { self.device.present(frame.texture) } else { Ok(()) };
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
        let (mut extend, mut result) = (Some(extend), Ok(()));
        let drawn = self.render_extended(
            target,
            view,
            Some(&mut |passes| {
                result = extend.take().map_or(Ok(()), |extend| extend(passes));
                result.is_ok()
            }),
        );
        result.and_then(|()| Ok(drawn?))
    }

    fn render_extended(&mut self, target: Target<'_>, view: &View<'_>, extension: Option<Extension<'_>>) -> Result<()> {
        self.begin_picture();
        match target {
            Target::Texture(owner) => {
                let texture = self.resources.textures.prepare(&mut self.device, owner.texture())?;
                self.draw_view(&Destination { texture, owner, blank: false }, view, extension)?
            }
            Target::Frame => {
                let (frame, owner) = (self.frame.ok_or(RenderError::NoFrame)?, self.frame_target.clone());
                let destination = Destination { texture: frame.texture, owner: &owner, blank: frame.blank };
                let complete = self.draw_view(&destination, view, extension)?;
                self.frame = Some(Frame { blank: false, ..frame });
                complete
            }
        }
    }

    /// Frees the copies of what has been dropped, and starts counting afresh unless a frame is under way.
    pub(crate) fn begin_picture(&mut self) {
        if self.frame.is_none() {
            self.device.reset_stats();
        }
        if self.resources.sweep(&mut self.device) {
            self.scenes.sweep(&mut self.device);
        }
    }
}

impl std::fmt::Debug for SceneRenderer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("SceneRenderer")
            .field("device", &self.device)
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
}
