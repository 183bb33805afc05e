//! Lines for whoever runs a job.

use std::io::Write;
use wayword_answer::printable;

/// Prints a line on standard error, harmless to a terminal. A closed standard error is no reason to stop.
pub fn log(line: impl std::fmt::Display) {
    let text = line.to_string();
    let lines: Vec<_> = text.split('\n').map(printable).collect();
    _ = writeln!(std::io::stderr(), "{}", lines.join("\n"));
}
