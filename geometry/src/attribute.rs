//! One value for each vertex.

use std::borrow::Cow;

use glam::{Vec2, Vec3, Vec4};

/// The standard attributes, in the order in which a geometry lists them.
pub(crate) const STANDARD: [&str; 8] = ["position", "normal", "tangent", "uv", "uv1", "color", "joints", "weights"];

/// The type of one value of an attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each name is a type and a count")]
pub enum AttributeFormat {
    Float32,
    Float32x2,
    Float32x3,
    Float32x4,
    Uint16x4,
}

impl AttributeFormat {
    /// Bytes in one value.
    pub fn size(self) -> usize {
        match self {
            Self::Float32 => 4,
            Self::Float32x2 | Self::Uint16x4 => 8,
            Self::Float32x3 => 12,
            Self::Float32x4 => 16,
        }
    }
}

/// A type that an attribute can hold: `f32`, `Vec2`, `Vec3`, `Vec4`, or `[u16; 4]` as joints do.
pub trait AttributeValue: bytemuck::Pod + sealed::Stored {}

mod sealed {
    pub trait Stored: Sized {
        fn store(values: Vec<Self>) -> super::Values;
        fn stored(values: &super::Values) -> Option<&[Self]>;
        fn stored_mut(values: &mut super::Values) -> Option<&mut [Self]>;
    }
}

macro_rules! value_types {
    ($($variant:ident($ty:ty)),*) => {
        /// Public only so that the sealed trait can name it.
        #[derive(Clone, Debug, PartialEq)]
        pub enum Values {
            $($variant(Vec<$ty>)),*
        }

        impl Values {
            pub fn format(&self) -> AttributeFormat {
                match self {
                    $(Self::$variant(_) => AttributeFormat::$variant),*
                }
            }

            pub fn bytes(&self) -> &[u8] {
                match self {
                    $(Self::$variant(values) => bytemuck::cast_slice(values)),*
                }
            }

            /// The values at the given indices.
            pub fn gathered(&self, indices: &[u32]) -> Self {
                match self {
                    $(Self::$variant(values) => Self::$variant(indices.iter().map(|&at| values[at as usize]).collect())),*
                }
            }

            /// Adds the values of another attribute, and says whether it has the same format.
            pub fn append(&mut self, other: &Self) -> bool {
                match (self, other) {
                    $((Self::$variant(values), Self::$variant(more)) => values.extend_from_slice(more),)*
                    _ => return false,
                }
                true
            }

            /// `count` values of the same format, whose components are all 1 or all 0.
            pub fn filled(&self, count: usize, ones: bool) -> Self {
                match self {
                    Self::Float32x4(_) if ones => Self::Float32x4(vec![Vec4::ONE; count]),
                    $(Self::$variant(_) => Self::$variant(vec![Default::default(); count])),*
                }
            }
        }

        $(
            impl AttributeValue for $ty {}

            impl sealed::Stored for $ty {
                fn store(values: Vec<Self>) -> Values {
                    Values::$variant(values)
                }

                fn stored(values: &Values) -> Option<&[Self]> {
                    if let Values::$variant(values) = values { Some(values) } else { None }
                }

                fn stored_mut(values: &mut Values) -> Option<&mut [Self]> {
                    if let Values::$variant(values) = values { Some(values) } else { None }
                }
            }
        )*
    };
}

value_types!(Float32(f32), Float32x2(Vec2), Float32x3(Vec3), Float32x4(Vec4), Uint16x4([u16; 4]));

impl Values {
    pub fn len(&self) -> usize {
        self.bytes().len() / self.format().size()
    }

    /// Every component in turn; none for integers.
    pub fn floats(&self) -> &[f32] {
        if self.format() == AttributeFormat::Uint16x4 { &[] } else { bytemuck::cast_slice(self.bytes()) }
    }

    /// The first value that is NaN or infinite.
    pub fn first_not_finite(&self) -> Option<usize> {
        self.floats().iter().position(|number| !number.is_finite()).map(|at| at * 4 / self.format().size())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Attribute {
    pub name: Cow<'static, str>,
    /// Its place in [`STANDARD`], or that list's length if it is a custom one.
    pub rank: usize,
    pub values: Values,
}

/// One attribute of a geometry, as a renderer reads it.
#[derive(Clone, Copy, Debug)]
pub struct AttributeView<'a>(pub(crate) &'a Attribute);

impl<'a> AttributeView<'a> {
    /// `position`, `normal`, `tangent`, `uv`, `uv1`, `color`, `joints`, `weights`, or a custom name.
    pub fn name(&self) -> &'a str {
        &self.0.name
    }

    /// The type of one value.
    pub fn format(&self) -> AttributeFormat {
        self.0.values.format()
    }

    /// All values, with no gaps.
    pub fn bytes(&self) -> &'a [u8] {
        self.0.values.bytes()
    }
}
