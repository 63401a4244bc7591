//! Reflection probes. Each captures the scene into a cube map, which is then prefiltered as an environment is.

use chiaro_core::Size;
use chiaro_core::gpu::{Attachment, Dimension, GraphTexture, Samples, TextureDesc};
use chiaro_geometry::Angle;
use chiaro_light::{CUBE_FACES, LightKind, LightSet, ProbeUpdate, ReflectionProbe};
use chiaro_scene::{Camera, Layers, NodeId, Viewpoint};
use glam::{Affine3A, Vec3};

use super::lighting::{Lighting, LitList, Prefiltered, Probes};
use super::prefilter::{self, Radiance};
use super::secondary_view::{self, SecondaryView};
use crate::frame::{Frame, LIGHT_FORMAT, PreparedView};
use crate::gpu::OwnedTexture;
use crate::list::{Context, Transmission, ViewParams};
use crate::{Result, Transparency};

const FACE_SIZE: Size = Size::new(128, 128);
/// The same number stands in `indirect.wgsl`.
const TILE_SIDE: u32 = 256;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct PlacedProbe {
    node: NodeId,
    probe: ReflectionProbe,
    position: Vec3,
}

/// The prefiltered captures of one scene.
#[derive(Default)]
struct Captures {
    texture: Option<OwnedTexture>,
    /// What each tile was captured for.
    tiles: Vec<Option<PlacedProbe>>,
}

#[derive(Default)]
struct FaceList(LitList);

/// Captures the probes that are due. No probe sees the light of another.
pub(super) fn add_passes(frame: &mut Frame<'_>, view: &PreparedView, lighting: &Lighting) -> Result<Option<Probes>> {
    let mut wanted: Vec<_> = shown(&frame.context, view.viewpoint().layers()).collect();
    if wanted.is_empty() {
        return Ok(None);
    }
    let captures = frame.caches.of_scene::<Captures>();
    let mut captures = captures.borrow_mut();
    let most = LightSet::MOST_PROBES.min((frame.context.gpu.device.info().limits.texture_side / TILE_SIDE) as usize);
    if wanted.len() > most {
        if captures.tiles.len() < most {
            log::warn!("of {} reflection probes, only the {most} nearest to the camera are used", wanted.len());
        }
        let distance = |placed: &PlacedProbe| placed.position.distance(view.viewpoint().position());
        wanted.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        wanted.truncate(most);
        wanted.sort_by_key(|placed| placed.node.index());
    }

    let tile_count = wanted.len().max(captures.tiles.len());
    let desc = prefilter::tiles_desc(TILE_SIDE, tile_count as u32);
    let texture = frame.context.gpu.texture_in(&mut captures.texture, desc)?;
    if tile_count > captures.tiles.len() {
        captures.tiles = vec![None; tile_count];
        frame.context.gpu.clear(texture)?;
    }
    for (index, (tile, placed)) in captures.tiles.iter_mut().zip(&wanted).enumerate() {
        if *tile == Some(*placed) && placed.probe.update == ProbeUpdate::Once {
            continue;
        }
        let cube = capture(frame, view, lighting, placed, index)?;
        let radiance = Radiance { texture: cube, dimension: Dimension::Cube, level: 0, ceiling: 60_000.0, sparks: &[] };
        prefilter::add_passes(frame, &radiance, Prefiltered { texture, side: TILE_SIDE }, index as u32)?;
        *tile = Some(*placed);
    }
    Ok(Some(Probes { texture, placed: wanted.iter().map(|placed| (placed.probe, placed.position)).collect() }))
}

/// The probes on some layers that have a box.
pub(super) fn shown<'a>(context: &Context<'a>, layers: Layers) -> impl Iterator<Item = PlacedProbe> + use<'a> {
    let scene = context.scene;
    let tracker = context.tracker;
    context.lights(layers).filter_map(move |(index, light)| match light.kind {
        LightKind::Probe(probe) if probe.size.is_finite() && probe.size.min_element() > 0.0 => {
            let (node, _) = scene.at_index(index as usize)?;
            Some(PlacedProbe { node, probe, position: tracker.world(index).translation.into() })
        }
        _ => None,
    })
}

/// Adds a pass for each face of one probe's cube map.
fn capture(
    frame: &mut Frame<'_>,
    view: &PreparedView,
    lighting: &Lighting,
    placed: &PlacedProbe,
    tile: usize,
) -> Result<GraphTexture> {
    let desc = TextureDesc::target(FACE_SIZE, LIGHT_FORMAT).with_dimension(Dimension::Cube);
    let cube = frame.graph.transient("probe", desc);
    let reach = placed.probe.size.length();
    let far = view.viewpoint().camera().far.max(2.0 * reach);
    let camera = Camera::perspective(Angle::degrees(90.0)).clip(reach / 500.0, far);
    for (face, (ahead, up)) in CUBE_FACES.into_iter().enumerate() {
        let world = Affine3A::from_cols(ahead.cross(up).into(), up.into(), (-ahead).into(), placed.position.into());
        let viewpoint = Viewpoint::new(camera, &world, FACE_SIZE, view.viewpoint().layers())?;
        let face_view = SecondaryView {
            params: ViewParams::new(viewpoint, FACE_SIZE.into()),
            samples: Samples::One,
            hidden: None,
            // Its faces are small, and are only seen blurred or bent.
            transparency: Transparency::Sorted,
            transmission: Transmission::Environment,
            target: Attachment { texture: cube, layer: face as u32, level: 0 },
        };
        let list = frame.caches.of_view_at::<FaceList>(tile * CUBE_FACES.len() + face);
        secondary_view::add_passes(frame, lighting, &mut list.borrow_mut().0, face_view)?;
    }
    Ok(cube)
}
