//! What all the views of one picture share: the camera's own, and those of mirrors and probes.

use std::rc::Rc;

use chiaro_core::gpu::{
    Attachment, BufferUsage, DrawList, Format, Graph, Load, Pass, Samples, TargetLayout, TextureDesc, TextureId,
    TextureUsage,
};
use chiaro_light::{LightFeatures, ReflectionProbe};
use chiaro_postfx::ScreenPasses;
use chiaro_scene::{Background, Viewpoint};
use glam::{Quat, Vec3, Vec4};

use super::backdrop::{self, Sky};
use super::scenes::KeptView;
use crate::lighting::{Filtered, Lighting, ShadowReport, ShadowView};
use crate::list::{Context, Request};
use crate::resources::DepthBuffers;
use crate::shading::Purpose;
use crate::{Result, Settings, ShadowDebug};

/// Of the pictures of mirrors and probes, which hold light before any tone mapping.
pub(super) const ASIDE_FORMAT: Format = Format::Rgba16Float;

pub(super) struct Stage<'a> {
    pub context: Context<'a>,
    pub screen: &'a mut ScreenPasses,
    pub settings: &'a Settings,
    pub time: f32,
    pub lighting: Lighting,
    pub environment: Option<Filtered>,
    /// Each light that has shadow maps, and its first.
    pub first_maps: Vec<(u32, usize)>,
    shadow_maps: usize,
    /// Those that have been captured, in the order of their tiles.
    pub probes: Vec<(ReflectionProbe, Vec3)>,
}

impl<'a> Stage<'a> {
    /// Filters the scene's environment, if that has not been done.
    pub fn new(context: Context<'a>, screen: &'a mut ScreenPasses, settings: &'a Settings, time: f32) -> Result<Self> {
        let resources = &mut *context.resources;
        let environment = context
            .scene
            .environment()
            .map(|it| resources.environments.prepare(context.device, screen, &mut resources.textures, it))
            .transpose()?;
        let lighting =
            Lighting { environment: environment.map(|it| it.texture).unwrap_or_default(), ..Lighting::default() };
        Ok(Self {
            context,
            screen,
            settings,
            time,
            lighting,
            environment,
            first_maps: Vec::new(),
            shadow_maps: 0,
            probes: Vec::new(),
        })
    }

    /// Draws the shadow maps that a camera needs.
    pub fn cast_shadows(
        &mut self,
        kept: &mut KeptView,
        viewpoint: &Viewpoint,
        report: &mut ShadowReport,
    ) -> Result<()> {
        let seen_from_elsewhere =
            self.context.tracker.mirrors().next().is_some() || self.wanted_probes(viewpoint).next().is_some();
        let view = ShadowView { viewpoint, seen_from_elsewhere, settings: self.settings, time: self.time };
        let Some(bound) = kept.shadows.update(&mut self.context, self.screen, &view, report)? else { return Ok(()) };
        (self.lighting.shadows, self.lighting.atlas) = bound;
        self.first_maps.extend(kept.shadows.plan.maps.iter().map(|map| map.light).zip(0..));
        self.shadow_maps = self.first_maps.len();
        self.first_maps.dedup_by_key(|(light, _)| *light);
        Ok(())
    }

