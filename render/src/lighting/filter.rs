//! Blurs a panorama or a cube map for each roughness, into the tiles that `indirect.wgsl` reads.

use chiaro_core::gpu::{
    Address, Attachment, Device, Dimension, Format, Graph, Load, Pass, PipelineState, Sampler, Samples, Section,
    TargetLayout, TextureBinding, TextureDesc, TextureId, TextureSource,
};
use chiaro_core::shader::Source;
use chiaro_core::texture::Filter;
use chiaro_core::{Rect, ResourceId, Result, WeakShared};
use chiaro_light::{Environment, EnvironmentData, Spark};
use chiaro_postfx::{ScreenPasses, screen_composer};
use glam::Vec4;
use rustc_hash::FxHashMap;

use crate::resources::Textures;

/// The side of the last level of a tile.
const COARSEST: u32 = 16;

/// A texture of `count` tiles, one below the other.
pub(crate) fn tiles_desc(side: u32, count: u32) -> TextureDesc {
    TextureDesc::target((side * 3 / 2, side * count), Format::Rgba16Float)
}

/// Light from every direction, as [`EnvironmentData`] describes it.
pub(crate) struct Unfiltered<'a> {
    pub texture: TextureId,
    pub level: u32,
    pub ceiling: f32,
    pub sparks: &'a [Spark],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Filtered {
    pub texture: TextureId,
    pub side: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    Unfold(Dimension),
    Blur,
}

/// Fills one tile.
pub(crate) fn filter_into(
    device: &mut Device,
    screen: &mut ScreenPasses,
    source: &Unfiltered<'_>,
    target: Filtered,
    tile: u32,
) -> Result<()> {
    let (side, dimension) = (target.side, device.texture_desc(source.texture)?.dimension);
    let targets = TargetLayout { colors: vec![Format::Rgba16Float], depth: None, samples: Samples::One };
    screen.begin(device);
    let mut draw = |step: Step, numbers: Vec4, binding: TextureBinding| {
        let (pipeline, _) = screen.pipeline(device, step, PipelineState::default(), &targets, || {
            let mut composer = screen_composer("chiaro::filter")?;
            composer.define_each([("BLUR", step == Step::Blur), ("CUBE", step == Step::Unfold(Dimension::Cube))]);
            composer.add(&Source::new("chiaro::octahedron", chiaro_light::OCTAHEDRON_WGSL))?;
            composer.add(&Source::new("chiaro::filter", include_str!("filter.wgsl")))?;
            composer.compile()
        })?;
        let mut block = vec![numbers, Vec4::new(source.level as f32, source.ceiling, source.sparks.len() as f32, 0.0)];
        block.extend(source.sparks.iter().flat_map(|spark| [spark.direction.extend(0.0), spark.power.extend(0.0)]));
        screen.draw(device, pipeline, bytemuck::cast_slice(&block), &[binding])
    };
    let mut smooth = Sampler::LINEAR;
    smooth.mip = Some(Filter::Linear);
    let mut around = smooth;
    around.address[0] = Address::Repeat;

    let (mut graph, last) = (Graph::new(), (side / COARSEST).ilog2());
    let square =
        graph.transient("octahedron", TextureDesc::target((side, side), Format::Rgba16Float).with_levels(last + 1));
    for level in 0..=last {
        let numbers = Vec4::new((side >> level) as f32, (2 << level) as f32, 0.0, 0.0);
        let binding = TextureBinding { source: TextureSource::Texture(source.texture), sampler: around };
        let attachment = Attachment { texture: square, layer: 0, level };
        graph.add(Pass::new("unfold").color(attachment, Load::Clear(Vec4::ZERO)).draw(draw(
            Step::Unfold(dimension),
            numbers,
            binding,
        )?));
    }
    let mut pass = Pass::new("blur").color(graph.import("filtered", target.texture), Load::Keep).read(square);
    for level in 0..=last {
        let (width, roughness) = (side >> level, 1.0 - (1.0 - level as f32 / last as f32).sqrt());
        let samples = if level == 0 { 1 } else { (12 * 3_u32.pow(level)).min(1024) };
        let numbers = Vec4::new(width as f32, samples as f32, roughness, side as f32);
        let (x, y) = if level == 0 { (0, 0) } else { (side, side - 2 * width) };
        let list = draw(Step::Blur, numbers, TextureBinding { source: TextureSource::Input(0), sampler: smooth })?;
        pass = pass.draw(Section::from(list).viewport(Rect::new(x, y + tile * side, width, width)));
    }
    graph.add(pass);
    device.submit(&graph)
}

/// The filtered copy of each environment that is still alive.
#[derive(Default)]
pub(crate) struct Environments(FxHashMap<ResourceId, (WeakShared<EnvironmentData>, Filtered)>);

impl Environments {
    pub fn prepare(
        &mut self,
        device: &mut Device,
        screen: &mut ScreenPasses,
        textures: &mut Textures,
        environment: &Environment,
    ) -> Result<Filtered> {
        let shared = environment.data();
        if let Some((_, filtered)) = self.0.get(&shared.id()) {
            return Ok(*filtered);
        }
        let data = shared.read();
        let around = data.texture.size().width * if data.texture.dimension() == Dimension::Cube { 4 } else { 1 };
        let side = (around / 2).next_power_of_two().clamp(256, 512);
        let source = Unfiltered {
            texture: textures.prepare(device, &data.texture)?,
            level: data.level,
            ceiling: data.ceiling,
            sparks: &data.sparks,
        };
        let filtered = Filtered { texture: device.create_texture(tiles_desc(side, 1))?, side };
        crate::resources::clear(device, filtered.texture)
            .and_then(|()| filter_into(device, screen, &source, filtered, 0))
            .inspect_err(|_| device.destroy_texture(filtered.texture))?;
        self.0.insert(shared.id(), (shared.downgrade(), filtered));
        Ok(filtered)
    }

    pub fn sweep(&mut self, device: &mut Device) {
        self.0
            .extract_if(|_, (data, _)| !data.is_alive())
            .for_each(|(_, (_, filtered))| device.destroy_texture(filtered.texture));
    }
}
