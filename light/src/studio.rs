//! The built-in environment.

use chiaro_core::Color;
use glam::{Vec2, Vec3};

/// The direction to each soft box, its half size at a distance of 1, and its radiance.
const SOFT_BOXES: [(Vec3, Vec2, f32); 4] = [
    (Vec3::new(-0.5, 0.6, 0.65), Vec2::new(0.4, 0.3), 3.2),
    (Vec3::new(0.9, 0.15, 0.35), Vec2::new(0.2, 0.45), 2.0),
    (Vec3::new(0.3, 0.55, -0.8), Vec2::new(0.45, 0.15), 3.0),
    (Vec3::new(-0.9, 0.1, -0.4), Vec2::new(0.12, 0.45), 2.0),
];

fn smoothstep(start: f32, end: f32, at: f32) -> f32 {
    let t = ((at - start) / (end - start)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// What is seen in a unit direction.
pub(crate) fn radiance(direction: Vec3) -> Color {
    let room = 0.22 + 0.16 * smoothstep(-0.15, 0.05, direction.y) + 0.14 * smoothstep(0.2, 1.0, direction.y);
    let lamps = SOFT_BOXES.into_iter().map(|(towards, half, radiance)| {
        let ahead = towards.normalize();
        let right = ahead.cross(Vec3::Y).normalize();
        let at = Vec2::new(direction.dot(right), direction.dot(right.cross(ahead))) / direction.dot(ahead).max(1e-6);
        let outside = (at.abs() - half + 0.05).max(Vec2::ZERO).length();
        radiance * smoothstep(0.09, 0.02, outside)
    });
    Color::WHITE * (room + lamps.sum::<f32>())
}
