//! Shadow maps. All those of one camera share an atlas, and a map is drawn again only when what it shows has changed.

mod casters;

use chiaro_core::Rect;
use chiaro_core::gpu::{BufferUsage, Format, Load, Pass, Samples, Section, TargetLayout, TextureDesc, TextureId};
use chiaro_geometry::Angle;
use chiaro_light::{MapView, PlacedMap, ShadowPlan, ShadowRequest, ShadowScene};
use chiaro_scene::{Camera, Layers, Viewpoint};
use glam::Affine3A;

use super::lighting::ShadowMaps;
use super::probes;
use crate::frame::{Frame, PreparedView, Wipe};
use crate::gpu::{OwnedTexture, Stream};
use crate::list::{Context, MeshList, Request, Revision, ViewParams};
use crate::shading::Purpose;
use crate::{Result, ShadowReport};
use casters::{Extents, Signature};

const FORMAT: Format = Format::Depth32Float;
/// Shaders read the rim of a directional map for all that lies beyond it, so this many texels stay empty.
const RIM: u32 = 3;

#[derive(Default)]
struct Atlas {
    texture: Option<OwnedTexture>,
    block: Stream,
    tiles: Vec<Tile>,
    /// Of the casters and of all meshes on some layers, at one revision.
    extents: Option<((Revision, Layers), Extents)>,
    /// How many lights had no room in the last frame.
    dropped_count: usize,
}

#[derive(Default)]
struct Tile {
    list: MeshList,
    content: Option<Content>,
    /// When the content's signature was last worked out.
    checked_at: Option<Revision>,
}

/// Stands for what a map shows.
#[derive(Clone, Copy, PartialEq)]
struct Content {
    viewpoint: Viewpoint,
    area: Rect,
    signature: Signature,
    /// 0 unless a caster moves with it.
    time: f32,
}

pub(super) fn add_pass(frame: &mut Frame<'_>, view: &PreparedView) -> Result<Option<ShadowMaps>> {
    let layers = view.viewpoint().layers();
    let tracker = frame.context.tracker;
    let casting = frame.context.lights(layers).filter(|(_, light)| light.shadows.is_some());
    let requests: Vec<_> = casting.map(|(id, light)| ShadowRequest { id, light, world: tracker.world(id) }).collect();
    if requests.is_empty() && !frame.context.settings.expected_lights.iter().any(|kind| kind.casts_shadows()) {
        frame.caches.drop_of_view::<Atlas>();
        return Ok(None);
    }
    let atlas = frame.caches.of_view::<Atlas>();
    let mut atlas = atlas.borrow_mut();
    let extents = atlas.extents(&frame.context, view.viewpoint());
    let plan = atlas.plan(&frame.context, view.viewpoint(), &requests, &extents);
    let (texture, redrawn) = atlas.add_pass(frame, &plan, layers)?;
    if frame.context.is_dry_run() {
        ask_for_later_draws(frame, view)?;
    }
    if !requests.is_empty() {
        *frame.shadow_report = report(&frame.context, &plan, redrawn);
    }

    plan.write_block(extents.casters[0], &mut atlas.block.words);
    Ok(Some(ShadowMaps {
        block: atlas.block.upload(frame.context.gpu, BufferUsage::Uniform)?,
        atlas: texture,
        lights: plan.maps.iter().map(|map| map.light).collect(),
        has_cascades: requests.iter().any(|request| !request.light.is_positional()),
    }))
}

impl Atlas {
    fn extents(&mut self, context: &Context<'_>, viewpoint: &Viewpoint) -> Extents {
        let now = (context.revision(), viewpoint.layers());
        match self.extents {
            Some((then, extents)) if then == now => extents,
            _ => self.extents.insert((now, Extents::of(context, viewpoint))).1,
        }
    }

