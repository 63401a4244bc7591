//! The pictures of a scene that effects read. They come from a pass of their own with one sample in each pixel, so
//! they work with any anti-aliasing.

use std::rc::Rc;

use chiaro_core::gpu::{
    BufferSlice, Draw, DrawList, Format, GraphTexture, Load, Pass, PipelineState, Sampler, Samples, TargetLayout,
    TextureBinding, TextureDesc, TextureId, TextureSource, TextureUsage,
};
use chiaro_core::shader::Source;
use chiaro_core::{Color, Result};
use chiaro_light::{LightFeatures, LightKind};
use chiaro_material::Definition;
use chiaro_postfx::{Haze, Host, SceneInput, screen_source};
use chiaro_scene::Node;
use glam::{Affine3A, Mat4, Vec4};
use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::extras::{Moment, Role};
use crate::lighting::LightTexture;
use crate::list::{Request, Tags, view_block};
use crate::resources::{DepthBuffers, rows_of};
use crate::shading::Purpose;
use crate::tracking::Frustum;

/// No more are listed in a shader's block.
const MOST_SHAFT_LIGHTS: usize = 16;

/// A full-screen pass of `inputs.wgsl`.
#[derive(Default)]
struct Derivation<'a> {
    /// The flag that chooses it.
    name: &'static str,
    /// The block `job`.
    job: &'a [Vec4],
    /// By their names in the shader.
    textures: &'a [(&'a str, GraphTexture)],
    table: TextureId,
    lights: Option<(LightFeatures, &'a [u32])>,
}

