//! Takes one view to its destination: decides where its depth goes, builds its graph, and runs that.

use chiaro_core::RenderTarget;
use chiaro_core::gpu::{DeviceKind, Samples};

use super::SceneRenderer;
use super::discarded_depth::DiscardedDepth;
use crate::frame::{DepthStorage, Destination, Frame, NearFar, Plan, PreparedView, TargetStates, ViewKey, ViewKind};
use crate::list::{Context, DepthSlices, Draws};
use crate::sections::Sections;
use crate::techniques::{self, Extension, mistakes};
use crate::view::Eye;
use crate::{Clear, Result, View};

/// What later views may do with a view's depth.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum DepthUse {
    /// They may mix with it, so it is stored in the target's depth buffer.
    Shared,
    /// They may, but are not expected to, so it is discarded. See [`DiscardedDepth`].
    Unlikely,
    /// Nothing.
    Private,
}

impl SceneRenderer {
    /// Returns the draws of the view's meshes, or `None` if it changes no pixel.
    pub(super) fn draw_to_frame(
        &mut self,
        destination: Destination,
        view: &View<'_>,
        extension: Option<Extension<'_>>,
    ) -> Result<Option<Draws>> {
        let Some(plan) = self.plan(&destination, view, extension.is_some())? else { return Ok(None) };
        if extension.is_some() {
            self.begin_view()?;
            return self.draw_view(view, plan, destination, DepthUse::Private, extension).map(Some);
        }
        let replaces_all_depth = plan.covers_image() && view.clear != Clear::Nothing;
        if replaces_all_depth {
            self.discarded_depth = None;
        }
        self.begin_view()?;
        let state = self.targets.of(&destination.owner);
        state.keeps_depth |= !replaces_all_depth;
        if state.keeps_depth || plan.samples == Samples::One {
            return self.draw_view(view, plan, destination, DepthUse::Shared, None).map(Some);
        }
        let draws = self.draw_view(view, plan.clone(), destination, DepthUse::Unlikely, None)?;
        self.discarded_depth = Some(DiscardedDepth { plan, draws: draws.clone() });
        Ok(Some(draws))
    }

    /// The same for a render target.
    pub(super) fn draw_to_target(
        &mut self,
        target: &RenderTarget,
        view: &View<'_>,
        extension: Option<Extension<'_>>,
    ) -> Result<Option<Draws>> {
        self.begin_view()?;
        let destination = self.destination_of(target)?;
        let Some(plan) = self.plan(&destination, view, extension.is_some())? else { return Ok(None) };
        if extension.is_some() {
            return self.draw_view(view, plan, destination, DepthUse::Private, extension).map(Some);
        }
        if let Some(draws) = self.draw_in_strips(view, &plan, &destination)? {
            self.strip_history.note(target, view, &self.settings, self.time);
            self.targets.of(target).holds_depth = false;
            return Ok(Some(draws));
        }
        self.restore_depth_of_strips(target, &plan, view.clear)?;
        self.draw_view(view, plan, destination, DepthUse::Shared, None).map(Some)
    }

    /// The same for a target that is only read back, so that nothing can mix with its depth.
    pub(super) fn draw_to_scratch(&mut self, target: &RenderTarget, view: &View<'_>) -> Result<Option<Draws>> {
        self.begin_view()?;
        let destination = self.destination_of(target)?;
        let Some(plan) = self.plan(&destination, view, false)? else { return Ok(None) };
        match self.draw_in_strips(view, &plan, &destination)? {
            Some(draws) => Ok(Some(draws)),
            None => self.draw_view(view, plan, destination, DepthUse::Private, None).map(Some),
        }
    }

    /// Must come before any view is drawn.
    pub(super) fn begin_view(&mut self) -> Result<()> {
        self.restore_discarded_depth()?;
        self.sweep();
        Ok(())
    }

    pub(super) fn destination_of(&mut self, target: &RenderTarget) -> Result<Destination> {
        let texture = self.resources.textures.prepare(&mut self.gpu, target.texture())?;
        Ok(Destination { texture, owner: target.clone(), is_blank: false })
    }

    pub(super) fn plan(&self, destination: &Destination, view: &View<'_>, is_extended: bool) -> Result<Option<Plan>> {
        let device = &self.gpu.device;
        let desc = device.texture_desc(destination.texture)?;
        Plan::new(&self.settings, desc, view, is_extended, device.info().limits.texture_side)
    }

