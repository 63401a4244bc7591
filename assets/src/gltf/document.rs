//! The container of a glTF file: its JSON and the bytes that it refers to.

use std::borrow::Cow;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use super::json;
use crate::Resolver;
use crate::error::{Parsed, Within};

pub struct Document<'a> {
    pub root: json::Root,
    buffers: Vec<Cow<'a, [u8]>>,
    resolver: &'a dyn Resolver,
}

/// An item of one of the file's lists, by an index from the file.
pub fn item<'a, T>(list: &'a [T], index: usize, kind: &str) -> Parsed<&'a T> {
    list.get(index).ok_or_else(|| format!("there is no {kind} {index}; the file has {}", list.len()))
}

impl<'a> Document<'a> {
    /// `check` sees the JSON before any other file is read.
    pub fn open(
        file: &'a [u8],
        resolver: &'a dyn Resolver,
        check: impl FnOnce(&json::Root) -> Parsed<()>,
    ) -> Parsed<Self> {
        let (text, mut binary) = if file.starts_with(b"glTF") { split_glb(file)? } else { (file, None) };
        let root = parse(&decode_text(text))?;
        check(&root)?;
        let mut document = Self { root, buffers: Vec::new(), resolver };
        for (index, buffer) in document.root.buffers.iter().enumerate() {
            // A buffer with no content is an error only for what lies in it.
            let bytes = match &buffer.uri {
                Some(uri) => document.fetch(uri).within(format_args!("buffer {index}"))?.into(),
                None => binary.take().unwrap_or_default().into(),
            };
            document.buffers.push(bytes);
        }
        Ok(document)
    }

    /// The bytes of a data URI or of a neighbouring file.
    pub fn fetch(&self, uri: &str) -> Parsed<Vec<u8>> {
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
        if uri.contains("://") {
            return Err(format!(
                "{uri:?} is a network address, and those are never fetched; put the file beside the model"
            ));
        }
        let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
        // Some exporters do not escape a `%` in a file's name.
        let read = self
            .resolver
            .read(&name)
            .or_else(|error| if name == uri { Err(error) } else { self.resolver.read(uri).or(Err(error)) });
        read.within(format_args!("cannot read {name:?}"))
    }

    /// The bytes of a buffer view, and its stride if it has one.
    pub fn view(&self, index: usize) -> Parsed<(&[u8], Option<usize>)> {
        let json::BufferView { buffer, byte_offset, byte_length, byte_stride } =
            *item(&self.root.buffer_views, index, "buffer view")?;
        let bytes = item(&self.buffers, buffer, "buffer")?;
        let end = byte_offset.saturating_add(byte_length);
        let outside = || {
            format!(
                "buffer view {index} ends at byte {end}, but buffer {buffer} has {}; is a file cut short?",
                bytes.len()
            )
        };
        Ok((bytes.get(byte_offset..end).ok_or_else(outside)?, byte_stride))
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

/// The specification asks for UTF-8, but editors add byte-order marks and save UTF-16, and exporters pad with zeros.
/// Names in a legacy code page lose their accents and no more.
fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().map(|it| unit(*it)).collect::<Vec<_>>())
    };
    match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(u16::from_le_bytes).into(),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(u16::from_be_bytes).into(),
        _ => String::from_utf8_lossy(bytes),
    }
}

fn parse(text: &str) -> Parsed<json::Root> {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    match text.trim_start().chars().next() {
        None => return Err("the file is empty".into()),
        Some('{') => {}
        Some(_) if text.starts_with("version https://git-lfs") => {
            return Err("it is a Git LFS pointer; run `git lfs pull`".into());
        }
        Some(_) => return Err("it is not a glTF file (.gltf or .glb)".into()),
    }
    serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(text)).map_err(|error| {
        let is_old = serde_json::from_str::<serde_json::Value>(text).is_ok_and(|root| root["meshes"].is_object());
        if is_old {
            "it is glTF 1.0, and only 2.0 is read; export it again".into()
        } else {
            format!("its JSON is not valid glTF: {error}")
        }
    })
}
