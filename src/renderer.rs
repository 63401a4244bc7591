use chiaro_core::gpu::{Device, DeviceInfo, Outline, Readback};
use chiaro_render::{Reading, SceneRenderer};
use chiaro_scene::{NodeId, Scene};

use crate::{
    Color, Image, Passes, Progress, RenderTarget, RendererBuilder, Result, Settings, Size, Stats, SurfaceImages,
    Target, View,
};

/// Draws scenes into images, render targets or a window.
///
/// It uploads what it draws when it first sees it or it changes, and frees its copy when the last handle is dropped.
/// It stays on the thread that made it; scenes can be shared between threads and renderers.
///
/// When a call reports that one node was not drawn, all the others were.
///
/// ```
/// use chiaro::prelude::*;
///
/// let mut scene = Scene::new();
/// scene.add(Mesh::new(Sphere::new(1.0), Unlit::new(Color::RED)));
/// let camera = scene.add(Camera::default().at(Vec3::Z * 4.0));
/// let image = Renderer::headless()?.render_image(&scene, camera, (64, 64))?;
/// assert_eq!(image.pixel(32, 32), [255, 0, 0, 255]);
/// # Ok::<(), chiaro::Error>(())
/// ```
#[derive(Debug)]
pub struct Renderer {
    inner: SceneRenderer,
}

impl Renderer {
    /// A renderer that needs no window and no display server, on the best device there is.
    pub fn headless() -> Result<Self> {
        Self::builder().headless()
    }

    /// Chooses the backend, or makes a renderer for a window.
    pub fn builder() -> RendererBuilder {
        RendererBuilder::default()
    }

    /// A renderer on any device, such as one with a backend of your own.
    pub fn from_device(device: Device) -> Self {
        Self { inner: SceneRenderer::new(device) }
    }

    /// The backend and device in use.
    pub fn info(&self) -> &DeviceInfo {
        self.inner.device().info()
    }

    /// Anti-aliasing, tone mapping and exposure.
    pub fn settings(&self) -> &Settings {
        self.inner.settings()
    }

    /// Anti-aliasing, tone mapping and exposure, to change.
    pub fn settings_mut(&mut self) -> &mut Settings {
        self.inner.settings_mut()
    }

    /// Sets the seconds that shaders see as `view.time`. An `App` does this for you.
    pub fn set_time(&mut self, seconds: f32) {
        self.inner.set_time(seconds);
    }

    /// The draws, triangles and uploads of the last frame, or of the last picture if it was drawn outside a frame, and
    /// the GPU resources that exist now.
    pub fn stats(&self) -> Stats {
        self.inner.stats()
    }

    /// What became of the shadows in the last picture that had any: how many maps were drawn, and which lights got less
    /// than they asked for.
    pub fn shadow_report(&self) -> &crate::ShadowReport {
        self.inner.shadow_report()
    }

    /// A camera's picture, as sRGB bytes with straight alpha. One that is larger than the device's targets is drawn in
    /// [tiles](View::tile).
    pub fn render_image(&mut self, scene: &Scene, camera: NodeId, size: impl Into<Size>) -> Result<Image> {
        Ok(self.inner.render_image(&View::new(scene, camera), size.into(), Reading::Blocking)?.now()?)
    }

    /// The same as linear colours, which can exceed 1.
    pub fn render_colors(&mut self, scene: &Scene, camera: NodeId, size: impl Into<Size>) -> Result<Image<Color>> {
        Ok(self.inner.render_colors(&View::new(scene, camera), size.into(), Reading::Blocking)?.now()?)
    }

    /// The depth, normal and node at each pixel of a camera's picture.
    pub fn render_surfaces(&mut self, scene: &Scene, camera: NodeId, size: impl Into<Size>) -> Result<SurfaceImages> {
        Ok(self.inner.render_surfaces(&View::new(scene, camera), size.into(), Reading::Blocking)?.now()?)
    }

