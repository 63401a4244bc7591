//! Planar reflections. Each mirror in view draws the scene once more, from the reflected camera.

use chiaro_core::gpu::{TextureDesc, TextureId};
use chiaro_scene::{Mesh, Viewpoint};
use glam::{Affine3A, Mat3, Vec3};

use super::lighting::{Lighting, LitList};
use super::secondary_view::{self, SecondaryView};
use crate::Result;
use crate::frame::{Frame, LIGHT_FORMAT, NearFar, PreparedView};
use crate::gpu::OwnedTexture;
use crate::list::{Context, Transmission, ViewParams};
use crate::tracking::{Bounds, Frustum};

/// Mirrors that are further away than this many others are black.
const MOST_MIRRORS: usize = 8;

#[derive(Default)]
struct Cache {
    list: LitList,
    reflection: Option<OwnedTexture>,
}

struct Mirror {
    node: u32,
    /// A point of its plane.
    point: Vec3,
    /// A unit normal of that plane.
    normal: Vec3,
    /// From the camera.
    distance: f32,
}

/// Returns the node and the reflection of each mirror that the view may show. Mirrors are black in each other.
///
/// `params` are the view's own, or those for another part of its picture.
pub(super) fn add_passes(
    frame: &mut Frame<'_>,
    view: &PreparedView,
    params: &ViewParams,
    lighting: &Lighting,
) -> Result<Vec<(u32, TextureId)>> {
    let mut reflections = Vec::new();
    for mirror in &nearest_in_view(&frame.context, view.viewpoint()) {
        let cache = frame.caches.next_of_view::<Cache>();
        let mut cache = cache.borrow_mut();
        let desc = TextureDesc::target(params.viewport.size(), LIGHT_FORMAT);
        let texture = frame.context.gpu.texture_in(&mut cache.reflection, desc)?;
        let reflected = SecondaryView {
            params: reflected_params(frame, &view.stated, params, mirror)?,
            samples: view.plan.samples,
            hidden: Some(mirror.node),
            transparency: frame.context.settings.transparency,
            transmission: Transmission::Backdrop,
            target: frame.graph.import("reflection", texture).into(),
        };
        secondary_view::add_passes(frame, lighting, &mut cache.list, reflected)?;
        reflections.push((mirror.node, texture));
    }
    Ok(reflections)
}

/// In the order of their nodes, so that each keeps its cache while the camera moves.
fn nearest_in_view(context: &Context<'_>, viewpoint: &Viewpoint) -> Vec<Mirror> {
    let frustum = Frustum::new(viewpoint, 1.0);
    let eye = viewpoint.position();
    let visible = context.tracker.mirrors().filter_map(|node| {
        let mesh = context.node_on(node, viewpoint.layers())?.mesh()?;
        let world = context.tracker.world(node);
        let bounds = mesh.bounds(world);
        if !frustum.touches(&Bounds::between(bounds.min.into(), bounds.max.into())) && !context.is_dry_run() {
            return None;
        }
        let (point, normal) = plane_of(mesh, world)?;
        Some(Mirror { node, point, normal, distance: eye.clamp(bounds.min, bounds.max).distance(eye) })
    });
    let mut mirrors: Vec<_> = visible.collect();
    mirrors.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    mirrors.truncate(MOST_MIRRORS);
    mirrors.sort_by_key(|mirror| mirror.node);
    mirrors
}

/// A point of a flat mesh, and its unit normal.
fn plane_of(mesh: &Mesh, world: &Affine3A) -> Option<(Vec3, Vec3)> {
    let data = mesh.geometry.data();
    data.triangle_indices().find_map(|corners| {
        let [a, b, c] = corners.map(|index| world.transform_point3(data.positions()[index as usize]));
        Some((a, (b - a).normalize_or_zero().cross((c - a).normalize_or_zero()).try_normalize()?))
    })
}

fn reflected_params(
    frame: &mut Frame<'_>,
    seen: &Viewpoint,
    params: &ViewParams,
    mirror: &Mirror,
) -> Result<ViewParams> {
    let height = mirror.normal.dot(seen.position() - mirror.point);
    let side = if seen.camera().is_perspective() { height } else { -mirror.normal.dot(seen.forward()) };
    // From here on, the normal is on the side that is seen.
    let normal = mirror.normal * side.signum();
    let height = height * side.signum();

    // A reflected camera is left-handed. Flipping its X keeps the winding of triangles, and `reflection_uv` flips back.
    let [x, y, z] = [Vec3::NEG_X, Vec3::Y, Vec3::Z].map(|axis| (seen.rotation() * axis).reflect(normal));
    let world = Affine3A::from_mat3_translation(Mat3::from_cols(x, y, z), seen.position() - 2.0 * height * normal);
    let size = <(u32, u32)>::from(seen.size().as_uvec2());
    let viewpoint = Viewpoint::new(*seen.camera(), &world, size, seen.layers())?;
    let viewpoint = NearFar::fit(frame, &viewpoint).apply(viewpoint)?;
    Ok(ViewParams {
        // A hair in front, so that a wall that the mirror lies on is cut away.
        clip_plane: Some(normal.extend(-height * 1.001)),
        pixel_scale: params.pixel_scale,
        crop: params.crop.flipped(),
        ..ViewParams::new(viewpoint, params.viewport.size().into())
    })
}
