//! glTF's materials and textures.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use chiaro_core::schema::Value;
use chiaro_core::texture::{Content, Filter, UvSet, Wrap};
use chiaro_core::{Color, Texture};
use chiaro_material::{Material, Pbr, Style, Unlit};
use glam::Vec4;

use super::document::{Document, item};
use super::json::{self, AlphaMode};
use super::physical::{color, layered, strength};
use super::uv_sets::UvSets;
use crate::budget::{Limit, MATERIAL_BYTES};
use crate::coverage::{Alphas, Coverage};
use crate::error::{Parsed, Within};
use crate::images::Images;
use crate::import::Import;

/// What a material depends on besides the file's description, since the primitives that share one can differ.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Usage {
    pub uv_sets: UvSets,
    /// Of the vertex colours.
    pub coverage: Coverage,
    /// Whether another primitive lies against its back, so that only its front must be drawn.
    pub has_twin: bool,
}

/// Makes each material and decodes each image once, and only if something uses it.
pub struct Materials<'a> {
    document: &'a Document<'a>,
    /// For each of the file's materials, one for each way that it is used.
    materials: HashMap<Option<usize>, Vec<(Usage, Material)>>,
    /// Those whose values an animation changes.
    animated: HashSet<usize>,
    /// Textures are set last, so that all images can be decoded at once.
    waiting: Vec<WaitingTexture<'a>>,
    /// Those marked as blended, with their coverage apart from the texture that they are waiting for.
    blended: Vec<(Material, Coverage)>,
}

struct WaitingTexture<'a> {
    material: Material,
    parameter: &'static str,
    info: &'a json::TextureInfo,
    sampler: Option<&'a json::Sampler>,
    image: usize,
    content: Content,
    uv_set: UvSet,
}

impl<'a> Materials<'a> {
    pub fn new(document: &'a Document<'a>) -> Self {
        let animated = super::pointer::animated_materials(&document.root);
        Self { document, materials: HashMap::new(), animated, waiting: Vec::new(), blended: Vec::new() }
    }

    /// The material with an index, or glTF's default. It has no textures until [`finish`](Self::finish).
    pub fn get(&mut self, index: Option<usize>, mut usage: Usage) -> Parsed<Material> {
        static DEFAULT: LazyLock<json::Material> = LazyLock::new(json::Material::default);
        let source = match index {
            Some(index) => item(&self.document.root.materials, index, "material")?,
            None => &DEFAULT,
        };
        if source.alpha_mode != AlphaMode::Blend {
            usage.coverage = Coverage::Solid;
        }
        if let Some((_, material)) = self.materials.get(&index).into_iter().flatten().find(|(made, _)| *made == usage) {
            return Ok(material.clone());
        }
        self.document.import.budget.spend(Limit::DecompressedBytes, MATERIAL_BYTES)?;
        let is_animated = index.is_some_and(|index| self.animated.contains(&index));
        let material = self.build(source, usage, is_animated);
        let material = material.within(format_args!("material {}", index.unwrap_or_default()))?;
        self.materials.entry(index).or_default().push((usage, material.clone()));
        Ok(material)
    }

    /// All that have been made from one of the file's materials.
    pub fn made_from(&self, index: usize) -> Vec<Material> {
        self.materials.get(&Some(index)).into_iter().flatten().map(|(_, material)| material.clone()).collect()
    }

    fn build(&mut self, source: &'a json::Material, usage: Usage, is_animated: bool) -> Parsed<Material> {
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
            layered(&source.extensions, is_animated, &mut maps)
                .map_or_else(|| Pbr::new(Color::WHITE).into(), Into::into)
        };
        for (name, value) in values {
            material.set(name, value).within(name)?;
        }
        for (name, info, content) in maps {
            if let Some(info) = info {
                self.set_texture(&material, name, info, content, usage.uv_sets).within(name)?;
            }
        }
        let material = if source.double_sided && !usage.has_twin { material.double_sided() } else { material };
        // An animation may yet fade a material that is opaque at first.
        if source.alpha_mode == AlphaMode::Blend && !is_animated {
            self.blended.push((material.clone(), usage.coverage.max(Coverage::of_factor(tint[3]))));
        }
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
        uv_sets: UvSets,
    ) -> Parsed<()> {
        let root = &self.document.root;
        let texture = item(&root.textures, info.index, "texture")?;
        let sampler = texture.sampler.map(|index| item(&root.samplers, index, "sampler")).transpose()?;
        let Some(uv_set) = uv_sets.place_of(info.uv_set()) else {
            self.document.import.warn(format_args!(
                "texture {} is left out: it uses UV set {}, and a primitive's textures can use only two sets at once",
                info.index,
                info.uv_set()
            ));
            return Ok(());
        };
        if let Some(image) = best_image(texture) {
            item(&root.images, image, "image")?;
            let material = material.clone();
            self.waiting.push(WaitingTexture { material, parameter, info, sampler, image, content, uv_set });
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
        for WaitingTexture { material, parameter, info, sampler, image, content, uv_set } in self.waiting {
            if let Some(texture) = images.get(&(image, content)) {
                let texture = sampler.map_or(texture.clone(), |sampler| sampled(texture.clone(), sampler));
                material.set(parameter, placed(texture, info).uv_set(uv_set)).within(parameter)?;
            }
        }
        let mut of_textures = HashMap::new();
        for (material, mut coverage) in self.blended {
            if coverage != Coverage::Translucent
                && let Ok(Value::Texture(Some(texture))) = material.get("color_map")
            {
                let of_texture =
                    of_textures.entry(texture.id()).or_insert_with(|| Alphas::of_texture(&texture).coverage());
                coverage = coverage.max(*of_texture);
            }
            coverage.apply(&material);
        }
        Ok(())
    }
}

/// An extension's image if this build reads it, or else the plain one, or else one whose warning names the feature.
fn best_image(texture: &json::Texture) -> Option<usize> {
    let (ktx2, webp) = (texture.extensions.ktx2.source, texture.extensions.webp.source);
    let readable = webp.filter(|_| cfg!(feature = "image-formats")).or(ktx2.filter(|_| cfg!(feature = "ktx2")));
    readable.or(texture.source).or(webp).or(ktx2).or(texture.extensions.dds.source)
}

fn placed(texture: Texture, info: &json::TextureInfo) -> Texture {
    match info.extensions.transform {
        Some(json::TextureTransform { offset: [u, v], rotation, scale: [across, down], .. }) => {
            texture.repeat(across, down).rotation_radians(rotation).offset(u, v)
        }
        None => texture,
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
