//! The container of a glTF file: its JSON and the bytes that it refers to.

use std::borrow::Cow;
#[cfg(any(feature = "draco", feature = "meshopt"))]
use std::cell::OnceCell;
use std::collections::BTreeMap;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use serde::de::IgnoredAny;

use super::{json, support};
use crate::budget::Limit;
use crate::error::{Parsed, Within};
use crate::import::Import;
use crate::text;

pub struct Document<'a> {
    pub root: json::Root,
    pub import: &'a Import<'a>,
    buffers: Vec<Cow<'a, [u8]>>,
    /// For each buffer view, what it decompresses to. That is done when it is first read.
    #[cfg(feature = "meshopt")]
    meshopt_views: Vec<OnceCell<Parsed<Vec<u8>>>>,
    #[cfg(feature = "draco")]
    draco_views: Vec<OnceCell<Parsed<Box<super::draco::Decoded>>>>,
}

/// An item of one of the file's lists, by an index from the file.
pub fn item<'a, T>(list: &'a [T], index: usize, kind: &str) -> Parsed<&'a T> {
    list.get(index).ok_or_else(|| format!("there is no {kind} {index}; the file has {}", list.len()))
}

impl<'a> Document<'a> {
    /// No other file is read unless the version and the required extensions are supported.
    pub fn open(file: &'a [u8], import: &'a Import<'a>) -> Parsed<Self> {
        let (text, mut binary) = if file.starts_with(b"glTF") { split_glb(file)? } else { (file, None) };
        let text = text::unmarked(text);
        import.budget.spend(Limit::DecompressedBytes, parsed_size(&text)).within("its JSON")?;
        let root = parse(&text::string(text::trim(&text)), import)?;
        support::check(&root, import)?;
        let mut document = Self {
            #[cfg(feature = "meshopt")]
            meshopt_views: root.buffer_views.iter().map(|_| OnceCell::new()).collect(),
            #[cfg(feature = "draco")]
            draco_views: root.buffer_views.iter().map(|_| OnceCell::new()).collect(),
            root,
            import,
            buffers: Vec::new(),
        };
        #[cfg(feature = "draco")]
        super::draco::redirect_accessors(&mut document.root, &import.budget)?;
        for (index, buffer) in document.root.buffers.iter().enumerate() {
            // A buffer with no content is an error only for what lies in it.
            let bytes = match (&buffer.uri, buffer.extensions.meshopt.fallback) {
                (Some(_), true) if cfg!(feature = "meshopt") => Cow::default(),
                (None, true) => Cow::default(),
                (Some(uri), _) => document.fetch(uri, Import::read).within(format_args!("buffer {index}"))?.into(),
                (None, false) => binary.take().unwrap_or_default().into(),
            };
            document.buffers.push(bytes);
        }
        Ok(document)
    }

    /// The bytes of a data URI, or of a neighbouring file by way of `read`.
    pub fn fetch(&self, uri: &str, read: fn(&Import<'a>, &str) -> Parsed<Vec<u8>>) -> Parsed<Vec<u8>> {
        if let Some(rest) = uri.strip_prefix("data:") {
            let (kind, data) = rest.split_once(',').ok_or("its data URI has no comma")?;
            let data: Cow<'_, [u8]> = percent_encoding::percent_decode_str(data).into();
            let config = GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);
            let base64 = GeneralPurpose::new(&base64::alphabet::STANDARD, config);
            return if kind.ends_with(";base64") {
                base64.decode(data).within("its data URI")
            } else {
                Ok(data.into_owned())
            };
        }
        let name: Cow<'_, [u8]> = percent_encoding::percent_decode_str(uri).into();
        let name = text::string(&name);
        // Some exporters do not escape a `%` in a file's name.
        read(self.import, &name).or_else(|error| {
            if name == uri || !self.import.may_guess_again() {
                Err(error)
            } else {
                read(self.import, uri).or(Err(error))
            }
        })
    }

