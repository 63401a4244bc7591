//! Where a plane cuts a mesh.

mod chains;
mod nesting;

use glam::{Affine3A, Vec3};

use self::nesting::Flattening;
use crate::error::Result;
use crate::solid::Solid;
use crate::{ClipPlane, GeometryData, GeometryError, Shape};

/// Where a plane cuts a mesh: polygons where it passes through closed parts, and lines where it meets open ones.
///
/// As a [`Shape`] it is the cap that closes the cut, facing the side that is cut away.
///
/// ```
/// use chiaro_geometry::glam::Vec3;
/// use chiaro_geometry::prelude::*;
///
/// let tube = Extrusion::new([[0.0, 0.0], [3.0, 0.0], [3.0, 3.0], [0.0, 3.0]], 5.0)
///     .hole([[1.0, 1.0], [2.0, 1.0], [2.0, 2.0], [1.0, 2.0]]);
/// let section = tube.build()?.section(ClipPlane::new(Vec3::Z, 0.0))?;
/// assert_eq!((section.area(), section.polygons()[0].holes.len()), (8.0, 1));
/// # Ok::<(), chiaro_geometry::GeometryError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct CrossSection {
    plane: ClipPlane,
    polygons: Vec<SectionPolygon>,
    open_lines: Vec<Vec<Vec3>>,
}

/// One connected piece of a [`CrossSection`]. No loop repeats its first point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SectionPolygon {
    /// Anticlockwise, as seen from the side that is cut away.
    pub outline: Vec<Vec3>,
    /// Clockwise, as seen from there.
    pub holes: Vec<Vec<Vec3>>,
    /// The indices of the mesh's triangles that the outline runs over.
    pub triangles: Vec<u32>,
}

impl SectionPolygon {
    /// The outline, and then the holes.
    pub fn loops(&self) -> impl Iterator<Item = &[Vec3]> {
        std::iter::once(&self.outline).chain(&self.holes).map(Vec::as_slice)
    }
}

impl GeometryData {
    /// Where a plane cuts it. Only a part without a border gives polygons; its triangles need not share vertices.
    pub fn section(&self, plane: ClipPlane) -> Result<CrossSection> {
        self.validate()?;
        CrossSection::new(self, &Solid::of(self), plane)
    }
}

impl CrossSection {
    pub(crate) fn new(data: &GeometryData, solid: &Solid, plane: ClipPlane) -> Result<Self> {
        if !plane.is_valid() {
            let cause = "the plane needs finite numbers, and a normal that is not zero";
            return Err(GeometryError::Unsuitable { operation: "make a section", cause });
        }
        let (loops, lines): (Vec<_>, Vec<_>) =
            chains::chains(data, solid, &plane).into_iter().partition(|chain| chain.is_on_solid);
        let open_lines = lines.into_iter().map(|chain| chain.points).collect();
        Ok(Self { plane, polygons: nesting::polygons(loops, &plane), open_lines })
    }

    /// The plane that it lies in.
    pub fn plane(&self) -> ClipPlane {
        self.plane
    }

    /// Its polygons, the largest outline first. A solid within another of the same mesh fills a hole in that one.
    pub fn polygons(&self) -> &[SectionPolygon] {
        &self.polygons
    }

    /// Where the plane meets parts that have a border. A line that comes round to its start repeats its first point.
    pub fn open_lines(&self) -> &[Vec<Vec3>] {
        &self.open_lines
    }

    /// The area of its polygons, less their holes.
    pub fn area(&self) -> f64 {
        let flat = Flattening::of(&self.plane);
        self.polygons.iter().flat_map(SectionPolygon::loops).fold(0.0, |area, points| area + flat.signed_area(points))
    }

    /// Its area once it is transformed.
    pub fn area_after(&self, matrix: &Affine3A) -> f64 {
        let (right, up) = self.plane.normal().any_orthonormal_pair();
        let [right, up] = [right, up].map(|axis| matrix.transform_vector3(axis).as_dvec3());
        self.area() * right.cross(up).length()
    }

    /// The polygon that holds a point of the plane.
    pub fn polygon_at(&self, point: Vec3) -> Option<&SectionPolygon> {
        let flat = Flattening::of(&self.plane);
        let holds = |polygon: &&SectionPolygon| {
            flat.encloses(&polygon.outline, point) && !polygon.holes.iter().any(|hole| flat.encloses(hole, point))
        };
        self.polygons.iter().find(holds)
    }

    /// The edges of its polygons, as segments.
    pub fn edges(&self) -> GeometryData {
        let loops = self.polygons.iter().flat_map(SectionPolygon::loops);
        let segments = loops.flat_map(|points| points.iter().zip(points.iter().cycle().skip(1)));
        GeometryData::lines(segments.flat_map(|(&start, &end)| [start, end]))
    }
}

/// The vertices are the points of each polygon's [loops](SectionPolygon::loops) in turn. Their texture coordinates are
/// their places in the plane.
impl Shape for CrossSection {
    fn build(&self) -> Result<GeometryData> {
        let flat = Flattening::of(&self.plane);
        let mut positions: Vec<Vec3> = Vec::new();
        let mut indices = Vec::new();
        let mut corners: Vec<u32> = Vec::new();
        for polygon in &self.polygons {
            let first = positions.len();
            let mut hole_starts = Vec::new();
            for points in polygon.loops() {
                hole_starts.push((positions.len() - first) as u32);
                positions.extend(points);
            }
            let points = positions[first..].iter().map(|&point| flat.apply(point).to_array());
            corners.clear();
            earcut::Earcut::new().earcut(points, &hole_starts[1..], &mut corners);
            for triangle in corners.as_chunks::<3>().0 {
                let [a, b, c] = triangle.map(|corner| corner + first as u32);
                let is_anticlockwise = flat.signed_area(&[a, b, c].map(|corner| positions[corner as usize])) >= 0.0;
                indices.extend(if is_anticlockwise { [a, b, c] } else { [a, c, b] });
            }
        }
        let uvs: Vec<_> = positions.iter().map(|&point| flat.apply(point).as_vec2() * glam::vec2(1.0, -1.0)).collect();
        let normals = vec![-self.plane.normal(); positions.len()];
        Ok(GeometryData::triangles(positions).with_normals(normals).with_uvs(uvs).with_indices(indices))
    }
}
