//! The checked source of an effect.

use chiaro_core::ResourceId;
use chiaro_core::schema::{Template, TextureFeatures};
use chiaro_core::shader::{Composer, ShaderError, Source, module_names, tokens, warn_of_divergence};

use crate::recipe::Recipe;
use crate::screen_composer;

/// Comes with each effect's own names, since each has its own texture from its earlier passes.
pub(crate) const HELPER_WGSL: &str = "var chiaro_helper: texture_2d<f32>;\nvar chiaro_helper_sampler: sampler;\n";

#[derive(Debug)]
pub(crate) struct Definition {
    pub id: ResourceId,
    pub template: Template,
    pub recipe: Recipe,
    /// Whether it has `fn shift`, which says where its one sample comes from.
    pub shifts: bool,
    /// Whether its result rests on the colour of its own pixel alone.
    pub is_tileable: bool,
}

/// A composer that holds what the source of every effect can use.
pub(crate) fn host(name: &str, flags: &[(&str, bool)]) -> Result<Composer, ShaderError> {
    let mut composer = screen_composer(name)?;
    composer.define_each(flags.iter().copied());
    composer.add(&Source::new("chiaro::effect", include_str!("interface.wgsl")))?;
    Ok(composer)
}

impl Definition {
    /// Without a recipe, it gets the one that its source shows the need for.
    pub fn new(source: &Source, recipe: Option<Recipe>) -> Result<Self, ShaderError> {
        let (definition, divergences) = Self::checked(source, recipe)?;
        warn_of_divergence(divergences);
        Ok(definition)
    }

    /// The same for generated code, at whose lines no warning should point.
    #[cfg(feature = "glsl")]
    pub fn generated(source: &Source) -> Result<Self, ShaderError> {
        Ok(Self::checked(source, None)?.0)
    }

    /// Also gives the places at which its variants sample in divergent control flow.
    fn checked(source: &Source, recipe: Option<Recipe>) -> Result<(Self, Vec<ShaderError>), ShaderError> {
        let declares = |name| module_names(source.text()).iter().any(|it| it.text == name);
        let words: Vec<_> = tokens(source.text()).map(|token| token.text).filter(|&text| text != ",").collect();
        if !words.windows(10).any(|it| it[..3] == ["fn", "effect", "("] && it[4..9] == [":", "Pixel", ")", "-", ">"]) {
            return Err(ShaderError::new(source.name(), "an effect needs `fn effect(in: Pixel) -> vec4f`"));
        }
        let shifts = declares("shift") && words.windows(2).any(|pair| pair == ["fn", "shift"]);
        let mut composer = host(source.name(), &[])?;
        let at = if shifts { "shift(vec2f())" } else { "vec2f()" };
        let trial = format!(
            "{HELPER_WGSL}fn chiaro_value_row(row: u32) -> vec4u {{ return vec4u(row); }}\n\
             @fragment fn chiaro_fragment() -> @location(0) vec4f {{ return effect(Pixel(vec4f(), vec2f(), {at})); }}"
        );
        composer.add(&Source::new("chiaro::trial", &trial))?;
        let template = Template::new(source, &composer)?;
        let schema = template.schema();
        if let Some(attribute) = schema.attributes().first() {
            return Err(ShaderError::new(
                source.name(),
                format!("an effect has no vertices, so `{}` cannot be an attribute", attribute.name()),
            ));
        }
        let flags: Vec<_> = (0..schema.flags().len()).collect();
        let textures: Vec<_> = (0..schema.textures().len()).map(|index| (index, TextureFeatures::default())).collect();
        let mut divergences = Vec::new();
        for (flags, textures) in [(&[][..], &[][..]), (&flags, &textures)].into_iter().filter(|_| recipe.is_none()) {
            let mut composer = composer.clone();
            template.add_to(&mut composer, flags, textures)?;
            let shader = composer.compile()?;
            divergences.extend(composer.find_divergence(&shader, &["effect", "shift"], &[]));
        }
        let recipe = recipe.unwrap_or(if words.contains(&"picture_at") { Recipe::Sampling } else { Recipe::PerPixel });
        let knows_place = words.iter().any(|it| ["uv", "position", "screen"].contains(it) || it.ends_with("_at"));
        let is_tileable = recipe == Recipe::PerPixel && !shifts && !knows_place;
        Ok((Self { id: ResourceId::unique(), template, recipe, shifts, is_tileable }, divergences))
    }
}
