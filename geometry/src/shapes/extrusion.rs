use glam::{Vec2, Vec3};

use super::check::Check;
use super::sheet::Sheets;
use crate::error::Result;
use crate::{Aabb, Angle, GeometryData, Shape};

/// A polygon in the XY plane, which may be concave and have holes, given a thickness along Z.
#[derive(Clone, Debug, PartialEq)]
pub struct Extrusion {
    /// The outline, then the holes.
    loops: Vec<Vec<Vec2>>,
    depth: f32,
    crease: Angle,
}

impl Extrusion {
    /// A solid from −`depth`/2 to `depth`/2, or a flat polygon if that is 0. The outline may run either way round.
    pub fn new(outline: impl IntoIterator<Item = impl Into<Vec2>>, depth: f32) -> Self {
        Self { loops: Vec::new(), depth, crease: Angle::degrees(40.0) }.hole(outline)
    }

    /// Cuts a hole, which must lie inside the outline and clear of other holes.
    pub fn hole(mut self, outline: impl IntoIterator<Item = impl Into<Vec2>>) -> Self {
        self.loops.push(outline.into_iter().map(Into::into).collect());
        self
    }

    options! {
        /// Corners of the walls that bend by more than this stay sharp. The default is 40°.
        crease: Angle,
    }

    /// The outline anticlockwise and the holes clockwise, so that the solid is always on the left.
    fn oriented_loops(&self, check: Check) -> Result<Vec<Vec<Vec2>>> {
        let orient = |(index, given): (usize, &Vec<Vec2>)| {
            let mut points = given.clone();
            points.dedup();
            if points.len() > 1 && points.first() == points.last() {
                points.pop();
            }
            let area = signed_area(&points);
            check.that(area.is_finite() && area != 0.0, || {
                "its outline and each hole need finite points that enclose an area".into()
            })?;
            if (area > 0.0) != (index == 0) {
                points.reverse();
            }
            Ok(points)
        };
        self.loops.iter().enumerate().map(orient).collect()
    }

    fn add_wall(&self, sheets: &mut Sheets, points: &[Vec2]) {
        let count = points.len();
        let step = |from: usize| points[(from + 1) % count] - points[from % count];
        let outwards = |from: usize| -step(from).perp().normalize_or(Vec2::X);
        let (length, mut travelled) = ((0..count).map(|from| step(from).length()).sum::<f32>(), 0.0);
        for from in 0..count {
            let own = outwards(from);
            let blend = |other: Vec2| {
                if own.dot(other) > self.crease.to_radians().cos() { (own + other).normalize_or(own) } else { own }
            };
            let normals = [outwards(from + count - 1), outwards(from + 1)].map(blend);
            // Seen from outside with +Z up, an anticlockwise outline runs to the right.
            sheets.grid([1, 1], |end, _, share| {
                let at = points[(from + end as usize) % count].extend((0.5 - share.y) * self.depth);
                (
                    at,
                    normals[end as usize].extend(0.0),
                    share.with_x((travelled + step(from).length() * share.x) / length),
                )
            });
            travelled += step(from).length();
        }
    }
}

fn signed_area(points: &[Vec2]) -> f64 {
    let from_first = |at: usize| points[at].as_dvec2() - points[0].as_dvec2();
    (2..points.len()).map(|at| from_first(at - 1).perp_dot(from_first(at)) / 2.0).sum()
}

/// Anticlockwise triangles over the points of all loops in turn.
fn triangulate(check: Check, loops: &[Vec<Vec2>], points: &[Vec2]) -> Result<Vec<[u32; 3]>> {
    let ends = loops.iter().scan(0, |end, points| {
        *end += points.len() as u32;
        Some(*end)
    });
    let (holes, mut indices): (Vec<_>, Vec<u32>) = (ends.take(loops.len() - 1).collect(), Vec::new());
    earcut::Earcut::new().earcut(points.iter().map(|point| point.as_dvec2().to_array()), &holes, &mut indices);
    let area = |triangle: &[u32; 3]| signed_area(&triangle.map(|corner| points[corner as usize]));
    let triangles: Vec<_> =
        indices.as_chunks().0.iter().map(|it @ &[a, b, c]| if area(it) < 0.0 { [a, c, b] } else { *it }).collect();
    let (covered, expected) =
        (triangles.iter().map(area).sum::<f64>(), loops.iter().map(|it| signed_area(it)).sum::<f64>());
    let cause = || "its outline crosses itself, or a hole crosses the outline or another hole".into();
    check.that((covered - expected).abs() <= expected * 1e-6, cause).map(|_| triangles)
}

impl Shape for Extrusion {
    fn build(&self) -> Result<GeometryData> {
        let check = Check("Extrusion")
            .not_negative("depth", self.depth)?
            .vertices(self.loops.iter().map(|it| 6 * it.len() as u64).sum())?;
        let loops = self.oriented_loops(check)?;
        let points = loops.concat();
        let triangles = triangulate(check, &loops, &points)?;
        let bounds = Aabb::from_points(points.iter().map(|point| point.extend(0.0)));
        Sheets::build(|sheets| {
            for side in [1.0, -1.0].into_iter().take(if self.depth > 0.0 { 2 } else { 1 }) {
                let uv = |at: Vec2| {
                    0.5 + (at - bounds.center().truncate()) / bounds.size().truncate() * Vec2::new(side, -1.0)
                };
                let vertices: Vec<_> = points
                    .iter()
                    .map(|&at| sheets.vertex((at.extend(side * self.depth / 2.0), Vec3::Z * side, uv(at))))
                    .collect();
                for &[a, b, c] in &triangles {
                    sheets.triangle(
                        if side > 0.0 { [a, b, c] } else { [a, c, b] }.map(|corner| vertices[corner as usize]),
                    );
                }
            }
            loops.iter().filter(|_| self.depth > 0.0).for_each(|points| self.add_wall(sheets, points));
        })
    }
}
