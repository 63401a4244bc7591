//! A shape from another author. The conformance suite draws and picks it as it does the built-in ones.

use chiaro_geometry::glam::Vec2;
use chiaro_geometry::{Extrusion, GeometryData, GeometryError, Shape};

/// A star of radius 1 that faces +Z, with a point at the top.
#[derive(Clone, Copy, Debug)]
pub struct Star {
    /// The number of points.
    pub points: u16,
}

impl Shape for Star {
    fn build(&self) -> Result<GeometryData, GeometryError> {
        if self.points < 3 {
            return Err(GeometryError::parameter("Star", format!("it needs 3 points, not {}", self.points)));
        }
        let corner = |step: u32| {
            let angle = std::f32::consts::PI * step as f32 / f32::from(self.points);
            Vec2::from_angle(angle).perp() * if step.is_multiple_of(2) { 1.0 } else { 0.5 }
        };
        Extrusion::new((0..2 * u32::from(self.points)).map(corner), 0.2).build()
    }
}

#[cfg(test)]
mod tests {
    use chiaro_geometry::glam::{Vec3, vec3};
    use chiaro_geometry::{Faces, Geometry, Ray};

    use super::Star;

    #[test]
    fn a_star_works_as_a_built_in_shape_does() {
        let star = Geometry::new(Star { points: 6 }).unwrap();
        // Twelve triangles with sides of 1 and 0.5 at 30° have an area of 1.5.
        assert!((star.data().volume() - 1.5 * 0.2).abs() < 1e-6);
        let hits = |y| star.raycast(&Ray::new(vec3(0.0, y, 1.0), Vec3::NEG_Z), Faces::Front).is_some();
        assert!(hits(0.9) && !hits(1.1));
        assert_eq!(Geometry::from(Star { points: 2 }).error().unwrap().to_string(), "Star: it needs 3 points, not 2");
    }
}
