//! Writes a rolling terrain of any size in each format that is timed.

use std::fs::File;
use std::io::{BufWriter, Result, Write};
use std::path::Path;

use chiaro::glam::{Vec3, vec3};
use clap::ValueEnum;
use serde_json::json;

/// Cells in a row, of two triangles each.
const COLUMNS: u32 = 1000;
const SPACING: f32 = 0.01;

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    /// Binary, 10 million triangles
    Stl,
    /// Binary, 10 million triangles
    Ply,
    /// With normals, 1 million triangles
    Obj,
    /// With normals, 1 million triangles
    Glb,
}

impl Format {
    pub fn triangles(self) -> u32 {
        match self {
            Self::Stl | Self::Ply => 10_000_000,
            Self::Obj | Self::Glb => 1_000_000,
        }
    }
}

pub struct Terrain {
    positions: Vec<Vec3>,
    rows: u32,
}

impl Terrain {
    /// Rounds up to whole rows.
    pub fn with_triangles(count: u32) -> Self {
        let rows = count.div_ceil(2 * COLUMNS);
        let position = |vertex: u32| {
            let [x, z] = [vertex % (COLUMNS + 1), vertex / (COLUMNS + 1)].map(|step| step as f32 * SPACING);
            vec3(x, x.sin() * z.sin(), z)
        };
        Self { positions: (0..(COLUMNS + 1) * (rows + 1)).map(position).collect(), rows }
    }

    pub fn triangle_count(&self) -> u32 {
        2 * COLUMNS * self.rows
    }

    pub fn save(&self, format: Format, path: &Path) -> Result<()> {
        let mut out = BufWriter::with_capacity(1 << 20, File::create(path)?);
        match format {
            Format::Stl => self.write_stl(&mut out),
            Format::Ply => self.write_ply(&mut out),
            Format::Obj => self.write_obj(&mut out),
            Format::Glb => self.write_glb(&mut out),
        }?;
        // Otherwise the system would still be writing the file while its loading is timed.
        out.into_inner()?.sync_all()
    }

    fn normals(&self) -> impl Iterator<Item = Vec3> {
        self.positions.iter().map(|at| vec3(-at.x.cos() * at.z.sin(), 1.0, -at.x.sin() * at.z.cos()).normalize())
    }

    fn triangles(&self) -> impl Iterator<Item = [u32; 3]> {
        (0..COLUMNS * self.rows).flat_map(|cell| {
            let near = cell + cell / COLUMNS;
            let far = near + COLUMNS + 1;
            [[near, far, near + 1], [near + 1, far, far + 1]]
        })
    }

    fn write_stl(&self, out: &mut impl Write) -> Result<()> {
        out.write_all(&[0; 80])?;
        write_words(out, [self.triangle_count()])?;
        self.triangles().try_for_each(|triangle| {
            let [a, b, c] = triangle.map(|vertex| self.positions[vertex as usize]);
            write_vectors(out, [(b - a).cross(c - a).normalize(), a, b, c])?;
            out.write_all(&[0; 2])
        })
    }

    fn write_ply(&self, out: &mut impl Write) -> Result<()> {
        writeln!(out, "ply\nformat binary_little_endian 1.0\nelement vertex {}", self.positions.len())?;
        writeln!(out, "property float x\nproperty float y\nproperty float z")?;
        writeln!(out, "element face {}\nproperty list uchar int vertex_indices\nend_header", self.triangle_count())?;
        write_vectors(out, self.positions.iter().copied())?;
        self.triangles().try_for_each(|triangle| {
            out.write_all(&[3])?;
            write_words(out, triangle)
        })
    }

    fn write_obj(&self, out: &mut impl Write) -> Result<()> {
        self.positions.iter().try_for_each(|at| writeln!(out, "v {:.6} {:.6} {:.6}", at.x, at.y, at.z))?;
        self.normals().try_for_each(|normal| writeln!(out, "vn {:.4} {:.4} {:.4}", normal.x, normal.y, normal.z))?;
        self.triangles().try_for_each(|triangle| {
            let [a, b, c] = triangle.map(|vertex| vertex + 1);
            writeln!(out, "f {a}//{a} {b}//{b} {c}//{c}")
        })
    }

    fn write_glb(&self, out: &mut impl Write) -> Result<()> {
        const FLOAT: u32 = 5126;
        const UNSIGNED_INT: u32 = 5125;
        let (vertices, indices) = (self.positions.len() as u32, 3 * self.triangle_count());
        let (attribute_bytes, binary_bytes) = (12 * vertices, 24 * vertices + 4 * indices);
        let min = self.positions.iter().copied().fold(Vec3::MAX, Vec3::min).to_array();
        let max = self.positions.iter().copied().fold(Vec3::MIN, Vec3::max).to_array();
        let mut document = json!({
            "asset": { "version": "2.0" }, "scene": 0, "scenes": [{ "nodes": [0] }], "nodes": [{ "mesh": 0 }],
            "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "NORMAL": 1 }, "indices": 2 }] }],
            "accessors": [
                { "bufferView": 0, "componentType": FLOAT, "count": vertices, "type": "VEC3", "min": min, "max": max },
                { "bufferView": 1, "componentType": FLOAT, "count": vertices, "type": "VEC3" },
                { "bufferView": 2, "componentType": UNSIGNED_INT, "count": indices, "type": "SCALAR" },
            ],
            "bufferViews": [
                { "buffer": 0, "byteLength": attribute_bytes },
                { "buffer": 0, "byteOffset": attribute_bytes, "byteLength": attribute_bytes },
                { "buffer": 0, "byteOffset": 2 * attribute_bytes, "byteLength": 4 * indices },
            ],
            "buffers": [{ "byteLength": binary_bytes }],
        })
        .to_string()
        .into_bytes();
        document.resize(document.len().next_multiple_of(4), b' ');

        let (tag, document_bytes) = (|name: &[u8; 4]| u32::from_le_bytes(*name), document.len() as u32);
        write_words(out, [tag(b"glTF"), 2, 28 + document_bytes + binary_bytes, document_bytes, tag(b"JSON")])?;
        out.write_all(&document)?;
        write_words(out, [binary_bytes, tag(b"BIN\0")])?;
        write_vectors(out, self.positions.iter().copied().chain(self.normals()))?;
        write_words(out, self.triangles().flatten())
    }
}

fn write_words(out: &mut impl Write, words: impl IntoIterator<Item = u32>) -> Result<()> {
    words.into_iter().try_for_each(|word| out.write_all(&word.to_le_bytes()))
}

fn write_vectors(out: &mut impl Write, vectors: impl IntoIterator<Item = Vec3>) -> Result<()> {
    write_words(out, vectors.into_iter().flat_map(|vector| vector.to_array().map(f32::to_bits)))
}
