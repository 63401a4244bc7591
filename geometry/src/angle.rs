use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

/// An angle, so that degrees and radians cannot be mixed up.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Angle(f32);

impl Angle {
    /// No angle.
    pub const ZERO: Self = Self(0.0);
    /// 360°.
    pub const FULL_TURN: Self = Self(std::f32::consts::TAU);

    /// An angle in degrees.
    pub const fn degrees(degrees: f32) -> Self {
        Self(degrees.to_radians())
    }

    /// An angle in radians.
    pub const fn radians(radians: f32) -> Self {
        Self(radians)
    }

    /// Its size in radians.
    pub const fn to_radians(self) -> f32 {
        self.0
    }

    /// Its size in degrees.
    pub const fn to_degrees(self) -> f32 {
        self.0.to_degrees()
    }
}

impl Add for Angle {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Angle {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Neg for Angle {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Mul<f32> for Angle {
    type Output = Self;
    fn mul(self, factor: f32) -> Self {
        Self(self.0 * factor)
    }
}

impl Div<f32> for Angle {
    type Output = Self;
    fn div(self, divisor: f32) -> Self {
        Self(self.0 / divisor)
    }
}

impl Mul<Angle> for f32 {
    type Output = Angle;
    fn mul(self, angle: Angle) -> Angle {
        angle * self
    }
}

impl AddAssign for Angle {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Angle {
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}
