//! The driver's cache of compiled pipelines, and the file that keeps it between runs.

use std::hash::BuildHasher;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

use rustc_hash::FxBuildHasher;

pub struct PipelineCache {
    pub raw: wgpu::PipelineCache,
    file: Option<PathBuf>,
    /// What the file held when it was read.
    stored: Option<Checksum>,
}

/// Starts the file. wgpu checks that the data is for this driver, but not that it is undamaged, and a driver trusts it.
type Checksum = [u8; 8];

fn checksum(data: &[u8]) -> Checksum {
    FxBuildHasher.hash_one(data).to_le_bytes()
}

impl PipelineCache {
    /// `None` if the device has no such cache. With a folder, it starts from the device's file there.
    #[allow(unsafe_code, reason = "wgpu cannot know where the data came from")]
    pub fn new(device: &wgpu::Device, folder: Option<&Path>) -> Option<Self> {
        if !device.features().contains(wgpu::Features::PIPELINE_CACHE) {
            return None;
        }
        let file_name = wgpu::util::pipeline_cache_key(&device.adapter_info());
        let file = folder.zip(file_name).map(|(folder, file_name)| folder.join(file_name));
        let data = file.as_deref().and_then(read);
        let desc = wgpu::PipelineCacheDescriptor { label: None, data: data.as_deref(), fallback: true };
        // SAFETY: the checksum shows that the data is what `save` got from `get_data`.
        let raw = unsafe { device.create_pipeline_cache(&desc) };
        Some(Self { raw, file, stored: data.as_deref().map(checksum) })
    }

    /// Writes the file, if there is one and the cache differs from it. A failure costs only time, so it is a warning.
    pub fn save(&self) {
        let Some(file) = &self.file else { return };
        let Some(data) = self.raw.get_data() else { return };
        if self.stored != Some(checksum(&data))
            && let Err(error) = write(file, &data)
        {
            log::warn!("the pipeline cache cannot be saved as {}: {error}", file.display());
        }
    }
}

fn read(file: &Path) -> Option<Vec<u8>> {
    let content = std::fs::read(file).ok()?;
    match content.split_first_chunk() {
        Some((stored, data)) if *stored == checksum(data) => Some(data.to_vec()),
        _ => {
            log::info!("the pipeline cache {} is damaged, and will be replaced", file.display());
            None
        }
    }
}

/// Writes beside the file and then renames, so that renderers and programs can share a folder.
fn write(file: &Path, data: &[u8]) -> io::Result<()> {
    static WRITES: AtomicU32 = AtomicU32::new(0);
    if let Some(folder) = file.parent() {
        std::fs::create_dir_all(folder)?;
    }
    let partial = file.with_extension(format!("{}-{}", std::process::id(), WRITES.fetch_add(1, Ordering::Relaxed)));
    let written =
        std::fs::write(&partial, [&checksum(data), data].concat()).and_then(|()| std::fs::rename(&partial, file));
    if written.is_err() {
        let _ = std::fs::remove_file(&partial);
    }
    written
}
