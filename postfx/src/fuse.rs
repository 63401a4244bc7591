//! Joins the steps of one pass into a shader, and adds that pass.

use chiaro_core::gpu::{
    Blend, Draw, DrawList, Format, GraphTexture, Load, Pass, PipelineState, Sampler, Section, TargetLayout,
    TextureBinding, TextureSource,
};
use chiaro_core::schema::{Packing, TextureFeatures};
use chiaro_core::shader::{Composer, Shader, ShaderError, Source, with_prefix};
use chiaro_core::{Rect, Result};
use glam::{Vec2, Vec3, Vec4};

use crate::definition::{HELPER_WGSL, host};
use crate::effect::EffectData;
use crate::{Host, Lens, Output, SceneInput, Timing};

/// An effect with the textures of the graph that it reads.
#[derive(Clone)]
pub(crate) struct Applied {
    pub data: EffectData,
    pub helper: Option<GraphTexture>,
    /// By their indices in its schema.
    pub stages: Vec<(usize, GraphTexture)>,
}

#[derive(Clone)]
pub(crate) enum Step {
    /// Exposure, tone mapping and the background.
    Grade,
    /// An effect's `fn effect`.
    Effect(Applied),
    /// Another of its functions, which is alone in its pass and makes a texture of any size for it.
    Helper(Applied, &'static str),
}

/// The steps of a pass that has not been added yet.
pub(crate) struct Fused {
    pub source: GraphTexture,
    /// Whether the source is the picture as it was drawn: unchecked, and with the whole target's supersamples.
    pub is_raw: bool,
    /// Whether effects on light have run.
    pub is_spread: bool,
    /// The part of the source that is not tone mapped, laid out as the source is.
    pub unmapped: Option<GraphTexture>,
    pub steps: Vec<Step>,
}

/// Where a pass draws.
pub(crate) struct Destination {
    pub texture: GraphTexture,
    pub load: Load<Vec4>,
    pub format: Format,
    pub viewport: Rect,
    pub scissor: Rect,
    pub blend: Option<Blend>,
}

impl Applied {
    pub fn new(data: EffectData) -> Self {
        Self { data, helper: None, stages: Vec::new() }
    }

    /// The flags that are on, and what each texture that is set needs. `NAME_is_stage` is on for an earlier stage.
    fn variant(&self) -> (Vec<usize>, Vec<(usize, TextureFeatures)>) {
        let (values, schema) = (&self.data.values, self.data.values.schema());
        let (mut flags, mut features) = (values.flags().to_vec(), values.texture_features());
        for &(slot, _) in &self.stages {
            features.retain(|(index, _)| *index != slot);
            features.push((slot, TextureFeatures::default()));
            let name = Some(schema.textures()[slot].name());
            flags.extend(schema.flags().iter().position(|flag| flag.strip_suffix("_is_stage") == name));
        }
        (flags, features)
    }
}

impl Step {
    fn applied(&self) -> Option<&Applied> {
        match self {
            Self::Grade => None,
            Self::Effect(applied) | Self::Helper(applied, _) => Some(applied),
        }
    }
}

impl Fused {
    pub fn from(source: GraphTexture, steps: Vec<Step>) -> Self {
        Self { source, is_raw: false, is_spread: false, unmapped: None, steps }
    }

    /// Each effect, with the prefix of its names.
    fn effects(&self) -> impl Iterator<Item = (String, &Applied)> {
        self.steps.iter().enumerate().filter_map(|(index, step)| Some((format!("stage{index}_"), step.applied()?)))
    }

    /// A bound on the textures of its effects.
    pub fn textures(&self) -> usize {
        self.effects().map(|(_, it)| it.data.values.schema().textures().len() + usize::from(it.helper.is_some())).sum()
    }

