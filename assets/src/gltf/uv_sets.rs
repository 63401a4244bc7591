//! glTF allows any number of UV sets, while geometry has two. Each primitive gets the two that its textures use.

use chiaro_core::texture::UvSet;

use super::json;

/// The numbers of the `TEXCOORD` attributes that become `uv` and `uv1`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct UvSets([u32; 2]);

impl UvSets {
    /// Sets 0 and 1 keep their places if they are used. Of more than two, those of the most conspicuous textures stay.
    pub fn of(root: &json::Root, primitive: &json::Primitive) -> Self {
        let mut used = Vec::new();
        for texture in root.materials_of(primitive).flat_map(json::Material::textures) {
            if used.len() < 2 && !used.contains(&texture.info.uv_set()) {
                used.push(texture.info.uv_set());
            }
        }
        let mut higher = used.iter().copied().filter(|&set| set > 1);
        let mut sets = [0, 1];
        for set in &mut sets {
            if !used.contains(set) {
                *set = higher.next().unwrap_or(*set);
            }
        }
        Self(sets)
    }

    pub fn attributes(self) -> [String; 2] {
        self.0.map(|set| format!("TEXCOORD_{set}"))
    }

    /// Where one of the file's sets is, if there was room for it.
    pub fn place_of(self, set: u32) -> Option<UvSet> {
        let place = self.0.iter().position(|&kept| kept == set)?;
        Some([UvSet::First, UvSet::Second][place])
    }
}
