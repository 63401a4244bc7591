/// A word, a number or one other character of WGSL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token<'a> {
    /// Its text.
    pub text: &'a str,
    /// The byte at which it starts.
    pub start: usize,
}

impl Token<'_> {
    /// The byte after it.
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

/// The tokens of WGSL source, without comments and without the lines that are directives to a
/// [`Composer`](super::Composer).
pub fn tokens(source: &str) -> impl Iterator<Item = Token<'_>> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut rest = source;
    std::iter::from_fn(move || {
        loop {
            rest = rest.trim_start();
            let first = rest.chars().next()?;
            if first == '#' || rest.starts_with("//") {
                rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
            } else if rest.starts_with("/*") {
                rest = after_block_comment(rest);
            } else {
                let length = if is_word(first) { rest.find(|c| !is_word(c)) } else { Some(first.len_utf8()) };
                let start = source.len() - rest.len();
                let (text, after) = rest.split_at(length.unwrap_or(rest.len()));
                rest = after;
                return Some(Token { text, start });
            }
        }
    })
}

/// Block comments nest in WGSL.
fn after_block_comment(text: &str) -> &str {
    let (mut depth, mut index) = (0, 0);
    while let Some(pair) = text.as_bytes().get(index..index + 2) {
        index += if matches!(pair, b"/*" | b"*/") { 2 } else { 1 };
        match pair {
            b"/*" => depth += 1,
            b"*/" if depth == 1 => return &text[index..],
            b"*/" => depth -= 1,
            _ => {}
        }
    }
    ""
}
