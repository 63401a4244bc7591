//! The shared, always valid form of geometry, which can be edited while renderers follow it.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock, PoisonError, RwLock, RwLockReadGuard, Weak};

use glam::{Vec2, Vec3, Vec4};

use crate::bvh::Bvh;
use crate::error::Result;
use crate::solid::Solid;
use crate::{
    Aabb, AttributeValue, ClipPlane, CrossSection, Faces, GeometryData, GeometryError, Ray, RayHit, Shape, Topology,
};

/// How many edits are remembered. A renderer that is further behind uploads everything.
const HISTORY: usize = 256;

static NEXT_ID: AtomicU64 = AtomicU64::new(0);
static EPOCH: AtomicU64 = AtomicU64::new(0);

/// Identifies a [`Geometry`] and its clones within the process. It is never reused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GeometryId(u64);

/// A cheap shared handle to valid geometry. An edit through any clone shows on every mesh that uses it.
///
/// ```
/// use chiaro_geometry::{Geometry, Plane, glam::vec3};
///
/// let floor = Geometry::new(Plane::new(2.0, 2.0))?;
/// floor.clone().set_positions(0, &[vec3(-1.0, 0.5, -1.0)])?;
/// assert_eq!(floor.bounds().max.y, 0.5);
/// # Ok::<(), chiaro_geometry::GeometryError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Geometry(Arc<Inner>);

#[derive(Debug)]
struct Inner {
    id: GeometryId,
    version: AtomicU64,
    state: RwLock<State>,
}

#[derive(Debug)]
struct State {
    data: Arc<GeometryData>,
    error: Option<GeometryError>,
    bounds: OnceLock<Aabb>,
    bvh: OnceLock<Box<Bvh>>,
    solid: OnceLock<Box<Solid>>,
    /// The latest edits since the data was last replaced, newest last.
    history: VecDeque<(String, Range<usize>)>,
}

impl State {
    fn new(data: GeometryData, error: Option<GeometryError>) -> Self {
        Self {
            data: Arc::new(data),
            error,
            bounds: OnceLock::new(),
            bvh: OnceLock::new(),
            solid: OnceLock::new(),
            history: VecDeque::new(),
        }
    }

    fn solid(&self) -> &Solid {
        self.solid.get_or_init(|| Box::new(Solid::of(&self.data)))
    }
}

impl Drop for Inner {
    fn drop(&mut self) {
        EPOCH.fetch_add(1, Ordering::AcqRel);
    }
}

/// What differs from an earlier version of a geometry.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Changes {
    /// Anything may.
    All,
    /// Only these ranges of vertices, in the attributes with these names.
    Vertices(Vec<(String, Range<usize>)>),
}

/// A geometry's data at one moment, and what differs from an earlier one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GeometryUpdate {
    /// The version of `data`.
    pub version: u64,
    /// The data.
    pub data: Arc<GeometryData>,
    /// What differs.
    pub changes: Changes,
}

macro_rules! setters {
    ($($set:ident, $name:literal: $ty:ty;)*) => {$(
        #[doc = concat!("[Sets](Self::set_values) part of the attribute `", $name, "`.")]
        pub fn $set(&self, first_vertex: usize, values: &[$ty]) -> Result<()> {
            self.set_values($name, first_vertex, values)
        }
    )*};
}

impl Geometry {
    /// Builds and checks a shape.
    ///
    /// Points whose position is not finite, as a depth camera gives where it saw nothing, are no error. They keep their
    /// numbers, but are not drawn until the geometry is [replaced](Self::replace).
    pub fn new(shape: impl Shape) -> Result<Self> {
        Ok(Self::from_state(State::new(checked(shape)?, None)))
    }

    /// As [`new`](Self::new), but any primitive with a position that is not finite is left out. Also returns the number
    /// of such positions.
    #[doc(hidden)]
    pub fn repaired(data: GeometryData) -> Result<(Self, usize)> {
        let (data, bad_count) = repaired(data)?;
        Ok((Self::from_state(State::new(data, None)), bad_count))
    }