    /// Draws a camera's picture into a render target. A material in the scene that uses the target shows what it held
    /// before.
    pub fn render_to(&mut self, target: &RenderTarget, scene: &Scene, camera: NodeId) -> Result<()> {
        self.render_view(target, &View::new(scene, camera))
    }

    /// Draws a view, with its viewport and way of clearing, into a render target or the frame.
    pub fn render_view<'a>(&mut self, target: impl Into<Target<'a>>, view: &View<'_>) -> Result<()> {
        Ok(self.inner.render(target.into(), view)?)
    }

    /// Draws a view with [passes](Passes) of your own, which come after the scene's and before the effects. The view
    /// is not supersampled, and shares no depth with other views. If `extend` fails, the target stays as it was.
    pub fn render_with<'a>(
        &mut self,
        target: impl Into<Target<'a>>,
        view: &View<'_>,
        extend: impl FnOnce(&mut Passes<'_, '_>) -> Result<()>,
    ) -> Result<()> {
        self.inner.render_with(target.into(), view, extend)
    }

    /// Compiles all the pipelines that a camera's view of a scene needs, wherever the camera goes, so that no frame
    /// has to wait for one. They serve the window, or [`render_image`](Self::render_image) where there is none.
    ///
    /// `report` is called after each step. Choose the [settings](Self::settings_mut) first, and name the kinds of light
    /// that will come later in [`Settings::expected_lights`]. Hidden nodes are left out.
    ///
    /// ```
    /// use chiaro::prelude::*;
    ///
    /// let mut scene = Scene::new();
    /// scene.add(Mesh::new(Sphere::new(1.0), Pbr::new(Color::RED)));
    /// scene.add(DirectionalLight::new(Color::WHITE));
    /// let camera = scene.add(Camera::default().at(Vec3::Z * 4.0));
    ///
    /// let mut renderer = Renderer::headless()?;
    /// renderer.compile(&scene, camera, |progress| println!("{} of {}", progress.done, progress.total))?;
    /// renderer.render_image(&scene, camera, (64, 64))?;
    /// assert_eq!(renderer.stats().compiles, 0);
    /// # Ok::<(), chiaro::Error>(())
    /// ```
    pub fn compile(&mut self, scene: &Scene, camera: NodeId, mut report: impl FnMut(Progress)) -> Result<()> {
        loop {
            let progress = self.compile_step(Target::Frame, &View::new(scene, camera))?;
            report(progress);
            if progress.is_done() {
                return Ok(());
            }
        }
    }

    /// One step of [`compile`](Self::compile), for any view and target. Call it until the progress is done. Other
    /// scenes can be drawn between the steps, such as a loading screen.
    pub fn compile_step<'a>(&mut self, target: impl Into<Target<'a>>, view: &View<'_>) -> Result<Progress> {
        Ok(self.inner.compile_step(target.into(), view)?)
    }

    /// Whether it keeps a [profile](Self::profile). It then waits for each graph to finish, which is slower.
    pub fn set_profiling(&mut self, on: bool) {
        self.inner.device_mut().set_profiling(on);
    }

    /// The passes of the last frame or picture, with their times where the device has timers. `None` unless
    /// [profiling](Self::set_profiling) is on.
    pub fn profile(&self) -> Option<&Outline> {
        self.inner.device().profile()
    }

    /// What a render target holds, as sRGB bytes with straight alpha.
    pub fn read_image(&mut self, target: &RenderTarget) -> Result<Image> {
        Ok(self.inner.read_image(target, Reading::Blocking)?.now()?)
    }

    /// What a render target holds, as linear colours with straight alpha. Those of a float target can exceed 1.
    pub fn read_colors(&mut self, target: &RenderTarget) -> Result<Image<Color>> {
        Ok(self.inner.read_colors(target, Reading::Blocking)?.now()?)
    }

    /// Draws a camera's picture and shows it in the window, whose size in pixels is `size`.
    pub fn render_to_window(&mut self, scene: &Scene, camera: NodeId, size: impl Into<Size>) -> Result<()> {
        self.draw_frame(size.into(), |renderer| renderer.render_view(Target::Frame, &View::new(scene, camera)))
    }

    /// Draws one frame, which is presented even if a part of it fails. A frame with no area is skipped.
    pub(crate) fn draw_frame(&mut self, size: Size, draw: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if !self.begin_frame(size)? {
            return Ok(());
        }
        let drawn = draw(self);
        self.finish_frame(drawn)
    }

    /// Presents the frame however its drawing went. A loss comes first, since the drawing's error may follow from it.
    pub(crate) fn finish_frame(&mut self, drawn: Result<()>) -> Result<()> {
        match self.present() {
            Err(error) if error.is_device_lost() => Err(error),
            presented => drawn.and(presented),
        }
    }

    /// Begins a frame of several views, each drawn to [`Target::Frame`], in a window whose size in pixels is `size`.
    /// `false` means that the window has no area or is hidden, and the frame should be skipped.
    ///
    /// Without a window the frame goes to [`frame_target`](Self::frame_target).
    pub fn begin_frame(&mut self, size: impl Into<Size>) -> Result<bool> {
        Ok(self.inner.begin_frame(size.into())?)
    }

    /// Ends the frame and shows it.
    pub fn present(&mut self) -> Result<()> {
        Ok(self.inner.present()?)
    }

    /// Where the frames of a renderer without a window go.
    pub fn frame_target(&self) -> RenderTarget {
        self.inner.frame_target().clone()
    }

    /// Blocks until everything drawn so far is done. Reading a picture back does this by itself. A browser does not
    /// let a page block, so there it returns at once.
    pub fn wait(&mut self) -> Result<()> {
        Ok(self.inner.device_mut().wait()?)
    }

    /// The device, to run pass graphs of your own on.
    pub fn device_mut(&mut self) -> &mut Device {
        self.inner.device_mut()
    }
}

