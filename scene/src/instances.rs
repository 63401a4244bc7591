use chiaro_core::{Color, Shared};
use glam::Affine3A;

use crate::SceneError;

/// The content of [`Instances`].
#[derive(Clone, Debug, Default)]
pub struct InstanceData {
    transforms: Vec<Affine3A>,
    colors: Option<Vec<Color>>,
}

impl InstanceData {
    /// The pose of each copy, relative to the node.
    pub fn transforms(&self) -> &[Affine3A] {
        &self.transforms
    }

    /// The colour of each copy, if they have colours.
    pub fn colors(&self) -> Option<&[Color]> {
        self.colors.as_deref()
    }
}

/// A shared list of poses, each with an optional colour, at which one mesh is drawn.
///
/// Plain nodes that share a mesh are drawn together anyway. Use this where a node for each copy would be too much: up
/// to millions of copies, which are culled as one.
#[derive(Clone, Debug)]
pub struct Instances(Shared<InstanceData>);

impl Instances {
    /// One copy for each matrix or [`Transform`](crate::Transform).
    pub fn new(transforms: impl IntoIterator<Item = impl Into<Affine3A>>) -> Self {
        Self(Shared::new(InstanceData { transforms: transforms.into_iter().map(Into::into).collect(), colors: None }))
    }

    /// One copy for each pose, tinted by its colour.
    pub fn colored(copies: impl IntoIterator<Item = (impl Into<Affine3A>, Color)>) -> Self {
        let (transforms, colors) = copies.into_iter().map(|(transform, color)| (transform.into(), color)).unzip();
        Self(Shared::new(InstanceData { transforms, colors: Some(colors) }))
    }

    /// The number of copies.
    pub fn len(&self) -> usize {
        self.0.read().transforms.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The pose of one copy, relative to the node.
    pub fn transform(&self, index: usize) -> Option<Affine3A> {
        self.0.read().transforms.get(index).copied()
    }

    /// The tint of one copy, if they have colours.
    pub fn color(&self, index: usize) -> Option<Color> {
        self.0.read().colors()?.get(index).copied()
    }

    /// Moves one copy.
    pub fn set_transform(&self, index: usize, transform: impl Into<Affine3A>) -> Result<(), SceneError> {
        let transform = transform.into();
        self.edit_one(index, |data| data.transforms[index] = transform)
    }

    /// Tints one copy. If they had no colours, the others become white.
    pub fn set_color(&self, index: usize, color: Color) -> Result<(), SceneError> {
        self.edit_one(index, |data| {
            data.colors.get_or_insert_with(|| vec![Color::WHITE; data.transforms.len()])[index] = color
        })
    }

    /// Replaces all poses. Copies that are new are white.
    pub fn set_transforms(&self, transforms: impl IntoIterator<Item = impl Into<Affine3A>>) {
        let transforms: Vec<_> = transforms.into_iter().map(Into::into).collect();
        self.0.edit(|data| {
            data.colors.iter_mut().for_each(|colors| colors.resize(transforms.len(), Color::WHITE));
            data.transforms = transforms;
        });
    }

    /// Replaces all colours. There must be one for each copy.
    pub fn set_colors(&self, colors: impl IntoIterator<Item = Color>) -> Result<(), SceneError> {
        let colors: Vec<_> = colors.into_iter().collect();
        self.0.edit(|data| match data.transforms.len() {
            count if count == colors.len() => {
                data.colors = Some(colors);
                Ok(())
            }
            count => Err(SceneError::ColorCount { colors: colors.len(), count }),
        })
    }

    /// The shared content.
    #[doc(hidden)]
    pub fn data(&self) -> &Shared<InstanceData> {
        &self.0
    }

    fn edit_one(&self, index: usize, change: impl FnOnce(&mut InstanceData)) -> Result<(), SceneError> {
        self.0.edit(|data| {
            let count = data.transforms.len();
            (index < count).then(|| change(data)).ok_or(SceneError::NoInstance { index, count })
        })
    }
}

impl From<&Instances> for Instances {
    fn from(instances: &Instances) -> Self {
        instances.clone()
    }
}
