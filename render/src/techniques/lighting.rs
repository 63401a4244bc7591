//! What the techniques that come before the scene give to its lit surfaces, and the lists that draw with it.

use chiaro_core::gpu::{BufferSlice, BufferUsage, Graph, Pass, TextureId};
use chiaro_light::{LightFeatures, LightSet, ReflectionProbe};
use glam::Vec3;

use crate::gpu::{DataTexture, Stream};
use crate::list::{Bindings, Context, Draws, MeshList, Request};
use crate::shading::Purpose;
use crate::{Result, ShadowDebug};

#[derive(Clone, Default)]
pub(super) struct Lighting {
    pub environment: Option<Prefiltered>,
    pub shadows: Option<ShadowMaps>,
    pub probes: Option<Probes>,
    /// The nodes that are mirrors and have a reflection, and that reflection.
    pub reflections: Vec<(u32, TextureId)>,
    /// The share of indirect light that reaches each pixel.
    pub occlusion: Option<TextureId>,
}

/// Light from all around, blurred for each roughness, in tiles of one side.
#[derive(Clone, Copy)]
pub(super) struct Prefiltered {
    pub texture: TextureId,
    pub side: u32,
}

#[derive(Clone)]
pub(super) struct ShadowMaps {
    pub block: BufferSlice,
    pub atlas: TextureId,
    /// What translucent casters let through, if there are any.
    pub tints: Option<TextureId>,
    /// The light of each map. Those of one light lie together.
    pub lights: Vec<u32>,
    /// Whether the number of maps changes as the camera moves, as that of cascades does.
    pub has_cascades: bool,
}

impl ShadowMaps {
    pub fn first_map_of(&self, light: u32) -> Option<usize> {
        self.lights.iter().position(|&owner| owner == light)
    }
}

#[derive(Clone)]
pub(super) struct Probes {
    pub texture: TextureId,
    /// Each probe and its position, in the order of their tiles.
    pub placed: Vec<(ReflectionProbe, Vec3)>,
}

impl Lighting {
    /// The same pass, declared to read what earlier passes drew for its lighting.
    pub fn read_by<'a>(&self, pass: Pass<'a>, graph: &mut Graph<'a>) -> Pass<'a> {
        let single = [
            ("shadow atlas", self.shadows.as_ref().map(|shadows| shadows.atlas)),
            ("shadow tints", self.shadow_tints()),
            ("probes", self.probes.as_ref().map(|probes| probes.texture)),
            ("occlusion", self.occlusion),
        ];
        let single = single.into_iter().filter_map(|(name, texture)| Some((name, texture?)));
        let reflections = self.reflections.iter().map(|&(_, texture)| ("reflection", texture));
        single.chain(reflections).fold(pass, |pass, (name, texture)| pass.read(graph.import(name, texture)))
    }

    pub fn shadow_tints(&self) -> Option<TextureId> {
        self.shadows.as_ref()?.tints
    }

    pub fn bindings(&self) -> Bindings {
        Bindings {
            shadows: self.shadows.as_ref().map(|shadows| shadows.block),
            shadow_atlas: self.shadows.as_ref().map(|shadows| shadows.atlas),
            shadow_tints: self.shadow_tints(),
            environment: self.environment.map(|environment| environment.texture),
            probes: self.probes.as_ref().map(|probes| probes.texture),
            occlusion: self.occlusion,
            reflections: self.reflections.clone(),
            ..Bindings::default()
        }
    }
}

/// The draws of a pass in colour, and the request that they answer, with its lights filled in.
pub(super) struct LitMeshes {
    pub request: Request,
    pub draws: Draws,
}

/// What fog fades surfaces to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FogBlend {
    ToColor,
    /// To nothing, so that the background shows, which is put behind the image later.
    ToBackground,
}

/// A list with the lights of its own camera.
#[derive(Default)]
pub(crate) struct LitList {
    pub list: MeshList,
    lights: LightSet,
    block: Stream,
    table: DataTexture,
}

impl LitList {
    /// Uploads the lights, and brings the draws up to date. The request gets its purpose and its lights here.
    pub(super) fn update(
        &mut self,
        context: &mut Context<'_>,
        lighting: &Lighting,
        mut request: Request,
        fog: FogBlend,
    ) -> Result<LitMeshes> {
        let mut features =
            self.write_lights(context, lighting, &request).with_fog_to_background(fog == FogBlend::ToBackground);
        let block = self.block.upload(context.gpu, BufferUsage::Uniform);
        request.bindings.light_table = self.table.upload(context.gpu)?;
        request.bindings.lights = Some(block?);

        let expects_more_maps = context.settings.expected_lights.iter().any(|kind| kind.casts_shadows());
        if let Some(shadows) = lighting.shadows.as_ref().filter(|_| !expects_more_maps) {
            features = features.with_one_shadow_map(shadows.lights.len() == 1);
            request.bindings.shadow_map_count_varies = shadows.has_cascades;
        }
        request.purpose = Purpose::Color(features);
        Ok(LitMeshes { draws: self.list.update(context, request.clone())?, request })
    }

    /// Writes the block and the table, and says what a shader needs for them.
    fn write_lights(&mut self, context: &Context<'_>, lighting: &Lighting, request: &Request) -> LightFeatures {
        let viewpoint = &request.view.viewpoint;
        self.lights.begin(viewpoint.for_lights(), context.scene.fog());
        for &kind in &context.settings.expected_lights {
            self.lights.expect(kind);
        }
        if let Some((environment, prefiltered)) = context.scene.environment().zip(lighting.environment) {
            self.lights.set_environment(environment, prefiltered.side);
        }
        for (probe, position) in lighting.probes.iter().flat_map(|probes| &probes.placed) {
            self.lights.add_probe(probe, *position);
        }
        for (index, light) in context.lights(viewpoint.layers()) {
            let shadows = lighting.shadows.as_ref().filter(|_| light.shadows.is_some());
            let first_map = shadows.and_then(|shadows| shadows.first_map_of(index));
            self.lights.add(light, context.tracker.world(index), first_map);
        }
        let features = self.lights.finish(&mut self.block.words, &mut self.table.words);
        let features = features.with_screen_occlusion(lighting.occlusion.is_some());
        let features = features.with_tinted_shadows(lighting.shadow_tints().is_some());
        if context.settings.shadow_debug == ShadowDebug::Cascades { features.showing_cascades() } else { features }
    }
}
