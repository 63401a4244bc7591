//! Times the loading of a model, and finds its peak memory.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use chiaro::prelude::*;
use serde_json::{Value, json};

use crate::clocks::peak_rss_bytes;
use crate::model_files::{Format, Terrain};
use crate::{Result, joined, name_of, rounded};

struct TemporaryFolder(PathBuf);

impl TemporaryFolder {
    fn new() -> Result<Self> {
        let path = std::env::temp_dir().join(format!("chiaro-bench-{}", std::process::id()));
        std::fs::create_dir(&path).map_err(|error| format!("cannot create {}: {error}", path.display()))?;
        Ok(Self(path))
    }
}

impl Drop for TemporaryFolder {
    fn drop(&mut self) {
        _ = std::fs::remove_dir_all(&self.0);
    }
}

/// Loads in a fresh process, whose peak memory owes nothing to generating the file.
pub fn measure_generated(format: Format, scale: f32) -> Result<Value> {
    let folder = TemporaryFolder::new()?;
    let path = folder.0.join("terrain").with_extension(name_of(format));
    let terrain = Terrain::with_triangles((format.triangles() as f32 * scale).round() as u32);
    terrain.save(format, &path).map_err(|error| format!("cannot write {}: {error}", path.display()))?;

    let loader =
        Command::new(std::env::current_exe()?).arg("load-file").arg(&path).stderr(Stdio::inherit()).output()?;
    if !loader.status.success() {
        return Err(format!("the loading process failed: {}", loader.status).into());
    }
    let facts: Value = serde_json::from_slice(&loader.stdout)?;
    if facts["triangles"] != terrain.triangle_count() {
        return Err(format!("{} of {} triangles were loaded", facts["triangles"], terrain.triangle_count()).into());
    }
    Ok(joined([facts, json!({ "format": name_of(format) })]))
}

pub fn measure_file(path: &Path) -> Result<Value> {
    let start = Instant::now();
    let model = Model::load(path)?;
    let (load_ms, peak_bytes) = (start.elapsed().as_secs_f64() * 1e3, peak_rss_bytes());
    model.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));

    let mut seen = std::collections::HashSet::new();
    let geometries = model.scene.shown().filter_map(|(node, _)| Some(&model.scene[node].mesh()?.geometry));
    let (mut triangles, mut vertex_bytes, mut index_bytes) = (0, 0, 0);
    for data in geometries.filter(|geometry| seen.insert(geometry.id())).map(Geometry::data) {
        triangles += data.triangle_count();
        vertex_bytes += data.attributes().map(|attribute| attribute.bytes().len() as u64).sum::<u64>();
        index_bytes += data.indices().map_or(0, |indices| indices.bytes().len() as u64);
    }
    let file_bytes = std::fs::metadata(path)?.len();
    Ok(json!({
        "triangles": triangles, "load_ms": rounded(load_ms), "file_bytes": file_bytes,
        "vertex_bytes": vertex_bytes, "index_bytes": index_bytes,
        "peak_bytes": peak_bytes, "allowed_bytes": 3 * (vertex_bytes + index_bytes) + file_bytes,
    }))
}
