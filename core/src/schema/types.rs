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

    /// The numbers in one value.
    pub(super) fn words(&self) -> usize {
        match (self, self.elements()) {
            (Self::Struct { fields, .. }, _) => fields.iter().fold(0, |sum, (_, ty)| ty.words().saturating_add(sum)),
            (_, Some((element, count))) => element.words().saturating_mul(count),
            _ => 1,
        }
    }

    /// The type and number of what `[index]` selects.
    pub(super) fn elements(&self) -> Option<(Self, usize)> {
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
