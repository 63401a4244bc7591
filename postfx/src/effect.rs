use std::sync::Arc;

use chiaro_core::gpu::Dimension;
use chiaro_core::schema::{Schema, Value, Values};
use chiaro_core::shader::Source;
use chiaro_core::{Error, ResourceId, Result, Shared};

use crate::definition::Definition;
use crate::recipe::Recipe;

/// When an effect runs, and so what its colours mean. Within each kind, effects run in the order they are given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Timing {
    /// Before tone mapping, on linear light of any brightness, premultiplied by alpha.
    Light,
    /// After tone mapping, on sRGB values from 0 to 1 with straight alpha.
    Display,
}

#[derive(Clone, Debug)]
pub(crate) struct EffectData {
    pub name: Arc<str>,
    pub definition: Arc<Definition>,
    pub values: Values,
    pub timing: Timing,
    /// The textures that are earlier stages: the result of an effect, or with `None` the picture before all.
    pub links: Vec<(usize, Option<ResourceId>)>,
}

impl EffectData {
    /// The index of a flat texture in the schema.
    pub fn slot(&self, name: &str) -> Result<usize> {
        // For the error that lists what there is.
        self.values.get(name)?;
        let mut textures = self.values.schema().textures().iter();
        let slot = textures.position(|it| it.name() == name && it.dimension() == Dimension::Flat);
        slot.ok_or_else(|| Error::Effect(format!("`{name}` of the effect `{}` is not a flat texture", self.name)))
    }

    pub fn number(&self, name: &str) -> f32 {
        if let Ok(Value::F32(number)) = self.values.get(name) { number } else { 0.0 }
    }
}

/// A cheap shared handle to one stage of post-processing. A change through any clone shows in the next picture.
///
/// Each built-in one lists its parameters, with their defaults, for [`set`](Self::set) and [`with`](Self::with).
#[derive(Clone, Debug, PartialEq)]
pub struct Effect(pub(crate) Shared<EffectData>);

impl Effect {
    /// A [display](Timing::Display) effect from WGSL that has `fn effect(in: Pixel) -> vec4f`. Its parameters are
    /// declared as in [`chiaro_core::schema`]. Errors name the file and line of the call, then the line in the source.
    #[track_caller]
    pub fn from_wgsl(source: &str) -> Result<Self> {
        let caller = std::panic::Location::caller();
        let source = Source::new(&format!("WGSL at {}:{}", caller.file(), caller.line()), source);
        Ok(Self::new("custom", Arc::new(Definition::new(&source, None)?), Timing::Display))
    }

    pub(crate) fn new(name: &str, definition: Arc<Definition>, timing: Timing) -> Self {
        let values = Values::new(definition.template.schema().clone());
        Self(Shared::new(EffectData { name: name.into(), definition, values, timing, links: Vec::new() }))
    }

    /// With the name that its passes and errors have.
    pub fn named(self, name: &str) -> Self {
        self.0.edit(|data| data.name = name.into());
        self
    }

    /// Runs before tone mapping or after it. The built-in effects already run when they should.
    pub fn timing(self, timing: Timing) -> Self {
        self.0.edit(|data| data.timing = timing);
        self
    }

    /// Sets a uniform, a part of one, a texture or a flag. Setting a uniform compiles nothing.
    pub fn set(&self, name: &str, value: impl Into<Value>) -> Result<()> {
        let value = value.into();
        self.0.edit(|data| {
            data.values.set(name, value)?;
            data.links.retain(|(slot, _)| data.values.schema().textures()[*slot].name() != name);
            Ok(())
        })
    }

    /// [`set`](Self::set), for chaining.
    pub fn with(self, name: &str, value: impl Into<Value>) -> Result<Self> {
        self.set(name, value).map(|()| self)
    }

    /// The value of anything that [`set`](Self::set) can name.
    pub fn get(&self, name: &str) -> Result<Value> {
        Ok(self.0.read().values.get(name)?)
    }

    /// Makes one of its textures the result of an earlier effect in the chain, or with `None` the picture before all
    /// effects. Those texels are linear and premultiplied.
    pub fn reading<'a>(self, texture: &str, earlier: impl Into<Option<&'a Effect>>) -> Result<Self> {
        let slot = self.0.read().slot(texture)?;
        self.set(texture, Value::Texture(None))?;
        let earlier = earlier.into().map(|effect| effect.0.id());
        self.0.edit(|data| data.links.push((slot, earlier)));
        Ok(self)
    }

    /// Its name.
    pub fn name(&self) -> String {
        self.0.read().name.to_string()
    }

    /// The names, types and defaults of its parameters.
    pub fn schema(&self) -> Arc<Schema> {
        self.0.read().values.schema().clone()
    }

    pub(crate) fn recipe(&self) -> Recipe {
        self.0.read().definition.recipe
    }
}
