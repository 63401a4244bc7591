use glam::{IVec2, IVec3, IVec4, Mat2, Mat3, Mat4, UVec2, UVec3, UVec4, Vec2, Vec3, Vec4};

use super::{Scalar, ValueType};
use crate::{Color, RenderTarget, Texture};

/// What a shader parameter is set to. Numbers, `glam` types, colours, textures, arrays and `Vec`s convert into it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "most variants only wrap the type that they are named after")]
pub enum Value {
    Bool(bool),
    F32(f32),
    /// Also sets a `u32`, if it is not negative.
    I32(i32),
    U32(u32),
    Vec2(Vec2),
    Vec3(Vec3),
    Vec4(Vec4),
    Mat2(Mat2),
    Mat3(Mat3),
    Mat4(Mat4),
    /// Sets a `vec3f` or a `vec4f` to linear values.
    Color(Color),
    /// The elements of an array, the components of any vector, or the columns of any matrix.
    Array(Vec<Value>),
    /// Some or all fields of a struct.
    Struct(Vec<(String, Value)>),
    /// A texture, or none.
    Texture(Option<Texture>),
}

impl Value {
    /// A struct value from `(name, value)` pairs. Fields that are left out keep what they have.
    pub fn fields<'a>(fields: impl IntoIterator<Item = (&'a str, Value)>) -> Self {
        Self::Struct(fields.into_iter().map(|(name, value)| (name.into(), value)).collect())
    }

    pub(super) fn decode(ty: &ValueType, words: &[u32]) -> Self {
        let floats: &[f32] = bytemuck::cast_slice(words);
        let parts = || ty.parts().into_iter().map(|(ty, first)| Self::decode(&ty, &words[first..]));
        match ty {
            ValueType::Scalar(Scalar::Bool) => Self::Bool(words[0] != 0),
            ValueType::Scalar(Scalar::F32) => Self::F32(floats[0]),
            ValueType::Scalar(Scalar::I32) => Self::I32(words[0].cast_signed()),
            ValueType::Scalar(Scalar::U32) => Self::U32(words[0]),
            ValueType::Vector(Scalar::F32, 2) => Self::Vec2(Vec2::from_slice(floats)),
            ValueType::Vector(Scalar::F32, 3) => Self::Vec3(Vec3::from_slice(floats)),
            ValueType::Vector(Scalar::F32, 4) => Self::Vec4(Vec4::from_slice(floats)),
            ValueType::Matrix { columns: 2, rows: 2 } => Self::Mat2(Mat2::from_cols_slice(floats)),
            ValueType::Matrix { columns: 3, rows: 3 } => Self::Mat3(Mat3::from_cols_slice(floats)),
            ValueType::Matrix { columns: 4, rows: 4 } => Self::Mat4(Mat4::from_cols_slice(floats)),
            ValueType::Struct { fields, .. } => {
                Self::Struct(fields.iter().map(|it| it.0.clone()).zip(parts()).collect())
            }
            _ => Self::Array(parts().collect()),
        }
    }

    /// Writes the value over the first words. On failure some may have changed, and the text says what is wrong.
    pub(super) fn encode(&self, ty: &ValueType, words: &mut [u32]) -> Result<(), String> {
        use ValueType::{Matrix, Vector};
        let mut floats = |floats: &[f32]| words[..floats.len()].copy_from_slice(bytemuck::cast_slice(floats));
        match (self, ty) {
            (Self::F32(n), ValueType::Scalar(Scalar::F32)) => floats(&[*n]),
            (Self::Vec2(v), Vector(Scalar::F32, 2)) => floats(v.as_ref()),
            (Self::Vec3(v), Vector(Scalar::F32, 3)) => floats(v.as_ref()),
            (Self::Vec4(v), Vector(Scalar::F32, 4)) => floats(v.as_ref()),
            (Self::Color(c), Vector(Scalar::F32, size @ (3 | 4))) => {
                floats(&[c.r, c.g, c.b, c.a][..usize::from(*size)])
            }
            (Self::Mat2(m), Matrix { columns: 2, rows: 2 }) => floats(&m.to_cols_array()),
            (Self::Mat3(m), Matrix { columns: 3, rows: 3 }) => floats(&m.to_cols_array()),
            (Self::Mat4(m), Matrix { columns: 4, rows: 4 }) => floats(&m.to_cols_array()),
            (Self::Bool(on), ValueType::Scalar(Scalar::Bool)) => words[0] = u32::from(*on),
            (Self::U32(n), ValueType::Scalar(Scalar::U32)) => words[0] = *n,
            (Self::I32(n), ValueType::Scalar(Scalar::I32)) | (Self::I32(n @ 0..), ValueType::Scalar(Scalar::U32)) => {
                words[0] = n.cast_unsigned();
            }
            (Self::Array(items), _) if ty.elements().is_some_and(|(_, count)| count == items.len()) => {
                for (item, (ty, first)) in items.iter().zip(ty.parts()) {
                    item.encode(&ty, &mut words[first..])?;
                }
            }
            (Self::Struct(given), ValueType::Struct { .. }) => {
                for (name, value) in given {
                    let (ty, first) = super::values::field(ty, name)?;
                    value.encode(&ty, &mut words[first..])?;
                }
            }
            _ => return Err(format!("{ty} was expected, but {} was given", self.describe())),
        }
        Ok(())
    }

    pub(super) fn describe(&self) -> String {
        match self {
            Self::Bool(_) => "a bool".into(),
            Self::F32(_) => "an f32".into(),
            Self::I32(n) => format!("the integer {n}"),
            Self::U32(_) => "a u32".into(),
            Self::Vec2(_) => "a Vec2".into(),
            Self::Vec3(_) => "a Vec3".into(),
            Self::Vec4(_) => "a Vec4".into(),
            Self::Mat2(_) => "a Mat2".into(),
            Self::Mat3(_) => "a Mat3".into(),
            Self::Mat4(_) => "a Mat4".into(),
            Self::Color(_) => "a colour".into(),
            Self::Array(items) => format!("an array of {}", items.len()),
            Self::Struct(_) => "a struct".into(),
            Self::Texture(_) => "a texture".into(),
        }
    }
}

macro_rules! conversions {
    ($($from:ty => $convert:expr,)*) => {$(
        impl From<$from> for Value {
            fn from(value: $from) -> Self {
                $convert(value)
            }
        }
    )*};
}

conversions! {
    bool => Value::Bool,
    f32 => Value::F32,
    f64 => |n| Value::F32(n as f32),
    i32 => Value::I32,
    u32 => Value::U32,
    Vec2 => Value::Vec2,
    Vec3 => Value::Vec3,
    Vec4 => Value::Vec4,
    IVec2 => |v: IVec2| v.to_array().into(),
    IVec3 => |v: IVec3| v.to_array().into(),
    IVec4 => |v: IVec4| v.to_array().into(),
    UVec2 => |v: UVec2| v.to_array().into(),
    UVec3 => |v: UVec3| v.to_array().into(),
    UVec4 => |v: UVec4| v.to_array().into(),
    Mat2 => Value::Mat2,
    Mat3 => Value::Mat3,
    Mat4 => Value::Mat4,
    Color => Value::Color,
    Option<Texture> => Value::Texture,
    Texture => |texture| Value::Texture(Some(texture)),
    &Texture => |texture: &Texture| texture.clone().into(),
    &RenderTarget => |target: &RenderTarget| target.texture().into(),
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Self {
        Vec::from(items).into()
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::Array(items.into_iter().map(Into::into).collect())
    }
}
