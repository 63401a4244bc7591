use glam::{Vec2, Vec3, Vec4};

use crate::attribute::{Attribute, STANDARD, Values};
use crate::{Aabb, AttributeValue, AttributeView, Indices};

/// How vertices are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Topology {
    /// Each three make a triangle, anticlockwise as seen from its front.
    Triangles,
    /// Each two make a segment.
    Lines,
    /// Each is joined to the next.
    LineStrip,
    /// Each is joined to the next, and the last to the first.
    LineLoop,
    /// Each is a point.
    Points,
}

/// Vertices, their attributes and how they are joined, as plain data. It is checked by [`validate`](Self::validate),
/// by each operation, and when it becomes a [`Geometry`](crate::Geometry).
///
/// ```
/// use chiaro_geometry::GeometryData;
///
/// let triangle = GeometryData::triangles([[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 1.0, 0.0]])
///     .with_uvs([[0.0, 1.0], [1.0, 1.0], [0.0, 0.0]])
///     .with_custom("heat", [0.0, 0.5, 1.0]);
/// assert_eq!((triangle.validate(), triangle.area()), (Ok(()), 1.0));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct GeometryData {
    pub(crate) topology: Topology,
    /// Positions first, then by rank and name.
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) indices: Option<Indices>,
}

macro_rules! constructors {
    ($($(#[$doc:meta])* $name:ident: $topology:ident,)*) => {$(
        $(#[$doc])*
        pub fn $name(positions: impl IntoIterator<Item = impl Into<Vec3>>) -> Self {
            Self::new(Topology::$topology, positions)
        }
    )*};
}

macro_rules! standard_attributes {
    ($($what:literal, $name:literal: $ty:ty, $get:ident, $with:ident;)*) => {$(
        #[doc = concat!("The same with ", $what, ".")]
        pub fn $with(self, values: impl IntoIterator<Item = impl Into<$ty>>) -> Self {
            self.with_standard($name, values.into_iter().map(Into::into).collect::<Vec<$ty>>())
        }

        #[doc = concat!("Its ", $what, ", if it has them.")]
        pub fn $get(&self) -> Option<&[$ty]> {
            self.values($name)
        }
    )*};
}

impl GeometryData {
    /// Positions alone, with no indices.
    pub fn new(topology: Topology, positions: impl IntoIterator<Item = impl Into<Vec3>>) -> Self {
        let positions: Vec<Vec3> = positions.into_iter().map(Into::into).collect();
        Self { topology, attributes: Vec::new(), indices: None }.with_standard("position", positions)
    }

    constructors! {
        /// Three positions for each triangle, unless indices are added.
        triangles: Triangles,
        /// Two positions for each segment, unless indices are added.
        lines: Lines,
        /// A line through the positions.
        line_strip: LineStrip,
        /// A closed line through the positions.
        line_loop: LineLoop,
        /// A point at each position.
        points: Points,
    }

    standard_attributes! {
        "unit normals", "normal": Vec3, normals, with_normals;
        "tangents along +u, whose `w` is 1 where normal × tangent points up the image, or else −1", "tangent": Vec4, tangents, with_tangents;
        "texture coordinates, whose (0, 0) is the top left of an image", "uv": Vec2, uvs, with_uvs;
        "second texture coordinates", "uv1": Vec2, uvs1, with_uvs1;
        "linear RGBA colours", "color": Vec4, colors, with_colors;
        "four joints for each vertex", "joints": [u16; 4], joints, with_joints;
        "weights of those joints", "weights": Vec4, weights, with_weights;
    }

    /// The same with an attribute that a shader reads by its name.
    pub fn with_custom<T: AttributeValue>(mut self, name: &str, values: impl IntoIterator<Item = T>) -> Self {
        self.put(Attribute {
            name: name.to_owned().into(),
            rank: STANDARD.len(),
            values: T::store(values.into_iter().collect()),
        });
        self
    }

    /// The same with other positions.
    pub fn with_positions(self, positions: impl IntoIterator<Item = impl Into<Vec3>>) -> Self {
        self.with_standard("position", positions.into_iter().map(Into::into).collect::<Vec<Vec3>>())
    }

    /// With a linear RGBA colour for each vertex, worked out from its position.
    ///
    /// ```
    /// use chiaro_geometry::{Cuboid, Shape};
    ///
    /// let shaded = Cuboid::cube(2.0).build()?.with_colors_from(|at| [0.5 + at.y / 2.0, 0.0, 0.0, 1.0]);
    /// assert!(shaded.colors().unwrap().iter().all(|color| color.x == 0.0 || color.x == 1.0));
    /// # Ok::<(), chiaro_geometry::GeometryError>(())
    /// ```
    pub fn with_colors_from<C: Into<Vec4>>(self, color: impl FnMut(Vec3) -> C) -> Self {
        let colors: Vec<_> = self.positions().iter().copied().map(color).collect();
        self.with_colors(colors)
    }

    /// The same with its vertices taken in this order.
    pub fn with_indices(self, indices: impl IntoIterator<Item = u32>) -> Self {
        Self { indices: Some(Indices::new(indices.into_iter().collect())), ..self }
    }

    /// The same without an attribute. Positions always stay.
    pub fn without(mut self, attribute: &str) -> Self {
        self.attributes.retain(|it| it.name != attribute || it.rank == 0);
        self
    }

    /// How its vertices are joined.
    pub fn topology(&self) -> Topology {
        self.topology
    }

    /// The number of positions.
    pub fn vertex_count(&self) -> usize {
        self.positions().len()
    }

    /// The positions.
    #[inline]
    pub fn positions(&self) -> &[Vec3] {
        if let Values::Float32x3(positions) = &self.attributes[0].values { positions } else { &[] }
    }

    /// The values of a standard or custom attribute, if it exists and has this type.
    pub fn values<T: AttributeValue>(&self, attribute: &str) -> Option<&[T]> {
        T::stored(&self.attributes.iter().find(|it| it.name == attribute)?.values)
    }

    /// Every attribute: the standard ones in a fixed order, then the custom ones by name.
    pub fn attributes(&self) -> impl Iterator<Item = AttributeView<'_>> {
        self.attributes.iter().map(AttributeView)
    }

    /// The indices, if it has them.
    pub fn indices(&self) -> Option<&Indices> {
        self.indices.as_ref()
    }

    /// The number of triangles; 0 for lines and points.
    pub fn triangle_count(&self) -> usize {
        if self.topology == Topology::Triangles { self.corner_count() / 3 } else { 0 }
    }

    /// The vertices of each triangle.
    pub fn triangle_indices(&self) -> impl ExactSizeIterator<Item = [u32; 3]> {
        (0..self.triangle_count()).map(|triangle| self.triangle(triangle))
    }

    /// The box around all its positions.
    pub fn bounds(&self) -> Aabb {
        Aabb::from_points(self.positions().iter().copied())
    }

    /// How many vertices are drawn: the number of indices or, if there are none, of vertices.
    pub fn corner_count(&self) -> usize {
        self.indices.as_ref().map_or(self.vertex_count(), Indices::len)
    }

    /// The vertex at each place in drawing order.
    pub(crate) fn corners(&self) -> Vec<u32> {
        self.indices
            .as_ref()
            .map_or_else(|| (0..self.vertex_count() as u32).collect(), |indices| indices.iter().collect())
    }

    #[inline]
    pub(crate) fn triangle(&self, triangle: usize) -> [u32; 3] {
        [0, 1, 2]
            .map(|corner| 3 * triangle + corner)
            .map(|at| self.indices.as_ref().and_then(|it| it.get(at)).unwrap_or(at as u32))
    }

    /// The corners of a triangle. One that is out of range counts as the origin, so unchecked data cannot panic.
    #[inline]
    pub(crate) fn triangle_points(&self, triangle: usize) -> [Vec3; 3] {
        self.triangle(triangle).map(|vertex| self.positions().get(vertex as usize).copied().unwrap_or_default())
    }

    pub(crate) fn values_mut<T: AttributeValue>(&mut self, attribute: &str) -> Option<&mut [T]> {
        T::stored_mut(&mut self.attributes.iter_mut().find(|it| it.name == attribute)?.values)
    }

    /// Plain data whose vertices are these of its own.
    pub(crate) fn gathered(&self, vertices: &[u32]) -> Self {
        let gather =
            |it: &Attribute| Attribute { name: it.name.clone(), rank: it.rank, values: it.values.gathered(vertices) };
        Self { topology: self.topology, attributes: self.attributes.iter().map(gather).collect(), indices: None }
    }

    pub(crate) fn put(&mut self, attribute: Attribute) {
        match self.attributes.binary_search_by_key(&(attribute.rank, &attribute.name), |it| (it.rank, &it.name)) {
            Ok(at) => self.attributes[at] = attribute,
            Err(at) => self.attributes.insert(at, attribute),
        }
    }

    fn with_standard<T: AttributeValue>(mut self, name: &'static str, values: Vec<T>) -> Self {
        let rank = STANDARD.iter().position(|&standard| standard == name).unwrap_or(STANDARD.len());
        self.put(Attribute { name: name.into(), rank, values: T::store(values) });
        self
    }
}
