use std::sync::Arc;

use glam::Vec4;

use super::{Schema, TextureFeatures, TextureParameter, Value, ValueType};
use crate::Texture;

/// Why a shader parameter cannot be read or set.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum ValueError {
    #[error("the shader has no parameter `{name}`; it has {known}")]
    #[non_exhaustive]
    UnknownName { name: String, known: String },
    #[error("`{name}`: {cause}; the shader has {known}")]
    #[non_exhaustive]
    Mismatch { name: String, cause: String, known: String },
}

/// A value for each parameter of a [`Schema`].
#[derive(Clone, Debug)]
pub struct Values {
    schema: Arc<Schema>,
    words: Vec<u32>,
    /// Sorted by their index in the schema. Few of a large schema's textures are usually set.
    textures: Vec<(usize, Texture)>,
    /// Indices into the schema's flags, sorted.
    flags: Vec<usize>,
}

enum Place {
    Words(ValueType, usize),
    Texture(usize),
    Flag(usize),
}

impl Values {
    /// The defaults, with no texture and every flag off.
    pub fn new(schema: Arc<Schema>) -> Self {
        Self { words: schema.default_words.clone(), textures: Vec::new(), flags: Vec::new(), schema }
    }

    /// What the values are for.
    pub fn schema(&self) -> &Arc<Schema> {
        &self.schema
    }

    /// Sets a uniform, a part of one (`lights[2].color`), a texture or a flag. On failure nothing changes.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<(), ValueError> {
        let value = value.into();
        let unexpected = |wanted| Err(format!("{wanted} was expected, but {} was given", value.describe()));
        match (self.find(name)?, &value) {
            (Place::Words(ty, first), Value::Array(_) | Value::Struct(_)) => {
                let mut words = self.words[first..][..ty.words()].to_vec();
                value.encode(&ty, &mut words).map(|()| self.words[first..][..words.len()].copy_from_slice(&words))
            }
            (Place::Words(ty, first), _) => value.encode(&ty, &mut self.words[first..]),
            (Place::Texture(index), Value::Texture(texture)) => self.set_texture(index, texture.as_ref()),
            (Place::Texture(_), _) => unexpected("a texture"),
            (Place::Flag(index), Value::Bool(on)) => {
                self.flags.retain(|&flag| flag != index);
                self.flags.extend(on.then_some(index));
                self.flags.sort_unstable();
                Ok(())
            }
            (Place::Flag(_), _) => unexpected("a bool"),
        }
        .map_err(|cause| self.mismatch(name, cause))
    }

    /// The value of anything that [`set`](Self::set) can name.
    pub fn get(&self, name: &str) -> Result<Value, ValueError> {
        Ok(match self.find(name)? {
            Place::Words(ty, first) => Value::decode(&ty, &self.words[first..]),
            Place::Texture(index) => Value::Texture(self.texture(index).cloned()),
            Place::Flag(index) => Value::Bool(self.flags.contains(&index)),
        })
    }

    /// Values for another version of the shader. What was changed from its default is kept where the name and type
    /// still fit; the rest takes the new defaults.
    pub fn migrated(&self, schema: Arc<Schema>) -> Self {
        let (old, mut values) = (&*self.schema, Self::new(schema));
        let changed = old.uniforms.iter().filter(|it| !self.words[it.first_word..].starts_with(&it.default_words));
        let names = changed.map(|it| &it.name).chain(old.textures.iter().map(|it| &it.name)).chain(&old.flags);
        for name in names {
            // A parameter that is gone or has a new type has nothing to keep.
            let _ = self.get(name).and_then(|value| values.set(name, value));
        }
        values
    }

    /// The texture at an index of the schema's textures, if one is set.
    pub fn texture(&self, index: usize) -> Option<&Texture> {
        self.textures.iter().find(|(at, _)| *at == index).map(|(_, texture)| texture)
    }

    /// The textures that are set, each with its index in the schema.
    pub fn textures(&self) -> impl Iterator<Item = (usize, &Texture)> {
        self.textures.iter().map(|(index, texture)| (*index, texture))
    }

    /// What the generated code must do for each texture that is set.
    pub fn texture_features(&self) -> Vec<(usize, TextureFeatures)> {
        self.textures().map(|(index, texture)| (index, TextureFeatures::of(texture))).collect()
    }

    /// The flags that are on, as indices into the schema's flags.
    pub fn flags(&self) -> &[usize] {
        &self.flags
    }

    pub(super) fn words(&self) -> &[u32] {
        &self.words
    }

    fn set_texture(&mut self, index: usize, texture: Option<&Texture>) -> Result<(), String> {
        let TextureParameter { dimension, first_word, .. } = self.schema.textures[index];
        if let Some(given) = texture.map(Texture::dimension).filter(|given| *given != dimension) {
            return Err(format!("a {dimension:?} texture was expected, but a {given:?} one was given"));
        }
        self.textures.retain(|(at, _)| *at != index);
        if let Some(texture) = texture {
            let transform = texture.uv_transform().unwrap_or_default().to_cols_array();
            let floats = transform.into_iter().chain(Vec4::from(texture.sampling().border).to_array());
            self.words[first_word..].iter_mut().zip(floats).for_each(|(word, float)| *word = float.to_bits());
            self.textures.push((index, texture.clone()));
            self.textures.sort_by_key(|(at, _)| *at);
        }
        Ok(())
    }

    fn find(&self, name: &str) -> Result<Place, ValueError> {
        let schema = &*self.schema;
        if let Some(index) = schema.textures.iter().position(|it| it.name == name) {
            return Ok(Place::Texture(index));
        }
        let (root, path) = name.split_at(name.find(['.', '[']).unwrap_or(name.len()));
        if let Some(uniform) = schema.uniforms.iter().find(|it| it.name == root) {
            let (ty, first) = descend(&uniform.ty, path).map_err(|cause| self.mismatch(name, cause))?;
            return Ok(Place::Words(ty, uniform.first_word + first));
        }
        let place = schema.flags.iter().position(|it| it == name).map(Place::Flag);
        place.ok_or_else(|| ValueError::UnknownName { name: name.into(), known: self.known() })
    }

    fn mismatch(&self, name: &str, cause: String) -> ValueError {
        ValueError::Mismatch { name: name.into(), cause, known: self.known() }
    }

    fn known(&self) -> String {
        let uniforms = self.schema.uniforms.iter().map(|it| format!("{} ({})", it.name, it.ty));
        let textures = self.schema.textures.iter().map(|it| format!("{} (texture)", it.name));
        let all: Vec<_> =
            uniforms.chain(textures).chain(self.schema.flags.iter().map(|it| format!("{it} (flag)"))).collect();
        if all.is_empty() { "none".into() } else { all.join(", ") }
    }
}

