//! Tells the format of a file from its content, or else from its name.

use glam::Vec3;

use crate::error::Parsed;
use crate::text::{self, Lines};

/// Enough to get past the comments that open an OBJ file.
const BYTES_LOOKED_AT: usize = 1 << 16;

pub enum Format {
    Gltf,
    Obj,
    Ply,
    Stl,
}

impl Format {
    pub fn of(name: &str, file: &[u8]) -> Parsed<Self> {
        if crate::stl::has_binary_length(file) {
            return Ok(Self::Stl);
        }
        let start = text::unmarked(&file[..file.len().min(BYTES_LOOKED_AT)]);
        if start.starts_with(b"version https://git-lfs") {
            return Err("it is a Git LFS pointer; run `git lfs pull`".into());
        }
        if file.len() <= BYTES_LOOKED_AT && text::trim(&start).is_empty() {
            return Err("the file is empty".into());
        }
        Self::from_content(&start)
            .or_else(|| Self::from_name(name))
            .ok_or_else(|| "it is not a glTF, OBJ, STL or PLY file".into())
    }

    /// STL comes from CAD and printing, where Z is up. OBJ and PLY have no rule, and mostly have Y up.
    pub fn up(&self) -> Vec3 {
        if matches!(self, Self::Stl) { Vec3::Z } else { Vec3::Y }
    }

    fn from_content(start: &[u8]) -> Option<Self> {
        let first =
            Lines::new(start).map(|line| text::split_word(line).0).find(|word| !matches!(word, [] | [b'#', ..]))?;
        match first.to_ascii_lowercase().as_slice() {
            _ if start.starts_with(b"glTF") => Some(Self::Gltf),
            [b'{', ..] => Some(Self::Gltf),
            b"ply" => Some(Self::Ply),
            b"v" | b"vt" | b"vn" | b"f" | b"o" | b"g" | b"s" | b"mtllib" | b"usemtl" => Some(Self::Obj),
            word => word.starts_with(b"solid").then_some(Self::Stl),
        }
    }

    fn from_name(name: &str) -> Option<Self> {
        match name.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
            "gltf" | "glb" => Some(Self::Gltf),
            "obj" => Some(Self::Obj),
            "ply" => Some(Self::Ply),
            "stl" => Some(Self::Stl),
            _ => None,
        }
    }
}
