//! Where each map of a light looks. Every length is rounded to a coarse scale and every position to a texel, so that a
//! map stays exactly as it is, or moves by whole texels, while things move a little.

use glam::camera::rh::proj::directx;
use glam::{Affine3A, Mat3, Mat4, Quat, Vec2, Vec3};

use super::{CUBE_FACES, Shadows};
use crate::{Light, LightKind, LightView};

/// The texels at each edge of a map that lie outside what it must cover.
const BORDER: f32 = 4.0;
/// A cascade's sphere must stay inside the rim at which shaders begin to blend into the next.
const CASCADE_FILL: f32 = 0.86;

/// What shadows are fitted to.
#[derive(Clone, Copy, Debug)]
pub struct ShadowScene {
    /// The camera.
    pub view: LightView,
    /// The corners of a box around all casters.
    pub casters: [Vec3; 8],
    /// The corners of a box around all meshes.
    pub receivers: [Vec3; 8],
    /// Whether mirrors or probes look at what the camera does not.
    pub seen_from_elsewhere: bool,
}

/// A square camera that draws one map.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MapView {
    /// Its position.
    pub position: Vec3,
    /// Its orientation.
    pub rotation: Quat,
    /// Whether its rays spread from its position.
    pub is_perspective: bool,
    /// Half its width: at a distance of 1 if it is a perspective one.
    pub half_width: f32,
    /// Its near plane.
    pub near: f32,
    /// Its far plane.
    pub far: f32,
}

impl MapView {
    /// From a position less `origin` to the map, in which x, y and depth run from 0 to 1.
    pub(super) fn to_map(self, origin: Vec3) -> Mat4 {
        let Self { half_width: half, near, far, .. } = self;
        let lens = match self.is_perspective {
            true => directx::perspective(2.0 * half.atan(), 1.0, near, far),
            false => directx::orthographic(-half, half, -half, half, near, far),
        };
        let to_unit = Mat4::from_translation(Vec3::new(0.5, 0.5, 0.0)) * Mat4::from_scale(Vec3::new(0.5, -0.5, 1.0));
        to_unit * lens * Mat4::from_quat(self.rotation.inverse()) * Mat4::from_translation(origin - self.position)
    }
}

/// Rounds up to a scale with `steps` steps in each doubling.
fn round_up(length: f32, steps: f32) -> f32 {
    ((length.max(1e-30).log2() * steps).ceil() / steps).exp2()
}

fn looking(ahead: Vec3, up: Vec3) -> Quat {
    let right = ahead.cross(up).try_normalize().unwrap_or_else(|| ahead.any_orthonormal_vector());
    Quat::from_mat3(&Mat3::from_cols(right, right.cross(ahead), -ahead)).normalize()
}

fn extent(points: [Vec3; 8]) -> (Vec3, Vec3) {
    points.into_iter().fold((Vec3::MAX, Vec3::MIN), |(min, max), point| (min.min(point), max.max(point)))
}

/// The maps of a light at `world`, each `texels` wide. Their number does not depend on that.
pub(super) fn maps(
    light: &Light,
    shadows: &Shadows,
    world: &Affine3A,
    scene: &ShadowScene,
    texels: u32,
) -> Vec<MapView> {
    let (position, Some(ahead)) = (Vec3::from(world.translation), Vec3::from(-world.z_axis).try_normalize()) else {
        return Vec::new();
    };
    let (rotation, widen) = (looking(ahead, world.y_axis.into()), 1.0 / (1.0 - 2.0 * BORDER / texels as f32));
    if !light.is_positional() {
        return cascades(shadows, position, rotation, scene, texels, widen);
    }
    let furthest = scene.casters.iter().map(|corner| corner.distance(position)).fold(0.0, f32::max);
    let far = light.range.filter(|range| range.is_finite()).unwrap_or_else(|| round_up(furthest * 1.01, 1.0));
    let map = |rotation, slope: f32| MapView {
        position,
        rotation,
        is_perspective: true,
        half_width: slope * widen,
        near: far / 4096.0,
        far,
    };
    match light.kind {
        // A wider beam would spend nearly all its texels at the rim.
        LightKind::Spot(cone) if cone.outer_radians < 1.2 => vec![map(rotation, cone.outer_radians.max(1e-3).tan())],
        _ => CUBE_FACES.map(|(ahead, up)| map(looking(ahead, up), 1.0)).into(),
    }
}

fn cascades(
    shadows: &Shadows,
    position: Vec3,
    rotation: Quat,
    scene: &ShadowScene,
    texels: u32,
    widen: f32,
) -> Vec<MapView> {
    // Depth spans all casters, so those outside the view cast into it.
    let (min, max) = extent(scene.casters.map(|corner| rotation.inverse() * corner));
    let step = round_up((max - min).max_element() / 8.0, 1.0);
    let (top, bottom) = (((max.z / step).floor() + 2.0) * step, ((min.z / step).ceil() - 2.0) * step);
    let map = |center: Vec2, half_width: f32| {
        let texel = 2.0 * half_width / texels as f32;
        let position = rotation * ((center / texel).round() * texel).extend(top);
        MapView { position, rotation, is_perspective: false, half_width, near: 0.0, far: top - bottom }
    };
    if let Some(size) = shadows.bounds.filter(|size| size.is_finite() && size.max_element() > 0.0) {
        return vec![map((rotation.inverse() * position).truncate(), size.max_element() / 2.0 * widen)];
    }

    // The middle moves in coarse steps too, or every moving caster would shift the map.
    let reach = round_up((max - min).truncate().max_element() / 2.0, 4.0);
    let center = (min.midpoint(max).truncate() / (reach / 16.0)).round() * (reach / 16.0);
    let whole = map(center, reach * (33.0 / 32.0) * widen);
    let mut maps = Vec::new();
    for (middle, radius) in slices(scene, shadows.cascades.clamp(1, 4)) {
        if radius / CASCADE_FILL > 0.6 * reach {
            maps.push(whole);
            return maps;
        }
        maps.push(map((rotation.inverse() * middle).truncate(), radius / CASCADE_FILL));
    }
    maps.extend((scene.seen_from_elsewhere || maps.is_empty()).then_some(whole));
    maps
}

/// A sphere around each slice of the part of the view that holds anything. A sphere keeps its size as the camera turns.
fn slices(scene: &ShadowScene, most: u8) -> impl Iterator<Item = (Vec3, f32)> {
    let view = scene.view;
    let (min, max) = extent(scene.receivers.map(|corner| view.locate(corner)));
    let far = round_up(max.z, 2.0).min(view.far);
    let first = if min.z > 0.0 { (round_up(min.z, 2.0) / std::f32::consts::SQRT_2).max(view.near) } else { view.near };
    let near = first.max(far / 500.0);
    // Each slice reaches three or more times as far as the last. An orthographic view is the same at any distance.
    let count =
        if view.slope == Vec2::ZERO { 1.0 } else { ((far / near).ln() / 3_f32.ln()).ceil().clamp(1.0, most.into()) };
    let wall = move |slice: f32| if slice == 0.0 { first } else { near * (far / near).powf(slice / count) };
    (0..if far > near { count as u8 } else { 0 }).map(move |slice| {
        let [start, end] = [0, 1].map(|side| wall(f32::from(slice + side)));
        let [start_width, end_width] = [start, end].map(|depth| view.half_size_at(depth).length());
        let middle = ((start + end) / 2.0 + (end_width.powi(2) - start_width.powi(2)) / (2.0 * (end - start))).min(end);
        (view.eye + view.rotation * Vec3::NEG_Z * middle, round_up((end - middle).hypot(end_width), 4.0))
    })
}
