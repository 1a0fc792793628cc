//! Progress bars and notes, on standard error. Bars show only on a terminal.

use std::io::Write;
use std::time::Duration;

use effcap_engine::stages::Progress;
use indicatif::{ProgressBar, ProgressStyle};

pub struct Bar(ProgressBar);

impl Bar {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{prefix} [{wide_bar}] {percent:>3}% {elapsed}");
        Self(
            ProgressBar::no_length()
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ")),
        )
    }

    /// Takes the bar off the screen, before results are printed.
    pub fn clear(&self) {
        self.0.finish_and_clear();
    }
}

impl Progress for Bar {
    fn begin(&self, label: &str) {
        self.0.reset();
        self.0.set_prefix(label.to_owned());
        if !self.0.is_hidden() {
            self.0.enable_steady_tick(Duration::from_millis(200));
        }
    }

    fn expect(&self, steps: u64) {
        self.0.set_length(steps);
    }

    fn advance(&self, steps: u64) {
        self.0.inc(steps);
    }

    fn note(&self, message: &str) {
        // A closed standard error must not stop a run.
        let _ = self.0.suspend(|| writeln!(std::io::stderr(), "{message}"));
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.clear();
    }
}
