//! What the numbers of a track are written to.

use std::fmt::Debug;
use std::hash::{Hash, Hasher};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use glam::{Quat, Vec3, Vec4};

use super::Property;
use crate::Node;

/// A value that a model's reader knows how to set, such as the colour of a material in the units of its file.
pub trait Binding: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// How many numbers it has.
    fn width(&self) -> usize;
    /// Whether it lies outside the node, where clones of the scene share it.
    fn is_shared(&self) -> bool {
        false
    }
    /// Its present numbers.
    fn read(&self, node: &Node) -> Vec<f32>;
    /// Sets it from as many numbers as it has.
    fn write(&self, node: &mut Node, value: &[f32]);
}

/// What a track changes.
#[derive(Clone, Debug)]
pub enum Target {
    /// Something that every node has.
    Property(Property),
    /// Anything else. Only clones are equal.
    Bound(Arc<dyn Binding>),
}

impl From<Property> for Target {
    fn from(property: Property) -> Self {
        Self::Property(property)
    }
}

impl Target {
    /// How many numbers a value has, if that is fixed.
    pub fn width(&self) -> Option<usize> {
        match self {
            Self::Property(Property::Position | Property::Scale) => Some(3),
            Self::Property(Property::Rotation) => Some(4),
            Self::Property(Property::Visibility) => Some(1),
            Self::Property(Property::Weights) => None,
            Self::Bound(binding) => Some(binding.width()),
        }
    }

    /// Moves a value by a share of the way to another.
    pub(super) fn blend(&self, value: &mut Vec<f32>, other: &[f32], share: f32) {
        if let Self::Property(Property::Rotation) = self {
            rotation(value).slerp(rotation(other), share).write_to_slice(value);
            return;
        }
        value.resize(value.len().max(other.len()), 0.0);
        for (number, other) in value.iter_mut().zip(other) {
            *number += (other - *number) * share;
        }
    }

    pub(super) fn read(&self, node: &Node) -> Vec<f32> {
        match self {
            Self::Property(Property::Position) => node.position().to_array().into(),
            Self::Property(Property::Rotation) => node.rotation().to_array().into(),
            Self::Property(Property::Scale) => node.scale().to_array().into(),
            Self::Property(Property::Visibility) => vec![node.is_visible().into()],
            Self::Property(Property::Weights) => {
                let deformation = node.mesh().and_then(|mesh| mesh.deformation.as_ref());
                deformation.map(|deformation| deformation.weights.clone()).unwrap_or_default()
            }
            Self::Bound(binding) => binding.read(node),
        }
    }

    pub(super) fn write(&self, node: &mut Node, value: &[f32]) {
        match self {
            Self::Property(Property::Position) => node.set_position(Vec3::from_slice(value)),
            Self::Property(Property::Rotation) => node.set_rotation(rotation(value)),
            Self::Property(Property::Scale) => node.set_scale(Vec3::from_slice(value)),
            Self::Property(Property::Visibility) => node.set_visible(value[0] > 0.5),
            Self::Property(Property::Weights) => {
                if let Some(mesh) = node.mesh_mut() {
                    mesh.set_morph_weights(value);
                }
            }
            Self::Bound(binding) => binding.write(node, value),
        }
    }

    /// The property, or else the address of the binding.
    fn identity(&self) -> Result<Property, *const ()> {
        match self {
            Self::Property(property) => Ok(*property),
            Self::Bound(binding) => Err(Arc::as_ptr(binding).cast()),
        }
    }
}

impl PartialEq for Target {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Target {}

impl Hash for Target {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

fn rotation(numbers: &[f32]) -> Quat {
    Quat::from_vec4(Vec4::from_slice(numbers).normalize_or(Vec4::W))
}
