use glam::{Affine3A, BVec3, Vec3, Vec3A};

/// A box whose sides lie along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aabb {
    /// The least corner.
    pub min: Vec3,
    /// The greatest corner.
    pub max: Vec3,
}

impl Aabb {
    /// The box around nothing. Its union with another is that other.
    pub const EMPTY: Self = Self::new(Vec3::INFINITY, Vec3::NEG_INFINITY);

    /// A box from its least and greatest corners.
    #[inline]
    pub const fn new(min: Vec3, max: Vec3) -> Self {
        Self { min, max }
    }

    /// The smallest box around some points.
    pub fn from_points(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, point| Self::new(all.min.min(point), all.max.max(point)))
    }

    /// Whether it holds no point. A flat box, or a single point, is not empty.
    #[inline]
    pub fn is_empty(&self) -> bool {
        !self.min.cmple(self.max).all()
    }

    /// Its middle; the origin if it is empty.
    #[inline]
    pub fn center(&self) -> Vec3 {
        if self.is_empty() { Vec3::ZERO } else { self.min.midpoint(self.max) }
    }

    /// The length of each side; zero if it is empty.
    #[inline]
    pub fn size(&self) -> Vec3 {
        (self.max - self.min).max(Vec3::ZERO)
    }

    /// Half its size.
    #[inline]
    pub fn half_extents(&self) -> Vec3 {
        self.size() / 2.0
    }

    /// Whether a point is inside it or on its surface.
    pub fn contains(&self, point: Vec3) -> bool {
        self.min.cmple(point).all() && point.cmple(self.max).all()
    }

    /// The smallest box around both.
    #[inline]
    pub fn union(&self, other: &Self) -> Self {
        Self::new(self.min.min(other.min), self.max.max(other.max))
    }

    /// Its eight corners.
    pub fn corners(&self) -> [Vec3; 8] {
        std::array::from_fn(|index| {
            Vec3::select(BVec3::new(index & 1 > 0, index & 2 > 0, index & 4 > 0), self.max, self.min)
        })
    }

    /// The smallest box around this one after a transform.
    #[inline]
    pub fn transformed(&self, matrix: &Affine3A) -> Self {
        if self.is_empty() {
            return Self::EMPTY;
        }
        let (min, max) = (Vec3A::from(self.min), Vec3A::from(self.max));
        let (center, half) = (matrix.transform_point3a((min + max) * 0.5), matrix.matrix3.abs() * ((max - min) * 0.5));
        Self::new((center - half).into(), (center + half).into())
    }
}
