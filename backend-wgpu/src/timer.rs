//! Times the passes of one submit with timestamp queries.

use std::time::Duration;

use chiaro_core::{Error, Result};

pub struct Timer {
    queries: wgpu::QuerySet,
    count: u32,
    resolved: wgpu::Buffer,
    readable: wgpu::Buffer,
}

impl Timer {
    /// `None` if the device has no timestamps, or not enough.
    pub fn new(device: &wgpu::Device, passes: usize) -> Option<Self> {
        use wgpu::BufferUsages as Usage;
        let count = u32::try_from(2 * passes).ok().filter(|count| (1..=wgpu::QUERY_SET_MAX_QUERIES).contains(count))?;
        let size = u64::from(count * wgpu::QUERY_SIZE);
        let buffer = |usage| {
            device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
        };
        device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| Self {
            queries: device.create_query_set(&wgpu::QuerySetDescriptor {
                label: None,
                ty: wgpu::QueryType::Timestamp,
                count,
            }),
            count,
            resolved: buffer(Usage::QUERY_RESOLVE | Usage::COPY_SRC),
            readable: buffer(Usage::COPY_DST | Usage::MAP_READ),
        })
    }

    pub fn around(&self, pass: u32) -> wgpu::RenderPassTimestampWrites<'_> {
        wgpu::RenderPassTimestampWrites {
            query_set: &self.queries,
            beginning_of_pass_write_index: Some(2 * pass),
            end_of_pass_write_index: Some(2 * pass + 1),
        }
    }

    pub fn finish(&self, encoder: &mut wgpu::CommandEncoder) {
        encoder.resolve_query_set(&self.queries, 0..self.count, &self.resolved, 0);
        encoder.copy_buffer_to_buffer(&self.resolved, 0, &self.readable, 0, None);
    }

    pub fn read(self, device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Vec<Duration>> {
        self.readable.map_async(wgpu::MapMode::Read, .., drop);
        crate::errors::wait(device)?;
        let mapped = self.readable.get_mapped_range(..).map_err(|error| Error::Driver(error.to_string()))?;
        let ticks: Vec<u64> = mapped.as_chunks().0.iter().map(|bytes| u64::from_ne_bytes(*bytes)).collect();
        let nanoseconds =
            |[start, end]: &[u64; 2]| end.saturating_sub(*start) as f64 * f64::from(queue.get_timestamp_period());
        Ok(ticks.as_chunks().0.iter().map(|pair| Duration::from_nanos(nanoseconds(pair) as u64)).collect())
    }
}
