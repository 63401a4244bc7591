use glam::{Affine3A, Mat3, Mat3A, Quat, Vec3};

/// A pose relative to a parent: scale, then rotation, then translation.
///
/// One made [from a matrix](Self::from_affine) also keeps that matrix's shear, so nothing is lost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform {
    /// The position.
    pub translation: Vec3,
    /// The orientation, a unit quaternion.
    pub rotation: Quat,
    /// The size along each of its own axes. A negative one mirrors.
    pub scale: Vec3,
    /// How far Y leans along X, Z along X, and Z along Y, between scale and rotation.
    shear: Vec3,
}

impl Transform {
    /// No change.
    pub const IDENTITY: Self = Self::new(Vec3::ZERO, Quat::IDENTITY, Vec3::ONE);

    /// A pose from its three parts.
    pub const fn new(translation: Vec3, rotation: Quat, scale: Vec3) -> Self {
        Self { translation, rotation, scale, shear: Vec3::ZERO }
    }

    /// The pose of a matrix. It is exact unless the matrix lays one axis onto the others.
    pub fn from_affine(matrix: Affine3A) -> Self {
        let columns = Mat3::from(matrix.matrix3);
        let [x, y, z] = [columns.x_axis, columns.y_axis, columns.z_axis];
        let mirror = if Self::mirrors(&matrix) { -1.0 } else { 1.0 };
        let across = |a: Vec3, b: Vec3| a.normalize_or_zero().cross(b.normalize_or_zero()).try_normalize();
        let right = (x * mirror).try_normalize().or_else(|| across(y, z));
        let right = right.unwrap_or_else(|| (y + z).normalize_or(Vec3::Z).any_orthonormal_vector());
        let up = across(right, y).map(|back| back.cross(right)).or_else(|| across(z, right));
        let up = up.unwrap_or_else(|| right.any_orthonormal_vector());
        let basis = Mat3::from_cols(right, up, right.cross(up));

        let upper = basis.transpose() * columns;
        let scale = Vec3::new(upper.x_axis.x, upper.y_axis.y, upper.z_axis.z);
        let lean = Vec3::new(upper.y_axis.x / scale.y, upper.z_axis.x / scale.z, upper.z_axis.y / scale.z);
        // Rounding leaves a trace of shear in every matrix.
        let shear = lean.map(|amount| if amount.is_finite() && amount.abs() > 1e-6 { amount } else { 0.0 });
        Self { translation: matrix.translation.into(), rotation: Quat::from_mat3(&basis).normalize(), scale, shear }
    }

    /// The pose as a matrix.
    #[inline]
    pub fn to_affine(&self) -> Affine3A {
        let Mat3A { x_axis, y_axis, z_axis } = Mat3A::from_quat(self.rotation);
        let (scale, shear) = (self.scale, self.shear);
        Affine3A::from_cols(
            x_axis * scale.x,
            (y_axis + x_axis * shear.x) * scale.y,
            (z_axis + x_axis * shear.y + y_axis * shear.z) * scale.z,
            self.translation.into(),
        )
    }

    /// Whether a matrix turns shapes inside out.
    #[inline]
    pub fn mirrors(matrix: &Affine3A) -> bool {
        matrix.matrix3.determinant() < 0.0
    }
}

impl Default for Transform {
    fn default() -> Self {
        Self::IDENTITY
    }
}

impl From<Affine3A> for Transform {
    fn from(matrix: Affine3A) -> Self {
        Self::from_affine(matrix)
    }
}

impl From<glam::Mat4> for Transform {
    fn from(matrix: glam::Mat4) -> Self {
        Affine3A::from_mat4(matrix).into()
    }
}

impl From<Transform> for Affine3A {
    fn from(transform: Transform) -> Self {
        transform.to_affine()
    }
}

/// The rotation that points −Z along `direction`, with +Y as near to `up` as it can be. `None` if there is no direction.
pub(crate) fn facing(direction: Vec3, up: Vec3) -> Option<Quat> {
    let back = -direction.try_normalize()?;
    let sideways = |hint: Vec3| Some(hint.cross(back)).filter(|it| it.length_squared() > 1e-12).map(Vec3::normalize);
    // Straight up or down, the picture is the one that tilting there from looking along −Z gives.
    let right = sideways(up.normalize_or_zero()).or_else(|| sideways(Vec3::NEG_Z * back.y.signum())).unwrap_or(Vec3::X);
    Some(Quat::from_mat3(&Mat3::from_cols(right, back.cross(right), back)).normalize())
}
