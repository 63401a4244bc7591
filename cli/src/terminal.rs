//! Text for the terminal.

use std::io::{ErrorKind, Write};
use std::path::Path;

/// Writes a line to standard output. A reader that has had enough, such as `head`, is no failure.
pub fn print(line: &str) -> std::io::Result<()> {
    match writeln!(std::io::stdout(), "{line}") {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// A path as text that cannot steer a terminal.
pub fn shown(path: &Path) -> String {
    let mut text = String::new();
    for letter in path.to_string_lossy().chars() {
        if letter.is_control() {
            text.extend(letter.escape_debug());
        } else {
            text.push(letter);
        }
    }
    text
}
