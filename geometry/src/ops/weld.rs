use std::collections::HashMap;
use std::hash::{Hash, Hasher};

use crate::error::Result;
use crate::{AttributeFormat, GeometryData, GeometryError, Topology};

/// A vertex that equals another if all their attributes do.
struct WholeVertex<'a>(&'a GeometryData, u32);

impl PartialEq for WholeVertex<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.agree(self.1, other.1, 0.0)
    }
}

impl Eq for WholeVertex<'_> {}

impl Hash for WholeVertex<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for attribute in &self.0.attributes {
            let width = attribute.values.format().size() / 4;
            let floats = attribute.values.floats().chunks_exact(width).nth(self.1 as usize).unwrap_or_default();
            // Adding zero turns −0 into 0.
            floats.iter().for_each(|float| (float + 0.0).to_bits().hash(state));
        }
    }
}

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
        let (kept, mut indices) = if tolerance == 0.0 { self.join_equal() } else { self.join_near(tolerance) };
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

    /// Looks up whole vertices, as a search by position is quadratic where many differ in one place, as at an apex.
    fn join_equal(&self) -> (Vec<u32>, Vec<u32>) {
        // Growing the table would hash every vertex again.
        let mut known = HashMap::with_capacity(self.vertex_count());
        self.join(|vertex, kept| *known.entry(WholeVertex(self, vertex)).or_insert(kept.len() as u32))
    }

    fn join_near(&self, tolerance: f32) -> (Vec<u32>, Vec<u32>) {
        // With cells twice as wide as the tolerance, a match is in one of two cells along each axis.
        let cell = |coordinate: f32, shift: f32| {
            ((f64::from(coordinate) + f64::from(shift)) / (2.0 * f64::from(tolerance))).floor() as i64
        };
        let mut cells: HashMap<[i64; 3], Vec<u32>> = HashMap::new();
        self.join(|vertex, kept| {
            let at = self.positions()[vertex as usize].to_array();
            let [xs, ys, zs] = at.map(|coordinate| cell(coordinate, -tolerance)..=cell(coordinate, tolerance));
            let nearby =
                xs.flat_map(|x| ys.clone().map(move |y| [x, y])).flat_map(|[x, y]| zs.clone().map(move |z| [x, y, z]));
            let mut candidates = nearby.filter_map(|key| cells.get(&key)).flatten().copied();
            candidates.find(|&other| self.agree(vertex, kept[other as usize], tolerance)).unwrap_or_else(|| {
                cells.entry(at.map(|coordinate| cell(coordinate, 0.0))).or_default().push(kept.len() as u32);
                kept.len() as u32
            })
        })
    }

    /// The vertices to keep, and the corners as indices into those. `place` gives the index of a vertex among those
    /// kept so far, or their number if it is a new one.
    fn join(&self, mut place: impl FnMut(u32, &[u32]) -> u32) -> (Vec<u32>, Vec<u32>) {
        let (mut kept, mut new_index) = (Vec::new(), vec![None; self.vertex_count()]);
        let mut corners = self.corners();
        for corner in &mut corners {
            let vertex = *corner;
            *corner = *new_index[vertex as usize].get_or_insert_with(|| place(vertex, &kept));
            if *corner as usize == kept.len() {
                kept.push(vertex);
            }
        }
        (kept, corners)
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
