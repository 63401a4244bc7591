//! Builds and runs the pass graph of one view. No pass and no intermediate picture exists unless the view needs it.

pub(crate) mod backdrop;
mod mirrors;
mod probes;
mod scenes;
mod stage;

use std::rc::Rc;

use chiaro_core::gpu::{
    Format, Graph, GraphTexture, Load, Pass, Samples, Section, TargetLayout, TextureDesc, TextureId,
};
use chiaro_core::{Rect, RenderTarget};
use chiaro_postfx::{Output, ToneMapping};

use glam::Vec4;

pub(crate) use scenes::{Scenes, ViewKey};
use stage::Stage;

use crate::list::{Context, Request};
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

/// How one view gets to its destination.
struct Plan {
    viewport: Rect,
    /// Whether the view replaces every pixel of the destination.
    fills: bool,
    /// Whether it is drawn apart, and then taken to the destination by `output`.
    indirect: bool,
    output: Output,
    /// The picture that meshes are drawn into, with one sample.
    picture: TextureDesc,
    samples: Samples,
}

impl SceneRenderer {
    fn plan(&self, target: TextureDesc, view: &View<'_>) -> Result<Option<Plan>> {
        let (settings, all) = (&self.settings, Rect::from(target.size));
        settings.check()?;
        let viewport = view.viewport.unwrap_or(all).intersection(all);
        let area = view.scissor.map_or(viewport, |scissor| scissor.intersection(viewport));
        if area.size().is_empty() {
            return Ok(None);
        }
        let (factor, limit) = (settings.supersampling, self.device.info().limits.texture_side);
        let size = all.scaled(factor).size();
        if size.longest() > limit {
            return Err(RenderError::TooLarge { size: target.size, factor, limit });
        }
        let (tone_mapping, exposure) = if view.hud_scale().is_some() {
            (ToneMapping::None, 1.0)
        } else {
            (settings.tone_mapping, settings.exposure)
        };
        let background = (view.clear == Clear::All).then(|| stage::background_color(view.scene.background()));
        let output = Output { tone_mapping, exposure, supersampling: factor, background, format: target.format, area };
        let fills = area == all && view.clear == Clear::All;
        // A resolve replaces the whole destination, so it serves only a view that does too.
        let indirect = output.is_graded() || factor > 1 || settings.samples != Samples::One && !fills;
        let picture = TextureDesc::target(size, if output.is_graded() { Format::Rgba16Float } else { target.format });
        Ok(Some(Plan { viewport, fills, indirect, output, picture, samples: settings.samples }))
    }

    /// Draws a view. The inner result tells of a node that was left out of a picture that was drawn.
    pub(crate) fn draw_view(&mut self, destination: &Destination<'_>, view: &View<'_>) -> Result<Result<()>> {
        let desc = self.device.texture_desc(destination.texture)?;
        let mut graph = Graph::new();
        let target = graph.import("target", destination.texture);
        let target_load = if destination.blank { Load::Clear(Vec4::ZERO) } else { Load::Keep };
        let Some(plan) = self.plan(desc, view)? else {
            graph.add(Pass::new("nothing").color(target, target_load));
            return Ok(Ok(self.device.submit(&graph)?));
        };
        let (factor, viewpoint) = (plan.output.supersampling, view.viewpoint(plan.viewport.size())?);
        let targets = Rc::new(TargetLayout {
            colors: vec![plan.picture.format],
            depth: Some(DepthBuffers::FORMAT),
            samples: plan.samples,
        });

        let Self { device, resources, scenes, screen, settings, time, shadow_report, .. } = self;
        let state = scenes.follow(device, view.scene);
        let mut request = Request::new(
            viewpoint,
            plan.viewport.scaled(factor),
            Purpose::Color(Default::default()),
            targets.clone(),
            settings,
        );
        (request.pixel_scale, request.snap) = (factor as f32 * view.hud_scale().unwrap_or(1.0), view.hud_scale());
        request.own_texture = Some(destination.owner.texture().id());

        let context = Context { device, resources, scene: view.scene, tracker: &state.tracker };
        let (mut stage, key) = (Stage::new(context, screen, settings, *time)?, ViewKey::Color(view.eye));
        let has_shadows = stage.cast_shadows(state.views.get(key), &viewpoint, shadow_report)?;
        stage.capture_probes(&mut state.probes, &mut state.views, &viewpoint)?;
        stage.reflect(&mut state.views, view.eye, &request)?;
        let kept = state.views.get(key);
        stage.list(kept, request)?;
        stage.screen.begin(stage.context.device);
        let sky = if view.clear == Clear::All { stage.sky(&targets, &viewpoint)? } else { None };
        let shown_atlas = (has_shadows && settings.shadow_debug == ShadowDebug::Maps).then_some(stage.lighting.atlas);
        let list = &kept.list;
        let (depth, new_depth) =
            resources.depth_buffers.get(device, destination.owner, plan.picture.size, plan.samples)?;
        let covers = plan.output.area == desc.size.into();
        let depth_load =
            if new_depth || covers && view.clear != Clear::Nothing { Load::Clear(1.0) } else { Load::Keep };
        let mut pass = Pass::new("scene").depth(graph.import("depth", depth), depth_load);
        let within =
            |section| Section::viewport(section, plan.viewport.scaled(factor)).scissor(plan.output.area.scaled(factor));

        let (picture, load) = match plan.output.background {
            _ if plan.indirect => (graph.transient("picture", plan.picture), Load::Clear(Vec4::ZERO)),
            Some(background) if plan.fills => (target, Load::Clear(background)),
            _ => (target, target_load),
        };
        pass = attach(&mut graph, pass, &plan, picture, load);
        if !covers && view.clear != Clear::Nothing {
            let color = plan.output.background.filter(|_| !plan.indirect);
            pass = pass.draw(within(backdrop::wipe(device, screen, &targets, color)?.into()));
        }
        if let Some(sky) = sky {
            pass = pass.draw(within(sky.into()));
        }
        if list.sees_itself {
            let previous = graph.transient("previous picture", TextureDesc::target(desc.size, desc.format));
            Output::copy(desc).add_to(&mut graph, device, screen, target, (previous, Load::Clear(Vec4::ZERO)))?;
            pass = pass.read(previous);
        }
        pass = pass.draw(within((&list.opaque).into())).draw(within((&list.blended).into()));
        if let Some(atlas) = shown_atlas {
            let Rect { x, y, width, height } = plan.viewport.scaled(factor);
            let side = width.min(height).div_ceil(2);
            pass = pass.draw(
                within(backdrop::shadow_maps(device, screen, &targets, atlas)?.into())
                    .viewport(Rect::new(x, y, side, side)),
            );
        }
        graph.add(pass);
        if plan.indirect {
            let load = if plan.fills { Load::Clear(Vec4::ZERO) } else { target_load };
            plan.output.add_to(&mut graph, device, screen, picture, (target, load))?;
        }
        device.submit(&graph)?;
        Ok(list.check(view.scene))
    }
}

fn attach<'a>(graph: &mut Graph<'a>, pass: Pass<'a>, plan: &Plan, picture: GraphTexture, load: Load<Vec4>) -> Pass<'a> {
    match plan.samples {
        Samples::One => pass.color(picture, load),
        samples => pass.resolved_color(graph.transient("samples", plan.picture.with_samples(samples)), load, picture),
    }
}
