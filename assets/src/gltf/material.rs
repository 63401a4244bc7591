//! glTF's materials and textures.

use std::collections::HashMap;

use chiaro_core::texture::{Content, Filter, UvSet, Wrap};
use chiaro_core::{Color, Texture};
use chiaro_material::{Material, Pbr, Style, Unlit};
use glam::Vec4;

use super::document::{Document, item};
use super::json::{self, AlphaMode};
use crate::error::{Parsed, Within};

/// Makes each material and decodes each image once, and only if something uses it.
pub struct Materials<'a> {
    document: &'a Document<'a>,
    materials: HashMap<Option<usize>, Material>,
    images: HashMap<(usize, Content), Option<Texture>>,
    pub warnings: Vec<String>,
}

impl<'a> Materials<'a> {
    pub fn new(document: &'a Document<'a>) -> Self {
        Self { document, materials: HashMap::new(), images: HashMap::new(), warnings: Vec::new() }
    }

    /// The material with an index, or glTF's default.
    pub fn get(&mut self, index: Option<usize>) -> Parsed<Material> {
        if let Some(material) = self.materials.get(&index) {
            return Ok(material.clone());
        }
        let material = match index {
            Some(index) => self
                .build(item(&self.document.root.materials, index, "material")?)
                .within(format_args!("material {index}"))?,
            None => self.build(&json::Material::default())?,
        };
        self.materials.insert(index, material.clone());
        Ok(material)
    }

    fn build(&mut self, source: &json::Material) -> Parsed<Material> {
        let base = &source.pbr_metallic_roughness;
        let opaque = source.alpha_mode == AlphaMode::Opaque;
        let mut maps =
            vec![("color_map", &base.base_color_texture, if opaque { Content::PackedColor } else { Content::Color })];
        let material = if source.extensions.unlit.is_some() {
            Unlit::new(Color::WHITE).into_material()
        } else {
            maps.extend([
                ("metallic_roughness_map", &base.metallic_roughness_texture, Content::Data),
                ("normal_map", &source.normal_texture, Content::Data),
                ("occlusion_map", &source.occlusion_texture, Content::Data),
                ("emissive_map", &source.emissive_texture, Content::PackedColor),
            ]);
            let strength =
                |info: &Option<json::TextureInfo>| info.as_ref().and_then(|info| info.strength).unwrap_or(1.0);
            let [r, g, b] = source.emissive_factor;
            Pbr::new(Color::WHITE)
                .metallic(base.metallic_factor)
                .roughness(base.roughness_factor)
                .emissive(Color::linear(r, g, b) * source.extensions.emission.emissive_strength)
                .normal_strength(strength(&source.normal_texture))
                .occlusion_strength(strength(&source.occlusion_texture))
                .into_material()
        };
        material.set("color", Vec4::from(base.base_color_factor)).within("its colour")?;
        for (name, info, content) in maps {
            if let Some(info) = info {
                material.set(name, self.texture(info, content)?).within(name)?;
            }
        }
        let material = if source.double_sided { material.double_sided() } else { material };
        Ok(match source.alpha_mode {
            AlphaMode::Opaque => material,
            AlphaMode::Mask => material.cutout(source.alpha_cutoff),
            AlphaMode::Blend => material.transparent(),
        })
    }

    fn texture(&mut self, info: &json::TextureInfo, content: Content) -> Parsed<Option<Texture>> {
        let root = &self.document.root;
        let source = item(&root.textures, info.index, "texture")?;
        let Some(mut texture) = source.source.map(|image| self.image(image, content)).transpose()?.flatten() else {
            return Ok(None);
        };
        if let Some(index) = source.sampler {
            texture = sampled(texture, item(&root.samplers, index, "sampler")?);
        }
        let transform = info.extensions.transform.as_ref();
        if let Some(&json::TextureTransform { offset: [u, v], rotation, scale: [across, down], .. }) = transform {
            texture = texture.repeat(across, down).rotation_radians(rotation).offset(u, v);
        }
        let set = transform.and_then(|transform| transform.tex_coord).unwrap_or(info.tex_coord);
        if set > 1 {
            self.warnings
                .push(format!("texture {} uses UV set {set}; only 0 and 1 are read, so it gets 1", info.index));
        }
        Ok(Some(texture.uv_set(if set == 0 { UvSet::First } else { UvSet::Second })))
    }

    /// An image that is missing or broken is only a warning, since the model can be drawn without it.
    fn image(&mut self, index: usize, content: Content) -> Parsed<Option<Texture>> {
        let (document, source) = (self.document, item(&self.document.root.images, index, "image")?);
        let decode = |bytes: &[u8]| Texture::decode(bytes, content).map_err(|error| error.to_string());
        let load = || {
            let loaded = match (&source.uri, source.buffer_view) {
                (Some(uri), _) => document.fetch(uri).and_then(|bytes| decode(&bytes)),
                (None, Some(view)) => document.view(view).and_then(|(bytes, _)| decode(bytes)),
                (None, None) => Err("it has neither a URI nor a buffer view".into()),
            };
            loaded.map_err(|cause| self.warnings.push(format!("image {index} is left out: {cause}"))).ok()
        };
        Ok(self.images.entry((index, content)).or_insert_with(load).clone())
    }
}

/// The codes are OpenGL's.
fn sampled(texture: Texture, sampler: &json::Sampler) -> Texture {
    use Filter::{Linear, Nearest};
    let (minify, mip) = match sampler.min_filter {
        Some(9728) => (Nearest, None),
        Some(9729) => (Linear, None),
        Some(9984) => (Nearest, Some(Nearest)),
        Some(9985) => (Linear, Some(Nearest)),
        Some(9986) => (Nearest, Some(Linear)),
        _ => (Linear, Some(Linear)),
    };
    let [u, v] = [sampler.wrap_s, sampler.wrap_t].map(|code| match code {
        Some(33071) => Wrap::Clamp,
        Some(33648) => Wrap::Mirror,
        _ => Wrap::Repeat,
    });
    texture.filters(if sampler.mag_filter == Some(9728) { Nearest } else { Linear }, minify, mip).wrap_uv(u, v)
}
