//! Progress on standard error.

use std::fmt;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::terminal::note;
use crate::control::Control;
use crate::format::{count, rough_time};

const TICK: Duration = Duration::from_millis(250);
/// Shorter work shows no progress, and so pays for no estimate.
const FIRST_SHOWN: Duration = Duration::from_secs(1);
/// Where standard error is a file, progress is a line at this interval.
const BETWEEN_LINES: Duration = Duration::from_secs(10);
const BAR_STEPS: u64 = 1000;
pub const CTRL_C: &str = "; Ctrl-C stops and shows the best so far";

pub struct ProgressLine {
    /// Such as "5 of 20 runs".
    pub done: String,
    pub remaining: Remaining,
    /// Ends the line.
    pub hint: &'static str,
    /// A line of its own, which stays.
    pub note: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Remaining {
    Unknown,
    About { share_done: f64, seconds: f64 },
    AtLeast { seconds: f64 },
}

impl Remaining {
    /// Unknown once the estimate is used up.
    pub fn about(share_done: f64, seconds: f64) -> Self {
        if share_done < 1.0 && seconds.is_finite() { Self::About { share_done, seconds } } else { Self::Unknown }
    }

    /// Unknown if that is too little to tell anyone anything.
    pub fn at_least(seconds: f64) -> Self {
        if (60.0..f64::INFINITY).contains(&seconds) { Self::AtLeast { seconds } } else { Self::Unknown }
    }
}

impl fmt::Display for Remaining {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Unknown => Ok(()),
            Self::About { share_done, seconds } => {
                write!(out, ": {}% done, about {} to go", (100.0 * share_done).floor(), rough_time(seconds.max(1.0)))
            }
            Self::AtLeast { seconds } => write!(out, ": at least {} to go", rough_time(seconds)),
        }
    }
}

/// Does `work`, and if it takes long shows what `progress` makes of it after so much time.
///
/// That is asked on another thread, and given a control that is cancelled when the work is done.
pub fn watching<T>(mut progress: impl FnMut(Duration, &Control) -> ProgressLine + Send, work: impl FnOnce() -> T) -> T {
    let (finished, ticks) = mpsc::channel::<()>();
    let control = &Control::default();
    let began = Instant::now();
    let watcher = move || {
        // A note may come before anything is drawn, and redraws the bar.
        let bar = ProgressBar::new(BAR_STEPS).with_style(style(""));
        let mut next = if bar.is_hidden() { BETWEEN_LINES } else { FIRST_SHOWN };
        while ticks.recv_timeout(next.saturating_sub(began.elapsed())) == Err(RecvTimeoutError::Timeout) {
            let ProgressLine { done, remaining, hint, note: lasting } = progress(began.elapsed(), control);
            lasting.inspect(|line| bar.suspend(|| note(line)));
            let line = format!("{done} in {} s{remaining}{hint}", count(began.elapsed().as_secs()));
            next = began.elapsed() + if bar.is_hidden() { BETWEEN_LINES } else { TICK };
            match remaining {
                _ if control.is_cancelled() => {}
                _ if bar.is_hidden() => note(line),
                Remaining::About { share_done, .. } => draw(&bar, "{bar:12} {wide_msg}", share_done, line),
                Remaining::Unknown | Remaining::AtLeast { .. } => draw(&bar, "{spinner} {wide_msg}", 0.0, line),
            }
        }
        if next > FIRST_SHOWN {
            bar.finish_and_clear();
        }
    };
    std::thread::scope(|scope| {
        // The work goes on without progress if the host has no thread to spare.
        _ = std::thread::Builder::new().spawn_scoped(scope, watcher);
        let _ends_the_watcher = finished;
        let result = work();
        control.cancel();
        result
    })
}

pub fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}

fn draw(bar: &ProgressBar, template: &str, share: f64, line: String) {
    bar.set_style(style(template));
    bar.set_message(line);
    bar.set_position((share * BAR_STEPS as f64) as u64);
}

/// Does `work`, showing how many nodes it has bounded if it takes long.
pub fn with_progress<T>(control: &Control, work: impl FnOnce() -> T) -> T {
    let done = || format!("{} nodes bounded", count(control.nodes_bounded()));
    watching(|_, _| ProgressLine { done: done(), remaining: Remaining::Unknown, hint: CTRL_C, note: None }, work)
}

/// A bar over `runs` runs, drawn only on a terminal.
pub fn progress_bar(runs: usize) -> ProgressBar {
    let bar = ProgressBar::new(runs as u64).with_style(style("{bar:40} {pos}/{len} runs, {elapsed}"));
    bar.enable_steady_tick(TICK);
    bar.with_finish(indicatif::ProgressFinish::AndClear)
}
