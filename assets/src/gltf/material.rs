//! glTF's materials and textures.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::LazyLock;

use chiaro_core::schema::Value;
use chiaro_core::texture::{Content, Filter, UvSet, Wrap};
use chiaro_core::{Color, Texture};
use chiaro_material::{Material, Pbr, Style, Unlit};
use glam::Vec4;

use super::document::{Document, item};
use super::json::{self, AlphaMode};
use super::physical::{color, layered, strength};
use crate::budget::{Limit, MATERIAL_BYTES};
use crate::error::{Parsed, Within};
use crate::images::Images;
use crate::import::Import;

/// Makes each material and decodes each image once, and only if something uses it.
pub struct Materials<'a> {
    document: &'a Document<'a>,
    materials: HashMap<Option<usize>, Material>,
    /// Textures are set last, so that all images can be decoded at once.
    waiting: Vec<WaitingTexture<'a>>,
}

struct WaitingTexture<'a> {
    material: Material,
    parameter: &'static str,
    info: &'a json::TextureInfo,
    sampler: Option<&'a json::Sampler>,
    image: usize,
    content: Content,
}

impl<'a> Materials<'a> {
    pub fn new(document: &'a Document<'a>) -> Self {
        Self { document, materials: HashMap::new(), waiting: Vec::new() }
    }

    /// The material with an index, or glTF's default. It has no textures until [`finish`](Self::finish).
    pub fn get(&mut self, index: Option<usize>) -> Parsed<Material> {
        static DEFAULT: LazyLock<json::Material> = LazyLock::new(json::Material::default);
        if let Some(material) = self.materials.get(&index) {
            return Ok(material.clone());
        }
        self.document.import.budget.spend(Limit::DecompressedBytes, MATERIAL_BYTES)?;
        let material = match index {
            Some(index) => self
                .build(item(&self.document.root.materials, index, "material")?)
                .within(format_args!("material {index}"))?,
            None => self.build(&DEFAULT)?,
        };
        self.materials.insert(index, material.clone());
        Ok(material)
    }

    fn build(&mut self, source: &'a json::Material) -> Parsed<Material> {
        let base = &source.pbr_metallic_roughness;
        let opaque = source.alpha_mode == AlphaMode::Opaque;
        let (tint, picture) = match &source.extensions.glossy {
            Some(glossy) => (glossy.diffuse_factor, &glossy.diffuse_texture),
            None => (base.base_color_factor, &base.base_color_texture),
        };
        let mut maps = vec![("color_map", picture, if opaque { Content::PackedColor } else { Content::Color })];
        let mut values: Vec<(_, Value)> = vec![("color", Vec4::from(tint).into())];
        let material: Material = if source.extensions.unlit.is_some() {
            Unlit::new(Color::WHITE).into()
        } else {
            maps.extend(source.extensions.glossy.is_none().then_some((
                "metallic_roughness_map",
                &base.metallic_roughness_texture,
                Content::Data,
            )));
            maps.extend([
                ("normal_map", &source.normal_texture, Content::Data),
                ("occlusion_map", &source.occlusion_texture, Content::Data),
                ("emissive_map", &source.emissive_texture, Content::PackedColor),
            ]);
            values.extend([
                ("metallic", base.metallic_factor.into()),
                ("roughness", base.roughness_factor.into()),
                ("emissive", (color(source.emissive_factor) * source.extensions.emission.emissive_strength).into()),
                ("normal_strength", strength(&source.normal_texture).into()),
                ("occlusion_strength", strength(&source.occlusion_texture).into()),
            ]);
            layered(&source.extensions, &mut maps).map_or_else(|| Pbr::new(Color::WHITE).into(), Into::into)
        };
        values.into_iter().try_for_each(|(name, value)| material.set(name, value).within(name))?;
        for (name, info, content) in maps {
            if let Some(info) = info {
                self.set_texture(&material, name, info, content).within(name)?;
            }
        }
        let material = if source.double_sided { material.double_sided() } else { material };
        Ok(match source.alpha_mode {
            AlphaMode::Opaque => material,
            AlphaMode::Mask => material.cutout(source.alpha_cutoff),
            AlphaMode::Blend => material.transparent(),
        })
    }

    fn set_texture(
        &mut self,
        material: &Material,
        parameter: &'static str,
        info: &'a json::TextureInfo,
        content: Content,
    ) -> Parsed<()> {
        let root = &self.document.root;
        let texture = item(&root.textures, info.index, "texture")?;
        let sampler = texture.sampler.map(|index| item(&root.samplers, index, "sampler")).transpose()?;
        if let Some(image) = best_image(texture) {
            item(&root.images, image, "image")?;
            self.waiting.push(WaitingTexture { material: material.clone(), parameter, info, sampler, image, content });
        }
        Ok(())
    }

    /// Decodes the images, and gives every material its textures.
    pub fn finish(self) -> Parsed<()> {
        let document = self.document;
        let mut images = Images::new(document.import);
        for &WaitingTexture { image, content, .. } in &self.waiting {
            let source = &document.root.images[image];
            images.request(image, format!("image {image}"), content, || match (&source.uri, source.buffer_view) {
                (Some(uri), _) => document.fetch(uri, Import::search).map(Cow::from),
                (None, Some(view)) => document.view(view).map(|(bytes, _)| bytes.into()),
                (None, None) => Err("it has neither a URI nor a buffer view".into()),
            })?;
        }
        let images = images.decode()?;
        for WaitingTexture { material, parameter, info, sampler, image, content } in self.waiting {
            if let Some(texture) = images.get(&(image, content)) {
                let texture = sampler.map_or(texture.clone(), |sampler| sampled(texture.clone(), sampler));
                material.set(parameter, placed(texture, info, document.import)).within(parameter)?;
            }
        }
        Ok(())
    }
}

/// An extension's image if this build reads it, or else the plain one, or else one whose warning names the feature.
fn best_image(texture: &json::Texture) -> Option<usize> {
    let (ktx2, webp) = (texture.extensions.ktx2.source, texture.extensions.webp.source);
    let readable = webp.filter(|_| cfg!(feature = "image-formats")).or(ktx2.filter(|_| cfg!(feature = "ktx2")));
    readable.or(texture.source).or(webp).or(ktx2)
}

fn placed(mut texture: Texture, info: &json::TextureInfo, import: &Import<'_>) -> Texture {
    let transform = info.extensions.transform.as_ref();
    if let Some(&json::TextureTransform { offset: [u, v], rotation, scale: [across, down], .. }) = transform {
        texture = texture.repeat(across, down).rotation_radians(rotation).offset(u, v);
    }
    let set = transform.and_then(|transform| transform.tex_coord).unwrap_or(info.tex_coord);
    if set > 1 {
        import.warn(format_args!("texture {} uses UV set {set}; only 0 and 1 are read, so it gets 1", info.index));
    }
    texture.uv_set(if set == 0 { UvSet::First } else { UvSet::Second })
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
