//! Shadow maps. All those of one camera share an atlas, and a map is drawn again only when what it shows has changed.

mod casters;
mod tints;

use chiaro_core::Rect;
use chiaro_core::gpu::{
    BufferUsage, DrawList, Format, Load, Pass, Samples, Section, TargetLayout, TextureDesc, TextureId,
};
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
    /// Only while some caster lets light through.
    tints: Option<OwnedTexture>,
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
    tint_list: MeshList,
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

/// A map that is drawn in this frame.
struct Outdated {
    tile: Rect,
    rim: u32,
    depths: DrawList,
    tints: DrawList,
}

impl Outdated {
    fn over_tile<'a>(&self, draws: impl Into<Section<'a>>) -> Section<'a> {
        draws.into().viewport(self.tile).scissor(self.tile)
    }

    fn within_rim<'a>(&self, draws: DrawList) -> Section<'a> {
        let Self { tile, rim, .. } = *self;
        self.over_tile(draws).scissor(Rect::new(
            tile.x + rim,
            tile.y + rim,
            tile.width - 2 * rim,
            tile.height - 2 * rim,
        ))
    }
}

pub(super) fn add_passes(frame: &mut Frame<'_>, view: &PreparedView) -> Result<Option<ShadowMaps>> {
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
    let extents = atlas.extents(&mut frame.context, view.viewpoint());
    let plan = atlas.plan(&frame.context, view.viewpoint(), &requests, &extents);
    let (texture, redrawn) = atlas.add_passes(frame, &plan, layers, extents.has_translucent_casters)?;
    if frame.context.is_dry_run() {
        ask_for_later_draws(frame, view, extents.has_translucent_casters)?;
    }
    if !requests.is_empty() {
        *frame.shadow_report = report(&frame.context, &plan, redrawn);
    }

    plan.write_block(extents.casters[0], &mut atlas.block.words);
    Ok(Some(ShadowMaps {
        block: atlas.block.upload(frame.context.gpu, BufferUsage::Uniform)?,
        atlas: texture,
        tints: atlas.tints.as_ref().map(OwnedTexture::id),
        lights: plan.maps.iter().map(|map| map.light).collect(),
        has_cascades: requests.iter().any(|request| !request.light.is_positional()),
    }))
}

impl Atlas {
    fn extents(&mut self, context: &mut Context<'_>, viewpoint: &Viewpoint) -> Extents {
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
    fn add_passes(
        &mut self,
        frame: &mut Frame<'_>,
        plan: &ShadowPlan,
        layers: Layers,
        has_tints: bool,
    ) -> Result<(TextureId, usize)> {
        let side = plan.side.max(1);
        let old_textures = [&self.texture, &self.tints].map(|texture| texture.as_ref().map(OwnedTexture::id));
        let gpu = &mut *frame.context.gpu;
        let texture = gpu.texture_in(&mut self.texture, TextureDesc::target((side, side), FORMAT))?;
        self.tints.take_if(|_| !has_tints);
        let tints = has_tints.then(|| gpu.texture_in(&mut self.tints, tints::desc(side))).transpose()?;
        let is_new = old_textures != [Some(texture), tints];
        self.tiles.resize_with(plan.maps.len(), Tile::default);

        let mut outdated = Vec::new();
        for (tile, map) in self.tiles.iter_mut().zip(&plan.maps) {
            let viewpoint = viewpoint_of(map, layers)?;
            if tile.note_content(&mut frame.context, viewpoint, map.tile) || is_new {
                outdated.push(tile.draws(&mut frame.context, map, viewpoint, has_tints)?);
            }
        }
        if outdated.is_empty() && !is_new {
            return Ok((texture, 0));
        }

        let clears_all = outdated.len() == plan.maps.len();
        let wipe = (!clears_all).then(|| frame.wipe(Wipe { color: None, depth: true }, &targets())).transpose()?;
        let load = if clears_all { Load::Clear(1.0) } else { Load::Keep };
        let mut pass = Pass::new("shadows").depth(frame.graph.import("shadow atlas", texture), load);
        for map in &outdated {
            if let Some(wipe) = &wipe {
                pass = pass.draw(map.over_tile(wipe.clone()));
            }
            pass = pass.draw(map.within_rim(map.depths.clone()));
        }
        frame.graph.add(pass);
        if let Some(tints) = tints {
            tints::add_pass(frame, [tints, texture], &outdated, clears_all)?;
        }
        Ok((texture, outdated.len()))
    }
}

impl Tile {
    fn draws(
        &mut self,
        context: &mut Context<'_>,
        map: &PlacedMap,
        viewpoint: Viewpoint,
        has_tints: bool,
    ) -> Result<Outdated> {
        let view = ViewParams::new(viewpoint, map.tile);
        Ok(Outdated {
            tile: map.tile,
            rim: if map.view.is_perspective { 0 } else { RIM },
            depths: self.list.update(context, Request::new(view, Purpose::Shadow, targets()))?.opaque,
            tints: if has_tints {
                self.tint_list.update(context, tints::request(view))?.opaque
            } else {
                DrawList::default()
            },
        })
    }

    /// Notes what the map shows in this frame, and returns whether it must be drawn again.
    fn note_content(&mut self, context: &mut Context<'_>, viewpoint: Viewpoint, area: Rect) -> bool {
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
fn ask_for_later_draws(frame: &mut Frame<'_>, view: &PreparedView, has_tints: bool) -> Result<()> {
    frame.wipe(Wipe { color: None, depth: true }, &targets())?;
    MeshList::default().update(&mut frame.context, Request::new(view.params, Purpose::Shadow, targets()))?;
    if has_tints {
        tints::wipe(frame)?;
        MeshList::default().update(&mut frame.context, tints::request(view.params))?;
    }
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
