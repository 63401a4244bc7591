//! MTL's materials as built-in ones.

use std::collections::HashMap;

use chiaro_core::texture::Content;
use chiaro_core::{Color, ResourceId, Texture};
use chiaro_geometry::{GeometryData, Topology};
use chiaro_material::{Material, Pbr, Style};

use super::library::{Channel, Entry, Library, Map, Slot};
use super::maps::{self, placed};
use super::part::Part;
use crate::budget::{Limit, MATERIAL_BYTES};
use crate::coverage::{Alphas, Coverage};
use crate::error::{Parsed, Within};
use crate::images::Images;
use crate::import::Import;
use crate::mesh;

/// What a material depends on besides its entry.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Subject {
    /// Points and lines have none.
    has_faces: bool,
    /// Of its vertex colours, if it has any.
    colors: Option<Coverage>,
}

/// An image that was made for a slot from one or two others.
#[derive(PartialEq, Eq, Hash)]
struct Combination<'a>(Slot, [Option<(&'a str, Option<Channel>)>; 2]);

pub struct Materials<'a> {
    import: &'a Import<'a>,
    /// For each name that the OBJ file uses.
    entries: Vec<(&'a str, Option<&'a Entry>)>,
    /// EasyEDA writes `d 0` for opaque, and nobody exports a model of which nothing can be seen.
    zero_is_opaque: bool,
    textures: HashMap<(&'a str, Content), Texture>,
    alphas: HashMap<ResourceId, Alphas>,
    combined: HashMap<Combination<'a>, Texture>,
    made: HashMap<(Option<usize>, Subject), Material>,
}

impl<'a> Materials<'a> {
    /// Decodes the images of the materials with these names, which `parts` refer to.
    pub fn new(library: &'a Library, names: &'a [String], parts: &[Part], import: &'a Import<'a>) -> Parsed<Self> {
        let entries: Vec<_> = names.iter().map(|name| (name.as_str(), library.get(name, import))).collect();
        let mut images = Images::new(import);
        for (&slot, Map { path, .. }) in entries.iter().filter_map(|entry| entry.1).flat_map(|entry| &entry.maps) {
            images.request(path.as_str(), format!("the texture {path:?}"), content(slot), || import.search(path))?;
        }
        let mut used = parts.iter().filter_map(|part| entries[part.material?].1).peekable();
        let zero_is_opaque = used.peek().is_some() && used.all(|entry| opacity(entry) == 0.0);
        if zero_is_opaque {
            import.warn("every material has `d 0`, which would make the model invisible, so it is taken as opaque");
        }
        Ok(Self {
            import,
            entries,
            zero_is_opaque,
            textures: images.decode()?,
            alphas: HashMap::new(),
            combined: HashMap::new(),
            made: HashMap::new(),
        })
    }

    pub fn has_textures(&self) -> bool {
        !self.textures.is_empty()
    }

    /// The material for some geometry, by its place among the names.
    pub fn get(&mut self, index: Option<usize>, data: &GeometryData) -> Parsed<Material> {
        let subject = Subject {
            has_faces: data.topology() == Topology::Triangles,
            colors: data.colors().map(|_| mesh::vertex_coverage(data)),
        };
        if let Some(material) = self.made.get(&(index, subject)) {
            return Ok(material.clone());
        }
        self.import.budget.spend(Limit::DecompressedBytes, MATERIAL_BYTES)?;
        let material = match index.map(|index| self.entries[index]) {
            Some((name, Some(entry))) if subject.has_faces => {
                if opacity(entry) == 0.0 && !self.zero_is_opaque {
                    self.import.warn(format_args!("the material {name:?} is invisible, as its `d` is 0"));
                }
                self.surface(entry, subject).within(format_args!("material {name:?}"))?
            }
            Some((_, Some(&Entry { diffuse: Some(color), .. }))) if subject.colors.is_none() => mesh::marks(color),
            _ => mesh::plain_material(data),
        };
        Ok(self.made.entry((index, subject)).or_insert(material).clone())
    }

