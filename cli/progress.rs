//! Progress: a bar on a terminal, and plain lines in a log.

use indicatif::{HumanDuration, ProgressBar, ProgressState, ProgressStyle};
use std::{
    fmt,
    io::{self, IsTerminal, Write},
    sync::{Arc, Mutex, PoisonError},
    time::{Duration, Instant},
};
use wayword_answer::{Question, printable, text};
use wayword_engine::{Atlas, Route};
use wayword_jobs::{Context, Patterns, log};
use wayword_preprocess::{Check, Progress};

/// A long stage repeats its line in a log this often.
const HEARTBEAT: Duration = Duration::from_secs(30);

fn log_customizing(expression: &str) {
    log(format_args!("customizing a temporary overlay for `{expression}`; declare the pattern to spare this"));
}

/// The context of a job that logs each overlay that it waits for.
pub fn job_context<'a>(
    atlas: &'a Arc<Atlas>,
    question: &'a Question,
    patterns: &'a Patterns,
    threads: u16,
) -> Context<'a> {
    Context { atlas, question, patterns, threads: threads.into(), cancelled: None, on_customizing: log_customizing }
}

/// Extrapolates the stage's mean pace. Work is reported in bursts, so neither the recent pace nor the first twentieth
/// is reliable.
fn time_left(elapsed: Duration, done: u64, total: u64) -> Option<Duration> {
    let share_left = total.saturating_sub(done) as f64 / done as f64;
    Duration::try_from_secs_f64(elapsed.as_secs_f64() * share_left).ok().filter(|_| done >= total / 20)
}

pub struct Reporter {
    start: Instant,
    /// The bar is hidden unless standard error is a terminal, and then only keeps the count.
    bar: ProgressBar,
    last_line: Mutex<Instant>,
}

impl Reporter {
    pub fn new() -> Self {
        let bar = if io::stderr().is_terminal() { ProgressBar::no_length() } else { ProgressBar::hidden() };
        Self { start: Instant::now(), bar, last_line: Mutex::new(Instant::now()) }
    }

    /// A reporter for a single stage, which appears in a log only if it takes long.
    pub fn quiet(name: &str, total: u64) -> Self {
        let reporter = Self::new();
        reporter.begin(name, total);
        reporter
    }

    /// Keeps the bar out of the way of other output to its terminal.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        if io::stdout().is_terminal() { self.bar.suspend(print) } else { print() }
    }

    fn begin(&self, name: &str, total: u64) {
        let template =
            if total == 0 { "{spinner} {msg}" } else { "{spinner} {msg} [{bar:30}] {percent}%, {left} left" };
        if let Ok(style) = ProgressStyle::with_template(template) {
            let write_left = |state: &ProgressState, text: &mut dyn fmt::Write| {
                _ = match time_left(state.elapsed(), state.pos(), state.len().unwrap_or(0)) {
                    Some(left) => write!(text, "{:#}", HumanDuration(left)),
                    None => text.write_str("?"),
                };
            };
            self.bar.set_style(style.with_key("left", write_left).progress_chars("=> "));
        }
        self.bar.set_length(total);
        self.bar.set_message(printable(name).into_owned());
        self.bar.reset();
        if !self.bar.is_hidden() {
            self.bar.enable_steady_tick(Duration::from_millis(100));
        }
    }

    fn line(&self, text: &str) {
        self.bar.suspend(|| log(format_args!("[{:6.1} s] {text}", self.start.elapsed().as_secs_f64())));
    }
}

impl Progress for Reporter {
    fn stage(&self, name: &str, total: u64) {
        self.begin(name, total);
        if self.bar.is_hidden() {
            self.line(&self.bar.message());
        }
    }

    fn advance(&self, amount: u64) {
        self.bar.inc(amount);
        let mut last_line = self.last_line.lock().unwrap_or_else(PoisonError::into_inner);
        if self.bar.is_hidden() && last_line.elapsed() >= HEARTBEAT {
            *last_line = Instant::now();
            let done = match (self.bar.position(), self.bar.length().unwrap_or(0)) {
                (done, 0) => format!("{done} done"),
                (done, total) => {
                    let left = time_left(self.bar.elapsed(), done, total);
                    let left = left.map(|left| format!(", about {} s left", left.as_secs())).unwrap_or_default();
                    format!("{}%{left}", (100 * done / total).min(100))
                }
            };
            self.line(&format!("{}: {done}", self.bar.message()));
        }
    }

    fn note(&self, text: &str) {
        self.line(text);
    }

    fn checked(&self, check: &Check, route: Option<&Route<'_>>) {
        let name = check.name.clone().unwrap_or_else(|| format!("{} to {}", check.from, check.to));
        let title = check.pattern.as_ref().map_or(name.clone(), |pattern| format!("{name}: {pattern}"));
        let body = route.map_or("No route.\n".into(), |route| text(route, &Default::default()));
        // The build goes on if nobody reads its output.
        self.suspend(|| _ = writeln!(io::stdout(), "== {}\n{body}", printable(&title)));
    }
}

impl Drop for Reporter {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_is_told_from_the_first_twentieth_on() {
        let left = |done, total| time_left(Duration::from_secs(10), done, total).map(|left| left.as_secs());
        assert_eq!([left(0, 10), left(4, 100), left(5, 100), left(100, 100)], [None, None, Some(190), Some(0)]);
    }
}
