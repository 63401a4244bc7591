//! Named sets of materials that a model can be shown in.

use chiaro_material::Material;

use crate::{Scene, SceneError};

/// The materials that one mesh has in the variants of its model.
#[derive(Clone, Debug)]
pub struct Variants {
    usual: Material,
    named: Vec<(String, Material)>,
}

impl Variants {
    /// The usual material, which also serves in variants that are not listed, and one for each name.
    pub fn new(usual: Material, named: impl IntoIterator<Item = (String, Material)>) -> Self {
        Self { usual, named: named.into_iter().collect() }
    }

    /// The material of a variant, or the usual one.
    pub fn material(&self, variant: Option<&str>) -> &Material {
        self.named.iter().find(|(name, _)| Some(name.as_str()) == variant).map_or(&self.usual, |(_, material)| material)
    }
}

impl Scene {
    /// The names of the variants that its meshes have, in alphabetical order.
    pub fn variants(&self) -> Vec<&str> {
        let each = self.iter().filter_map(|(_, node)| node.mesh()?.variants.as_deref()).flat_map(|it| &it.named);
        each.map(|(name, _)| name.as_str()).collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }

    /// Gives every mesh that has variants the material of one, or with `None` its usual material.
    pub fn set_variant<'a>(&mut self, variant: impl Into<Option<&'a str>>) -> Result<(), SceneError> {
        let (variant, known) = (variant.into(), self.variants());
        if let Some(name) = variant.filter(|name| !known.contains(name)) {
            return Err(SceneError::NoVariant {
                name: name.into(),
                known: known.into_iter().map(Into::into).collect(),
            });
        }
        let chosen: Vec<_> = self
            .iter()
            .filter_map(|(id, node)| Some((id, node.mesh()?.variants.as_ref()?.material(variant).clone())))
            .collect();
        for (id, material) in chosen {
            self[id].mesh_mut().into_iter().for_each(|mesh| mesh.material = material.clone());
        }
        Ok(())
    }
}
