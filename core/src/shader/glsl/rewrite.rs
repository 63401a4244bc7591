//! Rewrites the tokens of a stage as GLSL in which everything that comes from outside is a plain global variable.

use super::Supplied;
use super::lex::Word;
use crate::shader::{ShaderError, Source};

/// How a global variable meets the outside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Uniform,
    /// By its index among those supplied.
    Supplied(usize),
    Input,
    Output,
}

#[derive(Clone, Debug)]
pub(super) struct Declaration {
    pub name: String,
    /// The name by which the other stage knows it: that of its block, if it is one.
    pub link: String,
    pub role: Role,
    /// What follows `@interpolate`, if it is not the default.
    pub interpolation: Option<&'static str>,
    pub byte: usize,
}

#[derive(Debug)]
pub(super) struct Rewritten {
    pub text: String,
    pub declarations: Vec<Declaration>,
    /// Where each token of the user's starts in `text`, and in their source.
    origins: Vec<(usize, usize)>,
}

const VERTEX_BUILTINS: [&str; 4] = ["gl_Position", "gl_PointSize", "gl_VertexID", "gl_InstanceID"];
const FRAGMENT_BUILTINS: [&str; 4] = ["gl_FragCoord", "gl_FrontFacing", "gl_FragDepth", "gl_FragColor"];
/// Vertex inputs that need no declaration.
const IMPLICIT_INPUTS: [(&str, &str); 4] =
    [("vertexPosition", "vec3"), ("vertexNormal", "vec3"), ("vertexUV", "vec2"), ("vertexColor", "vec3")];
const UNSUPPORTED_CALLS: [&str; 8] = [
    "textureGrad",
    "textureOffset",
    "textureLodOffset",
    "textureProjLod",
    "textureGather",
    "texelFetchOffset",
    "shadow2D",
    "ftransform",
];

pub(super) struct Rewriter<'a> {
    pub source: &'a Source,
    pub is_vertex: bool,
    pub supplied: &'a [Supplied],
}

impl Rewritten {
    /// The byte of the user's source that a byte of the text came from.
    pub fn origin(&self, byte: usize) -> Option<usize> {
        Some(self.origins[self.origins.partition_point(|(start, _)| *start <= byte).checked_sub(1)?].1)
    }

    fn write(&mut self, words: &[Word]) {
        for word in words {
            self.origins.extend(word.byte.map(|byte| (self.text.len(), byte)));
            self.text.extend([&word.text, " "]);
        }
    }
}

fn added(text: &str) -> Vec<Word> {
    text.split(' ').map(|text| Word { text: text.into(), byte: None }).collect()
}

/// Splits words at each `separator` that is outside all brackets.
fn split_outside<'a>(words: &'a [Word], separator: &'a str) -> impl Iterator<Item = &'a [Word]> {
    let mut depth = 0;
    words.split(move |word| {
        depth += i32::from(matches!(&*word.text, "(" | "[" | "{")) - i32::from(matches!(&*word.text, ")" | "]" | "}"));
        depth == 0 && word.text == separator
    })
}

/// The length of the first declaration or function.
fn first_item(words: &[Word]) -> usize {
    let (mut depth, mut is_function) = (0, false);
    let end = words.iter().enumerate().position(|(at, word)| {
        is_function |= depth == 0 && word.text == "{" && at > 0 && words[at - 1].text == ")";
        depth += i32::from(word.text == "{") - i32::from(word.text == "}");
        depth == 0 && word.text == if is_function { "}" } else { ";" }
    });
    end.map_or(words.len(), |end| end + 1)
}

