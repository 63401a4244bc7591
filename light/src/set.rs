//! The lights of one view, in the form that `wgsl/blocks.wgsl` declares.

use chiaro_core::shader::Composer;
use glam::{Affine3A, Mat3, Quat, Vec2, Vec3, Vec4};

use crate::clusters::{Clusters, Reach};
use crate::{Environment, ExpectedLight, Fog, Light, LightKind, ShadowEdge};

/// Up to this many lights, besides the sun, are listed in the block, and every fragment visits them all.
const MOST_LISTED: usize = 16;
const MOST_BLOBS: usize = 64;
const ROWS: usize = 6;
/// Stands in where a shader expects a sun that has not come yet. It is black, and has a direction that can be divided by.
const NO_SUN: [Vec4; ROWS] = [Vec4::Y, Vec4::ZERO, Vec4::ZERO, Vec4::ZERO, Vec4::ZERO, Vec4::ZERO];

/// What the lights of a scene need from a shader. It changes in few steps, so adding a light seldom compiles anything.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct LightFeatures(u32);

impl LightFeatures {
    const NAMES: [&str; 17] = [
        "SUN",
        "LISTED",
        "CLUSTERED",
        "SPOTS",
        "EXTRAS",
        "HEMISPHERE",
        "ENVIRONMENT",
        "PROBES",
        "BLOBS",
        "FOG",
        "SHADOWS",
        "SOFT_SHADOWS",
        "SHOW_CASCADES",
        "SCREEN_OCCLUSION",
        "ONE_SHADOW_MAP",
        "FOG_TO_BACKGROUND",
        "TINTED_SHADOWS",
    ];
    const SUN: u32 = 1;
    const LISTED: u32 = 1 << 1;
    const CLUSTERED: u32 = 1 << 2;
    const SPOTS: u32 = 1 << 3;
    /// Specular colours and ambient parts.
    const EXTRAS: u32 = 1 << 4;
    const HEMISPHERE: u32 = 1 << 5;
    const ENVIRONMENT: u32 = 1 << 6;
    const PROBES: u32 = 1 << 7;
    const BLOBS: u32 = 1 << 8;
    const FOG: u32 = 1 << 9;
    const SHADOWS: u32 = 1 << 10;
    const SOFT_SHADOWS: u32 = 1 << 11;
    const SHOW_CASCADES: u32 = 1 << 12;
    const SCREEN_OCCLUSION: u32 = 1 << 13;
    const ONE_SHADOW_MAP: u32 = 1 << 14;
    const FOG_TO_BACKGROUND: u32 = 1 << 15;
    const TINTED_SHADOWS: u32 = 1 << 16;

    /// Only what acts on a surface with these properties.
    pub fn for_surface(self, is_lit: bool, receives_shadows: bool, has_fog: bool) -> Self {
        let shadows = if receives_shadows {
            0
        } else {
            Self::BLOBS
                | Self::SHADOWS
                | Self::SOFT_SHADOWS
                | Self::SHOW_CASCADES
                | Self::ONE_SHADOW_MAP
                | Self::TINTED_SHADOWS
        };
        let fog = Self::FOG | Self::FOG_TO_BACKGROUND;
        Self(self.0 & if is_lit { !shadows } else { fog } & if has_fog { !0 } else { !fog })
    }

    /// The same, with each map of a directional light's shadow in its own tint.
    pub fn showing_cascades(self) -> Self {
        Self(self.0 | if self.0 & Self::SHADOWS == 0 { 0 } else { Self::SHOW_CASCADES })
    }

    /// The same with or without a picture, `chiaro_screen_occlusion`, of the share of indirect light at each pixel.
    pub fn with_screen_occlusion(self, on: bool) -> Self {
        Self(self.0 & !Self::SCREEN_OCCLUSION | if on { Self::SCREEN_OCCLUSION } else { 0 })
    }

    /// The same for a view with exactly one shadow map, or for any view. With one, a shader need not look for it.
    pub fn with_one_shadow_map(mut self, on: bool) -> Self {
        self.0 &= !Self::ONE_SHADOW_MAP;
        self.add(Self::ONE_SHADOW_MAP, on && self.0 & Self::SHADOWS != 0);
        self
    }

