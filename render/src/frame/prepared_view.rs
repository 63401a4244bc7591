//! A view with its layout and its camera worked out.

use chiaro_core::gpu::{GraphTexture, Load, TextureId};
use chiaro_core::{RenderTarget, ResourceId};
use chiaro_scene::Viewpoint;
use glam::Vec4;

use super::{DepthBuffer, Frame, NearFar, Plan};
use crate::list::ViewParams;
use crate::{Clear, Result, View};

/// A texture to draw a view into.
#[derive(Clone)]
pub(crate) struct Destination {
    pub texture: TextureId,
    /// Owns the depth buffer, and is the texture's identity for materials.
    pub owner: RenderTarget,
    /// Whether the texture holds nothing yet.
    pub is_blank: bool,
}

impl Destination {
    pub fn id(&self) -> ResourceId {
        self.owner.texture().id()
    }

    pub fn import(&self, frame: &mut Frame<'_>) -> GraphTexture {
        frame.graph.import("target", self.texture)
    }

    /// How a pass that changes only a part of it begins.
    pub fn load(&self) -> Load<Vec4> {
        if self.is_blank { Load::Clear(Vec4::ZERO) } else { Load::Keep }
    }
}

/// Where a view's depth and stencil go.
#[derive(Clone, Copy)]
pub(crate) enum DepthStorage {
    /// Into its target's buffer, where later views find them.
    Target(DepthBuffer),
    /// Into a texture that lasts only as long as the graph.
    Transient,
}

pub(crate) struct PreparedView {
    pub plan: Plan,
    pub destination: Destination,
    pub depth: DepthStorage,
    pub clear: Clear,
    /// The camera as the program stated it, before its clip planes were fitted.
    pub stated: Viewpoint,
    /// How the scene's own pass looks at it.
    pub params: ViewParams,
}

impl PreparedView {
    pub fn new(
        view: &View<'_>,
        plan: Plan,
        destination: Destination,
        depth: DepthStorage,
        stated: Viewpoint,
        planes: NearFar,
    ) -> Result<Self> {
        let params = ViewParams {
            crop: view.crop(plan.size()),
            pixel_scale: plan.output.supersampling as f32 * view.hud_scale().unwrap_or(1.0),
            snap: view.hud_scale(),
            slices: planes.slices,
            ..ViewParams::new(planes.apply(stated)?, plan.viewport)
        };
        Ok(Self { plan, destination, depth, clear: view.clear, stated, params })
    }

    pub fn viewpoint(&self) -> &Viewpoint {
        &self.params.viewpoint
    }

    /// Whether depth and stencil must be cleared by a draw, since a pass could only clear other views' too.
    pub fn needs_wipe(&self) -> bool {
        !self.plan.covers_image() && self.clear != Clear::Nothing
    }
}
