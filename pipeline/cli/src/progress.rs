//! Progress bars and notes, on standard error. Bars show only on a terminal.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use effcap_engine::base::Monitor;
use indicatif::{ProgressBar, ProgressStyle};

use crate::terminal::say;

pub struct ProgressDisplay {
    bar: ProgressBar,
    pub is_cancelled: Arc<AtomicBool>,
}

impl ProgressDisplay {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{prefix} [{wide_bar}] {percent:>3}% {elapsed}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::no_length().with_style(style.progress_chars("=> "));
        Self { bar, is_cancelled: Arc::default() }
    }

    /// Takes the bar off the screen, before results are printed.
    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }
}

impl Monitor for ProgressDisplay {
    fn begin(&self, label: &str) {
        self.bar.reset();
        self.bar.set_prefix(label.to_owned());
        if !self.bar.is_hidden() {
            self.bar.enable_steady_tick(Duration::from_millis(200));
        }
    }

    fn expect(&self, steps: u64) {
        self.bar.set_length(steps);
    }

    fn expect_more(&self, steps: u64) {
        self.bar.inc_length(steps);
    }

    fn advance(&self, steps: u64) {
        self.bar.inc(steps);
    }

    fn inform(&self, message: &str) {
        // A closed standard error must not stop a run.
        let _ = self.bar.suspend(|| writeln!(std::io::stderr(), "{message}"));
    }

    fn note(&self, message: &str) {
        self.inform(&format!("note: {message}"));
    }

    fn warn(&self, message: &str) {
        self.inform(&format!("warning: {message}"));
    }

    fn announce(&self, line: &str) {
        self.clear();
        say(line);
    }

    fn cancellation(&self) -> Option<Arc<AtomicBool>> {
        Some(self.is_cancelled.clone())
    }
}

impl Drop for ProgressDisplay {
    fn drop(&mut self) {
        self.clear();
    }
}