    /// The same with or without `chiaro_shadow_tints`, an atlas of what translucent casters let through.
    pub fn with_tinted_shadows(mut self, on: bool) -> Self {
        self.0 &= !Self::TINTED_SHADOWS;
        self.add(Self::TINTED_SHADOWS, on && self.0 & Self::SHADOWS != 0);
        self
    }

    /// The same, with fog that thins a surface so that the background shows through, or that mixes in its own colour.
    pub fn with_fog_to_background(mut self, on: bool) -> Self {
        self.0 &= !Self::FOG_TO_BACKGROUND;
        self.add(Self::FOG_TO_BACKGROUND, on && self.has_fog());
        self
    }

    /// Whether there is fog.
    pub fn has_fog(self) -> bool {
        self.0 & Self::FOG != 0
    }

    /// Turns on the flags that [`WGSL`](crate::WGSL) tests.
    pub fn define(self, composer: &mut Composer) {
        composer.define_each(Self::NAMES.into_iter().zip((0..).map(|bit| self.0 >> bit & 1 == 1)));
    }

    fn add(&mut self, feature: u32, when: bool) {
        self.0 |= if when { feature } else { 0 };
    }
}

/// A camera, as lights and shadows need to know it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LightView {
    /// Its position.
    pub eye: Vec3,
    /// Its orientation.
    pub rotation: Quat,
    /// Half the width and height of what it sees at no distance; zero for a perspective camera.
    pub half_size: Vec2,
    /// How much that grows with each unit of distance.
    pub slope: Vec2,
    /// Its near plane.
    pub near: f32,
    /// Its far plane.
    pub far: f32,
}

impl LightView {
    pub(crate) fn half_size_at(&self, depth: f32) -> Vec2 {
        self.half_size + self.slope * depth
    }

    /// A point in its space, with the distance ahead as `z`.
    pub(crate) fn locate(&self, point: Vec3) -> Vec3 {
        (self.rotation.inverse() * (point - self.eye)) * Vec3::new(1.0, 1.0, -1.0)
    }
}

/// The lights of one view. Positions are stored less the camera's.
#[derive(Clone, Debug, Default)]
pub struct LightSet {
    view: LightView,
    features: LightFeatures,
    /// Of the lights that are not baked, and of all. The first row is the constant part, and the rest goes with x, y, z.
    ambient: [[Vec4; 4]; 2],
    sun: Option<[Vec4; ROWS]>,
    /// With the sphere that each can reach, if it has a range.
    others: Vec<([Vec4; ROWS], Option<Reach>)>,
    blobs: Vec<[Vec4; 2]>,
    probes: Vec<[Vec4; 2]>,
    environment: [Vec4; 4],
    fog: [Vec4; 2],
    clusters: Clusters,
    reaches: Vec<Reach>,
}

impl LightSet {
    /// The length of the list of probes in a shader.
    pub const MOST_PROBES: usize = 32;

    /// Removes all lights, and starts a view.
    pub fn begin(&mut self, view: LightView, fog: Option<Fog>) {
        (self.view, self.features, self.ambient, self.sun) = (view, LightFeatures::default(), Default::default(), None);
        self.others.clear();
        self.blobs.clear();
        self.probes.clear();
        self.fog = fog.map(Fog::rows).unwrap_or_default();
        self.features.add(LightFeatures::FOG, fog.is_some());
    }

    /// Makes the shader ready for a kind of light, whether or not the view has one.
    pub fn expect(&mut self, kind: ExpectedLight) {
        let features = match kind {
            // Only the first directional light is the sun, and the others are listed.
            ExpectedLight::Directional => LightFeatures::SUN | LightFeatures::LISTED,
            ExpectedLight::Point => LightFeatures::LISTED,
            ExpectedLight::Spot => LightFeatures::LISTED | LightFeatures::SPOTS,
            ExpectedLight::Hemisphere => LightFeatures::HEMISPHERE,
            ExpectedLight::BlobShadow => LightFeatures::BLOBS,
            ExpectedLight::Shadows => LightFeatures::SHADOWS,
            ExpectedLight::SoftShadows => LightFeatures::SHADOWS | LightFeatures::SOFT_SHADOWS,
            ExpectedLight::Many => LightFeatures::CLUSTERED,
        };
        self.features.add(features, true);
    }

