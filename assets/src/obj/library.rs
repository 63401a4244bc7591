//! MTL files, as they are written.

use std::collections::{BTreeMap, HashMap, HashSet};

use chiaro_core::Color;

use super::statements::{self, name};
use crate::budget::Limit;
use crate::error::{Parsed, Within};
use crate::import::Import;
use crate::number::Numbers;
use crate::text;

/// What a texture is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Slot {
    Color,
    Opacity,
    Emission,
    Normal,
    /// Heights by the specification, though Blender and others put normals here.
    Bump,
    Roughness,
    Metallic,
}

/// The part of an image that a map of single numbers reads.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Channel {
    Red,
    Green,
    Blue,
    Alpha,
    Luminance,
}

pub struct Map {
    /// The file's path from the OBJ file.
    pub path: String,
    pub scale: [f32; 2],
    pub offset: [f32; 2],
    pub clamp: bool,
    pub strength: f32,
    pub channel: Option<Channel>,
}

/// One `newmtl`.
#[derive(Default)]
pub struct Entry {
    pub diffuse: Option<Color>,
    pub specular: Option<Color>,
    pub emission: Option<Color>,
    pub shininess: Option<f32>,
    pub roughness: Option<f32>,
    pub metallic: Option<f32>,
    pub opacity: Option<f32>,
    pub transparency: Option<f32>,
    pub illumination: Option<f32>,
    pub maps: BTreeMap<Slot, Map>,
}

#[derive(Default)]
pub struct Library {
    entries: HashMap<String, Entry>,
    /// Each file is read once, however often it is named.
    named: HashSet<String>,
    files_read: usize,
}

impl Library {
    /// Reads the files of one `mtllib`. Spaces may be in a name or between names.
    pub fn add(&mut self, arguments: &[u8], import: &Import<'_>) -> Parsed<()> {
        let is_mtl = |word: &[u8]| name(word).to_ascii_lowercase().ends_with(".mtl");
        let listed = text::trim(text::uncommented(arguments));
        if !listed.is_empty() && text::words(listed).all(is_mtl) {
            text::words(listed).try_for_each(|word| self.read(name(word), import))
        } else {
            self.read(name(if is_mtl(listed) && !is_mtl(arguments) { listed } else { arguments }), import)
        }
    }

    /// The material with a name. One that is missing is a warning, unless its whole file is.
    pub fn get(&self, name: &str, import: &Import<'_>) -> Option<&Entry> {
        // A `#` is part of many names, but may also begin a comment.
        let entry = self.entries.get(name).or_else(|| self.entries.get(name.split_once(" #")?.0.trim_end()));
        let means_none = matches!(name, "" | "(null)" | "None");
        if entry.is_none() && !means_none && self.files_read > 0 && self.files_read == self.named.len() {
            import.warn(format_args!("the material {name:?} is in no MTL file, so a plain one is used"));
        }
        entry
    }

    fn read(&mut self, path: String, import: &Import<'_>) -> Parsed<()> {
        if path.is_empty() || !self.named.insert(path.clone()) {
            return Ok(());
        }
        let Some(file) = import.optional("a material file", import.search(&path))? else { return Ok(()) };
        self.files_read += 1;
        let folder = &path[..path.rfind(['/', '\\']).map_or(0, |at| at + 1)];
        let (mut current, mut numbers) = (None::<(String, Entry)>, Numbers::default());
        statements::each(&text::unmarked(&file), |line, keyword, arguments| {
            if keyword == b"newmtl" {
                import.budget.spend(Limit::DecompressedBytes, 2 * size_of::<(String, Entry)>())?;
                self.entries.extend(current.replace((name(arguments), Entry::default())));
            } else if let Some((_, entry)) = &mut current {
                let taken = match slot(keyword) {
                    Some(slot) => import
                        .budget
                        .spend(Limit::DecompressedBytes, MAP_BYTES + folder.len())
                        .and_then(|()| Map::read(arguments, folder, &mut numbers))
                        .map(|map| _ = entry.maps.insert(slot, map)),
                    None => entry.set(keyword, arguments, &mut numbers),
                };
                import.optional(format_args!("line {line} of {path:?}"), taken)?;
            }
            Ok(())
        })
        .within(format_args!("{path:?}"))?;
        self.entries.extend(current);
        Ok(())
    }
}

/// About what a node of a material's tree of maps takes.
const MAP_BYTES: usize = 12 * size_of::<Map>();

fn slot(keyword: &[u8]) -> Option<Slot> {
    Some(match keyword {
        b"map_kd" => Slot::Color,
        b"map_d" => Slot::Opacity,
        b"map_ke" => Slot::Emission,
        b"norm" | b"map_kn" | b"map_normal" => Slot::Normal,
        b"bump" | b"map_bump" => Slot::Bump,
        b"map_pr" => Slot::Roughness,
        b"map_pm" => Slot::Metallic,
        _ => return None,
    })
}