impl Rewriter<'_> {
    pub fn rewrite(&self, words: Vec<Word>) -> Result<Rewritten, ShaderError> {
        let calls = words.iter().skip(1).map(|next| next.text == "(").chain([false]);
        let words =
            words.iter().zip(calls).map(|(word, is_call)| self.rename(word, is_call)).collect::<Result<Vec<_>, _>>()?;
        let mut out =
            Rewritten { text: include_str!("prelude.glsl").into(), declarations: Vec::new(), origins: Vec::new() };

        let supplied = self.supplied.iter().filter(|it| it.implicit).map(|it| ("uniform", it.name, it.ty));
        for (qualifier, name, ty) in
            supplied.chain(IMPLICIT_INPUTS.into_iter().filter(|_| self.is_vertex).map(|(name, ty)| ("in", name, ty)))
        {
            // Its first mention is a declaration if a type, or a list of names, comes before it.
            let Some(first) = words.iter().position(|word| word.text == name) else { continue };
            let statement =
                words[..first].rsplit(|word| matches!(&*word.text, ";" | "{" | "}")).next().unwrap_or_default();
            let declared = statement.last().is_some_and(|it| it.is_name() && it.text != "return")
                || statement.iter().any(|it| it.text == "uniform");
            if !declared {
                let item: Vec<_> = added(&format!("{qualifier} {ty} {name} ;"))
                    .into_iter()
                    .map(|it| Word { byte: words[first].byte, ..it })
                    .collect();
                self.item(&item, &mut out)?;
            }
        }
        let mut rest = &words[..];
        while !rest.is_empty() {
            let (item, after) = rest.split_at(first_item(rest));
            self.item(item, &mut out)?;
            rest = after;
        }
        Ok(out)
    }

    fn refuse<T>(&self, word: &Word, message: impl Into<String>) -> Result<T, ShaderError> {
        Err(self.source.error_at(word.byte.unwrap_or(0), message))
    }

    fn rename(&self, word: &Word, is_call: bool) -> Result<Word, ShaderError> {
        let name = word.text.as_str();
        let text = match name {
            "texture" | "texture2D" | "textureCube" if is_call => "chiaro_texture".into(),
            "textureLod" | "texture2DLod" | "textureCubeLod" if is_call => "chiaro_textureLod".into(),
            "textureProj" | "texture2DProj" if is_call => "chiaro_textureProj".into(),
            "texelFetch" | "textureSize" if is_call => format!("chiaro_{name}"),
            "sampler2D" | "samplerCube" => format!("chiaro_{name}"),
            // Names in GLSL 330 that later versions took for themselves.
            "sample" | "buffer" | "shared" | "patch" | "sampler" | "precise" | "coherent" | "restrict" => {
                format!("chiaro_own_{name}")
            }
            _ if if self.is_vertex { VERTEX_BUILTINS } else { FRAGMENT_BUILTINS }.contains(&name) => {
                format!("chiaro_{name}")
            }
            _ if name.starts_with("gl_") => {
                return self.refuse(word, format!("`{name}` is not supported in this stage"));
            }
            _ if is_call && UNSUPPORTED_CALLS.contains(&name) => {
                return self
                    .refuse(word, format!("`{name}` is not supported; use `texture`, `textureLod` or `texelFetch`"));
            }
            _ if name
                .trim_start_matches(['i', 'u'])
                .strip_prefix("sampler")
                .is_some_and(|it| it.starts_with(['1', '2', '3']) || it.starts_with("Cube")) =>
            {
                return self
                    .refuse(word, format!("`{name}` is not supported; there are `sampler2D` and `samplerCube`"));
            }
            _ if name.starts_with("chiaro_") => {
                return self.refuse(word, "names that start with `chiaro_` are reserved");
            }
            _ => name.into(),
        };
        Ok(Word { text, byte: word.byte })
    }

    /// Writes one declaration or function without its qualifiers, and notes what they said.
    fn item(&self, item: &[Word], out: &mut Rewritten) -> Result<(), ShaderError> {
        let (mut rest, mut role, mut interpolation) = (item, None, None);
        while let Some((word, after)) = rest.split_first() {
            match word.text.as_str() {
                "precision" => return Ok(()),
                "layout" => rest = &rest[rest.iter().position(|it| it.text == ")").unwrap_or(0)..],
                "uniform" => role = Some(Role::Uniform),
                "varying" if self.is_vertex => role = Some(Role::Output),
                "in" | "attribute" | "varying" => role = Some(Role::Input),
                "out" => role = Some(Role::Output),
                "flat" => interpolation = Some("flat"),
                "noperspective" => interpolation = Some("linear"),
                "smooth" | "centroid" => {}
                _ => break,
            }
            rest = if word.text == "layout" { &rest[1..] } else { after };
        }
        let (Some(role), [ty, declarators @ .., end]) = (role, rest) else {
            // What is left of `invariant gl_Position;` says nothing.
            out.write(if matches!(rest, [name, _] if name.text.starts_with("chiaro_gl_")) { &[] } else { rest });
            return Ok(());
        };
        let mut declare = |name: &Word, link: &str, role| {
            let byte = name.byte.unwrap_or(0);
            out.declarations.push(Declaration {
                name: name.text.clone(),
                link: link.into(),
                role,
                interpolation,
                byte,
            });
        };
        if declarators.first().is_some_and(|it| it.text == "{") {
            let ([.., close, name], false) = (declarators, role == Role::Uniform) else {
                return self.refuse(ty, "uniform blocks are not supported; declare each uniform on its own");
            };
            if close.text != "}" || declarators.iter().any(|it| matches!(&*it.text, "flat" | "noperspective")) {
                return self.refuse(
                    ty,
                    "a block needs a name after it and no qualifiers in it; or declare each member on its own",
                );
            }
            declare(name, &ty.text, role);
            out.write(
                &[&added("struct"), &rest[..rest.len() - 2], &added(";"), &[ty.clone(), name.clone(), end.clone()]]
                    .concat(),
            );
            return Ok(());
        }
        if ty.text == "struct" {
            return self.refuse(ty, "declare the struct first, and then the variable");
        }
        for declarator in split_outside(declarators, ",") {
            // The size of an array may come before the first name.
            let start = if declarator.first().is_some_and(|it| it.text == "[") {
                declarator.iter().position(|it| it.text == "]")
            } else {
                None
            };
            let Some(name) = declarator.get(start.map_or(0, |close| close + 1)) else { continue };
            let given =
                self.supplied.iter().position(|it| role == Role::Uniform && it.name == name.text && it.ty == ty.text);
            declare(name, &name.text, given.map_or(role, Role::Supplied));
        }
        out.write(rest);
        Ok(())
    }
}
