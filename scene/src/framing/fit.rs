//! Where a camera must stand to see some points. All is in the camera's axes: x right, y up, and z towards the camera.

use glam::{Vec2, Vec3};

/// The share of the picture's width or height that the points span.
const FILL: f32 = 0.9;

/// The position of a perspective camera. `slope` is half its picture's size at a distance of 1. A camera that `may_slide`
/// leaves the z axis to centre the points. It stays at least `clearance` from them.
pub(super) fn perspective(points: &[Vec3], slope: Vec2, may_slide: bool, clearance: f32) -> Vec3 {
    let slope = slope * FILL;
    // Each side of the view is a plane, which is pushed in until it touches a point.
    let mut upper = Vec2::NEG_INFINITY;
    let mut lower = Vec2::NEG_INFINITY;
    let mut nearest = f32::NEG_INFINITY;
    for point in points {
        upper = upper.max(slope * point.z + point.truncate());
        lower = lower.max(slope * point.z - point.truncate());
        nearest = nearest.max(point.z);
    }
    let reach = if may_slide { (upper + lower) / 2.0 } else { upper.max(lower) };
    let distance = (reach / slope).max_element().max(nearest + clearance);
    if !may_slide {
        return Vec3::Z * distance;
    }
    // That centres the direction in which the points fill the picture. Perspective leaves the other a little off.
    let mut position = ((upper - lower) / 2.0).extend(distance);
    for axis in 0..2 {
        for _ in 0..3 {
            position[axis] += offset_from_middle(points, position, axis);
        }
    }
    position
}

/// How far a camera must move along an axis for the two outermost points to be equally far from the picture's middle.
fn offset_from_middle(points: &[Vec3], camera: Vec3, axis: usize) -> f32 {
    // The place in the picture of each of those points, and the inverse of its depth.
    let mut least = Vec2::new(f32::INFINITY, 0.0);
    let mut most = Vec2::new(f32::NEG_INFINITY, 0.0);
    for point in points {
        let seen = Vec2::new(point[axis] - camera[axis], 1.0) / (camera.z - point.z);
        if seen.x < least.x {
            least = seen;
        }
        if seen.x > most.x {
            most = seen;
        }
    }
    (least.x + most.x) / (least.y + most.y)
}

/// The position of an orthographic camera, and the height that it must see.
pub(super) fn orthographic(points: &[Vec3], aspect: f32, may_slide: bool, clearance: f32) -> (Vec3, f32) {
    let bounds = chiaro_geometry::Aabb::from_points(points.iter().copied());
    let middle = if may_slide { bounds.center().truncate() } else { Vec2::ZERO };
    let half = (bounds.max.truncate() - middle).max(middle - bounds.min.truncate());
    let height = 2.0 * half.y.max(half.x / aspect) / FILL;
    (middle.extend(bounds.max.z + bounds.size().length() + clearance), height.max(clearance))
}
