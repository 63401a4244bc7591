//! An allocator that caps a whole test program, and measures each thread.
#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};

static IN_USE: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// What this thread holds, and the most that it has held.
    static HELD: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

/// Make it the `#[global_allocator]` of a test program that uses this module.
#[derive(Debug)]
pub struct Capped;

impl Capped {
    /// Past this many bytes, allocation fails, which ends the tests.
    pub const CAP: usize = 1 << 30;
}

fn claim(bytes: usize) -> bool {
    let within_cap = |used: usize| used.checked_add(bytes).filter(|&total| total <= Capped::CAP);
    let is_granted = IN_USE.fetch_update(Ordering::Relaxed, Ordering::Relaxed, within_cap).is_ok();
    if is_granted {
        let (held, peak) = HELD.get();
        HELD.set((held + bytes as isize, peak.max(held + bytes as isize)));
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
    }
    is_granted
}

fn release(bytes: usize) {
    IN_USE.fetch_sub(bytes, Ordering::Relaxed);
    let (held, peak) = HELD.get();
    HELD.set((held - bytes as isize, peak));
}

// SAFETY: each call is passed on unchanged to the system's allocator, or fails with a null pointer.
unsafe impl GlobalAlloc for Capped {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` needs.
        if claim(layout.size()) { unsafe { System.alloc(layout) } } else { std::ptr::null_mut() }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        release(layout.size());
        // SAFETY: the block came from `System` with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !claim(size.saturating_sub(layout.size())) {
            return std::ptr::null_mut();
        }
        release(layout.size().saturating_sub(size));
        // SAFETY: the block came from `System` with this layout.
        unsafe { System.realloc(pointer, layout, size) }
    }
}

/// The result of some work, and the most bytes that this thread held for it.
pub fn peak_of<T>(work: impl FnOnce() -> T) -> (T, usize) {
    let (before, _) = HELD.get();
    HELD.set((before, before));
    let result = work();
    (result, (HELD.get().1 - before) as usize)
}

/// How often this thread allocates for some work.
pub fn allocations_of(work: impl FnOnce()) -> usize {
    let before = ALLOCATIONS.get();
    work();
    ALLOCATIONS.get() - before
}

/// The bytes that all threads hold now.
pub fn in_use() -> usize {
    IN_USE.load(Ordering::Relaxed)
}
