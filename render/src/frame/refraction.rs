//! The picture that surfaces which let light through look into: the rest of the scene, with blurred levels.

use std::rc::Rc;

use chiaro_core::gpu::{
    Attachment, GraphTexture, Load, Pass, PipelineState, Sampler, Samples, TargetLayout, TextureBinding, TextureDesc,
    TextureSource, TextureUsage,
};
use chiaro_core::shader::Source;
use chiaro_postfx::screen_composer;
use glam::Vec4;

use super::builder::Builder;
use super::extras::Role;
use super::stage::{ASIDE_FORMAT, background_color};
use crate::Result;
use crate::list::{Refraction, Request};
use crate::resources::DepthBuffers;

impl Builder<'_> {
    /// `inputs` are those of the main pass.
    pub(super) fn add_backdrop(&mut self, inputs: &[GraphTexture]) -> Result<GraphTexture> {
        let targets = Rc::new(TargetLayout {
            colors: vec![ASIDE_FORMAT],
            depth: Some(DepthBuffers::FORMAT),
            samples: Samples::One,
        });
        let size = self.request.viewport.size();
        let request =
            Request { targets, viewport: size.into(), refraction: Refraction::LeftOut, ..self.request.clone() };
        let sky = self.stage.sky(&request)?;
        let lists = self.draws(Role::Backdrop, request)?;
        let depth = self.graph.transient(
            "depth",
            TextureDesc::target(size, DepthBuffers::FORMAT).with_usage(TextureUsage::AttachmentOnly),
        );
        let mut sharper = self.graph.transient("behind glass", TextureDesc::target(size, ASIDE_FORMAT));
        let background = Load::Clear(background_color(self.stage.context.scene.background()));
        let pass = inputs
            .iter()
            .copied()
            .fold(Pass::new("backdrop").color(sharper, background).depth(depth, Load::Clear(1.0)), Pass::read);
        self.graph.add(sky.into_iter().chain(lists).fold(pass, Pass::draw));

        // A pass cannot read one level of a texture and write another, so each level is also written on its own.
        let levels =
            self.graph.transient("backdrop", TextureDesc::target(size, ASIDE_FORMAT).with_levels(size.mip_count()));
        let (device, screen) = (&mut *self.stage.context.device, &mut *self.stage.screen);
        let layout = TargetLayout { colors: vec![ASIDE_FORMAT; 2], depth: None, samples: Samples::One };
        for level in 0..size.mip_count() {
            let (pipeline, _) = screen.pipeline(device, level > 0, PipelineState::default(), &layout, || {
                let mut composer = screen_composer("chiaro::refraction")?;
                composer.define_each([("HALVES", level > 0)]);
                composer.add(&Source::new("chiaro::refraction", include_str!("refraction.wgsl")))?;
                composer.compile()
            })?;
            let draws = screen.draw(
                device,
                pipeline,
                &[],
                &[TextureBinding { source: TextureSource::Input(0), sampler: Sampler::LINEAR }],
            )?;
            let (own, clear) = (
                self.graph.transient("level", TextureDesc::target(size.mip(level), ASIDE_FORMAT)),
                Load::Clear(Vec4::ZERO),
            );
            let pass = Pass::new("blur backdrop")
                .color(Attachment { texture: levels, layer: 0, level }, clear)
                .color(own, clear);
            self.graph.add(pass.read(std::mem::replace(&mut sharper, own)).draw(draws));
        }
        Ok(levels)
    }
}
