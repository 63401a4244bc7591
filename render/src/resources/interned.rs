use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashSet};

/// A value of which an [`Interner`] holds one copy, so that it compares and hashes as a pointer.
#[derive(Debug)]
pub(crate) struct Interned<T>(Rc<T>);

impl<T: Hash> Interned<T> {
    /// A number that orders values the same way in every renderer, whatever it has drawn before.
    pub fn rank(&self) -> u64 {
        FxBuildHasher.hash_one(&*self.0)
    }
}

impl<T> Clone for Interned<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Deref for Interned<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> PartialEq for Interned<T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Eq for Interned<T> {}

impl<T> Hash for Interned<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Rc::as_ptr(&self.0).hash(state);
    }
}

pub(super) struct Interner<T>(FxHashSet<Rc<T>>);

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self(FxHashSet::default())
    }
}

impl<T: Hash + Eq> Interner<T> {
    pub fn intern(&mut self, value: T) -> Interned<T> {
        if let Some(known) = self.0.get(&value) {
            return Interned(known.clone());
        }
        if self.0.len() == self.0.capacity() {
            self.0.retain(|value| Rc::strong_count(value) > 1);
        }
        let value = Rc::new(value);
        self.0.insert(value.clone());
        Interned(value)
    }
}
