//! A PLY file with vertices alone.

use chiaro_core::Color;
use chiaro_geometry::Topology;
use chiaro_scene::Mesh;
use glam::{Vec3, Vec4};

use super::vertices::Vertices;
use crate::error::Parsed;
use crate::import::Import;
use crate::mesh;

/// The sRGB greys of the weakest and the strongest return. Both show against black and against white.
const GREYS: [f32; 2] = [0.15, 0.9];
const MOST_SAMPLES: usize = 4096;

pub fn mesh(mut vertices: Vertices, import: &Import<'_>) -> Parsed<Mesh> {
    // Converters from laser scans write one colour throughout where the scanner had no camera.
    let has_colors = vertices.colors.windows(2).any(|pair| pair[0] != pair[1]);
    if !has_colors && let Some(greys) = greys(&vertices.intensities) {
        vertices.colors = greys;
    }
    // Depth cameras write NaN where they saw nothing.
    let count = vertices.positions.len();
    if !vertices.positions.iter().all(|position| position.is_finite()) {
        let seen: Vec<_> = (0..count as u32).filter(|&at| vertices.positions[at as usize].is_finite()).collect();
        import.warn(format_args!("{} points whose position is not finite are left out", count - seen.len()));
        vertices = vertices.gathered(&seen);
    }
    // Gaussian splats, and clouds whose normals were never worked out, have zeros for them.
    if vertices.normals.iter().all(|normal| *normal == Vec3::ZERO) {
        vertices.normals = Vec::new();
    }
    mesh::plain(vertices.into_data(Topology::Points), import)
}

/// Intensity has no fixed scale, so the greys are spread over the file's own range, less the few returns at each end
/// that come from reflectors or noise. `None` if all are the same.
fn greys(intensities: &[f32]) -> Option<Vec<Vec4>> {
    let step = intensities.len().div_ceil(MOST_SAMPLES).max(1);
    let mut samples: Vec<f32> = intensities.iter().copied().step_by(step).filter(|value| value.is_finite()).collect();
    samples.sort_by(f32::total_cmp);
    let last = samples.len().checked_sub(1)?;
    let ranges = [samples.len() / 50, 0].map(|ignored| (samples[ignored], samples[last - ignored]));
    let (low, high) = ranges.into_iter().find(|(low, high)| low < high)?;
    let palette: [Vec4; 256] = std::array::from_fn(|level| {
        let grey = GREYS[0] + (GREYS[1] - GREYS[0]) * level as f32 / 255.0;
        Color::srgb(grey, grey, grey).into()
    });
    let level = |intensity: f32| ((intensity - low) / (high - low) * 255.0).round() as u8;
    Some(intensities.iter().map(|&intensity| palette[usize::from(level(intensity))]).collect())
}
