use std::sync::Arc;

use chiaro_geometry::{Aabb, Geometry};
use chiaro_material::Material;
use glam::{Affine3A, Mat3A, Vec3, Vec3A};

use crate::{Deformation, Instances, MorphTargets, Skin, Variants};

/// How a mesh turns its +Z side to the camera. It keeps its position and scale; its rotation is ignored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Billboard {
    /// It lies parallel to the picture.
    Facing,
    /// It only turns about the world's Y axis, as a tree should.
    Upright,
}

impl Billboard {
    /// The world matrix of a mesh at `world`, seen by a camera with the given orientation.
    #[doc(hidden)]
    pub fn orient(self, world: &Affine3A, camera: &Mat3A) -> Affine3A {
        let axes = match self {
            Self::Facing => *camera,
            Self::Upright => {
                let level = Vec3A::Y.cross(camera.z_axis).try_normalize();
                let right = level.unwrap_or(camera.x_axis);
                Mat3A::from_cols(right, Vec3A::Y, right.cross(Vec3A::Y))
            }
        };
        let mirror = if crate::Transform::mirrors(world) { -1.0 } else { 1.0 };
        let scale = Vec3::new(world.x_axis.length() * mirror, world.y_axis.length(), world.z_axis.length());
        Affine3A { matrix3: axes * Mat3A::from_diagonal(scale), translation: world.translation }
    }
}

/// When a mesh that seems to be out of view is skipped.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Culling {
    /// When its bounds are out of view, unless its material moves vertices.
    #[default]
    Auto,
    /// When its bounds, grown by this much in its own units, are out of view. For materials that move vertices.
    Margin(f32),
    /// Never.
    Never,
}

/// Geometry with a material. Points and lines are meshes too.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mesh {
    /// Its shape.
    pub geometry: Geometry,
    /// Its look.
    pub material: Material,
    /// Copies to draw in its place, each posed relative to the node.
    pub instances: Option<Instances>,
    /// Its skin and morph targets.
    pub deformation: Option<Box<Deformation>>,
    /// The materials that [`Scene::set_variant`](crate::Scene::set_variant) chooses among.
    pub variants: Option<Arc<Variants>>,
    /// Whether it turns to the camera.
    pub billboard: Option<Billboard>,
    /// When it is skipped.
    pub culling: Culling,
    /// Whether its triangles cast shadows, as they do by default.
    pub casts_shadows: bool,
    /// Whether shadows fall on it, as they do by default.
    pub receives_shadows: bool,
    /// Whether picking and ray casts hit it, as they do by default.
    pub pickable: bool,
}

impl Mesh {
    /// A mesh from a shape or a shared [`Geometry`], and a material builder or a shared [`Material`].
    ///
    /// If the shape is invalid, rendering reports why; [`Geometry::new`] reports it at once.
    pub fn new(geometry: impl Into<Geometry>, material: impl Into<Material>) -> Self {
        let (geometry, material) = (geometry.into(), material.into());
        Self {
            geometry,
            material,
            instances: None,
            deformation: None,
            variants: None,
            billboard: None,
            culling: Culling::Auto,
            casts_shadows: true,
            receives_shadows: true,
            pickable: true,
        }
    }

    /// Drawn once for each instance.
    pub fn instanced(self, instances: impl Into<Instances>) -> Self {
        Self { instances: Some(instances.into()), ..self }
    }

    /// Bent by the joints of a skin.
    pub fn skinned(mut self, skin: Skin) -> Self {
        self.deformation.get_or_insert_default().skin = Some(skin);
        self
    }

    /// With morph targets, whose weights start at 0.
    pub fn morphed(mut self, targets: MorphTargets) -> Self {
        self.deformation.get_or_insert_default().targets = Some(targets);
        self
    }

    /// Sets how much of each morph target applies, if it has any.
    pub fn set_morph_weights(&mut self, weights: &[f32]) {
        self.deformation.iter_mut().for_each(|it| weights.clone_into(&mut it.weights));
    }

    /// Turned to the camera.
    pub fn billboard(self, billboard: Billboard) -> Self {
        Self { billboard: Some(billboard), ..self }
    }

    /// With another rule for when it is skipped.
    pub fn culling(self, culling: Culling) -> Self {
        Self { culling, ..self }
    }

    /// Casting shadows or not.
    pub fn casts_shadows(self, casts_shadows: bool) -> Self {
        Self { casts_shadows, ..self }
    }

    /// Receiving shadows or not.
    pub fn receives_shadows(self, receives_shadows: bool) -> Self {
        Self { receives_shadows, ..self }
    }

    /// Hit by picking and ray casts, or not.
    pub fn pickable(self, pickable: bool) -> Self {
        Self { pickable, ..self }
    }

    /// A box in world space around all that it can cover when its node is at `world`, before any deformation or displacement.
    pub fn bounds(&self, world: &Affine3A) -> Aabb {
        self.bounds_around(self.geometry.bounds(), world)
    }

    /// [`bounds`](Self::bounds) for a shape with the given local bounds.
    #[inline]
    #[doc(hidden)]
    pub fn bounds_around(&self, local: Aabb, world: &Affine3A) -> Aabb {
        let of_one = |world: &Affine3A| match self.billboard {
            Some(_) if !local.is_empty() => {
                let scale = Vec3::new(world.x_axis.length(), world.y_axis.length(), world.z_axis.length());
                let reach = (local.min.abs().max(local.max.abs()) * scale).length();
                Aabb::new(Vec3::from(world.translation) - reach, Vec3::from(world.translation) + reach)
            }
            _ => local.transformed(world),
        };
        match &self.instances {
            None => of_one(world),
            Some(instances) => {
                let data = instances.data().read();
                let each = data.transforms().iter().filter(|it| it.is_finite()).map(|it| of_one(&(*world * *it)));
                each.fold(Aabb::EMPTY, |all, one| all.union(&one))
            }
        }
    }
}
