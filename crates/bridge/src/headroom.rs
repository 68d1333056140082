//! Giving an error while there is still memory left, since Rust aborts the host when an allocation fails.
//!
//! As a thread allocates, it now and then asks the system for much more, and hands that back untouched. If it is refused,
//! the function that is running stops with an error at its next row or batch.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// A thread asks again whenever it has allocated this much.
const STRIDE: usize = 16 << 20;

/// It asks for this, and for room to double and to copy its latest allocation.
const HEADROOM: usize = 192 << 20;

thread_local! {
    static SINCE_ASKING: Cell<usize> = const { Cell::new(0) };
    static IS_LOW: Cell<bool> = const { Cell::new(false) };
}

/// Fails if this thread has been refused since the last check.
#[inline]
pub fn check() -> Result<(), String> {
    const MESSAGE: &str =
        "the process is nearly out of memory; give it more, lower memory_limit, or take fewer rows at a time";
    if IS_LOW.replace(false) { Err(MESSAGE.into()) } else { Ok(()) }
}

#[inline]
fn note(size: usize) {
    let total = SINCE_ASKING.get().saturating_add(size);
    SINCE_ASKING.set(if total < STRIDE { total } else { 0 });
    if total >= STRIDE && !has_room(size.saturating_mul(3).saturating_add(HEADROOM)) {
        IS_LOW.set(true);
    }
}

#[cold]
fn has_room(size: usize) -> bool {
    let Ok(layout) = Layout::from_size_align(size, 1) else { return false };
    // SAFETY: the size is not 0, and a block that is given is handed back at once, with the same layout.
    unsafe {
        let block = std::hint::black_box(System.alloc(layout));
        (!block.is_null()).then(|| System.dealloc(block, layout)).is_some()
    }
}

/// The system's allocator, with the check above. [`entry_point!`](crate::entry_point) makes it the global one.
pub struct WatchedAllocator;

// SAFETY: each call goes to the system's allocator unchanged. `note` does not allocate through this one, or unwind.
unsafe impl GlobalAlloc for WatchedAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        note(layout.size());
        // SAFETY: the caller's guarantees are those that the system's allocator needs.
        unsafe { System.alloc(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        note(layout.size());
        // SAFETY: as above.
        unsafe { System.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        note(size);
        // SAFETY: as above.
        unsafe { System.realloc(block, layout, size) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}
