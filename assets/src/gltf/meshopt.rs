//! Buffer views that meshoptimizer compressed.

use meshoptimizer_rs::{Limits, Workspace, codec};

use super::json::{Meshopt, MeshoptFilter, MeshoptMode};
use crate::budget::{Budget, Limit};
use crate::error::{Parsed, guarded};

/// At best, one byte stands for four unchanging bytes of each of 256 vertices.
const BEST_RATIO: usize = 1024;

/// The `length` bytes of a view.
pub fn decode(packed: &[u8], layout: &Meshopt, length: usize, budget: &Budget) -> Parsed<Vec<u8>> {
    let &Meshopt { count, byte_stride: stride, mode, filter, .. } = layout;
    if count.checked_mul(stride).is_none_or(|needed| needed > length) {
        return Err(format!("its {count} elements of {stride} bytes do not fit in its length, {length}"));
    }
    if count * stride > packed.len().saturating_mul(BEST_RATIO) {
        return Err(format!("{} compressed bytes cannot hold its {count} elements", packed.len()));
    }
    budget.spend(Limit::DecompressedBytes, count * stride)?;
    guarded(|| {
        let mut limits = Limits::default();
        (limits.max_bytes, limits.max_work) = (usize::MAX, u64::MAX);
        let workspace = &mut Workspace::new(limits);
        let decoded = match mode {
            MeshoptMode::Attributes => codec::decode_vertex_buffer(count, stride, packed, workspace),
            MeshoptMode::Triangles => codec::decode_index_buffer(count, stride, packed, workspace),
            MeshoptMode::Indices => codec::decode_index_sequence(count, stride, packed, workspace),
        };
        let filtered = decoded.and_then(|mut bytes| {
            match filter {
                MeshoptFilter::None => {}
                MeshoptFilter::Octahedral => codec::decode_filter_oct(&mut bytes, count, stride, workspace)?,
                MeshoptFilter::Quaternion => codec::decode_filter_quat(&mut bytes, count, stride, workspace)?,
                MeshoptFilter::Exponential => codec::decode_filter_exp(&mut bytes, count, stride, workspace)?,
                MeshoptFilter::Color => codec::decode_filter_color(&mut bytes, count, stride, workspace)?,
            }
            Ok(bytes)
        });
        filtered.map_err(|error| format!("its meshopt data cannot be read: {error}"))
    })
}
