//! Finds the boxes in a view without looking at all of them.
//!
//! What changed lately lies in a flat list, where a change costs nothing. What has stood still for a few frames is
//! packed into trees that are never edited, only thinned out and merged: at most one for each power of two.

use glam::Vec3A;

use super::frustum::{Bounds, Frustum};

/// Fewer boxes than this are tested faster than a tree of them is built.
const LEAST_TREE: usize = 512;
/// How many frames a box must be still before it goes into a tree.
const SETTLING_FRAMES: u32 = 3;
const BRANCHES: usize = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Place {
    #[default]
    Absent,
    Loose(u32),
    Tree(u8, u32),
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    bounds: Bounds,
    /// `None` once it has left a tree.
    node: Option<u32>,
    changed: u32,
}

#[derive(Debug, Default)]
struct Tree {
    /// In Morton order, so that neighbours in the list are neighbours in space.
    entries: Vec<Entry>,
    /// Each level has a box around every `BRANCHES` boxes of the one below.
    levels: Vec<Vec<Bounds>>,
    live: usize,
}

#[derive(Debug, Default)]
pub(crate) struct SpatialIndex {
    places: Vec<Place>,
    loose: Vec<Entry>,
    trees: [Tree; 32],
    frame: u32,
}

impl SpatialIndex {
    /// Sets or removes a node's box, and returns the one that it had.
    #[inline]
    pub fn set(&mut self, node: u32, bounds: Option<Bounds>) -> Option<Bounds> {
        if self.places.len() <= node as usize {
            self.places.resize(node as usize + 1, Place::Absent);
        }
        let entry = bounds.map(|bounds| Entry { bounds, node: Some(node), changed: self.frame });
        let old = match (self.places[node as usize], entry) {
            (Place::Loose(at), Some(entry)) => {
                return Some(std::mem::replace(&mut self.loose[at as usize], entry).bounds);
            }
            (Place::Loose(at), None) => {
                let old = self.loose.swap_remove(at as usize);
                if let Some(&Entry { node: Some(moved), .. }) = self.loose.get(at as usize) {
                    self.places[moved as usize] = Place::Loose(at);
                }
                Some(old.bounds)
            }
            (Place::Tree(tree, at), _) => {
                let tree = &mut self.trees[usize::from(tree)];
                let old = &mut tree.entries[at as usize];
                if Some(old.bounds) == bounds {
                    return bounds;
                }
                old.node = None;
                tree.live -= 1;
                Some(old.bounds)
            }
            (Place::Absent, _) => None,
        };
        self.places[node as usize] = entry.map_or(Place::Absent, |_| Place::Loose(self.loose.len() as u32));
        self.loose.extend(entry);
        old
    }

    pub fn is_empty(&self) -> bool {
        self.loose.is_empty() && self.trees.iter().all(|tree| tree.live == 0)
    }

    /// Calls `found` with each node whose box may be in view, in no particular order.
    #[inline]
    pub fn query(&self, frustum: &Frustum, mut found: impl FnMut(u32, &Bounds)) {
        let mut test = |entries: &[Entry]| {
            for entry in entries.iter().filter(|entry| frustum.touches(&entry.bounds)) {
                entry.node.inspect(|&node| found(node, &entry.bounds));
            }
        };
        test(&self.loose);
        for tree in self.trees.iter().filter(|tree| tree.live > 0) {
            tree.visit(tree.levels.len() - 1, 0, frustum, &mut test);
        }
    }

    /// Ends a frame, and now and then moves what has settled into a tree.
    pub fn tick(&mut self) {
        self.frame = self.frame.wrapping_add(1);
        if !self.frame.is_multiple_of(SETTLING_FRAMES) {
            return;
        }
        let frame = self.frame;
        let is_still = |entry: &Entry| frame.wrapping_sub(entry.changed) >= SETTLING_FRAMES;
        let is_thin = |tree: &Tree| tree.live < tree.entries.len() / 4;
        if self.loose.iter().filter(|entry| is_still(entry)).count() < LEAST_TREE && !self.trees.iter().any(is_thin) {
            return;
        }
        let mut entries: Vec<_> = self.loose.extract_if(.., |entry| is_still(entry)).collect();
        self.loose.shrink_to(2 * self.loose.len());
        self.trees.iter_mut().filter(|tree| is_thin(tree)).for_each(|tree| tree.move_into(&mut entries));
        while let Some(size) = entries.len().checked_ilog2() {
            if self.trees[size as usize].live == 0 {
                let tree = Tree::new(entries);
                note_places(&mut self.places, &tree.entries, |at| Place::Tree(size as u8, at));
                self.trees[size as usize] = tree;
                break;
            }
            self.trees[size as usize].move_into(&mut entries);
        }
        note_places(&mut self.places, &self.loose, Place::Loose);
    }
}