/// Follows a path such as `[2].color` to a type and the word at which it starts.
fn descend(ty: &ValueType, path: &str) -> Result<(ValueType, usize), String> {
    let ((part, first), rest) = if let Some(path) = path.strip_prefix('.') {
        let (name, rest) = path.split_at(path.find(['.', '[']).unwrap_or(path.len()));
        (field(ty, name)?, rest)
    } else if let Some((index, rest)) = path.strip_prefix('[').and_then(|path| path.split_once(']')) {
        let element = index.parse::<usize>().ok().zip(ty.elements()).filter(|(index, (_, count))| index < count);
        let (index, (element, _)) = element.ok_or_else(|| format!("{ty} has no element {index}"))?;
        let first = index * element.words();
        ((element, first), rest)
    } else if path.is_empty() {
        return Ok((ty.clone(), 0));
    } else {
        return Err(format!("`{path}` is neither `.field` nor `[index]`"));
    };
    descend(&part, rest).map(|(ty, offset)| (ty, first + offset))
}

pub(super) fn field(ty: &ValueType, name: &str) -> Result<(ValueType, usize), String> {
    let ValueType::Struct { fields, .. } = ty else { return Err(format!("{ty} has no fields")) };
    match fields.iter().position(|(field, _)| field == name) {
        Some(index) => Ok(ty.parts().swap_remove(index)),
        None => {
            let names: Vec<_> = fields.iter().map(|(field, _)| field.as_str()).collect();
            Err(format!("{ty} has no field `{name}`, only {}", names.join(", ")))
        }
    }
}
