//! A full-screen pass of `derived.wgsl`, which works an image out from those of normal, distance and tags.

use chiaro_core::Result;
use chiaro_core::gpu::{
    Draw, DrawList, GraphTexture, Load, Pass, PipelineState, Sampler, TargetLayout, TextureBinding, TextureDesc,
    TextureId, TextureSource,
};
use chiaro_core::shader::{Shader, ShaderError, Source};
use chiaro_light::LightFeatures;
use chiaro_material::Definition;
use chiaro_postfx::screen_source;
use glam::Vec4;

use super::EffectHost;
use crate::frame::LIGHT_FORMAT;
use crate::shading::{BlockRole, TextureRole};

#[derive(Default)]
pub(super) struct Derivation<'d> {
    /// The flag that chooses it.
    pub flag: &'static str,
    /// The content of the block `job`.
    pub job: &'d [Vec4],
    /// By their names in the shader.
    pub inputs: &'d [(&'static str, GraphTexture)],
    /// The one texture that is not of the graph or of the lighting.
    pub table: Option<TextureId>,
    /// What the shader needs for its lights, and the content of their block.
    pub lights: Option<(LightFeatures, &'d [u32])>,
}

impl Derivation<'_> {
    /// Returns the image that it makes.
    pub fn add_pass(&self, host: &mut EffectHost<'_, '_>) -> Result<GraphTexture> {
        let view_block = host.params().block(host.frame.context.time);
        let bindings = host.lighting.bindings();
        let frame = &mut *host.frame;
        let key = (self.flag, self.lights.map(|(features, _)| features));
        let device = &mut frame.context.gpu.device;
        let targets = TargetLayout::color(LIGHT_FORMAT);
        let (pipeline, shader) =
            frame.screen.pipeline(device, key, PipelineState::default(), &targets, || self.compile())?;

        let mut blocks = Vec::new();
        for block in shader.blocks() {
            blocks.push(match BlockRole::named(&block.name) {
                Some(BlockRole::View) => frame.uniform_block(block, bytemuck::cast_slice(&[view_block]))?,
                Some(BlockRole::Lights) => frame.uniform_block(block, self.lights.map_or(&[], |(_, words)| words))?,
                Some(BlockRole::Shadows) => bindings.shadows_block(),
                _ => frame.uniform_block(block, bytemuck::cast_slice(self.job))?,
            });
        }
        let textures = shader.textures().iter().map(|slot| {
            if let Some(TextureRole::Scene(texture)) = TextureRole::named(&slot.name) {
                return bindings.texture(texture);
            }
            let input = self.inputs.iter().position(|(name, _)| *name == slot.name);
            let source = input.map_or(TextureSource::Texture(self.table.unwrap_or_default()), TextureSource::Input);
            TextureBinding { source, sampler: Sampler::NEAREST }
        });
        let textures: Vec<_> = textures.collect();
        let draws = DrawList::from(Draw::new(pipeline, 0..3).uniforms(&blocks).textures(&textures));

        let name = self.flag.to_lowercase();
        let image = frame.graph.transient(name.clone(), TextureDesc::target(host.view.plan.size(), LIGHT_FORMAT));
        let pass = self.inputs.iter().fold(Pass::new(name), |pass, (_, texture)| pass.read(*texture));
        frame.graph.add(pass.color(image, Load::Clear(Vec4::ZERO)).draw(draws));
        Ok(image)
    }

    fn compile(&self) -> Result<Shader, ShaderError> {
        let mut composer = Definition::host("chiaro::derived", false)?;
        composer.define_each([(self.flag, true), ("LIT", true), ("LAMBERT", true)]);
        composer.add(&screen_source())?;
        if let Some((features, _)) = self.lights {
            features.define(&mut composer);
            composer.add(&Source::new("chiaro::light", chiaro_light::WGSL))?;
        }
        composer.add(&Source::new("chiaro::derived", include_str!("derived.wgsl")))?;
        composer.compile()
    }
}