    /// Uploads the lights of a view, and brings its draws up to date. Returns the request with its lighting.
    pub fn list(&mut self, kept: &mut KeptView, mut request: Request) -> Result<Request> {
        let (context, view, lights) = (&mut self.context, &request.viewpoint, &mut kept.lights);
        lights.begin(view.for_lights(), context.scene.fog());
        context
            .scene
            .environment()
            .zip(self.environment)
            .inspect(|(it, filtered)| lights.set_environment(it, filtered.side));
        self.probes.iter().for_each(|(probe, position)| lights.add_probe(probe, *position));
        for (index, light) in context.lights(view.layers()) {
            let first_map = light.shadows.and_then(|_| self.first_maps.iter().find(|(it, _)| *it == index));
            lights.add(light, context.tracker.world(index), first_map.map(|(_, first)| *first));
        }
        let features = lights
            .finish(&mut kept.light_block.words, &mut kept.light_table.words)
            .with_screen_occlusion(self.lighting.occlusion.is_some())
            .with_shadow_maps(self.shadow_maps);
        let uploaded =
            (kept.light_block.upload(context.device, BufferUsage::Uniform), kept.light_table.upload(context.device));
        request.lighting = Lighting { lights: uploaded.0?, table: uploaded.1?, ..self.lighting.clone() };
        request.purpose = Purpose::Color(if self.settings.shadow_debug == ShadowDebug::Cascades {
            features.showing_cascades()
        } else {
            features
        });
        kept.list.update(context, request.clone(), self.time)?;
        Ok(request)
    }

    /// The draw of the scene's background, unless that is a colour.
    pub fn sky(&mut self, request: &Request) -> Result<Option<DrawList>> {
        let Context { device, resources, scene, .. } = &mut self.context;
        let mut sharp = |picture: &chiaro_core::Texture| -> Result<_> {
            Ok(backdrop::Picture::Sharp(resources.textures.prepare(device, picture)?, picture.sampling().sampler()))
        };
        let sky = match (scene.background(), scene.environment().zip(self.environment)) {
            (Background::Sky(picture), _) => Sky { picture: sharp(picture)?, rotation: Quat::IDENTITY, intensity: 1.0 },
            (&Background::Environment { blur }, Some((environment, filtered))) => {
                let picture = if blur > 0.0 {
                    backdrop::Picture::Blurred(filtered, blur.min(1.0))
                } else {
                    sharp(&environment.data().read().texture)?
                };
                Sky { picture, rotation: environment.rotation.normalize(), intensity: environment.intensity }
            }
            _ => return Ok(None),
        };
        Ok(Some(backdrop::sky(device, self.screen, &request.targets, (&request.viewpoint, request.crop), &sky)?))
    }

    /// A request for all of a mirror's or probe's picture.
    pub fn request_aside(&self, viewpoint: Viewpoint, size: chiaro_core::Size, samples: Samples) -> Request {
        let targets = Rc::new(TargetLayout { colors: vec![ASIDE_FORMAT], depth: Some(DepthBuffers::FORMAT), samples });
        Request::new(viewpoint, size.into(), Purpose::Color(LightFeatures::default()), targets, self.settings)
    }

    /// Draws what a mirror or a probe sees into a layer of a texture.
    pub fn draw_aside(&mut self, kept: &mut KeptView, request: Request, texture: TextureId, layer: u32) -> Result<()> {
        let request = self.list(kept, request)?;
        let (targets, size) = (&request.targets, request.viewport.size());
        self.screen.begin(self.context.device);
        let mut graph = Graph::new();
        let scratch = |format| {
            TextureDesc::target(size, format).with_usage(TextureUsage::AttachmentOnly).with_samples(targets.samples)
        };
        let target = Attachment { texture: graph.import("reflection", texture), layer, level: 0 };
        let load = Load::Clear(background_color(self.context.scene.background()).with_w(1.0));
        let mut pass =
            Pass::new("reflection").depth(graph.transient("depth", scratch(DepthBuffers::FORMAT)), Load::Clear(1.0));
        pass = match targets.samples {
            Samples::One => pass.color(target, load),
            _ => pass.resolved_color(graph.transient("samples", scratch(ASIDE_FORMAT)), load, target),
        };
        if let Some(sky) = self.sky(&request)? {
            pass = pass.draw(sky);
        }
        graph.add(pass.draw(&kept.list.opaque).draw(&kept.list.blended));
        Ok(self.context.device.submit(&graph)?)
    }
}

/// Premultiplied.
pub(super) fn background_color(background: &Background) -> Vec4 {
    match background {
        Background::Color(color) => color.premultiplied(),
        Background::Environment { .. } => Vec4::W,
        _ => Vec4::ZERO,
    }
}