fn note_places(places: &mut [Place], entries: &[Entry], place: impl Fn(u32) -> Place) {
    for (entry, at) in entries.iter().zip(0..) {
        entry.node.inspect(|&node| places[node as usize] = place(at));
    }
}

impl Tree {
    fn new(mut entries: Vec<Entry>) -> Self {
        let middles = around(entries.iter().map(|entry| Bounds { half: Vec3A::ZERO, ..entry.bounds }));
        let (corner, scale) = (middles.min(), 0.5 * 2_097_151.0 / middles.half.max_element().max(f32::MIN_POSITIVE));
        entries.sort_by_cached_key(|entry| morton((entry.bounds.center - corner) * scale));
        let mut levels: Vec<Vec<_>> =
            vec![entries.chunks(BRANCHES).map(|it| around(it.iter().map(|it| it.bounds))).collect()];
        while let Some(last) = levels.last().filter(|last| last.len() > 1) {
            levels.push(last.chunks(BRANCHES).map(|it| around(it.iter().copied())).collect());
        }
        Self { live: entries.len(), entries, levels }
    }

    fn move_into(&mut self, entries: &mut Vec<Entry>) {
        entries.extend(std::mem::take(self).entries.into_iter().filter(|entry| entry.node.is_some()));
    }

    fn visit(&self, level: usize, index: usize, frustum: &Frustum, test: &mut impl FnMut(&[Entry])) {
        if !self.levels[level].get(index).is_some_and(|bounds| frustum.touches(bounds)) {
            return;
        }
        let below = index * BRANCHES..(index + 1) * BRANCHES;
        match level.checked_sub(1) {
            Some(lower) => below.for_each(|index| self.visit(lower, index, frustum, test)),
            None => test(&self.entries[below.start..below.end.min(self.entries.len())]),
        }
    }
}

fn around(all: impl Iterator<Item = Bounds>) -> Bounds {
    let (min, max) = all.fold((Vec3A::MAX, Vec3A::MIN), |(min, max), it| (min.min(it.min()), max.max(it.max())));
    Bounds::between(min, max)
}

/// Interleaves the low 21 bits of three coordinates.
fn morton(cell: Vec3A) -> u64 {
    let spread = |coordinate: f32| {
        let steps = [
            (32, 0x001f_0000_0000_ffff),
            (16, 0x001f_0000_ff00_00ff),
            (8, 0x100f_00f0_0f00_f00f),
            (4, 0x10c3_0c30_c30c_30c3),
            (2, 0x1249_2492_4924_9249),
        ];
        steps
            .into_iter()
            .fold(coordinate as u64 & 0x1f_ffff, |bits, (shift, mask): (u32, u64)| (bits | bits << shift) & mask)
    };
    spread(cell.x) | spread(cell.y) << 1 | spread(cell.z) << 2
}

#[cfg(test)]
mod tests {
    use chiaro_scene::{Camera, Layers, Viewpoint};
    use glam::Affine3A;

    use super::*;

    #[test]
    fn queries_equal_a_plain_scan_through_any_edits() {
        let mut seed = 7_u32;
        let mut next = |below: u32| {
            seed = seed.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
            (seed >> 8) % below
        };
        let (mut index, mut plain, mut most_trees) = (SpatialIndex::default(), vec![None; 6000], 0);
        for round in 0..120 {
            for _ in 0..[0, 5, 0, 0, 700, 0, 0, 0, 40, 0, 0][round % 11] + if round % 50 == 0 { 9000 } else { 0 } {
                let center = Vec3A::new(next(200) as f32, next(20) as f32, next(200) as f32) - 100.0;
                let half = if next(500) == 0 { Bounds::ENDLESS } else { Vec3A::splat(next(3) as f32) };
                let (node, bounds) = (next(6000), (next(5) > 0).then_some(Bounds { center, half }));
                assert_eq!(index.set(node, bounds), std::mem::replace(&mut plain[node as usize], bounds));
            }
            index.tick();
            most_trees = most_trees.max(index.trees.iter().filter(|tree| tree.live > 0).count());

            let pose = Affine3A::from_rotation_translation(
                glam::Quat::from_rotation_y(round as f32),
                glam::vec3(0.0, -90.0, 0.0),
            );
            let frustum = Frustum::new(&Viewpoint::new(Camera::default(), &pose, (4, 3), Layers::ALL).unwrap(), 0.0);
            let mut found = Vec::new();
            index.query(&frustum, |node, _| found.push(node));
            found.sort_unstable();
            let expected: Vec<u32> =
                (0..6000).filter(|&node| plain[node as usize].is_some_and(|it| frustum.touches(&it))).collect();
            assert!(found == expected && (100..2000).contains(&found.len()), "round {round}: {}", found.len());
        }
        assert!(most_trees >= 2);
    }
}
