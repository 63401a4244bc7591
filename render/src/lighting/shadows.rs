//! The shadow maps of one camera. A map is drawn again only when what it shows has changed.

use std::rc::Rc;

use chiaro_core::Rect;
use chiaro_core::gpu::{
    BufferId, BufferUsage, Device, Format, Graph, Load, Pass, Samples, Section, TargetLayout, TextureDesc, TextureId,
};
use chiaro_geometry::Angle;
use chiaro_light::{MapView, PlacedMap, ShadowPlan, ShadowRequest, ShadowScene};
use chiaro_postfx::ScreenPasses;
use chiaro_scene::{Camera, Layers, NodeId, Viewpoint};
use glam::Affine3A;

use super::casters::{self, Extents, Signature};
use crate::frame::backdrop;
use crate::list::{Context, Counters, MeshList, Request};
use crate::resources::Stream;
use crate::shading::Purpose;
use crate::{Result, Settings};

const FORMAT: Format = Format::Depth32Float;

/// What became of the shadows of a picture.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShadowReport {
    /// How many maps it used: one for a spot light, six for a point light, and one for each cascade.
    pub maps: usize,
    /// How many of them had to be drawn.
    pub redrawn: usize,
    /// The lights that got less resolution than they asked for.
    pub reduced: Vec<NodeId>,
    /// The lights that cast no shadow, for lack of room. They still shine.
    pub dropped: Vec<NodeId>,
}

/// The picture that shadows are wanted for.
pub(crate) struct ShadowView<'a> {
    pub viewpoint: &'a Viewpoint,
    /// Whether mirrors or probes look at what the camera does not.
    pub seen_from_elsewhere: bool,
    pub settings: &'a Settings,
    pub time: f32,
}

#[derive(Default)]
pub(crate) struct ShadowAtlas {
    pub plan: ShadowPlan,
    texture: Option<(TextureId, u32)>,
    block: Stream,
    tiles: Vec<Tile>,
    /// Of the casters and of all meshes, as they stood at these counters.
    extents: Option<((Counters, Layers), Extents)>,
}

#[derive(Default)]
struct Tile {
    list: MeshList,
    content: Option<Content>,
}

#[derive(Clone, Copy, PartialEq)]
struct Content {
    place: (Viewpoint, Rect),
    signature: Signature,
    /// 0 unless a caster moves with it.
    time: f32,
    checked_at: Counters,
}

fn viewpoint(map: &PlacedMap, layers: Layers) -> Result<Viewpoint> {
    let MapView { position, rotation, is_perspective, half_width, near, far, .. } = map.view;
    let camera = if is_perspective {
        Camera::perspective(Angle::radians(2.0 * half_width.atan()))
    } else {
        Camera::orthographic(2.0 * half_width)
    };
    Ok(Viewpoint::new(
        camera.clip(near, far),
        &Affine3A::from_rotation_translation(rotation, position),
        map.tile.size(),
        layers,
    )?)
}

impl ShadowAtlas {
    /// Brings the maps up to date, and returns their block and their texture. `None` means that no light wants any.
    pub fn update(
        &mut self,
        context: &mut Context<'_>,
        screen: &mut ScreenPasses,
        view: &ShadowView<'_>,
        report: &mut ShadowReport,
    ) -> Result<Option<(BufferId, TextureId)>> {
        let (scene, tracker, layers) = (context.scene, context.tracker, view.viewpoint.layers());
        let wanting = context.lights(layers).filter(|(_, light)| light.shadows.is_some());
        let mut requests = wanting.map(|(id, light)| ShadowRequest { id, light, world: tracker.world(id) }).peekable();
        if requests.peek().is_none() {
            self.free(context.device);
            return Ok(None);
        }
        let now = (context.counters(), layers);
        let known = self.extents.filter(|(then, _)| *then == now);
        let (_, [casters, receivers]) =
            *self.extents.insert(known.unwrap_or_else(|| (now, casters::extents(context, view.viewpoint))));
        let fitted = ShadowScene {
            view: view.viewpoint.for_lights(),
            casters,
            receivers,
            seen_from_elsewhere: view.seen_from_elsewhere,
        };
        let largest = view.settings.shadow_atlas.min(context.device.info().limits.texture_side);
        let plan = ShadowPlan::new(requests, &fitted, 1 << largest.ilog2());
        if plan.dropped.len() > self.plan.dropped.len() {
            log::warn!("{} lights cast no shadow, for lack of room; `shadow_report` names them", plan.dropped.len());
        }
        self.plan = plan;

        let (texture, redrawn) = self.draw(context, screen, view).inspect_err(|_| self.free(context.device))?;
        let ids =
            |indices: &[u32]| indices.iter().filter_map(|&index| Some(scene.at_index(index as usize)?.0)).collect();
        *report = ShadowReport {
            maps: self.plan.maps.len(),
            redrawn,
            reduced: ids(&self.plan.reduced),
            dropped: ids(&self.plan.dropped),
        };
        self.plan.write_block(casters[0], &mut self.block.words);
        Ok(Some((self.block.upload(context.device, BufferUsage::Uniform)?, texture)))
    }

