//! Finds the parameters that a source declares, before it can be parsed.

use super::TextureParameter;
use crate::gpu::Dimension;
use crate::shader::{ShaderError, Source, Token, tokens};

pub(super) struct Declared {
    /// The source as valid WGSL, in which uniforms and attributes are private variables.
    pub source: Source,
    /// Each name, with the byte at which it stands.
    pub uniforms: Vec<(String, usize)>,
    pub attributes: Vec<(String, usize)>,
    pub textures: Vec<TextureParameter>,
    pub flags: Vec<String>,
}

impl Declared {
    pub fn scan(source: &Source) -> Result<Self, ShaderError> {
        let all: Vec<Token<'_>> = tokens(source.text()).collect();
        let words: Vec<&str> = all.iter().map(|token| token.text).collect();
        let mut text = source.text().to_owned();
        // Replacements are padded to the same length, so that error positions hold.
        let mut overwrite = |start: usize, end: usize, with: &str| {
            let blank = text.as_bytes()[start + with.len()..end].iter().map(|&it| if it == b'\n' { '\n' } else { ' ' });
            let padded: String = with.chars().chain(blank).collect();
            text.replace_range(start..end, &padded);
        };
        let (mut uniforms, mut attributes, mut textures) = (Vec::new(), Vec::new(), Vec::new());
        for (index, token) in all.iter().enumerate() {
            match words[index..] {
                ["var", "<", space @ ("uniform" | "attribute"), ">", name, ..] => {
                    overwrite(all[index + 2].start, all[index + 2].end(), "private");
                    let list = if space == "uniform" { &mut uniforms } else { &mut attributes };
                    list.push((name.to_owned(), all[index + 4].start));
                }
                ["var", name, ":", ty @ ("texture_2d" | "texture_cube"), "<", "f32", ..] => {
                    let dimension = if ty == "texture_cube" { Dimension::Cube } else { Dimension::Flat };
                    let sampler = format!("{name}_sampler");
                    let declares_sampler = words.windows(2).any(|pair| pair == ["var", &sampler]);
                    textures.push(TextureParameter {
                        name: super::shown_name(name),
                        identifier: name.into(),
                        dimension,
                        declares_sampler,
                        first_word: 0,
                    });
                }
                ["var", _, ":", ty, ..] if ty.starts_with("texture_") => {
                    return Err(
                        source.error_at(token.start, "a texture must be `texture_2d<f32>` or `texture_cube<f32>`")
                    );
                }
                ["var", name, ":", "sampler" | "sampler_comparison", ..] => {
                    let texture = name.strip_suffix("_sampler").unwrap_or_default();
                    if !words.windows(2).any(|pair| pair == ["var", texture]) {
                        let message =
                            "a sampler is named after its texture, as in `map_sampler`, and need not be declared";
                        return Err(source.error_at(token.start, message));
                    }
                }
                // Bindings are assigned for each variant, so those that a source gives are dropped.
                ["@", "group" | "binding", "(", _, ")", ..] => overwrite(token.start, all[index + 4].end(), ""),
                _ => {}
            }
        }
        let flags = tested_flags(source.text(), &textures);
        Ok(Self { source: source.rewritten(&text), uniforms, attributes, textures, flags })
    }
}

fn tested_flags(text: &str, textures: &[TextureParameter]) -> Vec<String> {
    let directives = text.lines().filter_map(|line| line.trim_start().strip_prefix('#'));
    let conditions = directives.filter_map(|it| it.strip_prefix("if ").or(it.strip_prefix("else if ")));
    let mut flags: Vec<String> = Vec::new();
    for Token { text: name, .. } in conditions.flat_map(tokens) {
        let is_flag = !matches!(name, "!" | "&" | "|") && textures.iter().all(|texture| texture.identifier != name);
        if is_flag && flags.iter().all(|flag| flag != name) {
            flags.push(name.into());
        }
    }
    flags
}
