//! Gives equal things equal numbers.

use std::collections::HashMap;
use std::hash::Hash;
use std::num::NonZeroU32;

/// A place in a list, whose `Option` takes no more room. Large files hold several for each vertex.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Index(NonZeroU32);

impl Index {
    pub fn new(index: u32) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index))
    }

    pub fn get(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// Numbers the different uses of each position. Most positions have one, which is found without hashing.
pub struct Uses<Use> {
    positions: usize,
    /// Empty until it is needed.
    first: Vec<Option<(Use, u32)>>,
    others: HashMap<(u32, Use), u32>,
}

impl<Use: Copy + Eq + Hash> Uses<Use> {
    pub fn new(positions: usize) -> Self {
        Self { positions, first: Vec::new(), others: HashMap::new() }
    }

    /// The number of this use of a position, which is `next` if it is new.
    pub fn number(&mut self, position: u32, used: Use, next: usize) -> u32 {
        if self.first.is_empty() {
            self.first = vec![None; self.positions];
        }
        match *self.first[position as usize].get_or_insert((used, next as u32)) {
            (first, number) if first == used => number,
            _ => *self.others.entry((position, used)).or_insert(next as u32),
        }
    }
}

/// The place of `key` in a list, to which `new` adds an item if the key is not known yet.
pub fn place<Key: Eq + Hash, Item>(
    known: &mut HashMap<Key, usize>,
    list: &mut Vec<Item>,
    key: Key,
    new: impl FnOnce(&Key) -> Item,
) -> usize {
    *known.entry(key).or_insert_with_key(|key| {
        list.push(new(key));
        list.len() - 1
    })
}
