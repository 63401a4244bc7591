use crate::{GeometryData, GeometryError};

/// Anything that can be turned into vertices. Implement [`build`](Self::build), and your type works wherever a built-in
/// shape does.
///
/// ```
/// use chiaro_geometry::{GeometryData, GeometryError, Shape};
///
/// struct Sail(f32);
///
/// impl Shape for Sail {
///     fn build(&self) -> Result<GeometryData, GeometryError> {
///         GeometryData::triangles([[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, self.0, 0.0]]).flat_normals()
///     }
/// }
///
/// assert_eq!(Sail(4.0).build()?.area(), 2.0);
/// # Ok::<(), GeometryError>(())
/// ```
pub trait Shape {
    /// The vertices, or why the shape's parameters give none.
    fn build(&self) -> Result<GeometryData, GeometryError>;

    /// The vertices, for a shape that can give them away in place of copying them. The caller checks them.
    fn into_data(self) -> Result<GeometryData, GeometryError>
    where
        Self: Sized,
    {
        self.build()
    }
}

impl Shape for GeometryData {
    fn build(&self) -> Result<GeometryData, GeometryError> {
        self.validate().map(|()| self.clone())
    }

    fn into_data(self) -> Result<GeometryData, GeometryError> {
        Ok(self)
    }
}

impl<S: Shape + ?Sized> Shape for &S {
    fn build(&self) -> Result<GeometryData, GeometryError> {
        (**self).build()
    }
}

impl<S: Shape + ?Sized> Shape for Box<S> {
    fn build(&self) -> Result<GeometryData, GeometryError> {
        (**self).build()
    }
}