    fn surface(&mut self, entry: &'a Entry, subject: Subject) -> Parsed<Material> {
        let is_textured = self.find(entry, Slot::Color).is_some();
        let color = match entry.diffuse {
            Some(color) if !is_textured || is_tint(color) => color,
            _ if is_textured || subject.colors.is_some() => Color::WHITE,
            _ => mesh::PLAIN_SURFACE,
        };
        let opacity = if self.zero_is_opaque { 1.0 } else { opacity(entry) };
        let mut coverage = Coverage::of_factor(opacity);
        if let Some(of_vertices) = subject.colors.filter(|_| !is_textured) {
            coverage = coverage.max(of_vertices);
        }

        let mut material = mesh::surface(color.with_alpha(opacity)).vertex_colors(!is_textured);
        if let Some((texture, alphas)) = self.color_map(entry)? {
            material = material.color_map(texture);
            match alphas {
                Some(alphas) if coverage == Coverage::Solid && alphas.is_hard_edged() => {
                    material = material.cutout(0.5)
                }
                Some(alphas) => coverage = coverage.max(alphas.coverage()),
                None => {}
            }
        }
        let material = self.with_finish(material, entry)?;
        let material = self.with_relief(material, entry)?;
        let material = self.with_emission(material, entry).into_material();
        coverage.apply(&material);
        Ok(material)
    }

    /// The texture for colour and opacity, with its alpha if that is to be used.
    fn color_map(&mut self, entry: &'a Entry) -> Parsed<Option<(Texture, Option<Alphas>)>> {
        let budget = &self.import.budget;
        let slots = [Slot::Color, Slot::Opacity];
        let (texture, map) = match (self.find(entry, Slot::Color), self.find(entry, Slot::Opacity)) {
            (None, None) => return Ok(None),
            (color, Some((mask, mask_map))) => {
                let make = || maps::with_opacity(color.as_ref().map(|(texture, _)| texture), (&mask, mask_map), budget);
                (self.combine(entry, slots, make)?, color.map_or(mask_map, |(_, map)| map))
            }
            (Some((texture, map)), None) => {
                let alphas = self.alphas_of(&texture);
                // An alpha that is 0 throughout is one that the image's writer left unset.
                if alphas.coverage() == Coverage::Solid || alphas.is_all_clear() {
                    return Ok(Some((placed(&texture, map), None)));
                }
                (self.combine(entry, slots, || maps::with_own_opacity(&texture, budget))?, map)
            }
        };
        Ok(Some((placed(&texture, map), Some(self.alphas_of(&texture)))))
    }

    /// Adds roughness and metal.
    fn with_finish(&mut self, material: Pbr, entry: &'a Entry) -> Parsed<Pbr> {
        let metallic = self.find(entry, Slot::Metallic);
        let roughness = self.find(entry, Slot::Roughness);
        let material = material
            .metallic(if metallic.is_some() { 1.0 } else { entry.metallic.unwrap_or(0.0).clamp(0.0, 1.0) })
            .roughness(if roughness.is_some() { 1.0 } else { plain_roughness(entry) });
        let [metallic, roughness] =
            [&metallic, &roughness].map(|found| found.as_ref().map(|(image, map)| (image, *map)));
        let Some((_, map)) = roughness.or(metallic) else { return Ok(material) };
        let budget = &self.import.budget;
        let make = || maps::metallic_roughness(metallic, roughness, budget);
        let packed = self.combine(entry, [Slot::Metallic, Slot::Roughness], make)?;
        Ok(material.metallic_roughness_map(placed(&packed, map)))
    }

