//! Depth peeling. Each pass finds the nearest depth behind the last one's, and the layers are then drawn from far to near.
//!
//! OpenGL 3.3 and WebGL cannot shade a single sample. So each of the four is peeled as an image of its own, with the
//! view shifted to put it in the middle of its pixel, and is then laid over just that sample of the scene's image.

use chiaro_core::Size;
use chiaro_core::gpu::{
    Dimension, Format, Graph, GraphTexture, Load, Pass, Sampler, Samples, TargetLayout, TextureBinding, TextureDesc,
    TextureSource,
};
use glam::Vec4;

use super::Job;
use super::composite::Placing;
use super::sums::Sums;
use crate::Result;
use crate::frame::{Frame, ScreenShader, without_depth};
use crate::gpu::OwnedTexture;
use crate::list::{Draws, PassInputs, Request};
use crate::resources::Placeholder;
use crate::shading::{Mixing, Purpose};

const CUT_FORMAT: Format = Format::R32Float;
const DEPTH_FORMAT: Format = Format::Depth32Float;
/// The cut of a pixel that has no layer. It is behind everything, so no later pass finds one there either.
const NO_LAYER: f32 = 2.0;

/// The depths of one layer.
#[derive(Clone, Copy)]
pub(in crate::techniques) struct PeeledLayer {
    /// As the depth test has them.
    pub depth: GraphTexture,
    /// As a shader has them. A driver may round the two differently, and a layer would then be found again and again.
    pub cut: GraphTexture,
}

impl PeeledLayer {
    pub fn declare(frame: &mut Frame<'_>, size: Size) -> Self {
        Self {
            depth: frame.graph.transient("layer depth", TextureDesc::target(size, DEPTH_FORMAT)),
            cut: frame.graph.transient("cut", TextureDesc::target(size, CUT_FORMAT)),
        }
    }

    pub fn targets() -> TargetLayout {
        TargetLayout { colors: vec![CUT_FORMAT], depth: Some(DEPTH_FORMAT), samples: Samples::One }
    }
}

/// The number of fragments at each pixel.
#[derive(Default)]
struct Counts(Option<OwnedTexture>);

impl Job<'_, '_> {
    /// Draws `exact` layers in their order. No pixel has more than `most`.
    pub(super) fn peel(&mut self, exact: u32, most: u32) -> Result<()> {
        let samples = self.request.targets.samples.count() as usize;
        self.request.view.is_drawn_per_sample = samples > 1;
        let layer_counts = self.count_layers(most, samples)?;

        let mut depths = self.request.clone().for_purpose(Purpose::Peel, PeeledLayer::targets());
        depths.bindings.is_cut = true;
        let depths = self.draws_for(depths)?;
        let targets = Sums::targets(DEPTH_FORMAT, Samples::One).into();
        let mut colors = Request { mixing: Mixing::SummedLayer, targets, ..self.request.clone() };
        colors.bindings.is_cut = false;
        let colors = self.draws_for(colors)?;

        for (sample, count) in layer_counts.into_iter().enumerate() {
            // The remainder is drawn once for all samples, and begins where the first sample has one more layer.
            let draws_remainder = sample == 0 && count > exact;
            let mut layers = self.add_depth_passes(&depths, sample, count.min(exact) + u32::from(draws_remainder))?;
            if let (true, [.., last_exact, first_remaining]) = (draws_remainder, &layers[..]) {
                let cut = self.add_midway_pass(last_exact.cut, first_remaining.cut)?;
                self.sum_all_behind(Some(cut))?;
                layers.pop();
            }
            for layer in layers.into_iter().rev() {
                self.add_layer(&colors, sample, layer.depth)?;
            }
        }
        Ok(())
    }

