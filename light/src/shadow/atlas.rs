//! Shares out the texels of one square atlas.

use chiaro_core::Rect;
use glam::{Affine3A, Vec3, Vec4};

use super::{MapView, ShadowEdge, ShadowScene, Shadows, fit};
use crate::{Light, LightKind};

/// As many as fit in a uniform block; the same number stands in `wgsl/shadows.wgsl`.
const MOST_MAPS: usize = 144;
const SMALLEST_MAP: u32 = 64;

/// A light that wants shadows.
#[derive(Clone, Copy, Debug)]
pub struct ShadowRequest<'a> {
    /// The caller's name for it.
    pub id: u32,
    /// The light.
    pub light: &'a Light,
    /// Its node's world transform.
    pub world: &'a Affine3A,
}

/// One map, and where it lies in the atlas.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlacedMap {
    /// The [id](ShadowRequest::id) of its light.
    pub light: u32,
    /// Its camera.
    pub view: MapView,
    /// Its texels.
    pub tile: Rect,
    shadows: Shadows,
    count: usize,
}

/// The maps of all lights of a view.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ShadowPlan {
    /// The side of the atlas: no more than the maps need.
    pub side: u32,
    /// The maps, those of each light together.
    pub maps: Vec<PlacedMap>,
    /// The lights that got less resolution than they asked for.
    pub reduced: Vec<u32>,
    /// The lights for which there was no room at all.
    pub dropped: Vec<u32>,
}

struct Share<'a> {
    request: ShadowRequest<'a>,
    shadows: Shadows,
    count: usize,
    texels: u32,
    wanted: u32,
    importance: f32,
}

/// How much of the picture a light may affect. It moves in steps, so that shares seldom change as the camera moves.
fn importance(request: &ShadowRequest<'_>, eye: Vec3) -> f32 {
    let (light, distance) = (request.light, Vec3::from(request.world.translation).distance(eye));
    let coverage = match light.kind {
        LightKind::Directional => return f32::MAX,
        _ => light.range.map_or(1.0, |range| (range / distance).min(1.0).powi(2)),
    };
    (coverage * (light.color.rgb().max_element() * light.intensity).abs().sqrt()).max(1e-30).log2().round().exp2()
}

/// The column or row of the nth cell along a Z-shaped curve.
fn every_other_bit(bits: u64) -> u32 {
    (0..32).map(|bit| ((bits >> (2 * bit) & 1) as u32) << bit).sum()
}

impl ShadowPlan {
    /// Fits the maps of the lights, within an atlas of at most `largest_side`, a power of two.
    pub fn new<'a>(requests: impl Iterator<Item = ShadowRequest<'a>>, scene: &ShadowScene, largest_side: u32) -> Self {
        let share = |request: ShadowRequest<'a>| {
            let shadows = request.light.shadows.filter(|it| it.strength > 0.0 && it.bias.is_finite())?;
            let count = fit::maps(request.light, &shadows, request.world, scene, SMALLEST_MAP).len();
            let wanted = shadows
                .resolution
                .unwrap_or(if count == 6 { 1024 } else { 2048 })
                .clamp(SMALLEST_MAP, 1 << 15)
                .next_power_of_two();
            (count > 0).then(|| Share {
                request,
                shadows,
                count,
                texels: wanted,
                wanted,
                importance: importance(&request, scene.view.eye),
            })
        };
        let (mut plan, mut shares) = (Self::default(), requests.filter_map(share).collect::<Vec<_>>());
        let room = u64::from(largest_side).pow(2);
        let area =
            |shares: &[Share<'_>]| shares.iter().map(|it| it.count as u64 * u64::from(it.texels).pow(2)).sum::<u64>();
        // Of equals, the last gives way first.
        let least_worthy = |shares: &[Share<'_>], worth: &dyn Fn(&Share<'_>) -> Option<f32>| {
            shares
                .iter()
                .enumerate()
                .rev()
                .filter_map(|(at, it)| Some((at, worth(it)?)))
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .map(|it| it.0)
        };
        while let Some(at) = least_worthy(&shares, &|it| Some(it.importance)) {
            if shares.iter().map(|it| it.count).sum::<usize>()
                <= MOST_MAPS.min((largest_side / SMALLEST_MAP).pow(2) as usize)
            {
                break;
            }
            plan.dropped.push(shares.remove(at).request.id);
        }
        let strongest = shares.iter().map(|it| it.importance).filter(|it| *it < f32::MAX).fold(1e-30, f32::max);
        let worth = |it: &Share<'_>| {
            (it.texels > SMALLEST_MAP).then(|| {
                it.importance.min(16.0 * strongest) / strongest / (it.texels as f32).powi(2) / (it.count as f32).sqrt()
            })
        };
        while let Some(at) = least_worthy(&shares, &worth).filter(|_| area(&shares) > room) {
            shares[at].texels /= 2;
        }
        plan.reduced = shares.iter().filter(|it| it.texels < it.wanted).map(|it| it.request.id).collect();
        plan.side = ((area(&shares) as f64).sqrt().ceil() as u32).next_power_of_two();

        // Squares of falling size, laid along a Z-shaped curve, leave no gap.
        shares.sort_by_key(|it| std::cmp::Reverse(it.texels));
        let mut used = 0;
        for Share { request, shadows, count, texels, .. } in shares {
            for view in fit::maps(request.light, &shadows, request.world, scene, texels) {
                let tile = Rect::new(every_other_bit(used), every_other_bit(used >> 1), texels, texels);
                plan.maps.push(PlacedMap { light: request.id, view, tile, shadows, count });
                used += u64::from(texels).pow(2);
            }
        }
        plan
    }

    /// The place of a light's first map.
    pub fn first_map(&self, light: u32) -> Option<usize> {
        self.maps.iter().position(|map| map.light == light)
    }

    /// Appends the content of the block `chiaro_shadows`, for positions less `origin`.
    pub fn write_block(&self, origin: Vec3, words: &mut Vec<u32>) {
        let end = words.len() + 4 * (1 + 7 * MOST_MAPS);
        let mut put = |rows: &[Vec4]| words.extend_from_slice(bytemuck::cast_slice(rows));
        put(&[origin.extend(0.0)]);
        for &PlacedMap { view, tile, shadows, count, .. } in &self.maps {
            let (columns, texels) = (view.to_map(origin).to_cols_array_2d().map(Vec4::from), tile.width as f32);
            let (spread, radius) = match shadows.edge {
                ShadowEdge::Filtered => (1.0, 0.0),
                ShadowEdge::Soft(radius) => (0.0, radius.max(0.0)),
                ShadowEdge::Hard => (0.0, 0.0),
            };
            put(&columns);
            put(&[
                (Vec3::new(tile.x as f32, tile.y as f32, texels) / self.side as f32).extend(texels),
                Vec4::new(2.0 * view.half_width / texels, view.near, view.far, count as f32),
                Vec4::new(shadows.strength.min(1.0), spread, shadows.bias, radius),
            ]);
        }
        words.resize(end, 0);
    }
}
