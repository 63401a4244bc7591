//! A set of bytes, as ranges.

use std::ops::Range;

/// Ranges in order, none of which touches another.
#[derive(Clone, Debug, Default)]
pub struct Ranges(Vec<Range<u64>>);

impl Ranges {
    pub fn insert(&mut self, mut range: Range<u64>) {
        let first = self.0.partition_point(|other| other.end < range.start);
        let after = self.0.partition_point(|other| other.start <= range.end);
        if first < after {
            range.start = range.start.min(self.0[first].start);
            range.end = range.end.max(self.0[after - 1].end);
        }
        self.0.splice(first..after, [range]);
    }

    pub fn remove(&mut self, range: Range<u64>) {
        let first = self.0.partition_point(|other| other.end <= range.start);
        let after = self.0.partition_point(|other| other.start < range.end);
        if first < after {
            let remainders = [self.0[first].start..range.start, range.end..self.0[after - 1].end];
            self.0.splice(first..after, remainders.into_iter().filter(|remainder| !remainder.is_empty()));
        }
    }

    /// Empties the set, and gives what it held.
    pub fn drain(&mut self) -> impl Iterator<Item = Range<u64>> {
        self.0.drain(..)
    }
}
