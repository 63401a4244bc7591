use chiaro_core::gpu::{
    Blend, Device, Format, Graph, GraphTexture, Load, Pass, PipelineState, Sampler, Section, TargetLayout,
    TextureBinding, TextureDesc, TextureSource,
};
use chiaro_core::shader::{Shader, ShaderError, Source};
use chiaro_core::{Rect, Result};
use glam::Vec4;

use crate::{ScreenPasses, ToneMapping, screen_composer};

/// The pass that takes a premultiplied picture to its target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Output {
    /// The curve that light goes through.
    pub tone_mapping: ToneMapping,
    /// A factor on the light, before the curve.
    pub exposure: f32,
    /// How many times larger than the target the picture is, in each direction.
    pub supersampling: u32,
    /// The premultiplied colour that goes behind the picture, untouched by the curve. With `None` the picture is
    /// blended over what the target holds.
    pub background: Option<Vec4>,
    /// The format of the target.
    pub format: Format,
    /// The pixels of the target that change.
    pub area: Rect,
}

impl Output {
    /// An exact copy into a target like `desc`.
    pub fn copy(desc: TextureDesc) -> Self {
        let (tone_mapping, background) = (ToneMapping::None, Some(Vec4::ZERO));
        Self { tone_mapping, exposure: 1.0, supersampling: 1, background, format: desc.format, area: desc.size.into() }
    }

    /// Adds the pass, which reads `picture` and writes `target`.
    pub fn add_to(
        &self,
        graph: &mut Graph<'_>,
        device: &mut Device,
        screen: &mut ScreenPasses,
        picture: GraphTexture,
        (target, load): (GraphTexture, Load<Vec4>),
    ) -> Result<()> {
        let mut state = PipelineState::default();
        state.blend = self.background.is_none().then_some(Blend::OVER);
        let key = (self.tone_mapping, self.is_graded(), self.supersampling);
        let (pipeline, _) = screen.pipeline(device, key, state, &TargetLayout::color(self.format), || self.shader())?;
        let settings = [self.background.unwrap_or_default(), Vec4::splat(self.exposure)];
        let input = TextureBinding { source: TextureSource::Input(0), sampler: Sampler::NEAREST };
        let draws = screen.draw(device, pipeline, bytemuck::cast_slice(&settings), &[input])?;
        graph.add(Pass::new("output").read(picture).color(target, load).draw(Section::from(draws).scissor(self.area)));
        Ok(())
    }

    /// Whether it changes colours, so that the picture must hold values above 1.
    pub fn is_graded(&self) -> bool {
        self.tone_mapping != ToneMapping::None || self.exposure != 1.0
    }

    fn shader(&self) -> Result<Shader, ShaderError> {
        let mut composer = screen_composer("chiaro::output")?;
        composer.define(self.tone_mapping.flag());
        composer.define_each([("GRADED", self.is_graded()), ("CLIPPED", self.format != Format::Rgba16Float)]);
        composer.add(&Source::new("chiaro::factor", &format!("const FACTOR = {};", self.supersampling)))?;
        composer.add(&Source::new("chiaro::tone", include_str!("tone.wgsl")))?;
        composer.add(&Source::new("chiaro::output", include_str!("output.wgsl")))?;
        composer.compile()
    }
}