    /// Draws the maps that are out of date, and returns how many they were.
    fn draw(
        &mut self,
        context: &mut Context<'_>,
        screen: &mut ScreenPasses,
        view: &ShadowView<'_>,
    ) -> Result<(TextureId, usize)> {
        let side = self.plan.side.max(1);
        self.texture.take_if(|(_, had)| *had != side).inspect(|(texture, _)| context.device.destroy_texture(*texture));
        let is_new = self.texture.is_none();
        let texture = match self.texture {
            Some((texture, _)) => texture,
            None => {
                self.texture.insert((context.device.create_texture(TextureDesc::target((side, side), FORMAT))?, side)).0
            }
        };
        let count = self.plan.maps.len();
        self.tiles.drain(count.min(self.tiles.len())..).for_each(|mut tile| tile.list.free(context.device));
        self.tiles.resize_with(count, Tile::default);

        let targets = Rc::new(TargetLayout { colors: Vec::new(), depth: Some(FORMAT), samples: Samples::One });
        let mut outdated = Vec::new();
        for (tile, map) in self.tiles.iter_mut().zip(&self.plan.maps) {
            let (place, checked_at) = ((viewpoint(map, view.viewpoint.layers())?, map.tile), context.counters());
            let old = tile.content.filter(|it| it.place == place && !is_new);
            let signature = old
                .filter(|it| it.checked_at == checked_at)
                .map_or_else(|| Signature::of(context, &place.0), |it| it.signature);
            let content =
                Content { place, signature, time: if signature.is_timed { view.time } else { 0.0 }, checked_at };
            tile.content = Some(content);
            if signature.is_volatile || old.map(|old| Content { checked_at, ..old }) != Some(content) {
                let request = Request::new(place.0, map.tile, Purpose::Shadow, targets.clone(), view.settings);
                tile.list.update(context, request, view.time)?;
                outdated.push((&tile.list, map));
            }
        }
        if is_new || !outdated.is_empty() {
            let clears = is_new || outdated.len() == count;
            screen.begin(context.device);
            let wipe = (!clears).then(|| backdrop::wipe(context.device, screen, &targets, None, true)).transpose()?;
            let mut graph = Graph::new();
            let mut pass = Pass::new("shadows")
                .depth(graph.import("shadow atlas", texture), if clears { Load::Clear(1.0) } else { Load::Keep });
            for &(list, &PlacedMap { tile, view, .. }) in &outdated {
                if let Some(wipe) = &wipe {
                    pass = pass.draw(Section::from(wipe).viewport(tile).scissor(tile));
                }
                // Shaders read the rim of a directional map for all that lies beyond it, so that stays empty.
                let rim = if view.is_perspective { 0 } else { 3 };
                let inside = Rect::new(tile.x + rim, tile.y + rim, tile.width - 2 * rim, tile.height - 2 * rim);
                pass = pass.draw(Section::from(&list.opaque).viewport(tile).scissor(inside));
            }
            graph.add(pass);
            context.device.submit(&graph)?;
        }
        Ok((texture, outdated.len()))
    }

    pub fn free(&mut self, device: &mut Device) {
        self.tiles.drain(..).for_each(|mut tile| tile.list.free(device));
        self.texture.take().inspect(|(texture, _)| device.destroy_texture(*texture));
        self.block.free(device);
        self.plan = ShadowPlan::default();
    }
}
