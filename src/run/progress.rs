//! The progress bar.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const TEMPLATE: &str = "{wide_bar} {human_pos}/{human_len} designs, {elapsed} gone, {eta} left";

/// A bar with the time left. It shows only if stderr is a terminal, and clears itself when dropped.
pub(super) fn progress_bar(designs: usize) -> ProgressBar {
    let style = ProgressStyle::with_template(TEMPLATE).expect("the template is valid");
    let bar =
        ProgressBar::new(designs as u64).with_style(style).with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        // The clock moves even while one large design takes minutes.
        bar.enable_steady_tick(Duration::from_millis(250));
    }
    bar
}
