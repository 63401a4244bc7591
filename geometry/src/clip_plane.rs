use glam::{Affine3A, DVec3, Vec3};

/// A plane that cuts space in two. It keeps the points `p` for which `normal · p + offset ≥ 0`, so its normal points
/// into what is kept.
///
/// ```
/// use chiaro_geometry::{ClipPlane, glam::Vec3};
///
/// let below_two = ClipPlane::through(Vec3::Y * 2.0, Vec3::NEG_Y);
/// assert_eq!(below_two, ClipPlane::new(Vec3::NEG_Y, 2.0));
/// assert_eq!(below_two.distance(Vec3::Y * 5.0), -3.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClipPlane {
    normal: DVec3,
    /// In double precision, so that a plane far from the origin stays where it was put.
    offset: f64,
}

impl ClipPlane {
    /// The plane of that equation. The normal may have any length but zero.
    pub fn new(normal: Vec3, offset: f32) -> Self {
        Self::from_equation(normal.as_dvec3(), offset.into())
    }

    /// The plane through a point that keeps the side which `normal` points to.
    pub fn through(point: Vec3, normal: Vec3) -> Self {
        Self::from_equation(normal.as_dvec3(), -normal.as_dvec3().dot(point.as_dvec3()))
    }

    fn from_equation(normal: DVec3, offset: f64) -> Self {
        let length = normal.length();
        Self { normal: normal / length, offset: offset / length }
    }

    /// Its unit normal.
    pub fn normal(&self) -> Vec3 {
        self.normal.as_vec3()
    }

    /// The offset that goes with the unit normal.
    pub fn offset(&self) -> f32 {
        self.offset as f32
    }

    /// Whether it was made of finite numbers, with a normal that is not zero.
    pub fn is_valid(&self) -> bool {
        self.normal.is_finite() && self.offset.is_finite()
    }

    /// How far a point lies within the kept side. It is negative on the other side.
    #[inline]
    pub fn distance(&self, point: Vec3) -> f32 {
        (self.normal.dot(point.as_dvec3()) + self.offset) as f32
    }

    /// The same plane, keeping the other side.
    pub fn flipped(self) -> Self {
        Self { normal: -self.normal, offset: -self.offset }
    }

    /// The plane after a transform. It is not valid if the transform flattens space.
    pub fn transformed(&self, matrix: &Affine3A) -> Self {
        let matrix = matrix.as_daffine3();
        let normal = matrix.matrix3.inverse().transpose() * self.normal;
        Self::from_equation(normal, self.offset - normal.dot(matrix.translation))
    }

    /// The same plane, in the coordinates of something that is posed by `matrix`.
    pub fn relative_to(&self, matrix: &Affine3A) -> Self {
        let matrix = matrix.as_daffine3();
        Self::from_equation(matrix.matrix3.transpose() * self.normal, self.offset + self.normal.dot(matrix.translation))
    }
}
