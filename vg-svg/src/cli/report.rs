//! What the command tells its user.

use std::io::Write;

/// The error is one line for the user.
pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Writes a line to standard error. If that is closed there is nobody to tell, and the work goes on.
pub fn say(line: &str) {
    let _ = writeln!(std::io::stderr(), "vg: {line}");
}