    fn from_state(state: State) -> Self {
        let id = GeometryId(NEXT_ID.fetch_add(1, Ordering::Relaxed));
        Self(Arc::new(Inner { id, version: AtomicU64::new(0), state: RwLock::new(state) }))
    }

    /// Why it is empty, if it was converted from a shape that is invalid.
    pub fn error(&self) -> Option<GeometryError> {
        self.read().error.clone()
    }

    /// The data as it is now. Later edits do not change what is returned, but must copy it while it is held.
    pub fn data(&self) -> Arc<GeometryData> {
        self.read().data.clone()
    }

    /// The box around its positions.
    pub fn bounds(&self) -> Aabb {
        let state = self.read();
        *state.bounds.get_or_init(|| state.data.bounds())
    }

    /// The nearest triangle that a ray hits. The first call after positions change builds a tree of boxes.
    pub fn raycast(&self, ray: &Ray, faces: Faces) -> Option<RayHit> {
        let state = self.read();
        ray.span_within(state.bounds.get_or_init(|| state.data.bounds()))?;
        state.bvh.get_or_init(|| Box::new(Bvh::new(&state.data))).nearest_hit(&state.data, ray, faces)
    }

    /// Where a plane cuts it. The first call after positions change finds how its triangles are joined.
    pub fn section(&self, plane: ClipPlane) -> Result<CrossSection> {
        let state = self.read();
        CrossSection::new(&state.data, state.solid(), plane)
    }

    /// The same for `posed`, which is this geometry with its vertices moved.
    #[doc(hidden)]
    pub fn section_as(&self, posed: &Self, plane: ClipPlane) -> Result<CrossSection> {
        let data = posed.data();
        let state = self.read();
        let counts = |data: &GeometryData| (data.vertex_count(), data.triangle_count());
        if counts(&data) == counts(&state.data) {
            CrossSection::new(&data, state.solid(), plane)
        } else {
            data.section(plane)
        }
    }

    /// Whether it is triangles with no border, so that it encloses a volume.
    pub fn is_closed(&self) -> bool {
        self.read().solid().is_closed
    }

    /// Whether any of its connected parts is closed.
    #[doc(hidden)]
    pub fn has_closed_part(&self) -> bool {
        self.read().solid().has_closed_part
    }

    /// Whether it is closed, and no line enters it twice.
    #[doc(hidden)]
    pub fn is_convex(&self) -> bool {
        self.read().solid().is_convex
    }

    /// Replaces all of it. On failure the old data stays.
    pub fn replace(&self, shape: impl Shape) -> Result<()> {
        let new = State::new(checked(shape)?, None);
        self.edit(|state| {
            *state = new;
            Ok(())
        })
    }

    /// Overwrites the values of an attribute from one vertex on. Renderers upload only those. On failure nothing changes.
    pub fn set_values<T: AttributeValue>(&self, attribute: &str, first_vertex: usize, values: &[T]) -> Result<()> {
        if let Some(at) = T::store(values.to_vec()).first_not_finite() {
            return Err(GeometryError::NotFinite {
                attribute: attribute.into(),
                vertex: first_vertex.saturating_add(at),
            });
        }
        self.edit(|state| {
            let (range, vertices) =
                (first_vertex..first_vertex.saturating_add(values.len()), state.data.vertex_count());
            if range.end > vertices {
                return Err(GeometryError::VertexRange { first: range.start, end: range.end, vertices });
            }
            let Some(all) = Arc::make_mut(&mut state.data).values_mut(attribute) else {
                let known: Vec<_> =
                    state.data.attributes().map(|it| format!("{} ({:?})", it.name(), it.format())).collect();
                return Err(GeometryError::NoAttribute { attribute: attribute.into(), known: known.join(", ") });
            };
            all[range.clone()].copy_from_slice(values);
            if attribute == "position" {
                (state.bounds, state.bvh, state.solid) = Default::default();
            }
            if state.history.len() == HISTORY {
                state.history.pop_front();
            }
            state.history.push_back((attribute.into(), range));
            Ok(())
        })
    }