impl Builder<'_> {
    pub(super) fn add_input(&mut self, input: SceneInput) -> Result<GraphTexture> {
        match input {
            SceneInput::Surfaces => Ok(self.add_surfaces(Role::Surfaces, Tags::Index)?[0]),
            SceneInput::Motion => self.add_motion(),
            SceneInput::Glowing => self.add_marks("GLOWING", Role::Glowing, Node::glow),
            SceneInput::Outlined => self.add_marks("OUTLINED", Role::Outlined, Node::outline),
            SceneInput::Scattered(haze) => self.add_scattering(haze),
        }
    }

    fn surfaces_request(&self) -> Request {
        let targets = TargetLayout {
            colors: vec![Format::Rgba32Float, Format::R32Uint],
            depth: Some(DepthBuffers::FORMAT),
            samples: Samples::One,
        };
        let Request { viewpoint, crop, .. } = self.request;
        Request {
            crop,
            ..Request::new(viewpoint, self.size.into(), Purpose::Surfaces, Rc::new(targets), self.stage.settings)
        }
    }

    /// Normal and distance, and tags. Blended meshes count only among chosen ones.
    fn add_surfaces(&mut self, role: Role, tags: Tags) -> Result<[GraphTexture; 2]> {
        let are_chosen = matches!(tags, Tags::Only(_));
        let [opaque, blended] = self.draws(role, Request { tags, ..self.surfaces_request() })?;
        let mut texture =
            |name, format, usage| self.graph.transient(name, TextureDesc::target(self.size, format).with_usage(usage));
        let vectors = texture("normal and distance", Format::Rgba32Float, TextureUsage::Target);
        let tags = texture("tags", Format::R32Uint, TextureUsage::Target);
        let depth = texture("depth", DepthBuffers::FORMAT, TextureUsage::AttachmentOnly);
        let pass = Pass::new(if are_chosen { "chosen surfaces" } else { "surfaces" })
            .color(vectors, Load::Clear(Vec4::W * f32::MAX))
            .color(tags, Load::Clear(Vec4::ZERO))
            .depth(depth, Load::Clear(1.0))
            .draw(opaque);
        self.graph.add(if are_chosen { pass.draw(blended) } else { pass });
        Ok([vectors, tags])
    }

    /// The tag of each chosen mesh is its colour, which is that of its nearest marked ancestor.
    fn add_marks(
        &mut self,
        name: &'static str,
        role: Role,
        color_of: fn(&Node) -> Option<Color>,
    ) -> Result<GraphTexture> {
        let (scene, mut tags) = (self.stage.context.scene, FxHashMap::default());
        let marked = self.stage.context.tracker.marked().filter_map(|index| scene.at_index(index as usize));
        let mut waiting: Vec<_> = marked.filter_map(|(id, node)| Some((id, color_of(node)?))).collect();
        while let Some((id, color)) = waiting.pop() {
            tags.insert(id.index() as u32, u32::from_le_bytes(color.with_alpha(1.0).to_srgb8()) - 1);
            waiting.extend(
                scene.children(id).filter(|&child| color_of(&scene[child]).is_none()).map(|child| (child, color)),
            );
        }
        let surfaces = self.scene_input(SceneInput::Surfaces)?;
        let [chosen, tags] = self.add_surfaces(role, Tags::Only(Rc::new(tags)))?;
        self.derive(Derivation {
            name,
            textures: &[("surfaces", surfaces), ("chosen", chosen), ("tags", tags)],
            ..Default::default()
        })
    }

    /// The tag of each mesh that moved is its row in a table of matrices, which go from where a point is now to where
    /// it was, each less the camera's position then. Row 0 is for what stood still.
    fn add_motion(&mut self) -> Result<GraphTexture> {
        let (viewpoint, scene, tracker) =
            (self.request.viewpoint, self.stage.context.scene, self.stage.context.tracker);
        let mut now = Moment { viewpoint, worlds: FxHashMap::default() };
        let then = self.extras.last_moment.take().unwrap_or(Moment { viewpoint, worlds: FxHashMap::default() });
        let (table, mut tags) = (&mut self.extras.motions.words, FxHashMap::default());
        let mut add_row = |matrix: Affine3A| table.extend_from_slice(bytemuck::cast_slice(&rows_of(&matrix)));
        add_row(Affine3A::from_translation(viewpoint.position() - then.viewpoint.position()));
        let relative =
            |world: &Affine3A, moment: &Moment| Affine3A::from_translation(-moment.viewpoint.position()) * *world;
        tracker.query(&Frustum::new(&viewpoint, 1.0), |index, _| {
            let Some((id, _)) = scene.at_index(index as usize) else { return };
            let world = tracker.world(index);
            let back = then
                .worlds
                .get(&id)
                .filter(|was| *was != world)
                .map(|was| relative(was, &then) * relative(world, &now).inverse());
            if let Some(back) = back.filter(Affine3A::is_finite) {
                add_row(back);
                tags.insert(index, tags.len() as u32 + 1);
            }
            now.worlds.insert(id, *world);
        });
        self.extras.last_moment = Some(now);
        let table = self.extras.motions.upload(self.stage.context.device)?;
        let [surfaces, tags] = self.add_surfaces(Role::Moving, Tags::Some(Rc::new(tags)))?;
        self.inputs.push((SceneInput::Surfaces, surfaces));
        let Mat4 { x_axis, y_axis, z_axis, w_axis } = then.viewpoint.relative_to_clip();
        let job = [x_axis, y_axis, z_axis, w_axis, Vec4::splat(viewpoint.camera().far)];
        self.derive(Derivation {
            name: "MOTION",
            job: &job,
            textures: &[("surfaces", surfaces), ("tags", tags)],
            table,
            lights: None,
        })
    }

    fn add_scattering(&mut self, haze: Haze) -> Result<GraphTexture> {
        let (view, context, lights) = (&self.request.viewpoint, &self.stage.context, &mut self.extras.shaft_lights);
        lights.begin(view.for_lights(), None);
        let beams = context
            .lights(view.layers())
            .filter(|(_, light)| matches!(light.kind, LightKind::Directional | LightKind::Spot(_)));
        let casting = beams.filter_map(|(index, light)| {
            Some((index, light, self.stage.first_maps.iter().find(|it| it.0 == index)?.1))
        });
        for (index, light, first_map) in casting.take(MOST_SHAFT_LIGHTS) {
            // A march takes many samples anyway, so each needs no soft edge of its own.
            let mut light = light.clone();
            light.shadows = Some(Default::default());
            lights.add(&light, context.tracker.world(index), Some(first_map));
        }
        let mut block = Vec::new();
        let features = lights.finish(&mut block, &mut Vec::new());
        let job = [Vec4::new(
            haze.density.max(0.0),
            haze.anisotropy.clamp(-0.99, 0.99),
            haze.reach.max(0.0),
            view.camera().far,
        )];
        let textures = &[("surfaces", self.scene_input(SceneInput::Surfaces)?)];
        self.derive(Derivation {
            name: "SCATTERED",
            job: &job,
            textures,
            lights: Some((features, &block)),
            ..Default::default()
        })
    }

    fn derive(&mut self, work: Derivation<'_>) -> Result<GraphTexture> {
        let (view, format) = (view_block(&self.surfaces_request(), self.stage.time), Format::Rgba16Float);
        let (device, screen, lighting) =
            (&mut *self.stage.context.device, &mut *self.stage.screen, &self.request.lighting);
        let features = work.lights.map(|(features, _)| features);
        let (pipeline, shader) = screen.pipeline(
            device,
            (work.name, features),
            PipelineState::default(),
            &TargetLayout::color(format),
            || {
                let mut composer = Definition::host("chiaro::inputs", false)?;
                composer.define_each([(work.name, true), ("LIT", true), ("LAMBERT", true)]);
                composer.add(&screen_source())?;
                if let Some(features) = features {
                    features.define(&mut composer);
                    composer.add(&Source::new("chiaro::light", chiaro_light::WGSL))?;
                }
                composer.add(&Source::new("chiaro::inputs", include_str!("inputs.wgsl")))?;
                composer.compile()
            },
        )?;
        let blocks = shader.blocks().iter().map(|block| match block.name.as_str() {
            "view" => screen.block(device, bytemuck::bytes_of(&view)),
            "chiaro_lights" => screen.block(device, bytemuck::cast_slice(work.lights.map_or(&[], |(_, block)| block))),
            "chiaro_shadows" => Ok(lighting.shadows.into()),
            _ => screen.block(device, bytemuck::cast_slice(work.job)),
        });
        let blocks = blocks.collect::<Result<Vec<BufferSlice>>>()?;
        let textures = shader.textures().iter().map(|slot| {
            let input = work.textures.iter().position(|(name, _)| *name == slot.name);
            let source = input.map_or(TextureSource::Texture(work.table), TextureSource::Input);
            LightTexture::named(&slot.name)
                .map_or(TextureBinding { source, sampler: Sampler::NEAREST }, |it| lighting.binding(it))
        });
        let draws = DrawList::from(Draw::new(pipeline, 0..3).uniforms(&blocks).textures(&textures.collect::<Vec<_>>()));
        let name = work.name.to_lowercase();
        let result = self.graph.transient(name.clone(), TextureDesc::target(self.size, format));
        let pass = work.textures.iter().fold(Pass::new(name), |pass, (_, texture)| pass.read(*texture));
        self.graph.add(pass.color(result, Load::Clear(Vec4::ZERO)).draw(draws));
        Ok(result)
    }
}
