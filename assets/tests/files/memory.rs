//! An allocator that caps the whole test program, and measures each thread.
#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Past this, allocation fails, which ends the tests.
const CAP: usize = 1 << 30;

static IN_USE: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// What this thread holds, and the most that it has held.
    static HELD: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

struct Capped;

#[global_allocator]
static ALLOCATOR: Capped = Capped;

fn claim(bytes: usize) -> bool {
    let within_cap = |used: usize| used.checked_add(bytes).filter(|&total| total <= CAP);
    let is_granted = IN_USE.fetch_update(Ordering::Relaxed, Ordering::Relaxed, within_cap).is_ok();
    if is_granted {
        let (held, peak) = HELD.get();
        HELD.set((held + bytes as isize, peak.max(held + bytes as isize)));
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

#[test]
fn memory_is_measured_and_capped() {
    assert_eq!(peak_of(|| std::hint::black_box(vec![1_u8; 5000]).len()), (5000, 5000));
    let mut huge = Vec::<u8>::new();
    assert!(std::hint::black_box(&mut huge).try_reserve(CAP + 1).is_err());
}
