//! The choice of vector instructions, made at run time.
//!
//! Bulk methods are plain loops compiled once for each [`Path`]. None uses fused multiply-add or
//! reorders a sum, so the path changes the speed and never the bits.
//!
//! ```
//! use prng::vector::{self, Path};
//!
//! vector::set_cap(Path::Avx2); // time the code as a machine without AVX-512 would run it
//! assert!(vector::active() <= Path::Avx2);
//! vector::clear_cap();
//! assert_eq!(vector::active(), vector::detected());
//! ```

use core::fmt;
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// A set of vector instructions. Wider sets compare greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Path {
    /// What the compilation target guarantees, such as SSE2 or NEON.
    Portable,
    /// 256-bit vectors on x86-64.
    Avx2,
    /// 512-bit vectors on x86-64 (AVX-512 F, DQ and VL).
    Avx512,
}

const PATHS: [Path; 3] = [Path::Portable, Path::Avx2, Path::Avx512];
const UNDECIDED: u8 = u8::MAX;

/// An index into `PATHS` that is never above `detected()`, or `UNDECIDED`.
static ACTIVE: AtomicU8 = AtomicU8::new(UNDECIDED);

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Portable => "portable",
            Self::Avx2 => "AVX2",
            Self::Avx512 => "AVX-512",
        })
    }
}

/// The widest path that this machine can run.
///
/// Without the `std` feature the processor is not asked, and the build's target features decide.
pub fn detected() -> Path {
    #[cfg(target_arch = "x86_64")]
    {
        #[cfg(feature = "std")]
        use std::is_x86_feature_detected as has;
        #[cfg(not(feature = "std"))]
        macro_rules! has {
            ($feature:tt) => {
                cfg!(target_feature = $feature)
            };
        }
        if [has!("avx512f"), has!("avx512dq"), has!("avx512vl")] == [true; 3] {
            return Path::Avx512;
        }
        if has!("avx2") {
            return Path::Avx2;
        }
    }
    Path::Portable
}

/// Every path that this machine can run, narrowest first.
pub fn available() -> impl Iterator<Item = Path> {
    PATHS.into_iter().filter(|&path| path <= detected())
}

/// The path in use: the detected one, or the cap if that is narrower.
#[inline]
pub fn active() -> Path {
    match PATHS.get(usize::from(ACTIVE.load(Relaxed))) {
        Some(&path) => path,
        None => decide(),
    }
}

#[cold]
fn decide() -> Path {
    let path = detected();
    // Only x86-64 has a choice to remember, and small targets lack compare-and-swap. Failure means
    // that another thread has just decided or set a cap, which must stand.
    #[cfg(target_arch = "x86_64")]
    let _ = ACTIVE.compare_exchange(UNDECIDED, path as u8, Relaxed, Relaxed);
    path
}

/// Keeps every thread of the process to paths no wider than `cap`. Meant for benchmarks and tests.
pub fn set_cap(cap: Path) {
    ACTIVE.store(cap.min(detected()) as u8, Relaxed);
}

/// Undoes [`set_cap`].
pub fn clear_cap() {
    set_cap(detected());
}

/// Calls `kernel`, compiled for the active path.
///
/// Only code inlined into this call gets the wider instructions, so mark the closure and whatever
/// it calls `#[inline(always)]`.
///
/// ```
/// let mut values = [1.0; 100];
/// prng::vector::run(
///     #[inline(always)]
///     || values.iter_mut().for_each(|value| *value *= 2.0),
/// );
/// assert_eq!(values, [2.0; 100]);
/// ```
#[inline]
#[allow(unsafe_code)]
pub fn run<T>(kernel: impl FnOnce() -> T) -> T {
    match active() {
        // SAFETY: the active path is never wider than the detected one, so the processor has AVX-512.
        #[cfg(target_arch = "x86_64")]
        Path::Avx512 => unsafe { with_avx512(kernel) },
        // SAFETY: likewise, the processor has AVX2.
        #[cfg(target_arch = "x86_64")]
        Path::Avx2 => unsafe { with_avx2(kernel) },
        _ => kernel(),
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f,avx512dq,avx512vl")]
fn with_avx512<T>(kernel: impl FnOnce() -> T) -> T {
    kernel()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn with_avx2<T>(kernel: impl FnOnce() -> T) -> T {
    kernel()
}
