//! Builds and runs the pass graph of one view. No pass and no intermediate picture exists unless the view needs it.

pub(crate) mod backdrop;
mod builder;
mod extras;
mod inputs;
mod mirrors;
mod passes;
mod plan;
mod probes;
mod refraction;
mod scenes;
mod stage;

use std::rc::Rc;

use builder::Builder;
use chiaro_core::gpu::{Graph, GraphTexture, Load, Pass, Samples, TargetLayout, TextureDesc, TextureId, TextureUsage};
use chiaro_core::{Rect, RenderTarget};
use chiaro_postfx::{Chain, Output};
use extras::Role;
use glam::Vec4;
pub use passes::{Meshes, Passes};
use plan::{Attachments, Plan};
pub(crate) use scenes::{Scenes, ViewKey};
use stage::Stage;

use crate::list::{Context, MeshList, Refraction, Request};
use crate::resources::DepthBuffers;
use crate::shading::Purpose;
use crate::{Clear, RenderError, Result, SceneRenderer, ShadowDebug, View};

/// A texture to draw a view into.
pub(crate) struct Destination<'a> {
    pub texture: TextureId,
    /// Owns the depth buffer, and is the texture's identity for materials.
    pub owner: &'a RenderTarget,
    /// Whether the texture holds nothing yet.
    pub blank: bool,
}

/// Adds a program's own passes. It returns `false` if it failed, and then nothing is drawn.
pub(crate) type Extension<'e> = &'e mut dyn FnMut(&mut Passes<'_, '_>) -> bool;

impl SceneRenderer {
    /// Draws a view. The inner result tells of a node that was left out of a picture that was drawn.
    pub(crate) fn draw_view(
        &mut self,
        destination: &Destination<'_>,
        view: &View<'_>,
        extension: Option<Extension<'_>>,
    ) -> Result<Result<()>> {
        let Self { device, resources, scenes, screen, settings, time, shadow_report, .. } = self;
        let (desc, limit) = (device.texture_desc(destination.texture)?, device.info().limits.texture_side);
        let mut graph = Graph::new();
        let target = graph.import("target", destination.texture);
        let target_load = if destination.blank { Load::Clear(Vec4::ZERO) } else { Load::Keep };
        let Some(plan) = Plan::new(settings, desc, view, extension.is_some(), limit)? else {
            graph.add(Pass::new("nothing").color(target, target_load));
            return Ok(Ok(device.submit(&graph)?));
        };
        let size = plan.output.viewport.size();
        let targets = TargetLayout {
            colors: vec![plan.picture.format],
            depth: Some(DepthBuffers::FORMAT),
            samples: plan.samples,
        };
        let mut request = Request::new(
            view.viewpoint(size)?,
            plan.viewport,
            Purpose::Color(Default::default()),
            Rc::new(targets),
            settings,
        );
        request.pixel_scale = plan.output.supersampling as f32 * view.hud_scale().unwrap_or(1.0);
        (request.snap, request.own_texture) = (view.hud_scale(), Some(destination.owner.texture().id()));

        (request.refraction, request.crop) = (Refraction::Backdrop, view.crop(size));

        let state = scenes.follow(device, view.scene);
        let context = Context { device, resources, scene: view.scene, tracker: &state.tracker };
        let (mut stage, key) = (Stage::new(context, screen, settings, *time)?, ViewKey::Color(view.eye));
        stage.cast_shadows(state.views.get(key), &request.viewpoint, shadow_report)?;
        stage.capture_probes(&mut state.probes, &mut state.views, &request.viewpoint)?;
        stage.reflect(&mut state.views, view.eye, &request)?;
        let kept = state.views.get(key);
        if plan.chain.has_occlusion() {
            stage.lighting.occlusion =
                Some(kept.picture(stage.context.device, TextureDesc::target(size, Chain::OCCLUSION_FORMAT))?);
        } else {
            kept.free_picture(stage.context.device);
        }
        let request = stage.list(kept, request)?;
        if let Some(tile) = view.tile.filter(|_| kept.list.refracts) {
            return Err(RenderError::NotTileable {
                what: "a material with transmission".into(),
                size: tile.whole,
                limit,
            });
        }
        stage.screen.begin(stage.context.device);

        let mut builder = Builder { graph, stage, extras: &mut kept.extras, request, size, inputs: Vec::new() };
        let owner = extension.is_none().then_some(destination.owner);
        let scene = builder.add_scene(&plan, view.clear, &kept.list, (target, target_load), owner)?;
        let mut passes = Passes { builder: &mut builder, output: plan.output, scene, picture: scene.picture, lists: 0 };
        if extension.is_some_and(|extend| !extend(&mut passes)) {
            builder.graph = Graph::new();
            let target = builder.graph.import("target", destination.texture);
            builder.graph.add(Pass::new("nothing").color(target, target_load));
        } else if let (picture, true) = (passes.picture, plan.indirect) {
            let load = if plan.fills { Load::Clear(Vec4::ZERO) } else { target_load };
            plan.chain.add_to(&mut builder, plan.output, picture, (target, load))?;
        }
        builder.stage.context.device.submit(&builder.graph)?;
        builder.extras.sweep(builder.stage.context.device);
        Ok(kept.list.check(view.scene))
    }
}

