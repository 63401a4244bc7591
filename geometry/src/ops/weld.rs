use std::collections::HashMap;

use crate::error::Result;
use crate::{AttributeFormat, GeometryData, GeometryError, Topology};

impl GeometryData {
    /// Joins vertices whose attributes all agree within `tolerance`, and drops unused vertices and collapsed triangles.
    ///
    /// To join across seams, first remove the attributes that differ there with [`without`](Self::without).
    pub fn welded(&self, tolerance: f32) -> Result<Self> {
        self.validate()?;
        if !(tolerance >= 0.0 && tolerance.is_finite()) {
            return Err(GeometryError::Unsuitable {
                operation: "weld",
                cause: "the tolerance must be finite and not negative",
            });
        }
        // With cells twice as wide as the tolerance, a match is in one of two cells along each axis.
        let cell = |coordinate: f32, shift: f32| match tolerance {
            0.0 => i64::from((coordinate + 0.0).to_bits()),
            _ => ((f64::from(coordinate) + f64::from(shift)) / (2.0 * f64::from(tolerance))).floor() as i64,
        };
        let mut cells: HashMap<[i64; 3], Vec<u32>> = HashMap::new();
        let (mut kept, mut new_index) = (Vec::new(), vec![None; self.vertex_count()]);
        let mut weld = |vertex: u32| {
            let at = self.positions()[vertex as usize].to_array();
            let [xs, ys, zs] = at.map(|coordinate| cell(coordinate, -tolerance)..=cell(coordinate, tolerance));
            let nearby =
                xs.flat_map(|x| ys.clone().map(move |y| [x, y])).flat_map(|[x, y]| zs.clone().map(move |z| [x, y, z]));
            let mut candidates = nearby.filter_map(|key| cells.get(&key)).flatten().copied();
            candidates.find(|&other| self.agree(vertex, kept[other as usize], tolerance)).unwrap_or_else(|| {
                cells.entry(at.map(|coordinate| cell(coordinate, 0.0))).or_default().push(kept.len() as u32);
                kept.push(vertex);
                kept.len() as u32 - 1
            })
        };
        let mut indices: Vec<u32> =
            self.corners().into_iter().map(|it| *new_index[it as usize].get_or_insert_with(|| weld(it))).collect();
        if self.topology == Topology::Triangles {
            indices = indices
                .as_chunks()
                .0
                .iter()
                .filter(|[a, b, c]| a != b && b != c && c != a)
                .flatten()
                .copied()
                .collect();
        }
        Ok(self.gathered(&kept).with_indices(indices))
    }

    fn agree(&self, a: u32, b: u32, tolerance: f32) -> bool {
        self.attributes.iter().all(|attribute| {
            let (values, size) = (&attribute.values, attribute.values.format().size());
            if values.format() == AttributeFormat::Uint16x4 {
                return values.bytes()[a as usize * size..][..size] == values.bytes()[b as usize * size..][..size];
            }
            let [a, b] = [a, b].map(|vertex| &values.floats()[vertex as usize * size / 4..][..size / 4]);
            a.iter().zip(b).all(|(a, b)| (a - b).abs() <= tolerance)
        })
    }
}
