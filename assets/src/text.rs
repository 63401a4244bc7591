//! Text as editors and exporters save it. It is parsed as bytes, since only names can be anything but ASCII.

use std::borrow::Cow;

/// What Windows-1252 has at 0x80 to 0x9f, where it differs from Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// The text without byte-order marks, and in UTF-8 if it was in UTF-16 or UTF-32.
pub fn unmarked(file: &[u8]) -> Cow<'_, [u8]> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        narrowed(char::decode_utf16(file.as_chunks().0.iter().map(|it| unit(*it))).map(Result::ok))
    };
    let utf32 = |unit: fn([u8; 4]) -> u32| narrowed(file.as_chunks().0.iter().map(|it| char::from_u32(unit(*it))));
    match file {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => utf32(u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => utf32(u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(u16::from_be_bytes),
        mut text => {
            while let Some(rest) = text.strip_prefix("\u{feff}".as_bytes()) {
                text = rest;
            }
            text.into()
        }
    }
}

fn narrowed(letters: impl Iterator<Item = Option<char>>) -> Cow<'static, [u8]> {
    let letters = letters.map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER)).skip_while(|&it| it == '\u{feff}');
    letters.collect::<String>().into_bytes().into()
}

/// UTF-8, with any other bytes read as Windows-1252. Different names in any legacy code page thus stay different.
pub fn string(bytes: &[u8]) -> Cow<'_, str> {
    let legacy = |&byte: &u8| match byte {
        0x80..0xa0 => WINDOWS_1252.chars().nth(usize::from(byte - 0x80)).unwrap_or_default(),
        _ => char::from(byte),
    };
    str::from_utf8(bytes).map(Cow::Borrowed).unwrap_or_else(|_| {
        bytes.utf8_chunks().flat_map(|run| run.valid().chars().chain(run.invalid().iter().map(legacy))).collect()
    })
}

/// The start of a word from a file, for a message.
pub fn quoted(word: &[u8]) -> String {
    format!("{:?}", string(&word[..word.len().min(60)]))
}

/// Includes the zeros and the Ctrl-Z that some programs end a file with.
fn is_space(byte: &u8) -> bool {
    *byte <= b' '
}

fn trim_start(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|byte| is_space(byte)).count()..]
}

pub fn trim(text: &[u8]) -> &[u8] {
    let text = trim_start(text);
    &text[..text.len() - text.iter().rev().take_while(|byte| is_space(byte)).count()]
}

/// The first word, which is empty if there is none, and the text from the second word on.
pub fn split_word(text: &[u8]) -> (&[u8], &[u8]) {
    let text = trim_start(text);
    let (word, rest) = text.split_at(text.iter().position(is_space).unwrap_or(text.len()));
    (word, trim_start(rest))
}

pub fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text.split(is_space).filter(|word| !word.is_empty())
}

/// The text before a `#`, unless that is part of a number such as `1.#QNAN`.
pub fn uncommented(text: &[u8]) -> &[u8] {
    let comment = (0..text.len()).find(|&at| text[at] == b'#' && !text[..at].ends_with(b"1."));
    &text[..comment.unwrap_or(text.len())]
}

/// Lines that end in LF, CRLF or CR.
#[derive(Clone)]
pub struct Lines<'a> {
    /// What follows the last line that was given.
    pub rest: &'a [u8],
    /// Of the last line that was given, from 1.
    pub number: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text, number: 0 }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        if self.rest.is_empty() {
            return None;
        }
        let end = self.rest.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(self.rest.len());
        let (line, rest) = self.rest.split_at(end);
        self.rest = rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or_default();
        self.number += 1;
        Some(line)
    }
}