    setters! {
        set_positions, "position": Vec3;
        set_normals, "normal": Vec3;
        set_tangents, "tangent": Vec4;
        set_uvs, "uv": Vec2;
        set_uvs1, "uv1": Vec2;
        set_colors, "color": Vec4;
        set_joints, "joints": [u16; 4];
        set_weights, "weights": Vec4;
    }

    /// The id that all clones of this handle have.
    #[inline]
    pub fn id(&self) -> GeometryId {
        self.0.id
    }

    /// The number of edits so far.
    #[inline]
    #[doc(hidden)]
    pub fn version(&self) -> u64 {
        self.0.version.load(Ordering::Acquire)
    }

    /// The data, and what changed since an earlier [version](Self::version).
    #[doc(hidden)]
    pub fn changes_since(&self, earlier: u64) -> GeometryUpdate {
        let (state, version) = (self.read(), self.version());
        let first =
            version.checked_sub(earlier).and_then(|edits| state.history.len().checked_sub(edits.try_into().ok()?));
        let changes =
            first.map_or(Changes::All, |first| Changes::Vertices(state.history.range(first..).cloned().collect()));
        GeometryUpdate { version, data: state.data.clone(), changes }
    }

    /// A handle that does not keep it alive.
    #[doc(hidden)]
    pub fn downgrade(&self) -> WeakGeometry {
        WeakGeometry(Arc::downgrade(&self.0))
    }

    /// A process-wide counter that moves when any geometry is edited or loses its last handle. While it stands still, a
    /// renderer need not look at each one.
    #[doc(hidden)]
    pub fn epoch() -> u64 {
        EPOCH.load(Ordering::Acquire)
    }

    fn read(&self) -> RwLockReadGuard<'_, State> {
        self.0.state.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn edit(&self, change: impl FnOnce(&mut State) -> Result<()>) -> Result<()> {
        let mut state = self.0.state.write().unwrap_or_else(PoisonError::into_inner);
        change(&mut state)?;
        self.0.version.fetch_add(1, Ordering::AcqRel);
        EPOCH.fetch_add(1, Ordering::AcqRel);
        Ok(())
    }
}

/// A shape from another crate may return anything.
fn checked(shape: impl Shape) -> Result<GeometryData> {
    let data = shape.into_data()?;
    if data.topology() == Topology::Points {
        return repaired(data).map(|(data, _)| data);
    }
    data.validate().map(|()| data)
}

/// Clean data is looked through only once.
fn repaired(data: GeometryData) -> Result<(GeometryData, usize)> {
    match data.validate() {
        Ok(()) => Ok((data, 0)),
        Err(GeometryError::NotFinite { .. }) => {
            let (data, bad_count) = data.without_non_finite();
            data.validate().map(|()| (data, bad_count))
        }
        Err(error) => Err(error),
    }
}

/// An invalid shape gives an empty geometry that keeps its [error](Geometry::error), for a renderer to report.
impl<S: Shape> From<S> for Geometry {
    fn from(shape: S) -> Self {
        Self::new(shape)
            .unwrap_or_else(|error| Self::from_state(State::new(GeometryData::triangles([Vec3::ZERO; 0]), Some(error))))
    }
}

impl From<&Geometry> for Geometry {
    fn from(geometry: &Geometry) -> Self {
        geometry.clone()
    }
}

/// Tells a renderer when the last handle to a [`Geometry`] is gone.
#[derive(Clone, Debug)]
pub struct WeakGeometry(Weak<Inner>);

impl WeakGeometry {
    /// Whether a handle still exists.
    pub fn is_alive(&self) -> bool {
        self.0.strong_count() > 0
    }

    /// A handle, if one still exists.
    pub fn upgrade(&self) -> Option<Geometry> {
        self.0.upgrade().map(Geometry)
    }
}
