//! `--effect NAME[:key=value,...]`.

use chiaro::prelude::*;
use chiaro::schema::Value;

use crate::values::{color, number};

/// An effect as it was asked for.
#[derive(Clone, Debug)]
pub struct Request {
    effect: Effect,
    keys: Vec<String>,
    /// Of a glow or an outline, which the whole model gets.
    mark: Color,
}

impl Request {
    pub fn parse(text: &str) -> Result<Self, String> {
        let (name, settings) = text.split_once(':').unwrap_or((text, ""));
        let effect = Effect::built_in(name).map_err(|error| error.to_string())?;
        let mut request = Self { effect, keys: Vec::new(), mark: Color::hex(0xffa020) };
        if request.effect.name() == "additive_blend" {
            request.effect = request.effect.reading("other", None).map_err(|error| error.to_string())?;
        }
        for setting in settings.split(',').filter(|setting| !setting.is_empty()) {
            let (key, value) = setting.split_once('=').ok_or_else(|| format!("{setting:?} must be key=value"))?;
            request.set(&key.replace('-', "_"), value)?;
        }
        Ok(request)
    }

    fn set(&mut self, key: &str, text: &str) -> Result<(), String> {
        let tone = || color(text).ok_or_else(|| format!("`{key}` must be a colour such as '#ff8000', not {text:?}"));
        if key == "color" && ["glow", "outline"].contains(&self.effect.name().as_str()) {
            return tone().map(|color| self.mark = color);
        }
        let value: Value = match self.effect.get(key).map_err(|error| error.to_string())? {
            Value::Texture(_) => Texture::load(text).map_err(|error| error.to_string())?.into(),
            Value::Vec3(_) => tone()?.into(),
            _ => number(text).ok_or_else(|| format!("`{key}` must be a number, not {text:?}"))?.into(),
        };
        self.keys.push(key.into());
        self.effect.set(key, value).map_err(|error| error.to_string())
    }

    pub fn effect(&self) -> Effect {
        self.effect.clone()
    }

    /// Marks the model if the effect needs that, and fits what was not given to the model's size.
    pub fn prepare(&self, model: &mut Scene, size: f32) -> chiaro::Result<()> {
        let roots: Vec<_> = model.roots().collect();
        match self.effect.name().as_str() {
            "glow" => roots.into_iter().for_each(|id| model[id].set_glow(self.mark)),
            "outline" => roots.into_iter().for_each(|id| model[id].set_outline(self.mark)),
            "light_shafts" => {
                let fitted = [("density", 0.15 / size), ("reach", 3.0 * size)].into_iter();
                fitted
                    .filter(|(key, _)| self.keys.iter().all(|it| it != key))
                    .try_for_each(|(key, it)| self.effect.set(key, it))?;
            }
            _ => {}
        }
        Ok(())
    }

    pub fn needs_shadows(&self) -> bool {
        self.effect.name() == "light_shafts"
    }
}
