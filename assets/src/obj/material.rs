//! MTL's materials as built-in ones.

use std::collections::HashMap;

use chiaro_core::texture::Content;
use chiaro_core::{Color, Texture};
use chiaro_geometry::{GeometryData, Topology};
use chiaro_material::{Material, Pbr, Style};

use super::library::{Entry, Library, Map, Slot};
use super::maps::{self, placed};
use crate::budget::{Limit, MATERIAL_BYTES};
use crate::error::{Parsed, Within};
use crate::images::Images;
use crate::import::Import;
use crate::mesh;

/// What a material depends on besides its entry.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    Faces,
    ColoredFaces,
    /// Points and lines.
    Marks,
    ColoredMarks,
}

/// Two images that were made into one.
#[derive(PartialEq, Eq, Hash)]
struct Combination<'a>(Slot, [Option<&'a str>; 2]);

pub struct Materials<'a> {
    import: &'a Import<'a>,
    /// For each name that the OBJ file uses.
    entries: Vec<(&'a str, Option<&'a Entry>)>,
    textures: HashMap<(&'a str, Content), Texture>,
    combined: HashMap<Combination<'a>, Texture>,
    made: HashMap<(Option<usize>, Subject), Material>,
}

impl<'a> Materials<'a> {
    /// Decodes the images of the materials with these names.
    pub fn new(library: &'a Library, names: &'a [String], import: &'a Import<'a>) -> Parsed<Self> {
        let entries: Vec<_> = names.iter().map(|name| (name.as_str(), library.get(name, import))).collect();
        let mut images = Images::new(import);
        for (&slot, Map { path, .. }) in entries.iter().filter_map(|entry| entry.1).flat_map(|entry| &entry.maps) {
            images.request(path.as_str(), format!("the texture {path:?}"), content(slot), || import.search(path))?;
        }
        Ok(Self { import, entries, textures: images.decode()?, combined: HashMap::new(), made: HashMap::new() })
    }

    /// The material for some geometry, by its place among the names.
    pub fn get(&mut self, index: Option<usize>, data: &GeometryData) -> Parsed<Material> {
        let subject = match (data.topology(), data.colors().is_some()) {
            (Topology::Triangles, false) => Subject::Faces,
            (Topology::Triangles, true) => Subject::ColoredFaces,
            (_, false) => Subject::Marks,
            (_, true) => Subject::ColoredMarks,
        };
        if let Some(material) = self.made.get(&(index, subject)) {
            return Ok(material.clone());
        }
        self.import.budget.spend(Limit::DecompressedBytes, MATERIAL_BYTES)?;
        let material = match (index.map(|index| self.entries[index]), subject) {
            (Some((name, Some(entry))), Subject::Faces | Subject::ColoredFaces) => {
                let plain = if subject == Subject::Faces { mesh::PLAIN_SURFACE } else { Color::WHITE };
                if entry.opacity.is_some_and(|opacity| opacity <= 0.0) {
                    self.import.warn(format_args!("the material {name:?} is invisible, as its `d` is 0"));
                }
                self.surface(entry, plain).within(format_args!("material {name:?}"))?.into_material()
            }
            (Some((_, Some(&Entry { diffuse: Some(color), .. }))), Subject::Marks) => mesh::marks(color),
            _ => mesh::plain_material(data),
        };
        Ok(self.made.entry((index, subject)).or_insert(material).clone())
    }

    fn surface(&mut self, entry: &'a Entry, plain: Color) -> Parsed<Pbr> {
        let Self { textures, combined, import, .. } = self;
        let find =
            |slot| entry.maps.get(&slot).and_then(|map| Some((textures.get(&(&*map.path, content(slot)))?, map)));
        let mut combine = |slots: [Slot; 2], make: &dyn Fn() -> Parsed<Texture>| -> Parsed<Texture> {
            let key = Combination(slots[0], slots.map(|slot| find(slot).map(|(_, map)| map.path.as_str())));
            let texture = combined.get(&key).cloned().map_or_else(make, Ok)?;
            Ok(combined.entry(key).or_insert(texture).clone())
        };

        // Beside a texture, exporters write a colour that was not in use: Maya's is black.
        let color_map = find(Slot::Color);
        let color = if color_map.is_some() { Color::WHITE } else { entry.diffuse.unwrap_or(plain) };
        let opacity = opacity(entry);
        let mut material = mesh::surface(color.with_alpha(opacity)).vertex_colors(color_map.is_none());
        if let Some((mask, mask_map)) = find(Slot::Opacity) {
            let make = || maps::with_opacity(color_map.map(|it| it.0), mask, &import.budget);
            let texture = combine([Slot::Color, Slot::Opacity], &make)?;
            material =
                if opacity == 1.0 && maps::is_cutout(&texture) { material.cutout(0.5) } else { material.transparent() };
            material = material.color_map(placed(&texture, color_map.map_or(mask_map, |it| it.1)));
        } else if let Some((texture, map)) = color_map {
            material = material.color_map(placed(texture, map));
        }

        let (metallic, roughness) = (find(Slot::Metallic), find(Slot::Roughness));
        material = material
            .metallic(if metallic.is_some() { 1.0 } else { entry.metallic.unwrap_or(0.0).clamp(0.0, 1.0) })
            .roughness(if roughness.is_some() { 1.0 } else { plain_roughness(entry) });
        if let Some((_, map)) = roughness.or(metallic) {
            let make = || maps::metallic_roughness(metallic.map(|it| it.0), roughness.map(|it| it.0), &import.budget);
            material =
                material.metallic_roughness_map(placed(&combine([Slot::Metallic, Slot::Roughness], &make)?, map));
        }

        let glow = entry.emission.filter(|color| color.rgb().max_element() > 0.0);
        material = match find(Slot::Emission) {
            Some((texture, map)) => material.emissive(glow.unwrap_or(Color::WHITE)).emissive_map(placed(texture, map)),
            None => material.emissive(glow.unwrap_or(Color::BLACK)),
        };
        Ok(match (find(Slot::Normal).or(find(Slot::Bump).filter(|it| maps::holds_normals(it.0))), find(Slot::Bump)) {
            (Some((texture, map)), _) => material.normal_map(placed(texture, map)).normal_strength(map.strength),
            (None, Some((texture, map))) => {
                material.bump_map(placed(texture, map)).bump_strength(BUMP_HEIGHT * map.strength)
            }
            (None, None) => material,
        })
    }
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