    pub fn add_to(&self, host: &mut dyn Host<'_>, output: &Output, to: &Destination) -> Result<()> {
        let flags = [
            (output.tone_mapping.flag(), true),
            ("GRADED", output.is_graded()),
            ("CLIPPED", output.target.format != Format::Rgba16Float),
            ("SPREAD", self.is_spread),
            ("UNMAPPED", self.unmapped.is_some()),
            ("UNCHECKED", self.is_raw && output.picture.format == Format::Rgba16Float),
            ("GRADES_FIRST", matches!(self.steps.first(), Some(Step::Grade))),
            ("CHIARO_DISPLAY", self.effects().next().is_some_and(|(_, it)| it.data.timing == Timing::Display)),
        ];
        let factor = if self.is_raw { output.supersampling } else { 1 };
        let step_key = |step: &Step| {
            let function = if let Step::Helper(_, function) = step { *function } else { "" };
            step.applied().map(|it| (it.data.definition.id, it.data.timing, it.variant(), function))
        };
        let key = (flags, factor, self.steps.iter().map(step_key).collect::<Vec<_>>());
        let mut state = PipelineState::default();
        state.blend = to.blend;
        let origin = if self.is_raw { output.source } else { Rect::default() };
        let block = screen_block(&host.lens(), output, to.viewport, origin);
        let (_, device, screen) = host.parts();
        let made = screen
            .packed_pipeline(device, key, state, &TargetLayout::color(to.format), || self.compile(&flags, factor))?;

        let mut words = Vec::new();
        self.effects().zip(&*made.packings).for_each(|((_, it), packing)| packing.pack(&it.data.values, &mut words));
        let mut blocks = Vec::new();
        for declared in made.shader.blocks() {
            let content = if declared.name == "screen" { bytemuck::cast_slice(&block) } else { &words[..] };
            blocks.push(host.uniform_block(declared, content)?);
        }
        let (mut inputs, mut textures) = (Vec::new(), Vec::new());
        for slot in made.shader.textures() {
            textures.push(self.binding(host, &slot.name, &mut inputs)?);
        }
        let draws = DrawList::from(Draw::new(made.pipeline, 0..3).uniforms(&blocks).textures(&textures));
        let pass = inputs.into_iter().fold(Pass::new(self.name()).color(to.texture, to.load), Pass::read);
        host.parts().0.add(pass.draw(Section::from(draws).viewport(to.viewport).scissor(to.scissor)));
        Ok(())
    }

    pub fn name(&self) -> String {
        let names = self.steps.iter().map(|step| match step {
            Step::Grade => "output".into(),
            Step::Effect(it) => it.data.name.to_string(),
            Step::Helper(it, function) => format!("{} {function}", it.data.name),
        });
        if self.steps.is_empty() { "prepare".into() } else { names.collect::<Vec<_>>().join(" + ") }
    }

    fn binding(&self, host: &mut dyn Host<'_>, name: &str, inputs: &mut Vec<GraphTexture>) -> Result<TextureBinding> {
        let own = self.effects().find_map(|(prefix, applied)| Some((name.strip_prefix(&prefix)?, applied)));
        let input = match (name, own) {
            ("chiaro_surfaces", _) => host.scene_input(SceneInput::Surfaces)?,
            ("chiaro_motion", _) => host.scene_input(SceneInput::Motion)?,
            ("chiaro_unmapped", _) => self.unmapped.unwrap_or(self.source),
            (_, None) => self.source,
            (_, Some(("chiaro_helper", applied))) => applied.helper.unwrap_or(self.source),
            (_, Some((name, Applied { data, stages, .. }))) => {
                let slot = data.values.schema().textures().iter().position(|it| it.identifier() == name);
                match (
                    stages.iter().find(|(index, _)| Some(*index) == slot),
                    slot.and_then(|it| data.values.texture(it)),
                ) {
                    (Some((_, stage)), _) => *stage,
                    (None, Some(texture)) => {
                        let source = TextureSource::Texture(host.upload(texture)?);
                        return Ok(TextureBinding { source, sampler: texture.sampling().sampler() });
                    }
                    (None, None) => {
                        let message =
                            format!("the effect `{}` reads its texture `{name}`, which is not set", data.name);
                        return Err(chiaro_core::Error::Effect(message));
                    }
                }
            }
        };
        inputs.push(input);
        Ok(TextureBinding { source: TextureSource::Input(inputs.len() - 1), sampler: Sampler::LINEAR })
    }

