//! What `std` would otherwise provide, taken from the C library.

unsafe extern "C" {
    safe fn abort() -> !;
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    abort()
}

/// Named by the precompiled `alloc`, but never called, since a panic aborts.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}

/// Only `testfns` gets an allocator, so the build without it shows that the others need none.
#[cfg(feature = "testfns")]
mod heap {
    use core::alloc::{GlobalAlloc, Layout};
    use core::ffi::c_void;

    unsafe extern "C" {
        fn aligned_alloc(align: usize, size: usize) -> *mut c_void;
        fn free(block: *mut c_void);
    }

    struct Heap;

    #[global_allocator]
    static HEAP: Heap = Heap;

    // SAFETY: `aligned_alloc` returns null or a block that fits the layout, and `free` takes it back.
    unsafe impl GlobalAlloc for Heap {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            let align = layout.align().max(size_of::<usize>());
            // SAFETY: the alignment is a power of two, and the size a multiple of it.
            unsafe { aligned_alloc(align, layout.size().next_multiple_of(align)).cast() }
        }

        unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
            // SAFETY: the block came from `alloc`.
            unsafe { free(block.cast()) }
        }
    }
}
