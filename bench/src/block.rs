//! The vertices of cubes, plain or dented. The harnesses in `peers` include this file too.

use std::array::from_fn;

/// Anticlockwise from outside. Bits 0, 1 and 2 of a corner's number say whether its x, y and z are positive.
const FACES: [[usize; 4]; 6] = [[1, 3, 7, 5], [0, 4, 6, 2], [2, 6, 7, 3], [0, 1, 5, 4], [4, 5, 7, 6], [0, 2, 3, 1]];

/// Six faces of four vertices each.
pub struct Block {
    pub positions: [[f32; 3]; 24],
    pub normals: [[f32; 3]; 24],
    pub indices: [u16; 36],
}

impl Block {
    /// A cube whose corners are moved by up to `dent` times its side, differently for each `seed`.
    pub fn new(side: f32, dent: f32, seed: usize) -> Self {
        let corners: [[f32; 3]; 8] = from_fn(|corner| {
            from_fn(|axis| side * ((corner >> axis & 1) as f32 - 0.5 + dent * noise(seed * 24 + corner * 3 + axis)))
        });
        let normals = FACES.map(|face| quad_normal(face.map(|corner| corners[corner])));
        Self {
            positions: from_fn(|vertex| corners[FACES[vertex / 4][vertex % 4]]),
            normals: from_fn(|vertex| normals[vertex / 4]),
            indices: from_fn(|at| (at / 6 * 4 + [0, 1, 2, 0, 2, 3][at % 6]) as u16),
        }
    }

    /// The mesh of one object of the workload `meshes`.
    pub fn of_object(side: f32, object: usize) -> Self {
        Self::new(side, 0.2, object)
    }
}

fn quad_normal([a, b, c, d]: [[f32; 3]; 4]) -> [f32; 3] {
    let [u, v]: [[f32; 3]; 2] = [from_fn(|axis| c[axis] - a[axis]), from_fn(|axis| d[axis] - b[axis])];
    let cross = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
    let length = cross.iter().map(|part| part * part).sum::<f32>().sqrt();
    cross.map(|part| part / length)
}

/// From −1 to 1, and the same on every machine.
fn noise(index: usize) -> f32 {
    let mixed = (0..3).fold(index as u32 + 1, |bits, _| (bits ^ bits >> 15).wrapping_mul(0x9e37_79b1));
    mixed as f32 / u32::MAX as f32 * 2.0 - 1.0
}
