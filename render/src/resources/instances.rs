use chiaro_core::gpu::{BufferId, BufferSlice, BufferUsage, Device};
use chiaro_core::{ResourceId, Result, WeakShared};
use chiaro_scene::{InstanceData, Instances, Transform};
use glam::{Affine3A, Mat4, Vec4};
use rustc_hash::FxHashMap;

use super::Stream;

/// The top three rows of a matrix: how it travels as instance attributes.
#[inline]
pub(crate) fn rows_of(matrix: &Affine3A) -> [Vec4; 3] {
    let rows = Mat4::from(*matrix).transpose();
    [rows.x_axis, rows.y_axis, rows.z_axis]
}

#[derive(Default)]
pub(crate) struct InstanceBuffers(FxHashMap<ResourceId, Entry>);

struct Entry {
    instances: WeakShared<InstanceData>,
    version: Option<u64>,
    streams: [Stream; 2],
    uploaded: Uploaded,
}

/// A set of instances on the device: first those that keep their handedness, then those that are mirrored.
#[derive(Clone, Copy, Default)]
pub(crate) struct Uploaded {
    transforms: BufferId,
    colors: Option<BufferId>,
    counts: [u32; 2],
}

/// Instances that are drawn by one call.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub transforms: BufferSlice,
    pub colors: Option<BufferSlice>,
    pub count: u32,
    pub mirrored: bool,
}

impl Uploaded {
    pub fn runs(self) -> impl Iterator<Item = Run> {
        let run = move |mirrored: bool| {
            let first = if mirrored { u64::from(self.counts[0]) } else { 0 };
            Run {
                transforms: BufferSlice { buffer: self.transforms, offset: first * size_of::<[Vec4; 3]>() as u64 },
                colors: self.colors.map(|buffer| BufferSlice { buffer, offset: first * size_of::<Vec4>() as u64 }),
                count: self.counts[usize::from(mirrored)],
                mirrored,
            }
        };
        [false, true].into_iter().map(run).filter(|run| run.count > 0)
    }
}

impl InstanceBuffers {
    pub fn prepare(&mut self, device: &mut Device, instances: &Instances) -> Result<Uploaded> {
        let (shared, data) = (instances.data(), instances.data().read());
        let new = || Entry {
            instances: shared.downgrade(),
            version: None,
            streams: Default::default(),
            uploaded: Uploaded::default(),
        };
        let entry = self.0.entry(shared.id()).or_insert_with(new);
        if entry.version == Some(shared.version()) {
            return Ok(entry.uploaded);
        }
        let [transforms, colors] = &mut entry.streams;
        let counts = [false, true].map(|mirrored| {
            let wanted = data
                .transforms()
                .iter()
                .enumerate()
                .filter(|(_, it)| it.is_finite() && Transform::mirrors(it) == mirrored);
            wanted.fold(0, |count, (index, transform)| {
                transforms.push(&rows_of(transform));
                data.colors().inspect(|all| colors.push(&all[index]));
                count + 1
            })
        });
        let [transforms, colors] = entry.streams.each_mut().map(|stream| stream.upload(device, BufferUsage::Vertex));
        entry.uploaded = Uploaded { transforms: transforms?, colors: data.colors().and(Some(colors?)), counts };
        entry.version = Some(shared.version());
        Ok(entry.uploaded)
    }

    pub fn sweep(&mut self, device: &mut Device) {
        let dropped = self.0.extract_if(|_, entry| !entry.instances.is_alive());
        dropped.flat_map(|(_, entry)| entry.streams).for_each(|mut stream| stream.free(device));
    }
}