    /// Sets the environment, whose filtered picture has tiles of `side` texels.
    pub fn set_environment(&mut self, environment: &Environment, side: u32) {
        let turn = Mat3::from_quat(environment.rotation.normalize().inverse());
        let [x, y, z] = [turn.x_axis, turn.y_axis, turn.z_axis].map(|axis| axis.extend(0.0));
        self.environment = [x, y, z, Vec4::new(environment.intensity, side as f32, 0.0, 0.0)];
        self.features.add(LightFeatures::ENVIRONMENT, self.environment.iter().all(|row| row.is_finite()));
    }

    /// Adds a probe whose filtered picture is the next tile of the probes' texture.
    pub fn add_probe(&mut self, probe: &crate::ReflectionProbe, position: Vec3) {
        let sharpness = 1.0 / probe.blend_distance.max(probe.size.max_element() * 1e-3);
        self.probes.push([(position - self.view.eye).extend(sharpness), (probe.size / 2.0).extend(0.0)]);
        self.features.add(LightFeatures::PROBES, true);
    }

    /// Adds a light that a node at `world` holds. `first_map` is its place among the shadow maps, if it has any.
    pub fn add(&mut self, light: &Light, world: &Affine3A, first_map: Option<usize>) {
        let (color, position) = (light.color.rgb() * light.intensity, Vec3::from(world.translation));
        if !color.is_finite() || light.range.is_some_and(|range| range.is_nan() || range <= 0.0) {
            return;
        }
        match light.kind {
            LightKind::Ambient => self.add_ambient(light, [color, Vec3::ZERO, Vec3::ZERO, Vec3::ZERO]),
            LightKind::Hemisphere { ground } => {
                let (up, ground) = (world.y_axis.normalize_or_zero() / 2.0, ground.rgb() * light.intensity);
                self.add_ambient(
                    light,
                    [(color + ground) / 2.0, (color - ground) * up.x, (color - ground) * up.y, (color - ground) * up.z],
                );
                self.features.add(LightFeatures::HEMISPHERE, true);
            }
            LightKind::Blob { radius } => {
                let shape = Vec4::new(light.intensity.clamp(0.0, 1.0), light.range.map_or(0.0, f32::recip), 0.0, 0.0);
                self.blobs.extend((radius > 0.0).then_some([(position - self.view.eye).extend(radius.recip()), shape]));
                self.features.add(LightFeatures::BLOBS, true);
            }
            LightKind::Probe(_) => {}
            LightKind::Directional | LightKind::Point | LightKind::Spot(_) => self.add_direct(light, world, first_map),
        }
    }

