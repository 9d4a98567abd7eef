//! The line of standard error that a bar is drawn on.

#[cfg(feature = "progress")]
pub(super) use with_indicatif::Terminal;

#[cfg(feature = "progress")]
mod with_indicatif {
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

    /// The words are never cut, since a number would lose its exponent. Padding steadies the bar.
    const TEMPLATE: &str = "{percent:>3}% {wide_bar} {msg:50}";
    const POSITIONS: u64 = 1000;

    /// Two bars would draw over each other.
    static IS_TAKEN: AtomicBool = AtomicBool::new(false);

    pub(crate) struct Terminal(ProgressBar);

    impl Terminal {
        /// `None` if standard error is no terminal, or has a bar already.
        pub(crate) fn take() -> Option<Self> {
            let style = ProgressStyle::with_template(TEMPLATE).ok()?;
            let bar = (ProgressBar::new(POSITIONS).with_style(style))
                .with_finish(ProgressFinish::Abandon);
            (!bar.is_hidden() && !IS_TAKEN.swap(true, Relaxed)).then(|| Self(bar))
        }

        pub(crate) fn draw(&self, spent: f64, words: String) {
            self.0.set_position((spent * POSITIONS as f64) as u64);
            self.0.set_message(words);
        }
    }

    impl Drop for Terminal {
        fn drop(&mut self) {
            self.0.abandon();
            IS_TAKEN.store(false, Relaxed);
        }
    }
}

/// Without the feature there is none.
#[cfg(not(feature = "progress"))]
pub(super) enum Terminal {}

#[cfg(not(feature = "progress"))]
impl Terminal {
    pub(super) fn take() -> Option<Self> {
        None
    }

    pub(super) fn draw(&self, _: f64, _: String) {
        match *self {}
    }
}
