//! The vertices of a PLY file, and the colours that any element can have.

use chiaro_geometry::{GeometryData, Topology};
use glam::{DVec3, Vec2, Vec3, Vec4};

use super::header::{Element, Scalar};
use super::records::{Record, Records, whole};
use crate::budget::Limit;
use crate::error::{Parsed, Within};
use crate::import::Import;
use crate::mesh;
use crate::origin::Positions;

const INTENSITY: &[&str] = &["intensity", "scalar_intensity", "reflectance", "scalar_reflectance"];
/// The spherical harmonic of degree 0, 1 / (2 √π), whose factors are the colour of a Gaussian splat.
const CONSTANT_HARMONIC: f32 = 0.282_094_8;

/// Where an element keeps its colour.
pub struct ColorLayout {
    rgb: [usize; 3],
    alpha: Option<usize>,
    scalar: Scalar,
}

impl ColorLayout {
    pub fn of(element: &Element) -> Option<Self> {
        let rgb = element.values([
            &["red", "r", "diffuse_red"],
            &["green", "g", "diffuse_green"],
            &["blue", "b", "diffuse_blue"],
        ])?;
        let scalar = element.properties[rgb[0]].scalar;
        let alpha = element.value(&["alpha", "a", "diffuse_alpha"]);
        Some(Self { rgb, alpha: alpha.filter(|&at| element.properties[at].scalar == scalar), scalar })
    }

    /// The colour as it is written, which [`linearize`](Self::linearize) is then needed for.
    pub fn read(&self, record: &Record) -> Vec4 {
        Vec3::from(record.floats(self.rgb)).extend(self.alpha.map_or(mesh::NO_ALPHA, |at| record.value(at) as f32))
    }

    pub fn linearize(&self, colors: &mut [Vec4]) {
        let full = match self.scalar {
            Scalar::F32 | Scalar::F64 => mesh::full_intensity(colors),
            // Converters from laser scans often put bytes in 16 bits.
            Scalar::U16 if colors.iter().any(|color| color.truncate().max_element() > 255.0) => 65535.0,
            _ => 255.0,
        };
        mesh::linearize(colors, full);
    }
}

/// Each list is as long as `positions`, or empty.
#[derive(Default)]
pub struct Vertices {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub colors: Vec<Vec4>,
    /// The strength of a laser's return, at any scale.
    pub intensities: Vec<f32>,
    /// What has been subtracted from the positions.
    pub origin: Vec3,
}

impl Vertices {
    pub fn read(element: &Element, records: &mut Records<'_>, import: &Import<'_>) -> Parsed<Self> {
        let position = element.values([&["x"], &["y"], &["z"]]).ok_or("its vertices lack one of x, y and z")?;
        let normal = element.values([&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]]);
        let uv = element.values([&["s", "u", "texture_u", "texture_s"], &["t", "v", "texture_v", "texture_t"]]);
        let color = ColorLayout::of(element);
        let harmonics = element.values([&["f_dc_0"], &["f_dc_1"], &["f_dc_2"]]).filter(|_| color.is_none());
        let intensity = element.value(INTENSITY);
        import.budget.spend(Limit::Vertices, element.count).within(format_args!("its {} vertices", element.count))?;

        let room = |is_present: bool| if is_present { element.count } else { 0 };
        let mut positions = Positions::with_capacity(element.count);
        let mut all = Self {
            normals: Vec::with_capacity(room(normal.is_some())),
            uvs: Vec::with_capacity(room(uv.is_some())),
            colors: Vec::with_capacity(room(color.is_some() || harmonics.is_some())),
            intensities: Vec::with_capacity(room(intensity.is_some())),
            ..Self::default()
        };
        records.each(element, |record| {
            positions.push(DVec3::from(position.map(|at| record.value(at))));
            if let Some(at) = normal {
                all.normals.push(Vec3::from(record.floats(at)).normalize_or_zero());
            }
            if let Some(at) = uv {
                all.uvs.push(mesh::top_left_uv(record.floats(at)));
            }
            if let Some(layout) = &color {
                all.colors.push(layout.read(record));
            } else if let Some(at) = harmonics {
                all.colors.push((0.5 + CONSTANT_HARMONIC * Vec3::from(record.floats(at))).extend(mesh::NO_ALPHA));
            }
            if let Some(at) = intensity {
                all.intensities.push(record.value(at) as f32);
            }
            Ok(())
        })?;
        match color {
            Some(layout) => layout.linearize(&mut all.colors),
            None => mesh::linearize(&mut all.colors, 1.0),
        }
        (all.positions, all.origin) = positions.finish()?;
        Ok(all)
    }

    /// Checks a number from the file that refers to a vertex.
    #[inline]
    pub fn index(&self, number: f64) -> Parsed<u32> {
        let count = self.positions.len();
        let index = whole(number).filter(|&index| index < count);
        Ok(index.ok_or_else(|| format!("there is no vertex {number}; the file has {count}"))? as u32)
    }

    /// Copies of these vertices.
    pub fn gathered(&self, indices: &[u32]) -> Self {
        let Self { positions, normals, uvs, colors, intensities, origin } = self;
        Self {
            positions: pick(positions, indices),
            normals: pick(normals, indices),
            uvs: pick(uvs, indices),
            colors: pick(colors, indices),
            intensities: pick(intensities, indices),
            origin: *origin,
        }
    }

    pub fn into_data(self, topology: Topology) -> GeometryData {
        let mut data = GeometryData::new(topology, self.positions);
        if !self.normals.is_empty() {
            data = data.with_normals(self.normals.into_iter().map(|it| if it == Vec3::ZERO { Vec3::Y } else { it }));
        }
        if !self.uvs.is_empty() {
            data = data.with_uvs(self.uvs);
        }
        if self.colors.is_empty() { data } else { data.with_colors(self.colors) }
    }
}

fn pick<T: Copy>(values: &[T], indices: &[u32]) -> Vec<T> {
    if values.is_empty() { Vec::new() } else { indices.iter().map(|&at| values[at as usize]).collect() }
}
