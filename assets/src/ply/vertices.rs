//! The vertices of a PLY file, and the colours that any element can have.

use chiaro_geometry::{GeometryData, Topology};
use glam::{Vec2, Vec3, Vec4};

use super::header::{Element, Scalar};
use super::records::{Record, Records, whole};
use crate::budget::Limit;
use crate::error::{Parsed, Within};
use crate::import::Import;
use crate::mesh;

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
}

impl Vertices {
    pub fn read(element: &Element, records: &mut Records<'_>, import: &Import<'_>) -> Parsed<Self> {
        let position = element.values([&["x"], &["y"], &["z"]]).ok_or("its vertices lack one of x, y and z")?;
        let normal = element.values([&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]]);
        let uv = element.values([&["s", "u", "texture_u", "texture_s"], &["t", "v", "texture_v", "texture_t"]]);
        let color = ColorLayout::of(element);
        import.budget.spend(Limit::Vertices, element.count).within(format_args!("its {} vertices", element.count))?;

        let room = |is_present: bool| if is_present { element.count } else { 0 };
        let mut all = Self {
            positions: Vec::with_capacity(element.count),
            normals: Vec::with_capacity(room(normal.is_some())),
            uvs: Vec::with_capacity(room(uv.is_some())),
            colors: Vec::with_capacity(room(color.is_some())),
        };
        records.each(element, |record| {
            all.positions.push(record.floats(position).into());
            all.normals.extend(normal.map(|at| Vec3::from(record.floats(at)).normalize_or_zero()));
            all.uvs.extend(uv.map(|at| mesh::top_left_uv(record.floats(at))));
            all.colors.extend(color.as_ref().map(|layout| layout.read(record)));
            Ok(())
        })?;
        color.inspect(|layout| layout.linearize(&mut all.colors));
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
        let Self { positions, normals, uvs, colors } = self;
        Self {
            positions: pick(positions, indices),
            normals: pick(normals, indices),
            uvs: pick(uvs, indices),
            colors: pick(colors, indices),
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
