//! The matrices and colours of each set of [`Instances`] on the device.

use chiaro_core::gpu::{BufferSlice, BufferUsage};
use chiaro_core::{ResourceId, Result, WeakShared};
use chiaro_scene::{InstanceData, Instances, Transform};
use glam::{Affine3A, Mat4, Vec4};
use rustc_hash::FxHashMap;

use crate::gpu::{Gpu, Stream};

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
    transforms: Stream,
    colors: Stream,
    runs: Runs,
}

/// Instances that are drawn by one call.
#[derive(Clone, Copy)]
pub(crate) struct InstanceRun {
    pub transforms: BufferSlice,
    pub colors: Option<BufferSlice>,
    pub count: u32,
    pub mirrored: bool,
}

/// The instances that keep their handedness, and those that are mirrored, if there are any.
type Runs = [Option<InstanceRun>; 2];

impl InstanceBuffers {
    pub fn prepare(&mut self, gpu: &mut Gpu, instances: &Instances) -> Result<Runs> {
        let shared = instances.data();
        let data = shared.read();
        let entry = self.0.entry(shared.id()).or_insert_with(|| Entry {
            instances: shared.downgrade(),
            version: None,
            transforms: Stream::default(),
            colors: Stream::default(),
            runs: [None; 2],
        });
        if entry.version != Some(shared.version()) {
            entry.runs = entry.upload(gpu, &data)?;
            entry.version = Some(shared.version());
        }
        Ok(entry.runs)
    }

    pub fn sweep(&mut self) {
        self.0.retain(|_, entry| entry.instances.is_alive());
    }
}

impl Entry {
    fn upload(&mut self, gpu: &mut Gpu, data: &InstanceData) -> Result<Runs> {
        let plain_count = self.write(data, false);
        let mirrored_count = self.write(data, true);
        // Both are uploaded before a failure is reported, since that also empties them for the next attempt.
        let transforms = self.transforms.upload(gpu, BufferUsage::Vertex);
        let colors = self.colors.upload(gpu, BufferUsage::Vertex)?;
        let transforms = transforms?;

        let run = |first: u32, count: u32, mirrored| {
            let skip = |slice: BufferSlice, stride: usize| BufferSlice {
                offset: slice.offset + u64::from(first) * stride as u64,
                ..slice
            };
            (count > 0).then(|| InstanceRun {
                transforms: skip(transforms, size_of::<[Vec4; 3]>()),
                colors: data.colors().map(|_| skip(colors, size_of::<Vec4>())),
                count,
                mirrored,
            })
        };
        Ok([run(0, plain_count, false), run(plain_count, mirrored_count, true)])
    }

    /// Writes the instances of one handedness, and returns how many they are.
    fn write(&mut self, data: &InstanceData, mirrored: bool) -> u32 {
        let mut count = 0;
        for (index, transform) in data.transforms().iter().enumerate() {
            if transform.is_finite() && Transform::mirrors(transform) == mirrored {
                self.transforms.push(&rows_of(transform));
                if let Some(colors) = data.colors() {
                    self.colors.push(&colors[index]);
                }
                count += 1;
            }
        }
        count
    }
}
