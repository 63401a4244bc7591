//! Planes that cut meshes open, and the caps that close the cuts.

use chiaro_core::Color;
use chiaro_geometry::{Aabb, ClipPlane};
use chiaro_material::{Level, Material, Wireframe};
use glam::{Affine3A, Vec3};

use crate::{Mesh, NodeId, Scene, SceneError};

/// What closes the cut where a plane passes through a closed mesh.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum SectionCaps {
    /// Nothing, so the inside of the mesh shows.
    None,
    /// The mesh's own material, in the colour that the mesh has along the cut.
    #[default]
    Own,
    /// One material for all meshes. Its textures repeat once in each unit of the mesh's own space.
    Material(Material),
}

/// Clip planes, and how their cuts look. Only what every plane keeps is drawn, casts a shadow or can be picked.
///
/// Give it to a [node](crate::Node::set_clipping) or to a view.
///
/// ```
/// use chiaro_geometry::ClipPlane;
/// use chiaro_scene::{Clipping, Group, Place, Scene};
/// use glam::Vec3;
///
/// let mut scene = Scene::new();
/// let lower_half = Clipping::new([ClipPlane::new(Vec3::NEG_Y, 0.0)])?.hatched(0.1);
/// let assembly = scene.add(Group.clipped(lower_half));
/// # Ok::<(), chiaro_scene::SceneError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clipping {
    planes: Vec<ClipPlane>,
    /// What closes the cuts. The default is each mesh's own material.
    pub caps: SectionCaps,
    /// The distance between the dark lines that are drawn across caps, in world units. The default is no lines.
    pub hatch_spacing: Option<f32>,
    /// The colour of the line around each cap. The default is black.
    pub outline_color: Color,
    /// The width of that line in pixels, or 0 for no line. The default is 1.5.
    pub outline_width: f32,
}

impl Clipping {
    /// The most planes that it can have.
    pub const MOST_PLANES: usize = 8;

    /// It fails if there are too many planes, or if one is not [valid](ClipPlane::is_valid).
    pub fn new(planes: impl IntoIterator<Item = ClipPlane>) -> Result<Self, SceneError> {
        let mut clipping = Self {
            planes: Vec::new(),
            caps: SectionCaps::Own,
            hatch_spacing: None,
            outline_color: Color::BLACK,
            outline_width: 1.5,
        };
        clipping.set_planes(planes)?;
        Ok(clipping)
    }

    /// The six planes that keep the inside of a box.
    pub fn inside(bounds: Aabb) -> Result<Self, SceneError> {
        let walls = |axis: Vec3| [ClipPlane::through(bounds.min, axis), ClipPlane::through(bounds.max, -axis)];
        Self::new(Vec3::AXES.into_iter().flat_map(walls))
    }

    /// Its planes.
    pub fn planes(&self) -> &[ClipPlane] {
        &self.planes
    }

    /// Replaces its planes. It fails as [`new`](Self::new) does, and then changes nothing.
    pub fn set_planes(&mut self, planes: impl IntoIterator<Item = ClipPlane>) -> Result<(), SceneError> {
        let planes: Vec<_> = planes.into_iter().collect();
        if planes.len() > Self::MOST_PLANES {
            return Err(SceneError::TooManyPlanes { count: planes.len(), limit: Self::MOST_PLANES });
        }
        if let Some(index) = planes.iter().position(|plane| !plane.is_valid()) {
            return Err(SceneError::BadPlane { index });
        }
        self.planes = planes;
        Ok(())
    }

    /// The same with other caps.
    pub fn caps(self, caps: SectionCaps) -> Self {
        Self { caps, ..self }
    }

    /// The same with lines across its caps, this far apart in world units.
    pub fn hatched(self, spacing: f32) -> Self {
        Self { hatch_spacing: Some(spacing), ..self }
    }

    /// The same with another line around its caps. A width of 0 pixels is no line.
    pub fn outline(self, color: Color, pixels: f32) -> Self {
        Self { outline_color: color, outline_width: pixels, ..self }
    }

    /// The same with its planes transformed. A transform that flattens space leaves none.
    #[doc(hidden)]
    pub fn transformed(&self, matrix: &Affine3A) -> Self {
        let planes = self.planes.iter().map(|plane| plane.transformed(matrix)).filter(ClipPlane::is_valid);
        Self { planes: planes.collect(), ..self.clone() }
    }

    /// The material of a mesh's caps, if it gets any.
    #[doc(hidden)]
    pub fn cap_material<'a>(&'a self, mesh: &'a Mesh) -> Option<&'a Material> {
        let material = match &self.caps {
            SectionCaps::None => return None,
            SectionCaps::Own => &mesh.material,
            SectionCaps::Material(material) => material,
        };
        // A cap is made from the geometry, so it would not fit a shape that the shader or the camera changes.
        let data = mesh.material.data().read();
        let is_displaced = matches!(data.definition().level(), Level::Surface { displaces: true, .. });
        let has_fixed_surface = !is_displaced && mesh.billboard.is_none() && data.state().wireframe != Wireframe::Only;
        has_fixed_surface.then_some(material)
    }
}

impl Scene {
    /// The clippings of a node and its ancestors, in world space. That of a camera is for what it sees, and is left out.
    pub(crate) fn clippings_of(&self, id: NodeId) -> impl Iterator<Item = Clipping> {
        let line = std::iter::once(id).chain(self.ancestors(id)).filter(|&id| self[id].camera().is_none());
        line.filter_map(|id| Some(self[id].clipping()?.transformed(&self.world_transform(id))))
    }
}
