/// Why geometry cannot be made or changed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum GeometryError {
    /// For shapes of any crate. [`GeometryError::parameter`] makes one.
    #[error("{shape}: {cause}")]
    #[non_exhaustive]
    Parameter { shape: &'static str, cause: String },
    #[error("the attribute `{attribute}` has {found} values, but there are {expected} positions")]
    #[non_exhaustive]
    AttributeLength { attribute: String, found: usize, expected: usize },
    #[error("the attribute `{attribute}` is NaN or infinite at vertex {vertex}")]
    #[non_exhaustive]
    NotFinite { attribute: String, vertex: usize },
    #[error("index {at} is {index}, but there are only {vertices} vertices")]
    #[non_exhaustive]
    IndexOutOfRange { at: usize, index: u32, vertices: usize },
    #[error("{count} corners do not make whole {primitives}, which have {each} each")]
    #[non_exhaustive]
    Incomplete { count: usize, primitives: &'static str, each: usize },
    #[error(
        "{0:?} cannot name an attribute: use letters, digits and `_`, start with a letter, and avoid the standard names"
    )]
    AttributeName(String),
    #[error("the geometry has no attribute `{attribute}` of this type; it has {known}")]
    #[non_exhaustive]
    NoAttribute { attribute: String, known: String },
    #[error("vertices {first}..{end} are outside a geometry of {vertices}; use `replace` to change their number")]
    #[non_exhaustive]
    VertexRange { first: usize, end: usize, vertices: usize },
    #[error("cannot {operation}: {cause}")]
    #[non_exhaustive]
    Unsuitable { operation: &'static str, cause: &'static str },
}

impl GeometryError {
    /// The error of a shape that was given a bad parameter.
    pub fn parameter(shape: &'static str, cause: impl Into<String>) -> Self {
        Self::Parameter { shape, cause: cause.into() }
    }
}

pub(crate) type Result<T> = std::result::Result<T, GeometryError>;
