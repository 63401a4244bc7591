//! Cuts the model open, and leaves the ground and the lights as they are.

use chiaro::glam::DVec4;
use chiaro::prelude::*;

use crate::args::Drawing;
use crate::error::Failure;
use crate::loading::Loaded;

pub struct Section {
    /// The planes of `--clip`, in the scene's coordinates.
    #[cfg_attr(not(feature = "window"), expect(dead_code, reason = "only the viewer adds to them"))]
    pub clipping: Clipping,
    /// The model's topmost nodes. They get a common parent only once there is a plane, so that no id changes without.
    roots: Vec<NodeId>,
    parent: Option<NodeId>,
}

impl Section {
    pub fn new(model: &mut Loaded, options: &Drawing) -> Result<Self, Failure> {
        let in_scene = |equation: &DVec4| {
            let equation = equation / equation.truncate().length();
            let offset = equation.w + equation.truncate().dot(model.origin);
            ClipPlane::new(model.to_user_axes.inverse() * equation.truncate().as_vec3(), offset as f32)
        };
        let clipping = Clipping::new(options.clip.iter().map(in_scene)).map_err(chiaro::Error::from)?;
        let clipping = clipping.caps(if options.no_caps { SectionCaps::None } else { SectionCaps::Own });
        let mut section = Self { clipping: clipping.clone(), roots: model.scene.roots().collect(), parent: None };
        section.apply(&mut model.scene, clipping)?;
        Ok(section)
    }

    pub fn apply(&mut self, scene: &mut Scene, clipping: Clipping) -> chiaro::Result<()> {
        let clipping = Some(clipping).filter(|clipping| !clipping.planes().is_empty());
        if self.parent.is_none() && clipping.is_some() {
            let parent = *self.parent.insert(scene.add(Group.named("section")));
            for &root in &self.roots {
                scene.reparent(root, parent)?;
            }
        }
        if let Some(parent) = self.parent {
            scene[parent].set_clipping(clipping);
        }
        Ok(())
    }
}
