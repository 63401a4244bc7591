use std::fmt;

use naga::{ArraySize, Handle, Module, ScalarKind, TypeInner};

/// The type of one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "these are WGSL's names")]
pub enum Scalar {
    F32,
    I32,
    U32,
    Bool,
}

/// The type of a uniform or attribute. It prints as WGSL.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueType {
    /// One number.
    Scalar(Scalar),
    /// Two to four numbers.
    Vector(Scalar, u8),
    /// Columns of floats.
    Matrix {
        /// The number of columns.
        columns: u8,
        /// The length of each.
        rows: u8,
    },
    /// A fixed number of one type.
    Array(Box<ValueType>, usize),
    /// Named fields.
    Struct {
        /// The struct's name.
        name: String,
        /// Its fields in order.
        fields: Vec<(String, ValueType)>,
    },
}

impl ValueType {
    pub(super) fn reflect(module: &Module, ty: Handle<naga::Type>) -> Option<Self> {
        let scalar = |scalar: naga::Scalar| match (scalar.kind, scalar.width) {
            (ScalarKind::Float, 4) => Some(Scalar::F32),
            (ScalarKind::Sint, 4) => Some(Scalar::I32),
            (ScalarKind::Uint, 4) => Some(Scalar::U32),
            (ScalarKind::Bool, _) => Some(Scalar::Bool),
            _ => None,
        };
        Some(match &module.types[ty].inner {
            TypeInner::Scalar(it) => Self::Scalar(scalar(*it)?),
            TypeInner::Vector { size, scalar: it } => Self::Vector(scalar(*it)?, *size as u8),
            TypeInner::Matrix { columns, rows, .. } => Self::Matrix { columns: *columns as u8, rows: *rows as u8 },
            TypeInner::Array { base, size: ArraySize::Constant(length), .. } => {
                Self::Array(Box::new(Self::reflect(module, *base)?), length.get() as usize)
            }
            TypeInner::Struct { members, .. } => {
                let fields = members.iter().map(|it| Some((it.name.clone()?, Self::reflect(module, it.ty)?)));
                Self::Struct { name: module.types[ty].name.clone()?, fields: fields.collect::<Option<_>>()? }
            }
            _ => return None,
        })
    }

    /// The same with the names by which users know its structs and fields.
    pub(super) fn shown(&self) -> Self {
        match self {
            Self::Array(element, length) => Self::Array(Box::new(element.shown()), *length),
            Self::Struct { name, fields } => {
                let fields = fields.iter().map(|(name, ty)| (super::shown_name(name), ty.shown())).collect();
                Self::Struct { name: super::shown_name(name), fields }
            }
            _ => self.clone(),
        }
    }

    /// A WGSL expression of this type, in which `scalar` gives the number at each word from `first` on.
    pub(super) fn construct(&self, first: usize, scalar: &dyn Fn(Scalar, usize) -> String) -> String {
        let parts =
            || self.parts().iter().map(|(part, offset)| part.construct(first + offset, scalar)).collect::<Vec<_>>();
        if let Self::Scalar(kind) = self { scalar(*kind, first) } else { format!("{self}({})", parts().join(", ")) }
    }

    /// A WGSL constant of this type.
    #[cfg(feature = "glsl")]
    pub(crate) fn literal(&self, words: &[u32]) -> String {
        self.construct(0, &|kind, at| match kind {
            Scalar::F32 => format!("{:e}f", f32::from_bits(words[at])),
            Scalar::I32 => format!("i32({})", words[at].cast_signed()),
            Scalar::U32 => format!("{}u", words[at]),
            Scalar::Bool => (words[at] != 0).to_string(),
        })
    }

    /// The numbers in one value.
    pub(super) fn words(&self) -> usize {
        match (self, self.elements()) {
            (Self::Struct { fields, .. }, _) => fields.iter().fold(0, |sum, (_, ty)| ty.words().saturating_add(sum)),
            (_, Some((element, count))) => element.words().saturating_mul(count),
            _ => 1,
        }
    }

    /// The type and number of what `[index]` selects.
    pub(crate) fn elements(&self) -> Option<(Self, usize)> {
        match self {
            Self::Vector(scalar, size) => Some((Self::Scalar(*scalar), usize::from(*size))),
            Self::Matrix { columns, rows } => Some((Self::Vector(Scalar::F32, *rows), usize::from(*columns))),
            Self::Array(element, length) => Some(((**element).clone(), *length)),
            _ => None,
        }
    }

    /// The fields or elements, each with the word at which it starts.
    pub(super) fn parts(&self) -> Vec<(Self, usize)> {
        let types = match (self, self.elements()) {
            (Self::Struct { fields, .. }, _) => fields.iter().map(|(_, ty)| ty.clone()).collect(),
            (_, Some((element, count))) => vec![element; count],
            _ => Vec::new(),
        };
        let mut next = 0;
        let place = |ty: Self| {
            let first = next;
            next += ty.words();
            (ty, first)
        };
        types.into_iter().map(place).collect()
    }
}

impl fmt::Display for ValueType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Scalar(Scalar::F32) => f.write_str("f32"),
            Self::Scalar(Scalar::I32) => f.write_str("i32"),
            Self::Scalar(Scalar::U32) => f.write_str("u32"),
            Self::Scalar(Scalar::Bool) => f.write_str("bool"),
            Self::Vector(scalar, size) => write!(f, "vec{size}<{}>", Self::Scalar(*scalar)),
            Self::Matrix { columns, rows } => write!(f, "mat{columns}x{rows}<f32>"),
            Self::Array(element, length) => write!(f, "array<{element}, {length}>"),
            Self::Struct { name, .. } => f.write_str(name),
        }
    }
}
