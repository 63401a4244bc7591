//! Sizes points by how densely they lie in a picture.

use std::collections::HashMap;

use chiaro_core::Size;
use chiaro_geometry::Topology;
use glam::Vec3;

use crate::sampling::{self, Placed, spread};
use crate::{NodeId, Scene, SceneError, Viewpoint};

const MOST_SAMPLES: usize = 8192;
/// The spacing is measured around so many points, each time out to so many neighbours.
const PROBES: usize = 48;
const NEIGHBOURS: usize = 8;
/// Points are wider than their spacing, so that an uneven cloud closes too.
const OVERLAP: f32 = 2.0;
/// Smaller points fade under anti-aliasing.
const LEAST_PIXELS: f32 = 2.0;
/// The widest point, as a share of the picture's shorter side.
const WIDEST: f32 = 1.0 / 32.0;
/// So few points are separate marks rather than a surface, and get a third of that width.
const FEW: usize = 100;

impl Scene {
    /// Sets the point size of each material that draws points, so that its cloud closes into a surface as a camera sees
    /// it in a picture of the given size. Points stay between 2 pixels and 1/32 of the picture wide.
    pub fn fit_point_sizes(&self, camera: NodeId, size: impl Into<Size>) -> Result<(), SceneError> {
        let view = self.viewpoint(camera, size)?;
        // Where clouds share a material, the largest decides.
        let mut largest = HashMap::new();
        for placed in self.placed_meshes() {
            let data = placed.geometry.data();
            if data.topology() != Topology::Points || placed.copies.is_empty() {
                continue;
            }
            let id = placed.mesh.material.id();
            if largest.get(&id).is_none_or(|(count, _)| *count < data.corner_count()) {
                largest.insert(id, (data.corner_count(), placed));
            }
        }
        for (count, placed) in largest.into_values() {
            let widest = view.size().min_element() * if count < FEW { WIDEST / 3.0 } else { WIDEST };
            let spacing = spacing_in_pixels(&placed, &view).unwrap_or(f32::INFINITY);
            let pixels = (OVERLAP * spacing).min(widest.max(3.0)).max(LEAST_PIXELS);
            placed.mesh.material.edit_state(|state| state.point_size = pixels);
        }
        Ok(())
    }
}

/// The distance between neighbours, if the points lie on a surface. `None` if that cannot be told.
fn spacing_in_pixels(placed: &Placed<'_>, view: &Viewpoint) -> Option<f32> {
    let data = placed.geometry.data();
    let world = placed.copies[0];
    let sample: Vec<Vec3> =
        sampling::positions(&data, MOST_SAMPLES).map(|point| world.transform_point3(point)).collect();
    if sample.len() <= NEIGHBOURS {
        return None;
    }
    // Each sampled neighbour stands for this many points.
    let thinning = data.corner_count() as f32 / sample.len() as f32;
    let mut spacings = Vec::new();
    for probe in spread(sample.len(), PROBES).map(|at| sample[at]) {
        let Some(projected) = view.project(probe) else { continue };
        let mut squares: Vec<f32> = sample.iter().map(|point| point.distance_squared(probe)).collect();
        let (_, radius_squared, _) = squares.select_nth_unstable_by(NEIGHBOURS, f32::total_cmp);
        let area_of_a_point = std::f32::consts::PI * *radius_squared / (NEIGHBOURS as f32 * thinning);
        let pixels_per_unit = view.size().y / (2.0 * view.camera().half_height_at(projected.z));
        spacings.push(area_of_a_point.sqrt() * pixels_per_unit);
    }
    spacings.sort_by(f32::total_cmp);
    // The nearer and sparser parts are where holes would show.
    spacings.get(spacings.len() * 3 / 4).copied()
}