    /// Adds a normal map or a bump map.
    fn with_relief(&mut self, material: Pbr, entry: &'a Entry) -> Parsed<Pbr> {
        let bump = self.find(entry, Slot::Bump);
        let normals_as_bump = || bump.clone().filter(|(texture, _)| maps::holds_normals(texture));
        if let Some((texture, map)) = self.find(entry, Slot::Normal).or_else(normals_as_bump) {
            return Ok(material.normal_map(placed(&texture, map)).normal_strength(map.strength));
        }
        let Some((mut texture, map)) = bump else { return Ok(material) };
        if map.channel.is_some_and(|channel| channel != Channel::Red) {
            let budget = &self.import.budget;
            texture = self.combine(entry, [Slot::Bump; 2], || maps::heights((&texture, map), budget))?;
        }
        Ok(material.bump_map(placed(&texture, map)).bump_strength(BUMP_HEIGHT * map.strength))
    }

    fn with_emission(&self, material: Pbr, entry: &'a Entry) -> Pbr {
        let glow = entry.emission.filter(|color| color.rgb().max_element() > 0.0);
        match self.find(entry, Slot::Emission) {
            Some((texture, map)) => material.emissive(glow.unwrap_or(Color::WHITE)).emissive_map(placed(&texture, map)),
            None => material.emissive(glow.unwrap_or(Color::BLACK)),
        }
    }

    /// The image in a slot, if there is one and it could be read.
    fn find(&self, entry: &'a Entry, slot: Slot) -> Option<(Texture, &'a Map)> {
        let map = entry.maps.get(&slot)?;
        Some((self.textures.get(&(map.path.as_str(), content(slot)))?.clone(), map))
    }

    /// Makes an image from those in two slots, unless another material has made the same one.
    fn combine(
        &mut self,
        entry: &'a Entry,
        slots: [Slot; 2],
        make: impl FnOnce() -> Parsed<Texture>,
    ) -> Parsed<Texture> {
        let sources = slots.map(|slot| self.find(entry, slot).map(|(_, map)| (map.path.as_str(), map.channel)));
        let key = Combination(slots[0], sources);
        let texture = self.combined.get(&key).cloned().map_or_else(make, Ok)?;
        Ok(self.combined.entry(key).or_insert(texture).clone())
    }

    fn alphas_of(&mut self, texture: &Texture) -> Alphas {
        *self.alphas.entry(texture.id()).or_insert_with(|| Alphas::of_texture(texture))
    }
}

/// Whether a `Kd` beside a texture is meant to tint it. A grey one is a default that the exporter was not using: Maya's
/// is black, and Blender's is 0.8.
fn is_tint(color: Color) -> bool {
    color.rgb().min_element() < 0.9 * color.rgb().max_element()
}

/// MTL gives heights no unit. This is in UV units: a few texels of a usual image.
const BUMP_HEIGHT: f32 = 0.004;

fn content(slot: Slot) -> Content {
    if matches!(slot, Slot::Color | Slot::Emission) { Content::PackedColor } else { Content::Data }
}

/// `Tr` is 1 − `d`, but MeshLab writes `Tr 1` for opaque, and nobody exports what cannot be seen.
fn opacity(entry: &Entry) -> f32 {
    let from_transparency = entry.transparency.filter(|&it| it < 1.0).map(|it| 1.0 - it);
    entry.opacity.or(from_transparency).unwrap_or(1.0).clamp(0.0, 1.0)
}

fn plain_roughness(entry: &Entry) -> f32 {
    let is_matt = entry.specular.is_some_and(|it| it.rgb().max_element() == 0.0)
        || entry.illumination.is_some_and(|model| model < 2.0);
    // A Blinn-Phong exponent n has the highlight of α = √(2 / (n + 2)) (Walter et al. 2007).
    // Roughness is the square root of α.
    let from_shininess = entry.shininess.filter(|_| !is_matt).map(|n| (2.0 / (n.max(0.0) + 2.0)).powf(0.25));
    entry.roughness.or(from_shininess).unwrap_or(1.0).clamp(0.0, 1.0)
}