    fn add_ambient(&mut self, light: &Light, terms: [Vec3; 4]) {
        for sum in &mut self.ambient[usize::from(light.baked)..] {
            sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term.extend(0.0));
        }
    }

    fn add_direct(&mut self, light: &Light, world: &Affine3A, first_map: Option<usize>) {
        let (position, back) = (Vec3::from(world.translation), Vec3::from(world.z_axis).normalize_or_zero());
        let (range, cone) = (
            light.range.filter(|_| light.is_positional()),
            if let LightKind::Spot(cone) = light.kind { Some(cone) } else { None },
        );
        let (scale, offset) = cone.map_or((0.0, 1.0), |cone| cone.ramp());
        let bright = |color: chiaro_core::Color| color.rgb() * light.intensity;
        // The lowest bit says that it has a position, and the next that it is baked; the first map is counted from 1.
        let tags = usize::from(light.is_positional())
            + 2 * usize::from(light.baked)
            + 4 * first_map.map_or(0, |first| first + 1);
        let rows = [
            if light.is_positional() { position - self.view.eye } else { back }.extend(tags as f32),
            bright(light.color).extend(range.map_or(0.0, f32::recip)),
            if light.is_positional() { light.falloff } else { crate::Falloff::NONE }.terms().into(),
            (back * scale).extend(offset),
            bright(light.specular.unwrap_or(light.color)).extend(cone.map_or(1.0, |cone| cone.exponent)),
            bright(light.ambient).extend(0.0),
        ];
        if !rows.iter().all(|row| row.is_finite()) {
            return;
        }
        let is_soft = light.shadows.is_some_and(|shadows| matches!(shadows.edge, ShadowEdge::Soft(_)));
        self.features.add(LightFeatures::SPOTS, cone.is_some());
        self.features.add(LightFeatures::EXTRAS, light.specular.is_some() || light.ambient.rgb() != Vec3::ZERO);
        self.features.add(LightFeatures::SHADOWS, light.shadows.is_some());
        self.features.add(LightFeatures::SOFT_SHADOWS, is_soft);
        if self.sun.is_none() && !light.is_positional() {
            self.sun = Some(rows);
            return;
        }
        let reach = range.filter(|range| range.is_finite()).map(|range| {
            // A narrow beam fits in a sphere through its tip and its rim.
            let cosine = cone.map_or(0.0, |cone| cone.outer_radians.cos());
            let (center, radius) = if cosine > 0.5 {
                (position - back * range / (2.0 * cosine), range / (2.0 * cosine))
            } else {
                (position, range)
            };
            Reach { center: self.view.locate(center), radius, index: 0 }
        });
        self.others.push((rows, reach));
    }

    /// Appends the content of the block `chiaro_lights` and of the table `chiaro_light_table`, and says what a shader
    /// needs for them. Blob shadows past the 64 nearest are left out.
    pub fn finish(&mut self, block: &mut Vec<u32>, table: &mut Vec<u32>) -> LightFeatures {
        self.features.add(LightFeatures::SUN, self.sun.is_some());
        self.features.add(LightFeatures::LISTED, !self.others.is_empty());
        self.features.add(LightFeatures::CLUSTERED, self.others.len() > MOST_LISTED);
        let is_clustered = self.features.0 & LightFeatures::CLUSTERED != 0;
        if is_clustered {
            self.features.0 &= !LightFeatures::LISTED;
        }
        let (mut everywhere, mut grid, mut slicing) = (0, [0; 4], Vec4::ZERO);
        if is_clustered {
            self.others.sort_by_key(|(_, reach)| reach.is_some());
            everywhere = self.others.partition_point(|(_, reach)| reach.is_none());
            self.reaches.clear();
            let placed =
                self.others.iter().zip(0..).filter_map(|((_, reach), index)| Some(Reach { index, ..(*reach)? }));
            self.reaches.extend(placed.filter(|reach| reach.is_seen(&self.view)));
            self.clusters.assign(&self.view, &self.reaches);
            self.others.iter().for_each(|(rows, _)| table.extend_from_slice(bytemuck::cast_slice(rows)));
            (grid, slicing) = self.clusters.write(table);
        }
        self.blobs.sort_by(|a, b| a[0].truncate().length_squared().total_cmp(&b[0].truncate().length_squared()));
        let counts = [self.others.len(), everywhere, self.blobs.len().min(MOST_BLOBS), self.probes.len()]
            .map(|count| count as u32);

        block.extend(counts.into_iter().chain(grid));
        let mut put = |rows: &mut dyn Iterator<Item = &Vec4>, length: usize| {
            let end = block.len() + 4 * length;
            block.extend(rows.take(length).flat_map(|row| row.to_array().map(f32::to_bits)));
            block.resize(end, 0);
        };
        put(&mut [slicing].iter().chain(self.ambient.as_flattened()).chain(&self.environment).chain(&self.fog), 15);
        put(&mut self.sun.as_ref().unwrap_or(&NO_SUN).iter(), ROWS);
        put(&mut self.others.iter().filter(|_| !is_clustered).flat_map(|(rows, _)| rows), ROWS * MOST_LISTED);
        put(&mut self.probes.iter().flatten(), 2 * Self::MOST_PROBES);
        put(&mut self.blobs.iter().flatten(), 2 * MOST_BLOBS);
        self.features
    }
}
