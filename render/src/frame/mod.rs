//! Builds and runs the pass graph of one view. No pass and no intermediate picture exists unless the view needs it.

mod backdrop;
mod scenes;

use std::rc::Rc;

use chiaro_core::gpu::{
    Format, Graph, GraphTexture, Load, Pass, Samples, Section, TargetLayout, TextureDesc, TextureId,
};
use chiaro_core::{Rect, RenderTarget};
use chiaro_postfx::{Output, ToneMapping};
use chiaro_scene::Background;
use glam::Vec4;

pub(crate) use scenes::{ListKey, Scenes};

use crate::list::Request;
use crate::resources::DepthBuffers;
use crate::shading::Purpose;
use crate::{Clear, RenderError, Result, SceneRenderer, View};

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
        let background = (view.clear == Clear::All).then(|| match view.scene.background() {
            Background::Color(color) => color.premultiplied(),
            _ => Vec4::ZERO,
        });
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

        let Self { device, resources, scenes, screen, settings, time, .. } = self;
        let state = scenes.follow(device, view.scene);
        let (lights, light_block) = state.gather_lights(device, view.scene, &viewpoint)?;
        let request = Request {
            viewpoint,
            viewport: plan.viewport.scaled(factor),
            purpose: Purpose::Color(lights),
            targets: targets.clone(),
            pixel_scale: factor as f32 * view.hud_scale().unwrap_or(1.0),
            snap: view.hud_scale(),
            culling: settings.culling,
            batching: settings.batching,
            own_texture: Some(destination.owner.texture().id()),
            lights: light_block,
        };
        let list = state.list(device, resources, view.scene, ListKey::Color(view.eye), request, *time)?;

        screen.begin(device);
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
        if let (Background::Sky(sky), Clear::All) = (view.scene.background(), view.clear) {
            let texture = resources.textures.prepare(device, sky)?;
            pass = pass.draw(within(backdrop::sky(device, screen, &targets, &viewpoint, sky, texture)?.into()));
        }
        if list.sees_itself {
            let previous = graph.transient("previous picture", TextureDesc::target(desc.size, desc.format));
            Output::copy(desc).add_to(&mut graph, device, screen, target, (previous, Load::Clear(Vec4::ZERO)))?;
            pass = pass.read(previous);
        }
        graph.add(pass.draw(within((&list.opaque).into())).draw(within((&list.blended).into())));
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