    /// Builds and runs the graph of one view.
    pub(super) fn draw_view(
        &mut self,
        view: &View<'_>,
        plan: Plan,
        destination: Destination,
        depth_use: DepthUse,
        extension: Option<Extension<'_>>,
    ) -> Result<Draws> {
        let stated = view.viewpoint(plan.size())?;
        let key = ViewKey { eye: view.eye, kind: ViewKind::Color, place: (destination.id(), view.viewport) };
        let is_image =
            [&self.byte_scratch, &self.float_scratch].iter().any(|scratch| scratch.texture().id() == destination.id());
        let is_trial = self.is_drawing_trial;
        self.with_frame(view, key, |frame, targets| {
            let target = targets.of(&destination.owner);
            let mut planes = match (depth_use, view.clear) {
                (DepthUse::Private, _) => NearFar::fit(frame, &stated),
                (_, Clear::Nothing) => target.near_far_history.fit_mixing(frame, &stated, plan.output.viewport),
                _ => target.near_far_history.fit_new(frame, &stated, plan.output.viewport),
            };
            if extension.is_some() {
                // The program's own passes expect depth to follow the camera's one projection.
                planes.slices = DepthSlices::ONE;
            }
            let depth = match depth_use {
                DepthUse::Shared => DepthStorage::Target(target.depth_buffer(
                    frame.context.gpu,
                    plan.output.picture.size,
                    plan.samples,
                )?),
                DepthUse::Unlikely | DepthUse::Private => DepthStorage::Transient,
            };

            let prepared = PreparedView::new(view, plan, destination, depth, stated, planes)?;
            let draws = techniques::add_passes(frame, &prepared, extension)?;
            if !frame.context.is_dry_run() {
                frame.submit()?;
            }
            if let Eye::Camera(camera) = view.eye
                && !is_trial
            {
                mistakes::warn(frame, &prepared, camera, &draws, is_image);
            }
            if depth_use != DepthUse::Private {
                target.holds_depth = depth_use == DepthUse::Shared;
            }
            Ok(draws)
        })
    }

    /// Waiting costs nothing where the device is the CPU, or where the program is about to wait for the image anyway.
    fn may_wait(&self) -> bool {
        let info = self.gpu.device.info();
        let can_wait = info.backend.is_some() && !cfg!(target_family = "wasm");
        can_wait && (info.kind == DeviceKind::Software || self.is_image_awaited)
    }

    /// Catches up with a view's scene, and runs work on an empty graph for it.
    pub(super) fn with_frame<T>(
        &mut self,
        view: &View<'_>,
        key: ViewKey,
        work: impl FnOnce(&mut Frame<'_>, &mut TargetStates) -> Result<T>,
    ) -> Result<T> {
        let may_wait = self.may_wait();
        let (tracker, mut caches) = self.scenes.follow(view.scene, key, self.frame_number);
        let sections = caches.of_view::<Sections>();
        let mut sections = sections.borrow_mut();
        sections.update(view.scene, tracker, &mut self.resources.materials, view.clipping_in_use());
        let context = Context {
            gpu: &mut self.gpu,
            resources: &mut self.resources,
            pipelines: &mut self.pipelines,
            scene: view.scene,
            tracker,
            sections: &sections,
            settings: &self.settings,
            time: self.time,
            may_wait,
            wanted_pipelines: self.wanted_pipelines.as_mut(),
        };
        let mut frame = Frame::new(context, &mut self.screen, caches, &mut self.shadow_report);
        let result = work(&mut frame, &mut self.targets);
        if result.is_err() {
            frame.caches.clear();
        }
        result
    }
}

#[cfg(test)]
impl SceneRenderer {
    /// The world Z of each opaque mesh of a view that was just drawn, in drawing order.
    pub(crate) fn opaque_depths(&mut self, target: &RenderTarget, view: &View<'_>) -> Vec<f32> {
        let key = ViewKey { eye: view.eye, kind: ViewKind::Color, place: (target.texture().id(), view.viewport) };
        let (tracker, mut caches) = self.scenes.follow(view.scene, key, self.frame_number);
        let main = caches.of_view::<techniques::MainList>();
        main.borrow().0.list.opaque_nodes().map(|node| tracker.world(node).translation.z).collect()
    }
}
