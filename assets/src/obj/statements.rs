//! The statements of an OBJ or MTL file: a keyword and its arguments.

use crate::error::{Parsed, Within};
use crate::text::{self, Lines};

/// Calls `take` with each line's number, keyword in lower case, and arguments. Comments and empty lines are skipped.
pub fn each(text: &[u8], mut take: impl FnMut(usize, &[u8], &[u8]) -> Parsed<()>) -> Parsed<()> {
    let (mut lines, mut keyword, mut joined) = (Lines::new(text), Vec::new(), Vec::new());
    while let Some(line) = lines.next() {
        // Files that were joined end to end have byte-order marks within.
        let (word, arguments) = text::split_word(line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line));
        if matches!(word, [] | [b'#', ..]) {
            continue;
        }
        keyword.clear();
        keyword.extend(word.iter().map(u8::to_ascii_lowercase));
        let (number, mut arguments) = (lines.number, text::trim(arguments));
        // A backslash continues a line of numbers. After a name it may be half of a Japanese or Chinese letter.
        let has_numbers = matches!(&keyword[..], b"v" | b"vt" | b"vn" | b"f" | b"l" | b"p");
        if has_numbers && arguments.ends_with(b"\\") && !arguments.contains(&b'#') {
            joined.clear();
            while let Some(start) = arguments.strip_suffix(b"\\") {
                joined.extend(start.iter().chain(b" "));
                arguments = text::trim(lines.next().unwrap_or_default());
            }
            joined.extend(arguments);
            take(number, &keyword, &joined)
        } else {
            take(number, &keyword, arguments)
        }
        .within(format_args!("line {number}"))?;
    }
    Ok(())
}

/// A name, which may have spaces in it and quotes around it.
pub fn name(arguments: &[u8]) -> String {
    let bare = arguments.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\""));
    text::string(bare.filter(|bare| !bare.contains(&b'"')).unwrap_or(arguments)).into()
}
