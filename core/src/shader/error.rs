use std::fmt;

/// A place in a shader's source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The name of the source.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The character within the line, from 1.
    pub column: usize,
    /// The text of that line.
    pub excerpt: String,
}

impl Location {
    /// The place of a byte in a source.
    pub(super) fn of_byte(file: &str, text: &str, byte: usize) -> Self {
        let before = &text[..text.floor_char_boundary(byte)];
        let start = before.rfind('\n').map_or(0, |newline| newline + 1);
        Self {
            file: file.into(),
            line: before.matches('\n').count() + 1,
            column: before[start..].chars().count() + 1,
            excerpt: text[start..].lines().next().unwrap_or_default().into(),
        }
    }
}

/// Why a shader does not compile. It prints with the file, the line and an excerpt.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShaderError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    file: String,
    message: String,
    location: Option<Location>,
}

impl ShaderError {
    /// An error in a shader as a whole.
    #[doc(hidden)]
    pub fn new(file: &str, message: impl Into<String>) -> Self {
        Self(Box::new(Details { file: file.into(), message: message.into(), location: None }))
    }

    /// An error at one place.
    pub(super) fn at(location: Location, message: impl Into<String>) -> Self {
        Self(Box::new(Details { file: location.file.clone(), message: message.into(), location: Some(location) }))
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it is wrong, if that is one place.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }
}

impl fmt::Display for ShaderError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { file, message, location } = &*self.0;
        let Some(Location { line, column, excerpt, .. }) = location else { return write!(f, "{file}: {message}") };
        let indent: String = excerpt.chars().take(column - 1).map(|c| if c == '\t' { c } else { ' ' }).collect();
        write!(f, "{file}:{line}:{column}: {message}\n{line:>5} | {excerpt}\n      | {indent}^")
    }
}

impl std::error::Error for ShaderError {}

/// Something wrong at a span of composed text, before that is traced to a source.
pub(super) struct Fault {
    /// The most specific first.
    pub spans: Vec<naga::Span>,
    pub message: String,
}

impl Fault {
    pub fn new(span: naga::Span, message: impl Into<String>) -> Self {
        Self { spans: vec![span], message: message.into() }
    }

    pub fn general(message: impl Into<String>) -> Self {
        Self { spans: Vec::new(), message: message.into() }
    }
}

impl From<naga::front::wgsl::ParseError> for Fault {
    fn from(error: naga::front::wgsl::ParseError) -> Self {
        let notes: String = error.notes().map(|note| format!("; {note}")).collect();
        Self { spans: error.labels().map(|(span, _)| span).collect(), message: format!("{}{notes}", error.message()) }
    }
}

impl From<naga::WithSpan<naga::valid::ValidationError>> for Fault {
    fn from(error: naga::WithSpan<naga::valid::ValidationError>) -> Self {
        // The outer errors only say which function or expression is invalid, which the location shows.
        let outer: &dyn std::error::Error = error.as_inner();
        let cause = std::iter::successors(Some(outer), |error| error.source()).last().unwrap_or(outer);
        let mut spans: Vec<_> = error.spans().map(|(span, _)| *span).collect();
        spans.reverse();
        Self { spans, message: cause.to_string() }
    }
}
