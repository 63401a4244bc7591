//! Sorts effects around tone mapping, and cuts them into as few passes as can be.

use chiaro_core::gpu::{Blend, DeviceLimits, Format, GraphTexture, Load};
use chiaro_core::{Error, ResourceId, Result};
use glam::Vec4;

use crate::effect::EffectData;
use crate::fuse::{Applied, Destination, Fused, Step};
use crate::recipe::{FORMAT, Painter, Recipe};
use crate::{Effect, Host, Output, SceneInput, Timing};

/// What a pass has left for its effects, beside the picture, its unmapped part, the surfaces and the motion.
const MOST_TEXTURES: usize = DeviceLimits::TEXTURES - 4;

/// What a chain starts from.
#[derive(Clone, Copy, Debug)]
pub struct ChainInput {
    /// The scene as it was drawn.
    pub picture: GraphTexture,
    /// The part of that picture that must not be tone mapped, with the share of each pixel that it covers as alpha.
    pub unmapped: Option<GraphTexture>,
}

/// The effects of one picture, as they stood when it began.
#[derive(Clone, Debug, Default)]
pub struct Chain {
    effects: Vec<(ResourceId, EffectData)>,
    occlusion: Option<EffectData>,
    fuses: bool,
}

impl Chain {
    /// The format of what [`add_occlusion`](Self::add_occlusion) writes.
    pub const OCCLUSION_FORMAT: Format = FORMAT;

    /// A chain in which neighbours share a pass where they can, unless `fuses` is off.
    pub fn new(effects: &[Effect], fuses: bool) -> Self {
        let (occlusion, others): (Vec<_>, Vec<_>) = effects.iter().partition(|it| it.recipe() == Recipe::Occlusion);
        let mut effects: Vec<_> = others.into_iter().map(|it| (it.0.id(), it.0.read().clone())).collect();
        effects.sort_by_key(|(_, data)| data.timing);
        Self { effects, occlusion: occlusion.last().map(|it| it.0.read().clone()), fuses }
    }

    /// Whether any effect works on the picture.
    pub fn has_effects(&self) -> bool {
        !self.effects.is_empty()
    }

    /// The name of an effect that would come out differently on a part of the picture.
    pub fn untileable(&self) -> Option<&str> {
        let mut all = self.effects.iter().map(|(_, data)| data).chain(&self.occlusion);
        all.find(|data| !data.definition.is_tileable).map(|data| &*data.name)
    }

    /// Whether an effect shows the nodes that have a glow or an outline, as `marks` says.
    pub fn shows(&self, marks: SceneInput) -> bool {
        self.effects.iter().any(|(_, data)| data.definition.recipe == Recipe::Marked(marks))
    }

    /// Whether it has ambient occlusion, which the scene's lighting reads.
    pub fn has_occlusion(&self) -> bool {
        self.occlusion.is_some()
    }

    /// Adds the passes that write the share of indirect light that reaches each pixel into `target`: for diffuse
    /// light in red, and for mirrored light in green.
    pub fn add_occlusion(&self, host: &mut dyn Host<'_>, output: Output, target: GraphTexture) -> Result<()> {
        let Some(data) = self.occlusion.clone() else { return Ok(()) };
        let (size, mut effect, mut painter) = (host.lens().size, Applied::new(data), Painter { host, output });
        effect.helper = Some(painter.helper(&effect, "gather", target, size)?);
        painter.paint_into(&Fused::from(target, vec![Step::Helper(effect, "effect")]), target, size)
    }

    /// Adds the passes that take a picture through the effects and `output` to `target`.
    pub fn add_to(
        &self,
        host: &mut dyn Host<'_>,
        output: Output,
        ChainInput { picture, unmapped }: ChainInput,
        (texture, load): (GraphTexture, Load<Vec4>),
    ) -> Result<()> {
        let (light, display) =
            self.effects.split_at(self.effects.partition_point(|(_, data)| data.timing == Timing::Light));
        let pass = Fused { is_raw: true, is_spread: !light.is_empty(), ..Fused::from(picture, Vec::new()) };
        let mut run = Run { painter: Painter { host, output }, pass, results: Vec::new(), chain: self };
        run.keep_if_read(None)?;
        light.iter().try_for_each(|effect| run.apply(effect))?;
        run.cut_unless(self.fuses)?;
        run.pass.unmapped = unmapped.map(|texture| run.laid_out_as_source(texture)).transpose()?;
        run.pass.steps.push(Step::Grade);
        display.iter().try_for_each(|effect| run.apply(effect))?;
        let (format, blend) = (output.target.format, output.background.is_none().then_some(Blend::OVER));
        let to = Destination { texture, load, format, viewport: output.viewport, scissor: output.area, blend };
        run.pass.add_to(run.painter.host, &output, &to)
    }