impl Entry {
    fn set(&mut self, keyword: &[u8], arguments: &[u8], numbers: &mut Numbers) -> Parsed<()> {
        let mut read = || {
            let (values, count) = numbers.list::<4>(arguments.strip_prefix(b"-halo").unwrap_or(arguments), 1)?;
            match values {
                _ if !values.iter().all(|value| value.is_finite()) => Err("a number is not finite".to_owned()),
                [grey, ..] if count < 3 => Ok([grey; 3]),
                [red, green, blue, _] => Ok([red, green, blue]),
            }
        };
        // Past 1 sRGB means nothing, so a glow that is brighter keeps its factor.
        let color = |rgb: [f32; 3]| {
            let factor = rgb.into_iter().fold(1.0, f32::max);
            let [red, green, blue] = rgb.map(|value| value.max(0.0) / factor);
            (Color::srgb(red, green, blue), factor)
        };
        match keyword {
            b"kd" => self.diffuse = Some(color(read()?).0),
            b"ks" => self.specular = Some(color(read()?).0),
            b"ke" => self.emission = Some(color(read()?)).map(|(color, factor)| color * factor),
            b"ns" => self.shininess = Some(read()?[0]),
            b"pr" => self.roughness = Some(read()?[0]),
            b"pm" => self.metallic = Some(read()?[0]),
            b"d" => self.opacity = Some(read()?[0]),
            b"tr" => self.transparency = Some(read()?[0]),
            b"illum" => self.illumination = Some(read()?[0]),
            _ => {}
        }
        Ok(())
    }
}

impl Map {
    /// A path that may have spaces in it, with options before it or, as Maya writes them, after it.
    fn read(arguments: &[u8], folder: &str, numbers: &mut Numbers) -> Parsed<Self> {
        let mut map =
            Self { path: String::new(), scale: [1.0; 2], offset: [0.0; 2], clamp: false, strength: 1.0, channel: None };
        let comment = arguments.windows(3).position(|window| matches!(window, [b' ' | b'\t', b'#', b' ']));
        let arguments = text::trim(&arguments[..comment.unwrap_or(arguments.len())]);
        let from_path = map.read_options(arguments, true, numbers);

        let mut after_path = text::split_word(from_path).1;
        while !after_path.is_empty() && !OPTIONS.contains(&text::split_word(after_path).0) {
            after_path = text::split_word(after_path).1;
        }
        map.read_options(after_path, false, numbers);

        let path = name(text::trim(&from_path[..from_path.len() - after_path.len()]));
        if path.is_empty() {
            return Err("it names no file".into());
        }
        let is_absolute = path.starts_with(['/', '\\']) || path.contains(':');
        Ok(Self { path: if is_absolute { path } else { format!("{folder}{path}") }, ..map })
    }

    /// Takes the options at the start of a text, and returns what follows them. If a path must follow, the last word is
    /// never taken as a number.
    fn read_options<'a>(&mut self, mut rest: &'a [u8], path_follows: bool, numbers: &mut Numbers) -> &'a [u8] {
        loop {
            let (option, mut after) = text::split_word(rest);
            let mut take_numbers = |into: &mut [f32], most: usize| {
                for at in 0..most {
                    let (word, next) = text::split_word(after);
                    let Ok(number) = numbers.read(word).map(|number| number as f32) else { break };
                    if path_follows && next.is_empty() {
                        break;
                    }
                    if let Some(value) = into.get_mut(at).filter(|_| number.is_finite()) {
                        *value = number;
                    }
                    after = next;
                }
            };
            match option {
                b"-s" => take_numbers(&mut self.scale, 3),
                b"-o" => take_numbers(&mut self.offset, 3),
                b"-bm" => take_numbers(std::slice::from_mut(&mut self.strength), 1),
                b"-t" | b"-mm" => take_numbers(&mut [], 3),
                _ if OPTIONS.contains(&option) => {
                    let value;
                    (value, after) = text::split_word(after);
                    match option {
                        b"-clamp" => self.clamp = value == b"on",
                        b"-imfchan" => self.channel = Channel::named(value),
                        _ => {}
                    }
                }
                _ => return rest,
            }
            rest = after;
        }
    }
}

const OPTIONS: &[&[u8]] = &[
    b"-s",
    b"-o",
    b"-bm",
    b"-t",
    b"-mm",
    b"-clamp",
    b"-blendu",
    b"-blendv",
    b"-cc",
    b"-boost",
    b"-texres",
    b"-imfchan",
    b"-type",
    b"-colorspace",
];

impl Channel {
    fn named(name: &[u8]) -> Option<Self> {
        Some(match name {
            b"r" => Self::Red,
            b"g" => Self::Green,
            b"b" => Self::Blue,
            // The specification calls alpha the matte.
            b"m" | b"a" => Self::Alpha,
            b"l" => Self::Luminance,
            _ => return None,
        })
    }

    pub fn of(self, texel: Color) -> f32 {
        match self {
            Self::Red => texel.r,
            Self::Green => texel.g,
            Self::Blue => texel.b,
            Self::Alpha => texel.a,
            Self::Luminance => texel.rgb().dot(glam::vec3(0.2126, 0.7152, 0.0722)),
        }
    }
}