impl<'a> Builder<'a> {
    /// Adds the passes that draw the scene. Without an `owner`, its depth lasts only as long as the graph.
    fn add_scene(
        &mut self,
        plan: &Plan,
        clear: Clear,
        list: &'a MeshList,
        (target, target_load): (GraphTexture, Load<Vec4>),
        owner: Option<&RenderTarget>,
    ) -> Result<Attachments> {
        let Context { device, resources, .. } = &mut self.stage.context;
        let kept_depth =
            owner.map(|it| resources.depth_buffers.get(device, it, plan.picture.size, plan.samples)).transpose()?;
        let scratch = |format| {
            TextureDesc::target(plan.picture.size, format)
                .with_usage(TextureUsage::AttachmentOnly)
                .with_samples(plan.samples)
        };
        let scene = Attachments {
            picture: if plan.indirect { self.graph.transient("picture", plan.picture) } else { target },
            samples: (plan.samples != Samples::One)
                .then(|| self.graph.transient("samples", scratch(plan.picture.format))),
            depth: match kept_depth {
                Some((texture, _)) => self.graph.import("depth", texture),
                None => self.graph.transient("depth", scratch(DepthBuffers::FORMAT)),
            },
        };
        let (is_new, wipes) = (kept_depth.is_none_or(|(_, is_new)| is_new), !plan.covers() && clear != Clear::Nothing);
        let mut depth_load =
            if is_new || plan.covers() && clear != Clear::Nothing { Load::Clear(1.0) } else { Load::Keep };
        let color_load = match plan.backdrop {
            backdrop if plan.indirect || plan.fills => Load::Clear(backdrop.unwrap_or_default()),
            _ => target_load,
        };
        let (settings, targets) = (self.stage.settings, self.request.targets.clone());
        if settings.depth_prepass {
            self.add_prepass(
                plan,
                Pass::new("depth").depth(scene.depth, std::mem::replace(&mut depth_load, Load::Keep)),
                wipes,
            )?;
        }

        let mut pass = scene.attach(Pass::new("scene"), color_load, depth_load);
        if wipes {
            pass = pass.draw(plan.within(backdrop::wipe(
                self.stage.context.device,
                self.stage.screen,
                &targets,
                plan.backdrop,
                !settings.depth_prepass,
            )?));
        }
        if let Some(sky) = (clear == Clear::All).then(|| self.stage.sky(&self.request)).transpose()?.flatten() {
            pass = pass.draw(plan.within(sky));
        }
        // The first input is the last picture and the second the backdrop, where the draws read them.
        let mut inputs = Vec::new();
        if list.sees_itself {
            let previous = self
                .graph
                .transient("previous picture", TextureDesc::target(plan.output.target.size, plan.output.target.format));
            Chain::default().add_to(
                self,
                Output::copy(plan.output.target),
                target,
                (previous, Load::Clear(Vec4::ZERO)),
            )?;
            inputs.push(previous);
        }
        if let Some(texture) = self.stage.lighting.occlusion {
            let occlusion = self.graph.import("occlusion", texture);
            plan.chain.add_occlusion(self, plan.output, occlusion)?;
            inputs.push(occlusion);
        }
        if list.refracts {
            let backdrop = self.add_backdrop(&inputs)?;
            inputs.resize(inputs.len().max(1), backdrop);
            inputs.insert(1, backdrop);
        }
        pass =
            inputs.into_iter().fold(pass, Pass::read).draw(plan.within(&list.opaque)).draw(plan.within(&list.blended));
        if settings.shadow_debug == ShadowDebug::Maps && !self.stage.first_maps.is_empty() {
            let Rect { x, y, width, height } = plan.viewport;
            let side = width.min(height).div_ceil(2);
            let maps = backdrop::shadow_maps(
                self.stage.context.device,
                self.stage.screen,
                &targets,
                self.stage.lighting.atlas,
            )?;
            pass = pass.draw(plan.within(maps).viewport(Rect::new(x, y, side, side)));
        }
        self.graph.add(pass);
        Ok(scene)
    }

    fn add_prepass(&mut self, plan: &Plan, mut pass: Pass<'a>, wipes: bool) -> Result<()> {
        let targets = Rc::new(TargetLayout { colors: Vec::new(), ..TargetLayout::clone(&self.request.targets) });
        if wipes {
            pass = pass.draw(plan.within(backdrop::wipe(
                self.stage.context.device,
                self.stage.screen,
                &targets,
                None,
                true,
            )?));
        }
        let [opaque, _] = self.draws(
            Role::Depth,
            Request { purpose: Purpose::Depth, targets, own_texture: None, ..self.request.clone() },
        )?;
        self.graph.add(pass.draw(plan.within(opaque)));
        Ok(())
    }
}
