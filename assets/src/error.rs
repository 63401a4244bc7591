/// Why a model cannot be loaded. It names the file and, where that is known, the place in it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cannot load {file}: {cause}")]
#[non_exhaustive]
pub struct ModelError {
    /// The file's path, or the name given with its bytes.
    pub file: String,
    /// What is wrong.
    pub cause: String,
    /// What sort of failure it is.
    pub kind: ModelErrorKind,
}

/// The sorts of [`ModelError`] that a program may want to tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ModelErrorKind {
    /// The file itself cannot be read.
    Unreadable,
    /// It is in none of the formats.
    NotAModel,
    /// It goes past one of the [`Limits`](crate::Limits).
    OverLimit,
    /// It is damaged, or needs something that is not there or not supported.
    Invalid,
}

/// The result of reading part of a file, whose name is added later.
pub(crate) type Parsed<T> = Result<T, String>;

pub(crate) trait Within<T> {
    /// Puts the place of a failure before its cause.
    fn within(self, place: impl std::fmt::Display) -> Parsed<T>;
}

impl<T, E: std::fmt::Display> Within<T> for Result<T, E> {
    fn within(self, place: impl std::fmt::Display) -> Parsed<T> {
        self.map_err(|cause| format!("{place}: {cause}"))
    }
}

impl ModelError {
    pub(crate) fn new(file: &str, kind: ModelErrorKind, cause: &str) -> Self {
        Self { file: inert(file), cause: inert(cause), kind }
    }
}

/// A message that is safe to print: nothing in it can move the cursor, reorder the text or fill the screen.
pub(crate) fn inert(message: &str) -> String {
    const KEPT_AT_EACH_END: usize = 400;
    let length = message.chars().count();
    let left_out = KEPT_AT_EACH_END..length.saturating_sub(KEPT_AT_EACH_END);
    let mut safe = String::new();
    for (at, letter) in message.chars().enumerate() {
        if left_out.contains(&at) {
            safe.extend((at == left_out.start).then_some('…'));
        } else if letter.is_control() || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            safe.extend(letter.escape_default());
        } else {
            safe.push(letter);
        }
    }
    safe
}

/// Runs a decoder from another crate, so that a panic in it is an error of the file and no more.
pub(crate) fn guarded<T>(decode: impl FnOnce() -> Parsed<T>) -> Parsed<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(decode))
        .unwrap_or_else(|_| Err("its data is so damaged that the decoder gave up".into()))
}

/// Why something that this build leaves out cannot be read.
pub(crate) fn needs_feature(what: &str, feature: &str) -> String {
    format!("{what} needs the cargo feature `{feature}`")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn messages_are_escaped_and_shortened() {
        assert_eq!(inert("é\u{1b}[2J\n\u{202e}"), "é\\u{1b}[2J\\n\\u{202e}");
        let long = inert(&format!("place {} cause", "x".repeat(9999)));
        assert!(long.starts_with("place ") && long.ends_with(" cause") && long.chars().count() == 801);
    }

    #[test]
    fn a_panic_in_a_decoder_becomes_an_error() {
        assert!(guarded::<()>(|| panic!("out of range")).unwrap_err().contains("damaged"));
    }
}
