//! Puts items in drawing order. That depends only on the scene and the view, so that equal depths fall the same way in
//! every renderer.

use super::collect::{Group, Item, Part};

/// A number that sorts as a depth does.
#[inline]
pub(super) fn sortable(depth: f32) -> u32 {
    let bits = depth.to_bits();
    if depth.is_sign_negative() { !bits } else { bits | 1 << 31 }
}

/// How the items of a group lie in depth.
#[derive(Clone, Copy)]
pub(super) struct Spread {
    /// The least depth, and below it the least node of that depth.
    nearest: u64,
    furthest: u32,
    count: u32,
}

impl Spread {
    pub const EMPTY: Self = Self { nearest: u64::MAX, furthest: 0, count: 0 };

    #[inline]
    pub fn add(&mut self, item: &Item) {
        self.nearest = self.nearest.min(depth_then_node(item));
        self.furthest = self.furthest.max(item.depth);
        self.count += 1;
    }
}

#[inline]
fn depth_then_node(item: &Item) -> u64 {
    u64::from(item.depth) << 32 | u64::from(item.node)
}

/// Shares the depths of a group out among a run of buckets.
#[derive(Clone, Copy, Default)]
struct Buckets {
    first: usize,
    least_depth: u32,
    /// Buckets for each step of depth, in units of 2⁻³².
    scale: u64,
}

/// The space that sorting needs, kept between frames.
#[derive(Default)]
pub(super) struct Sorter {
    ranking: Vec<u32>,
    /// By group.
    buckets: Vec<Buckets>,
    ends: Vec<u32>,
    unsorted: Vec<Item>,
}

impl Sorter {
    /// Group by group, each from near to far. Items are dealt into buckets, and only those are sorted by comparing.
    pub fn sort_opaque(&mut self, groups: &[Group], items: &mut Vec<Item>) {
        let count = self.share_out(groups);
        let bucket_of = |item: &Item| {
            let Buckets { first, least_depth, scale } = self.buckets[item.group as usize];
            first + ((u64::from(item.depth - least_depth) * scale) >> 32) as usize
        };
        self.ends.clear();
        self.ends.resize(count, 0);
        items.iter().for_each(|item| self.ends[bucket_of(item)] += 1);
        // Each is now the start of its bucket, and dealing moves it to the end.
        self.ends.iter_mut().fold(0, |start, size| start + std::mem::replace(size, start));
        // Every place is written below, so the content of the last frame can stay in them.
        std::mem::swap(items, &mut self.unsorted);
        items.resize(self.unsorted.len(), Item::default());
        for item in &self.unsorted {
            let next = &mut self.ends[bucket_of(item)];
            items[*next as usize] = *item;
            *next += 1;
        }
        let mut start = 0;
        for &end in &self.ends {
            items[start..end as usize].sort_unstable_by_key(|item| (depth_then_node(item), item.pose));
            start = end as usize;
        }
    }

    /// Gives each group its buckets, in the order in which groups are drawn, and returns how many there are.
    fn share_out(&mut self, groups: &[Group]) -> usize {
        self.ranking.clear();
        self.ranking.extend((0..groups.len() as u32).filter(|&index| !groups[index as usize].key.blended));
        self.ranking.sort_unstable_by_key(|&index| {
            let Group { key, spread, .. } = &groups[index as usize];
            // Cut-outs come late, as they cannot be rejected by depth before they are shaded.
            (
                key.order,
                key.part == Part::Overlay,
                key.look.class.cutout,
                key.look.class_rank,
                spread.nearest,
                key.mirrored,
            )
        });
        self.buckets.resize(groups.len(), Buckets::default());
        self.ranking.iter().fold(0, |first, &index| {
            let Spread { nearest, furthest, count } = groups[index as usize].spread;
            let (least_depth, buckets) = ((nearest >> 32) as u32, count.div_ceil(2));
            let scale = (u64::from(buckets) << 32) / (u64::from(furthest.saturating_sub(least_depth)) + 1);
            self.buckets[index as usize] = Buckets { first, least_depth, scale };
            first + buckets as usize
        })
    }
}

/// From far to near.
pub(super) fn sort_blended(groups: &[Group], items: &mut [Item]) {
    items.sort_unstable_by_key(|it| {
        let key = &groups[it.group as usize].key;
        (key.order, !it.depth, it.node, it.pose, key.part == Part::Overlay)
    });
}