    /// The most layers that any pixel has, for each sample. They are counted on the device if it can be waited for.
    fn count_layers(&mut self, most: u32, samples: usize) -> Result<Vec<u32>> {
        if most <= 2 || !self.frame.context.may_wait {
            return Ok(vec![most; samples]);
        }
        let mut request = self.request.clone().for_purpose(Purpose::Count, TargetLayout::color(Format::R8));
        request.bindings.is_cut = false;
        let draws = self.draws_for(request)?;
        if self.frame.context.is_dry_run() {
            return Ok(vec![most; samples]);
        }

        let cache = self.frame.caches.next_of_view::<Counts>();
        let gpu = &mut *self.frame.context.gpu;
        let texture =
            gpu.texture_in(&mut cache.borrow_mut().0, TextureDesc::target(self.attachments.size, Format::R8))?;
        let mut counts = Vec::new();
        for sample in 0..samples {
            let mut graph = Graph::new();
            let pass = Pass::new("count layers").color(graph.import("counts", texture), Load::Clear(Vec4::ZERO));
            graph.add(pass.draw(self.attachments.section(draws.for_sample(sample))));
            gpu.submit(&graph)?;
            let pixels = gpu.device.read_texture(texture, self.attachments.size)?;
            counts.push(u32::from(pixels.into_iter().max().unwrap_or(0)).min(most));
        }
        Ok(counts)
    }

    /// Returns the layers from near to far.
    fn add_depth_passes(&mut self, draws: &Draws, sample: usize, count: u32) -> Result<Vec<PeeledLayer>> {
        let context = &mut self.frame.context;
        let zero = context.resources.textures.placeholder(context.gpu, Dimension::Flat, Placeholder::Transparent)?;
        let mut cut = self.inputs.cut.unwrap_or_else(|| self.frame.graph.import("no cut", zero));
        let shifted = draws.for_sample(sample);
        let mut layers = Vec::new();
        for _ in 0..count {
            let layer = PeeledLayer::declare(self.frame, self.attachments.size);
            let pass = draws
                .new_pass("peel", &PassInputs { cut: Some(cut), ..*self.inputs })
                .color(layer.cut, Load::Clear(Vec4::splat(NO_LAYER)))
                .depth(layer.depth, Load::Clear(1.0));
            self.frame.graph.add(pass.draw(self.attachments.section(shifted.clone())));
            cut = layer.cut;
            layers.push(layer);
        }
        Ok(layers)
    }

    /// A cut half way between two layers. A multisampled pass also has fragments whose triangles miss the middle of the
    /// pixel, and their depths scatter around their layer's.
    fn add_midway_pass(&mut self, nearer: GraphTexture, further: GraphTexture) -> Result<GraphTexture> {
        let sources = &[include_str!("midway.wgsl")];
        let shader = ScreenShader { name: "chiaro::midway", sources, flags: &[], state: without_depth() };
        let textures =
            [0, 1].map(|slot| TextureBinding { source: TextureSource::Input(slot), sampler: Sampler::NEAREST });
        let draws = self.frame.screen_draw(&shader, &TargetLayout::color(CUT_FORMAT), &[], &textures)?;
        let cut = self.frame.graph.transient("cut", TextureDesc::target(self.attachments.size, CUT_FORMAT));
        let pass = Pass::new("midway").read(nearer).read(further).color(cut, Load::Clear(Vec4::splat(NO_LAYER)));
        self.frame.graph.add(pass.draw(self.attachments.section(draws)));
        Ok(cut)
    }

    /// Shades the fragments at one layer's depth, and lays them over the image.
    fn add_layer(&mut self, draws: &Draws, sample: usize, depth: GraphTexture) -> Result<()> {
        let sums = Sums::declare(self.frame, self.attachments.size);
        let pass = self.lighting.read_by(draws.new_pass("layer", self.inputs), &mut self.frame.graph);
        let pass = sums.attach_to(pass, self.frame, Samples::One).depth(depth, Load::Keep);
        self.frame.graph.add(pass.draw(self.attachments.section(draws.for_sample(sample))));
        self.composite(sums, Placing::AtDepth { depth, sample })
    }
}