    fn compile(&self, flags: &[(&str, bool)], factor: u32) -> Result<(Shader, Vec<Packing>), ShaderError> {
        let mut composer = host(&self.name(), flags)?;
        let (mut code, mut unpack, mut packings) = (String::new(), String::new(), Vec::<Packing>::new());
        for (prefix, applied) in self.effects() {
            let (mut own, first) =
                (Composer::new(&applied.data.name), packings.iter().map(Packing::rows).sum::<usize>());
            let rows = format!(
                "{HELPER_WGSL}fn chiaro_value_row(row: u32) -> vec4u {{ return chiaro_values[row + {first}u]; }}"
            );
            own.add(&Source::new("chiaro::rows", &rows))?;
            let (flags, features) = applied.variant();
            packings.push(applied.data.definition.template.add_to(&mut own, &flags, &features)?);
            code += &with_prefix(own.text(), &prefix);
            unpack += &format!("{prefix}chiaro_unpack_values();\n");
        }
        let (rows, result) = (packings.iter().map(Packing::rows).sum::<usize>().max(1), self.stages(&mut code));
        code += &format!(
            "const FACTOR = {factor};\nvar<uniform> chiaro_values: array<vec4u, {rows}>;\n\
             @fragment fn chiaro_fragment(in: ChiaroScreen) -> @location(0) vec4f {{\n\
             {unpack}let at = in.pixel.xy - screen.chiaro_corner;\nreturn {result};\n}}\n"
        );
        composer.add(&Source::new("chiaro::tone", include_str!("tone.wgsl")))?;
        composer.add(&Source::new("chiaro::grade", include_str!("grade.wgsl")))?;
        composer.add(&Source::new("chiaro::fused", &code))?;
        Ok((composer.compile()?, packings))
    }

    /// Writes a function for each step that calls the one before, and returns the expression for the pass's colour.
    fn stages(&self, code: &mut String) -> String {
        let mut is_encoded = false;
        for (index, step) in self.steps.iter().enumerate() {
            let before = format!("chiaro_stage{index}(at)");
            let body = match step {
                Step::Helper(_, function) => return format!("stage{index}_{function}(Pixel(vec4f(), in.uv, at))"),
                Step::Grade if index == 0 => format!("chiaro_backed({before})"),
                Step::Grade => format!("chiaro_backed(chiaro_grade({before}, chiaro_unmapped_at(at)))"),
                Step::Effect(Applied { data, .. }) => {
                    let shifted = format!(
                        "chiaro_stage{index}(clamp(floor(stage{index}_shift(at)) + 0.5, vec2f(0.5), screen.size - 0.5))"
                    );
                    let color = if data.definition.shifts { shifted } else { before };
                    let is_display = data.timing == Timing::Display;
                    let encode =
                        if is_display && !std::mem::replace(&mut is_encoded, true) { "chiaro_encode" } else { "" };
                    let clip = if is_display { "saturate" } else { "" };
                    format!(
                        "{clip}(chiaro_finite(stage{index}_effect(Pixel({encode}({color}), at / screen.size, at))))"
                    )
                }
            };
            *code += &format!("fn chiaro_stage{}(at: vec2f) -> vec4f {{ return {body}; }}\n", index + 1);
        }
        format!("{}(chiaro_stage{}(at))", if is_encoded { "chiaro_decode" } else { "" }, self.steps.len())
    }
}

/// `Screen` in `interface.wgsl`.
fn screen_block(lens: &Lens, output: &Output, viewport: Rect, origin: Rect) -> [Vec4; 8] {
    let pair = |first: Vec2, second: Vec2| Vec4::from((first, second));
    let corner = |area: Rect| Vec2::new(area.x as f32, area.y as f32);
    let [right, up, forward] = [Vec3::X, Vec3::Y, Vec3::NEG_Z].map(|axis| (lens.rotation * axis).extend(0.0));
    [
        pair(lens.size.into(), Vec2::new(lens.time, output.exposure)),
        pair(corner(viewport), corner(origin)),
        pair(lens.half_size, lens.slope),
        lens.eye.extend(lens.far),
        right,
        up,
        forward,
        output.background.unwrap_or_default(),
    ]
}
