//! Puts items in drawing order. That depends only on the scene and the view, so that equal depths fall the same way in
//! every renderer.

use chiaro_core::Address;

use super::group::{GroupKey, Part};

/// One thing to draw.
#[derive(Clone, Copy, Default)]
pub(super) struct Item {
    pub group: u32,
    pub node: u32,
    /// An index into the list's poses, if the node's own matrix does not serve.
    pub pose: Option<u32>,
    /// Sorts as the distance from the camera does.
    pub depth: u32,
}

/// The items that have one key.
pub(super) struct Group {
    pub key: GroupKey,
    /// Whether they have more than one material.
    pub has_many_materials: bool,
    first_material: Address,
    /// The least [`depth_then_node`] among them.
    nearest: u64,
    furthest_depth: u32,
    count: u32,
}

impl Group {
    pub fn new(key: GroupKey, first_material: Address) -> Self {
        Self { key, has_many_materials: false, first_material, nearest: u64::MAX, furthest_depth: 0, count: 0 }
    }

    #[inline]
    pub fn add(&mut self, item: &Item, material: Address) {
        self.has_many_materials |= self.first_material != material;
        self.nearest = self.nearest.min(depth_then_node(item));
        self.furthest_depth = self.furthest_depth.max(item.depth);
        self.count += 1;
    }
}

/// A number that sorts as a depth does.
#[inline]
pub(super) fn sortable(depth: f32) -> u32 {
    let bits = depth.to_bits();
    if depth.is_sign_negative() { !bits } else { bits | 1 << 31 }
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
    /// Group by group, each from near to far. This is a bucket sort: only the items of one bucket are compared.
    pub fn sort_opaque(&mut self, groups: &[Group], items: &mut Vec<Item>) {
        let count = self.share_out(groups);
        let bucket_of = |item: &Item| {
            let Buckets { first, least_depth, scale } = self.buckets[item.group as usize];
            first + ((u64::from(item.depth - least_depth) * scale) >> 32) as usize
        };
        self.ends.clear();
        self.ends.resize(count, 0);
        for item in items.iter() {
            self.ends[bucket_of(item)] += 1;
        }
        // Each size becomes the start of its bucket, and dealing the items then moves it to the end.
        let mut start = 0;
        for size in &mut self.ends {
            start += std::mem::replace(size, start);
        }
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
            let Group { key, nearest, .. } = &groups[index as usize];
            // Cut-outs come late, as they cannot be rejected by depth before they are shaded.
            (key.order, key.part == Part::Overlay, key.batch.material.cutout, key.batch.rank, *nearest, key.mirrored)
        });
        self.buckets.resize(groups.len(), Buckets::default());
        let mut first = 0;
        for &index in &self.ranking {
            let group = &groups[index as usize];
            let least_depth = (group.nearest >> 32) as u32;
            let bucket_count = group.count.div_ceil(2);
            let depth_steps = u64::from(group.furthest_depth.saturating_sub(least_depth)) + 1;
            let scale = (u64::from(bucket_count) << 32) / depth_steps;
            self.buckets[index as usize] = Buckets { first, least_depth, scale };
            first += bucket_count as usize;
        }
        first
    }
}

/// From far to near.
pub(super) fn sort_blended(groups: &[Group], items: &mut [Item]) {
    items.sort_unstable_by_key(|item| {
        let key = &groups[item.group as usize].key;
        (key.order, !item.depth, item.node, item.pose, key.part == Part::Overlay)
    });
}
