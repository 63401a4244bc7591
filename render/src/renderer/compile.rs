//! Compiles the pipelines of a view before its first frame.
//!
//! A dry run with culling off finds them, and each step then compiles one. The last step draws a tiny image, since many
//! drivers finish a pipeline only when it is first used.

use chiaro_core::gpu::TextureDesc;
use chiaro_core::{Rect, ResourceId, Size};
use rustc_hash::FxHashSet;

use super::SceneRenderer;
use super::draw::DepthUse;
use crate::frame::Destination;
use crate::shading::PipelineKey;
use crate::view::Eye;
use crate::{Result, Target, View};

/// Large enough that effects which halve an image again and again use all their shaders.
const TRIAL_SIZE: Size = Size::new(64, 64);

/// How far a piece of work has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The steps that are done.
    pub done: usize,
    /// All steps.
    pub total: usize,
}

impl Progress {
    /// Whether no step is left.
    pub fn is_done(self) -> bool {
        self.done >= self.total
    }

    /// The share that is done, from 0 to 1.
    pub fn fraction(self) -> f32 {
        if self.is_done() { 1.0 } else { self.done as f32 / self.total as f32 }
    }
}

/// The compiling of one view, while it is under way.
pub(super) struct Compilation {
    view: (ResourceId, Eye),
    waiting: Vec<PipelineKey>,
    progress: Progress,
}

impl SceneRenderer {
    /// Takes one step of compiling the pipelines that a view needs in a target.
    pub fn compile_step(&mut self, target: Target<'_>, view: &View<'_>) -> Result<Progress> {
        self.as_one_frame(|this| {
            this.begin_view()?;
            let identity = (view.scene.identity().0, view.eye);
            let mut compilation = match this.compilation.take().filter(|compilation| compilation.view == identity) {
                Some(compilation) => this.compile_next(compilation, target, view)?,
                None => {
                    let waiting = this.find_missing_pipelines(target, view)?;
                    // The dry run is the first step, and the trial image the last.
                    let total = if waiting.is_empty() { 1 } else { waiting.len() + 2 };
                    Compilation { view: identity, waiting, progress: Progress { done: 0, total } }
                }
            };
            compilation.progress.done += 1;
            let progress = compilation.progress;
            this.compilation = (!progress.is_done()).then_some(compilation);
            Ok(progress)
        })
    }

    fn compile_next(
        &mut self,
        mut compilation: Compilation,
        target: Target<'_>,
        view: &View<'_>,
    ) -> Result<Compilation> {
        match compilation.waiting.pop() {
            // The trial image reports a failure, and can name the node that it belongs to.
            Some(key) => _ = self.pipelines.get(&mut self.gpu.device, &key),
            None => self.draw_trial(target, view)?,
        }
        Ok(compilation)
    }

    /// Those of effects and other full-screen passes are compiled on the way.
    fn find_missing_pipelines(&mut self, target: Target<'_>, view: &View<'_>) -> Result<Vec<PipelineKey>> {
        self.wanted_pipelines = Some(Vec::new());
        let drawn = self.draw_trial(target, view);
        let mut wanted = self.wanted_pipelines.take().unwrap_or_default();
        let mut seen = FxHashSet::default();
        wanted.retain(|key| !self.pipelines.contains(key) && seen.insert(key.clone()));
        drawn.map(|()| wanted)
    }

    /// Draws all of a view's scene into a tiny texture like the target, and leaves no trace of it in the caches.
    fn draw_trial(&mut self, target: Target<'_>, view: &View<'_>) -> Result<()> {
        let (owner, format) = match (target, self.open_frame) {
            (Target::Texture(target), _) => (target.clone(), target.texture().store().read().format()),
            (Target::Frame, Some(frame)) => {
                (self.frame_target.clone(), self.gpu.device.texture_desc(frame.texture)?.format)
            }
            (Target::Frame, None) => (self.frame_target.clone(), self.gpu.device.frame_format()),
        };
        let texture = self.gpu.create_texture(TextureDesc::target(TRIAL_SIZE, format))?;
        let destination = Destination { texture: texture.id(), owner, is_blank: true };
        // A view of a part of its target takes other passes than one that fills it.
        let is_partial = view.viewport.is_some() || view.scissor.is_some();
        let viewport = is_partial.then(|| Rect::new(0, 0, TRIAL_SIZE.width / 2, TRIAL_SIZE.height / 2));
        let view = View { viewport, scissor: None, tile: None, ..*view };
        let Some(plan) = self.plan(&destination, &view, false)? else { return Ok(()) };

        let scenes = std::mem::take(&mut self.scenes);
        let report = std::mem::take(&mut self.shadow_report);
        let culling = std::mem::replace(&mut self.settings.culling, false);
        self.is_drawing_trial = true;
        let drawn = self.draw_view(&view, plan, destination, DepthUse::Private, None);
        self.is_drawing_trial = false;
        self.scenes = scenes;
        self.shadow_report = report;
        self.settings.culling = culling;
        drawn?.check(view.scene)
    }
}