    /// Adds the passes of one effect, with textures of the graph for those that it names. The result is of the view's
    /// size; `picture` must be too.
    pub fn add_one(
        host: &mut dyn Host<'_>,
        output: Output,
        effect: &Effect,
        picture: GraphTexture,
        textures: &[(&str, GraphTexture)],
    ) -> Result<GraphTexture> {
        let (size, mut applied, mut painter) =
            (host.lens().size, Applied::new(effect.0.read().clone()), Painter { host, output });
        applied.stages =
            textures.iter().map(|&(name, it)| Ok((applied.data.slot(name)?, it))).collect::<Result<_>>()?;
        applied.helper = painter.prepare(&applied, picture)?;
        painter.paint(&Fused::from(picture, vec![Step::Effect(applied)]), size)
    }
}

struct Run<'c, 'h, 'a> {
    chain: &'c Chain,
    painter: Painter<'h, 'a>,
    pass: Fused,
    /// The stages that later ones read.
    results: Vec<(Option<ResourceId>, GraphTexture)>,
}

impl Run<'_, '_, '_> {
    fn apply(&mut self, (id, data): &(ResourceId, EffectData)) -> Result<()> {
        let (recipe, output) = (data.definition.recipe, self.painter.output);
        let has_room = self.pass.textures() + data.values.schema().textures().len() < MOST_TEXTURES;
        self.cut_unless(self.chain.fuses && has_room && !recipe.reads_picture())?;
        // A pyramid checks what it reads, which spares a copy of the whole picture.
        let is_whole = output.source == output.picture.size.into();
        if recipe.reads_picture() && !(recipe == Recipe::Pyramid && is_whole) {
            self.settle()?;
        }
        let stage = |&(slot, earlier): &(usize, _)| {
            let found = self.results.iter().rfind(|(id, _)| *id == earlier).map(|(_, texture)| (slot, *texture));
            let why = "reads an effect that does not run before it; add that one first, and let effects on light read only each other";
            found.ok_or_else(|| Error::Effect(format!("the effect `{}` {why}", data.name)))
        };
        let mut applied =
            Applied { stages: data.links.iter().map(stage).collect::<Result<_>>()?, ..Applied::new(data.clone()) };
        applied.helper = self.painter.prepare(&applied, self.pass.source)?;
        self.pass.steps.push(Step::Effect(applied));
        self.keep_if_read(Some(*id))
    }

    /// A texture that was drawn with the picture, brought to the view's size if the picture has been.
    fn laid_out_as_source(&mut self, texture: GraphTexture) -> Result<GraphTexture> {
        if self.pass.is_raw {
            return Ok(texture);
        }
        let size = self.painter.host.lens().size;
        self.painter.paint(&Fused { is_raw: true, ..Fused::from(texture, Vec::new()) }, size)
    }

    fn keep_if_read(&mut self, stage: Option<ResourceId>) -> Result<()> {
        if self.chain.effects.iter().flat_map(|(_, data)| &data.links).any(|(_, read)| *read == stage) {
            self.settle()?;
            self.results.push((stage, self.pass.source));
        }
        Ok(())
    }

    fn cut_unless(&mut self, goes_on: bool) -> Result<()> {
        if goes_on || self.pass.steps.is_empty() { Ok(()) } else { self.settle() }
    }

    /// Makes the source a checked texture of the view's size that holds all steps so far.
    fn settle(&mut self) -> Result<()> {
        if self.pass.is_raw || !self.pass.steps.is_empty() {
            let size = self.painter.host.lens().size;
            self.pass.source = self.painter.paint(&self.pass, size)?;
            self.pass.is_raw = false;
            self.pass.unmapped = None;
            self.pass.steps.clear();
        }
        Ok(())
    }
}
