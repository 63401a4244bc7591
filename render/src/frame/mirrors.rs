//! Draws what the mirrors in a view reflect.

use chiaro_core::gpu::TextureDesc;
use chiaro_scene::{Mesh, Viewpoint};
use glam::{Affine3A, Mat3, Vec3};

use super::scenes::{KeptViews, ViewKey};
use super::stage::{ASIDE_FORMAT, Stage};
use crate::Result;
use crate::list::Request;
use crate::tracking::{Bounds, Frustum};
use crate::view::Eye;

/// Each costs a picture. Those further away are black.
const MOST_MIRRORS: usize = 8;

/// A point of a flat mesh, and its unit normal.
fn plane_of(mesh: &Mesh, world: &Affine3A) -> Option<(Vec3, Vec3)> {
    let data = mesh.geometry.data();
    data.triangle_indices().find_map(|corners| {
        let [a, b, c] = corners.map(|index| world.transform_point3(data.positions()[index as usize]));
        Some((a, (b - a).normalize_or_zero().cross((c - a).normalize_or_zero()).try_normalize()?))
    })
}

impl Stage<'_> {
    /// Draws the picture of each mirror that `seen` may show. Mirrors are black in each other.
    pub fn reflect(&mut self, views: &mut KeptViews, eye: Eye, seen: &Request) -> Result<()> {
        let (view, scene, tracker) = (&seen.viewpoint, self.context.scene, self.context.tracker);
        let frustum = Frustum::new(view, 1.0);
        let visible = tracker.mirrors().filter_map(|index| {
            let (_, node) = scene.at_index(index as usize).filter(|(_, it)| it.layers().intersects(view.layers()))?;
            let (mesh, world) = (node.mesh()?, tracker.world(index));
            let bounds = mesh.bounds(world);
            let plane = plane_of(mesh, world)
                .filter(|_| frustum.touches(&Bounds::between(bounds.min.into(), bounds.max.into())))?;
            Some((index, plane, view.position().clamp(bounds.min, bounds.max).distance(view.position())))
        });
        let mut visible: Vec<_> = visible.collect();
        visible.sort_by(|a, b| a.2.total_cmp(&b.2));

        let (size, mut reflections) = (seen.viewport.size(), Vec::new());
        let whole = <(u32, u32)>::from(view.size().as_uvec2());
        for (index, (point, normal), _) in visible.into_iter().take(MOST_MIRRORS) {
            let height = normal.dot(view.position() - point);
            let side = if view.camera().is_perspective() { height } else { -normal.dot(view.forward()) };
            let (normal, height) = (normal * side.signum(), height * side.signum());
            // A reflected camera is left-handed. Flipping its X keeps the winding of triangles; `reflection_uv` flips back.
            let [x, y, z] = [Vec3::NEG_X, Vec3::Y, Vec3::Z].map(|axis| (view.rotation() * axis).reflect(normal));
            let world =
                Affine3A::from_mat3_translation(Mat3::from_cols(x, y, z), view.position() - 2.0 * height * normal);
            let mut request = self.request_aside(
                Viewpoint::new(*view.camera(), &world, whole, view.layers())?,
                size,
                seen.targets.samples,
            );
            // A hair in front, so that a wall that the mirror lies on is cut away.
            request.clip_plane = Some(normal.extend(-height * 1.001));
            (request.hidden, request.pixel_scale, request.crop) = (Some(index), seen.pixel_scale, seen.crop.flipped());
            let kept = views.get(ViewKey::Mirror(eye, index));
            let texture = kept.picture(self.context.device, TextureDesc::target(size, ASIDE_FORMAT))?;
            self.draw_aside(kept, request, texture, 0)?;
            reflections.push((index, texture));
        }
        self.lighting.reflections = reflections;
        Ok(())
    }
}
