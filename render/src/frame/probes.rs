//! Captures the scene from its reflection probes.

use chiaro_core::Size;
use chiaro_core::gpu::{Device, Dimension, Samples, TextureDesc, TextureId};
use chiaro_geometry::Angle;
use chiaro_light::{CUBE_FACES, LightKind, LightSet, ProbeUpdate, ReflectionProbe};
use chiaro_scene::{Camera, NodeId, Viewpoint};
use glam::{Affine3A, Vec3};

use super::scenes::{KeptViews, ViewKey};
use super::stage::{ASIDE_FORMAT, Stage};
use crate::Result;
use crate::lighting::{Filtered, Unfiltered, filter_into, tiles_desc};

const FACE: Size = Size::new(128, 128);
/// The same number stands in `indirect.wgsl`.
const TILE_SIDE: u32 = 256;

type Placed = (NodeId, ReflectionProbe, Vec3);

/// The filtered captures of one scene.
#[derive(Default)]
pub(crate) struct Probes {
    texture: Option<TextureId>,
    /// What each tile was captured for.
    tiles: Vec<Option<Placed>>,
}

impl Probes {
    pub fn free(&mut self, device: &mut Device) {
        self.texture.take().inspect(|texture| device.destroy_texture(*texture));
        self.tiles.clear();
    }
}

impl<'a> Stage<'a> {
    pub fn wanted_probes(&self, view: &Viewpoint) -> impl Iterator<Item = Placed> + use<'a> {
        let (scene, tracker) = (self.context.scene, self.context.tracker);
        self.context.lights(view.layers()).filter_map(move |(index, light)| match light.kind {
            LightKind::Probe(probe) if probe.size.is_finite() && probe.size.min_element() > 0.0 => {
                Some((scene.at_index(index as usize)?.0, probe, tracker.world(index).translation.into()))
            }
            _ => None,
        })
    }

    /// Captures the probes that are due. No probe sees the light of another.
    pub fn capture_probes(&mut self, probes: &mut Probes, views: &mut KeptViews, view: &Viewpoint) -> Result<()> {
        let mut wanted: Vec<_> = self.wanted_probes(view).collect();
        let most = LightSet::MOST_PROBES.min((self.context.device.info().limits.texture_side / TILE_SIDE) as usize);
        if wanted.len() > most {
            if probes.tiles.len() < most {
                log::warn!("of {} reflection probes, only the {most} nearest to the camera are used", wanted.len());
            }
            wanted.sort_by(|a, b| a.2.distance(view.position()).total_cmp(&b.2.distance(view.position())));
            wanted.truncate(most);
            wanted.sort_by_key(|(id, ..)| id.index());
        }
        if wanted.len() > probes.tiles.len() {
            probes.free(self.context.device);
            let texture = self.context.device.create_texture(tiles_desc(TILE_SIDE, wanted.len() as u32))?;
            *probes = Probes { texture: Some(texture), tiles: vec![None; wanted.len()] };
            crate::resources::clear(self.context.device, texture)?;
        }
        let Some(texture) = probes.texture else { return Ok(()) };
        for ((tile, &placed), index) in probes.tiles.iter_mut().zip(&wanted).zip(0..) {
            let (_, probe, position) = placed;
            if *tile == Some(placed) && probe.update == ProbeUpdate::Once {
                continue;
            }
            let kept = views.get(ViewKey::Probe);
            let cube = kept.picture(
                self.context.device,
                TextureDesc::target(FACE, ASIDE_FORMAT).with_dimension(Dimension::Cube),
            )?;
            let reach = probe.size.length();
            let camera =
                Camera::perspective(Angle::degrees(90.0)).clip(reach / 500.0, view.camera().far.max(2.0 * reach));
            for ((ahead, up), layer) in CUBE_FACES.into_iter().zip(0..) {
                let world = Affine3A::from_cols(ahead.cross(up).into(), up.into(), (-ahead).into(), position.into());
                let request =
                    self.request_aside(Viewpoint::new(camera, &world, FACE, view.layers())?, FACE, Samples::One);
                self.draw_aside(kept, request, cube, layer)?;
            }
            let source = Unfiltered { texture: cube, level: 0, ceiling: 60_000.0, sparks: &[] };
            filter_into(self.context.device, self.screen, &source, Filtered { texture, side: TILE_SIDE }, index)?;
            *tile = Some(placed);
        }
        self.lighting.probes = texture;
        self.probes.extend(wanted.into_iter().map(|(_, probe, position)| (probe, position)));
        Ok(())
    }
}