    /// Fits the maps to the view, and shares the atlas out between them.
    fn plan(
        &mut self,
        context: &Context<'_>,
        viewpoint: &Viewpoint,
        requests: &[ShadowRequest<'_>],
        extents: &Extents,
    ) -> ShadowPlan {
        let has_mirrors = context.tracker.mirrors().next().is_some();
        let has_probes = probes::shown(context, viewpoint.layers()).next().is_some();
        let scene = ShadowScene {
            view: viewpoint.for_lights(),
            casters: extents.casters,
            receivers: extents.receivers,
            seen_from_elsewhere: has_mirrors || has_probes,
        };
        let largest = context.settings.shadow_atlas.min(context.gpu.device.info().limits.texture_side);
        let plan = ShadowPlan::new(requests.iter().copied(), &scene, 1 << largest.ilog2());
        if std::mem::replace(&mut self.dropped_count, plan.dropped.len()) < plan.dropped.len() {
            log::warn!("{} lights cast no shadow, for lack of room; `shadow_report` names them", plan.dropped.len());
        }
        plan
    }

    /// Draws the maps that are out of date. Returns the texture, and how many they were.
    fn add_pass(&mut self, frame: &mut Frame<'_>, plan: &ShadowPlan, layers: Layers) -> Result<(TextureId, usize)> {
        let side = plan.side.max(1);
        let old_texture = self.texture.as_ref().map(OwnedTexture::id);
        let texture = frame.context.gpu.texture_in(&mut self.texture, TextureDesc::target((side, side), FORMAT))?;
        let is_new = old_texture != Some(texture);
        self.tiles.resize_with(plan.maps.len(), Tile::default);

        let mut outdated = Vec::new();
        for (tile, map) in self.tiles.iter_mut().zip(&plan.maps) {
            let viewpoint = viewpoint_of(map, layers)?;
            if tile.note_content(&frame.context, viewpoint, map.tile) || is_new {
                let request = Request::new(ViewParams::new(viewpoint, map.tile), Purpose::Shadow, targets());
                outdated.push((map, tile.list.update(&mut frame.context, request)?.opaque));
            }
        }
        let redrawn = outdated.len();
        if redrawn == 0 && !is_new {
            return Ok((texture, 0));
        }

        let clears_all = redrawn == plan.maps.len();
        let wipe = (!clears_all).then(|| frame.wipe(Wipe { color: None, depth: true }, &targets())).transpose()?;
        let load = if clears_all { Load::Clear(1.0) } else { Load::Keep };
        let mut pass = Pass::new("shadows").depth(frame.graph.import("shadow atlas", texture), load);
        for (&PlacedMap { tile, view, .. }, draws) in outdated {
            if let Some(wipe) = &wipe {
                pass = pass.draw(Section::from(wipe.clone()).viewport(tile).scissor(tile));
            }
            let rim = if view.is_perspective { 0 } else { RIM };
            let inside = Rect::new(tile.x + rim, tile.y + rim, tile.width - 2 * rim, tile.height - 2 * rim);
            pass = pass.draw(Section::from(draws).viewport(tile).scissor(inside));
        }
        frame.graph.add(pass);
        Ok((texture, redrawn))
    }
}

impl Tile {
    /// Notes what the map shows in this frame, and returns whether it must be drawn again.
    fn note_content(&mut self, context: &Context<'_>, viewpoint: Viewpoint, area: Rect) -> bool {
        let is_scene_unchanged = self.checked_at.replace(context.revision()) == Some(context.revision());
        let signature = match self.content {
            Some(old) if is_scene_unchanged && old.viewpoint == viewpoint => old.signature,
            _ => Signature::of(context, &viewpoint),
        };
        let time = if signature.is_timed { context.time } else { 0.0 };
        let content = Content { viewpoint, area, signature, time };
        self.content.replace(content) != Some(content) || signature.is_volatile
    }
}

/// A later frame may have casters though this one has no map, and may draw only some of its maps again.
fn ask_for_later_draws(frame: &mut Frame<'_>, view: &PreparedView) -> Result<()> {
    frame.wipe(Wipe { color: None, depth: true }, &targets())?;
    MeshList::default().update(&mut frame.context, Request::new(view.params, Purpose::Shadow, targets()))?;
    Ok(())
}

fn targets() -> TargetLayout {
    TargetLayout { colors: Vec::new(), depth: Some(FORMAT), samples: Samples::One }
}

fn viewpoint_of(map: &PlacedMap, layers: Layers) -> Result<Viewpoint> {
    let MapView { position, rotation, is_perspective, half_width, near, far, .. } = map.view;
    let camera = if is_perspective {
        Camera::perspective(Angle::radians(2.0 * half_width.atan()))
    } else {
        Camera::orthographic(2.0 * half_width)
    };
    let world = Affine3A::from_rotation_translation(rotation, position);
    Ok(Viewpoint::new(camera.clip(near, far), &world, map.tile.size(), layers)?)
}

fn report(context: &Context<'_>, plan: &ShadowPlan, redrawn: usize) -> ShadowReport {
    let ids =
        |lights: &[u32]| lights.iter().filter_map(|&index| Some(context.scene.at_index(index as usize)?.0)).collect();
    ShadowReport { maps: plan.maps.len(), redrawn, reduced: ids(&plan.reduced), dropped: ids(&plan.dropped) }
}
