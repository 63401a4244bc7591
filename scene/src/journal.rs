//! A record of which nodes changed, which any number of renderers read at their own pace through `&Scene`.

use std::sync::atomic::{AtomicU64, Ordering};

use chiaro_core::{ResourceId, Shared, WeakShared};

/// How far one reader has got in a scene's changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cursor(Option<(ResourceId, u64)>);

/// What happened to a scene since a [`Cursor`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Changes<'a> {
    /// Anything may have: the reader is new, or too far behind.
    All,
    /// The [indices](crate::NodeId::index) of the nodes that were added, removed, moved in the tree or borrowed
    /// mutably. One may stand twice. What lies below them is not listed.
    Nodes(&'a [u32]),
}

#[derive(Debug)]
pub(crate) struct Journal {
    /// Identifies the scene, and tells renderers when it is dropped.
    identity: Shared<()>,
    entries: Vec<u32>,
    /// The position of the first entry. Positions start at 1, so that 0 can mean "never".
    first: u64,
    /// No reader has seen the entries from here on, so a node that is among them need not be listed again.
    unread: AtomicU64,
}

impl Journal {
    /// Notes a change to a node whose latest entry is at `position`.
    #[inline]
    pub fn note(&mut self, index: u32, position: &mut u64, nodes: usize) {
        if *position >= *self.unread.get_mut() {
            return;
        }
        // A reader that is further behind than every node changing twice may as well start again.
        if self.entries.len() >= 3 * nodes + 64 {
            let dropped = self.entries.len() - 2 * nodes;
            self.entries.drain(..dropped);
            self.first += dropped as u64;
        }
        *position = self.end();
        self.entries.push(index);
    }

    pub fn since(&self, cursor: &mut Cursor) -> Changes<'_> {
        self.unread.store(self.end(), Ordering::Relaxed);
        match cursor.0.replace((self.identity.id(), self.end())) {
            Some((scene, position)) if scene == self.identity.id() && position >= self.first => {
                Changes::Nodes(&self.entries[(position - self.first) as usize..])
            }
            _ => Changes::All,
        }
    }

    pub fn identity(&self) -> (ResourceId, WeakShared<()>) {
        (self.identity.id(), self.identity.downgrade())
    }

    fn end(&self) -> u64 {
        self.first + self.entries.len() as u64
    }
}

impl Default for Journal {
    fn default() -> Self {
        // Until a first reader comes, and is told that all has changed, nothing is noted.
        Self { identity: Shared::new(()), entries: Vec::new(), first: 1, unread: AtomicU64::new(0) }
    }
}

/// A clone of a scene is another scene to a renderer.
impl Clone for Journal {
    fn clone(&self) -> Self {
        Self { first: self.end(), ..Self::default() }
    }
}