    /// The bytes of a buffer view, decompressed if need be, and its stride if it has one.
    pub fn view(&self, index: usize) -> Parsed<(&[u8], Option<usize>)> {
        let view = item(&self.root.buffer_views, index, "buffer view")?;
        let bytes = match &view.extensions.meshopt {
            #[cfg(feature = "meshopt")]
            Some(layout) => {
                let decode = || {
                    let packed = self.range(layout.buffer, layout.byte_offset, layout.byte_length)?;
                    super::meshopt::decode(packed, layout, view.byte_length, &self.import.budget)
                };
                self.meshopt_views[index].get_or_init(decode).as_deref().map_err(String::clone)
            }
            #[cfg(not(feature = "meshopt"))]
            Some(_) => (self.range(view.buffer, view.byte_offset, view.byte_length))
                .map_err(|_| crate::error::needs_feature("it has no plain copy, and so", "meshopt")),
            None => self.range(view.buffer, view.byte_offset, view.byte_length),
        };
        Ok((bytes.within(format_args!("buffer view {index}"))?, view.byte_stride))
    }

    /// The Draco mesh in a buffer view.
    #[cfg(feature = "draco")]
    pub fn draco(&self, view: usize) -> Parsed<&super::draco::Decoded> {
        let (packed, _) = self.view(view)?;
        let decode = || super::draco::Decoded::new(packed, &self.import.budget).map(Box::new);
        self.draco_views[view].get_or_init(decode).as_deref().map_err(String::clone)
    }

    fn range(&self, buffer: usize, offset: usize, length: usize) -> Parsed<&[u8]> {
        let (bytes, end) = (item(&self.buffers, buffer, "buffer")?, offset.saturating_add(length));
        let outside =
            || format!("it ends at byte {end}, but buffer {buffer} has {}; is a file cut short?", bytes.len());
        bytes.get(offset..end).ok_or_else(outside)
    }
}

/// The JSON chunk of a binary file, and its binary chunk if it has one.
fn split_glb(file: &[u8]) -> Parsed<(&[u8], Option<&[u8]>)> {
    let cut_short = || format!("the file is cut short at {} bytes", file.len());
    let word = |at: usize| {
        file.get(at..).and_then(<[u8]>::first_chunk).map(|it| u32::from_le_bytes(*it) as usize).ok_or_else(cut_short)
    };
    if word(4)? != 2 {
        return Err(format!("it is binary glTF of version {}, and only version 2 is read; export it again", word(4)?));
    }
    let (mut at, mut text, mut binary) = (12, None, None);
    while at < word(8)? {
        let end = (at + 8).saturating_add(word(at)?);
        let chunk = file.get(at + 8..end).ok_or_else(cut_short)?;
        match &file[at + 4..at + 8] {
            b"JSON" => text = text.or(Some(chunk)),
            b"BIN\0" => binary = binary.or(Some(chunk)),
            _ => {}
        }
        at = end;
    }
    Ok((text.ok_or("it has no JSON chunk")?, binary))
}

/// About the most that JSON takes once it is parsed. Two bytes can stand for a whole material, as an object or a list.
fn parsed_size(text: &[u8]) -> u64 {
    let size = |byte: &u8| match byte {
        b'{' | b'[' => size_of::<json::Material>() as u64,
        b',' => size_of::<String>() as u64,
        _ => 0,
    };
    text.iter().map(size).sum()
}

fn parse(text: &str, import: &Import<'_>) -> Parsed<json::Root> {
    /// Version 1.0 keeps things by name, not in lists.
    #[derive(serde::Deserialize)]
    struct OldRoot {
        #[serde(rename = "meshes")]
        _meshes: BTreeMap<String, IgnoredAny>,
    }

    if !text.starts_with('{') {
        return Err("it is not a glTF file (.gltf or .glb)".into());
    }
    let strict_error = match serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(text)) {
        Ok(root) => return Ok(root),
        Err(error) => error,
    };
    if serde_json::from_str::<OldRoot>(text).is_ok() {
        return Err("it is glTF 1.0, and only 2.0 is read; export it again".into());
    }
    // The lenient reading holds a copy of the text and a tree of it, besides the result.
    let tree_size = 2 * (text.len() as u64 + parsed_size(text.as_bytes()));
    import.budget.spend(Limit::DecompressedBytes, tree_size).within("its JSON")?;
    json::parse_leniently(text).unwrap_or_else(|| Err(strict_error.to_string())).within("its JSON is not valid glTF")
}
