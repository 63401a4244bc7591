//! What techniques build on: the graph of one view, that view's layout and camera, and the caches that outlive it.

mod caches;
mod near_far;
mod plan;
mod prepared_view;
mod screen;
mod target_state;

use chiaro_core::Result;
use chiaro_core::gpu::{BufferSlice, BufferUsage, Format, Graph, GraphTexture};
use chiaro_core::shader::Block;
use chiaro_postfx::{SceneInput, ScreenPipelines};

pub(crate) use caches::{Caches, SceneStates, ViewKey, ViewKind};
pub(crate) use near_far::{NearFar, NearFarHistory};
pub(crate) use plan::{Plan, background_color};
pub(crate) use prepared_view::{DepthStorage, Destination, PreparedView};
pub(crate) use screen::{ScreenShader, Wipe, without_depth};
pub(crate) use target_state::{DepthBuffer, TargetStates};

use crate::ShadowReport;
use crate::gpu::Stream;
use crate::list::{Context, Draws, MeshList, Request};

/// It always has stencil, so that a material that needs that changes no other pipeline.
pub(crate) const DEPTH_FORMAT: Format = Format::Depth24Stencil8;
/// Of images that hold light before any tone mapping.
pub(crate) const LIGHT_FORMAT: Format = Format::Rgba16Float;

/// The graph of one view while it is being built.
pub(crate) struct Frame<'a> {
    pub graph: Graph<'a>,
    pub context: Context<'a>,
    pub screen: &'a mut ScreenPipelines,
    pub caches: Caches<'a>,
    pub shadow_report: &'a mut ShadowReport,
    /// The images of the scene that effects have asked for so far.
    pub scene_inputs: Vec<(SceneInput, GraphTexture)>,
    blocks_used: usize,
}

#[derive(Default)]
struct ScreenBlock(Stream);

impl<'a> Frame<'a> {
    pub fn new(
        context: Context<'a>,
        screen: &'a mut ScreenPipelines,
        caches: Caches<'a>,
        shadow_report: &'a mut ShadowReport,
    ) -> Self {
        Self { graph: Graph::new(), context, screen, caches, shadow_report, scene_inputs: Vec::new(), blocks_used: 0 }
    }

    /// Space for a shader's uniform block, which starts with `content` while the graph runs. The nth block of a view
    /// always lies in the same place, so a frame like the last uploads nothing.
    pub fn uniform_block(&mut self, block: &Block, content: &[u32]) -> Result<BufferSlice> {
        let cached = self.caches.of_view_at::<ScreenBlock>(self.blocks_used);
        self.blocks_used += 1;
        let stream = &mut cached.borrow_mut().0;
        stream.words.extend_from_slice(content);
        stream.words.resize(content.len().max(block.size as usize / 4), 0);
        stream.upload(self.context.gpu, BufferUsage::Uniform)
    }

    /// The draws for a request, from the next of the view's spare lists. A frame like the last asks in the same order,
    /// and so finds each list up to date.
    pub fn draws_for(&mut self, request: Request) -> Result<Draws> {
        self.caches.next_of_view::<MeshList>().borrow_mut().update(&mut self.context, request)
    }

    /// Runs the passes so far, and starts an empty graph.
    pub fn submit(&mut self) -> Result<()> {
        let graph = std::mem::take(&mut self.graph);
        self.scene_inputs.clear();
        self.blocks_used = 0;
        self.context.gpu.submit(&graph)
    }
}
