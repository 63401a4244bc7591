//! The draws of one pass over a scene. They are cached, and made again only when something that they rest on changes.
//!
//! Making them has four steps: [`collect`] finds what is visible, [`sort`] orders it, [`batch`] joins neighbours, whose
//! data [`blocks`] writes, and [`emit`] uploads that and binds it. On the way, [`blending`] and [`glass`] find what
//! needs further passes.

mod batch;
mod blending;
mod blocks;
mod collect;
mod context;
mod emit;
mod glass;
mod group;
mod inputs;
mod request;
mod screen_box;
mod slices;
mod sort;
mod view_params;

use std::rc::Rc;

use chiaro_core::Result;
use chiaro_core::gpu::{BufferSlice, BufferUsage, DrawList, Pass};
use chiaro_geometry::GeometryError;
use chiaro_scene::Scene;

pub(crate) use blending::Translucent;
pub(crate) use context::{Context, Revision};
pub(crate) use glass::GlassLevels;
pub(crate) use inputs::{Backdrops, Bindings, PassInput, PassInputs, Transmission};
pub(crate) use request::{Request, Subset, Tags};
pub(crate) use slices::DepthSlices;
pub(crate) use view_params::{SAMPLE_OFFSETS, ViewParams};

use crate::RenderError;
use crate::gpu::Stream;
use crate::shading::ToneResponse;
use crate::tiles::Crop;

/// The draw calls of a list. Cloning them is cheap.
#[derive(Clone, Default)]
pub(crate) struct Draws {
    pub opaque: DrawList,
    pub blended: DrawList,
    /// Set if the list leaves its translucent meshes to order-independent transparency, which comes after `blended`.
    pub translucent: Option<Translucent>,
    /// The blended meshes that come after that.
    pub over_translucent: DrawList,
    /// Set if glass reads backdrops.
    pub glass: Option<Rc<GlassLevels>>,
    /// Where the view's blocks for the first sample lie, and how many bytes they take.
    view_blocks: Option<(BufferSlice, u64)>,
    /// What the draws read from their pass, in the order in which they number it.
    inputs: Vec<PassInput>,
    /// For each [`ToneResponse`], whether any of the surfaces has it.
    has_tone_response: [bool; ToneResponse::ALL.len()],
    /// The first node that could not be drawn.
    fault: Option<(u32, Fault)>,
}

/// Why one node is missing from a list.
#[derive(Clone)]
enum Fault {
    Geometry(GeometryError),
    Other(String),
}

impl Draws {
    /// Whether the pass must provide an input.
    pub fn needs(&self, input: PassInput) -> bool {
        self.inputs.contains(&input)
    }

    pub fn is_empty(&self) -> bool {
        self.opaque.iter().len() + self.blended.iter().len() == 0 && self.translucent.is_none()
    }

    /// The draws of a subset for one of its view's samples, if that is drawn for each.
    pub fn for_sample(&self, sample: usize) -> DrawList {
        let Some((first, stride)) = self.view_blocks.filter(|_| sample > 0) else { return self.opaque.clone() };
        let moved = |block: &BufferSlice| {
            let is_view = block.buffer == first.buffer && (first.offset..first.offset + stride).contains(&block.offset);
            BufferSlice { offset: block.offset + if is_view { sample as u64 * stride } else { 0 }, ..*block }
        };
        let mut list = DrawList::default();
        for draw in self.opaque.iter() {
            let blocks: Vec<_> = draw.uniforms.iter().map(moved).collect();
            list.push(draw.uniforms(&blocks));
        }
        list
    }

    /// Makes a node that another list of the same view leaves out one that this reports.
    pub fn adopt_fault(&mut self, other: &Self) {
        self.fault = self.fault.take().or_else(|| other.fault.clone());
    }

    /// What its surfaces are to tone mapping.
    pub fn tone_responses(&self) -> impl Iterator<Item = ToneResponse> {
        ToneResponse::ALL.into_iter().filter(|&response| self.has_tone_response[response as usize])
    }

    /// A pass that reads what the draws need.
    pub fn new_pass<'a>(&self, name: &'static str, inputs: &PassInputs) -> Pass<'a> {
        let needed = self.inputs.iter().filter_map(|&input| inputs.get(input));
        needed.fold(Pass::new(name), Pass::read)
    }

    /// Reports the first node that the draws leave out.
    pub fn check(&self, scene: &Scene) -> Result<(), RenderError> {
        let Some((index, fault)) = self.fault.clone() else { return Ok(()) };
        let node = scene.at_index(index as usize).map(|(id, _)| scene.describe(id)).unwrap_or_default();
        Err(match fault {
            Fault::Geometry(cause) => RenderError::Geometry { node, cause },
            Fault::Other(cause) => RenderError::Node { node, cause },
        })
    }

    /// The number by which draws name an input of their pass.
    fn slot_of(&mut self, input: PassInput) -> usize {
        self.inputs.iter().position(|&known| known == input).unwrap_or_else(|| {
            self.inputs.push(input);
            self.inputs.len() - 1
        })
    }
}

/// Keeps the draws of one pass, and the data that they read, from frame to frame.
#[derive(Default)]
pub(crate) struct MeshList {
    draws: Draws,
    built_for: Option<BuildKey>,
    visible: collect::Visible,
    batches: batch::Batches,
    /// One `View` block for each depth slice.
    view_blocks: Stream,
}

/// All that a list's draws rest on.
#[derive(PartialEq)]
struct BuildKey {
    request: Request,
    revision: Revision,
    culling: bool,
    batching: bool,
}

impl MeshList {
    /// Brings the draws up to date.
    pub fn update(&mut self, context: &mut Context<'_>, mut request: Request) -> Result<Draws> {
        request.view.write_blocks(&mut self.view_blocks, context.time);
        let view_blocks = self.view_blocks.upload(context.gpu, BufferUsage::Uniform)?;
        self.draws.view_blocks = Some((view_blocks, request.view.sample_stride()));
        // The crops act only through those blocks, so the tiles of an image share their draws.
        request.view.crop = Crop::NONE;
        request.view.detail_crop = Crop::NONE;

        let settings = context.settings;
        let key =
            BuildKey { request, revision: context.revision(), culling: settings.culling, batching: settings.batching };
        if self.built_for.as_ref() != Some(&key) {
            self.built_for = None;
            self.draws.inputs.clear();
            self.draws.has_tone_response.fill(false);
            self.draws.fault = self.visible.collect(context, &key.request);
            self.batches.rebuild(context, &key.request, &self.visible, &mut self.draws);
            emit::emit(context, &key.request, &mut self.batches, view_blocks, &mut self.draws)?;
            self.built_for = Some(key);
        }
        Ok(self.draws.clone())
    }

    #[cfg(test)]
    pub fn opaque_nodes(&self) -> impl Iterator<Item = u32> {
        self.visible.opaque.iter().map(|item| item.node)
    }
}
