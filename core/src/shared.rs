use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, Weak};

static NEXT_ID: AtomicU64 = AtomicU64::new(0);
static EDITS: AtomicU64 = AtomicU64::new(0);
static DROPS: AtomicU64 = AtomicU64::new(0);

/// Identifies a texture, material or shader, and its clones, within the process.
/// Ids rise in order of creation and are never reused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ResourceId(u64);

impl ResourceId {
    /// An id that nothing else has.
    #[doc(hidden)]
    pub fn unique() -> Self {
        Self(NEXT_ID.fetch_add(1, Ordering::Relaxed))
    }
}

/// How many times any [`Shared`] value has been edited, and how many have been dropped. While these stand still, a
/// renderer need not look at each value.
pub fn shared_epoch() -> (u64, u64) {
    (EDITS.load(Ordering::Acquire), DROPS.load(Ordering::Acquire))
}

/// See [`Shared::address`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address(usize);

/// A cheap handle to a value that renderers keep copies of: it has an id, and a version that counts its edits.
#[derive(Debug)]
pub struct Shared<T>(Arc<Inner<T>>);

#[derive(Debug)]
struct Inner<T> {
    id: ResourceId,
    version: AtomicU64,
    value: RwLock<T>,
}

impl<T> Shared<T> {
    /// Shares a value.
    pub fn new(value: T) -> Self {
        Self(Arc::new(Inner { id: ResourceId::unique(), version: AtomicU64::new(0), value: RwLock::new(value) }))
    }

    /// The id that all clones of this handle have.
    #[inline]
    pub fn id(&self) -> ResourceId {
        self.0.id
    }

    /// Tells it from all others for as long as a handle to it lives, even a weak one. Unlike the id, this is known
    /// without reading the memory that it lies in.
    #[inline]
    pub fn address(&self) -> Address {
        Address(Arc::as_ptr(&self.0).addr())
    }

    /// The number of edits so far. It stands still while a [`read`](Self::read) guard is held.
    #[inline]
    pub fn version(&self) -> u64 {
        self.0.version.load(Ordering::Acquire)
    }

    /// Locks the value for reading.
    pub fn read(&self) -> RwLockReadGuard<'_, T> {
        self.0.value.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Changes the value for every holder of the handle.
    pub fn edit<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        let mut value = self.0.value.write().unwrap_or_else(PoisonError::into_inner);
        self.0.version.fetch_add(1, Ordering::AcqRel);
        EDITS.fetch_add(1, Ordering::AcqRel);
        change(&mut value)
    }

    /// A handle that does not keep the value alive.
    pub fn downgrade(&self) -> WeakShared<T> {
        WeakShared(Arc::downgrade(&self.0))
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

/// Handles are equal when they share one value.
impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl<T> Drop for Inner<T> {
    fn drop(&mut self) {
        DROPS.fetch_add(1, Ordering::AcqRel);
    }
}

/// Tells a renderer when the last [`Shared`] handle to a value is gone.
#[derive(Debug)]
pub struct WeakShared<T>(Weak<Inner<T>>);

impl<T> WeakShared<T> {
    /// Whether a handle still exists.
    pub fn is_alive(&self) -> bool {
        self.0.strong_count() > 0
    }

    /// A handle, if one still exists.
    pub fn upgrade(&self) -> Option<Shared<T>> {
        self.0.upgrade().map(Shared)
    }
}