/// Reading back in a form that works everywhere. A browser's WebGPU has no other.
///
/// Each method draws at once, and its future borrows nothing, so the renderer and the scene can go on meanwhile.
/// Natively the pixels are there when the method returns.
impl Renderer {
    /// The async form of [`render_image`](Self::render_image).
    pub fn render_image_async<S: Into<Size>>(
        &mut self,
        scene: &Scene,
        camera: NodeId,
        size: S,
    ) -> impl Future<Output = Result<Image>> + use<S> {
        arrival(self.inner.render_image(&View::new(scene, camera), size.into(), Reading::Async))
    }

    /// The async form of [`render_colors`](Self::render_colors).
    pub fn render_colors_async<S: Into<Size>>(
        &mut self,
        scene: &Scene,
        camera: NodeId,
        size: S,
    ) -> impl Future<Output = Result<Image<Color>>> + use<S> {
        arrival(self.inner.render_colors(&View::new(scene, camera), size.into(), Reading::Async))
    }

    /// The async form of [`render_surfaces`](Self::render_surfaces).
    pub fn render_surfaces_async<S: Into<Size>>(
        &mut self,
        scene: &Scene,
        camera: NodeId,
        size: S,
    ) -> impl Future<Output = Result<SurfaceImages>> + use<S> {
        arrival(self.inner.render_surfaces(&View::new(scene, camera), size.into(), Reading::Async))
    }

    /// The async form of [`read_image`](Self::read_image).
    pub fn read_image_async(&mut self, target: &RenderTarget) -> impl Future<Output = Result<Image>> + use<> {
        arrival(self.inner.read_image(target, Reading::Async))
    }

    /// The async form of [`read_colors`](Self::read_colors).
    pub fn read_colors_async(&mut self, target: &RenderTarget) -> impl Future<Output = Result<Image<Color>>> + use<> {
        arrival(self.inner.read_colors(target, Reading::Async))
    }
}

async fn arrival<T>(started: chiaro_render::Result<Readback<T>>) -> Result<T> {
    Ok(started?.await?)
}
