//! One version of a material's source: what kind it is, and proof that it compiles.

use chiaro_core::ResourceId;
use chiaro_core::gpu::DeviceLimits;
use chiaro_core::schema::{Packing, Template, TextureFeatures};
use chiaro_core::shader::{
    Composer, Shader, ShaderError, Source, Token, Varying, module_names, tokens, warn_of_divergence,
};
use chiaro_core::texture::UvSet;

/// How much of the drawing a material's source does itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// It describes a surface, and the renderer does the rest.
    Surface {
        /// Whether it has `fn surface`.
        colors: bool,
        /// Whether it has `fn displace`.
        displaces: bool,
    },
    /// It has both stages. The renderer defines `ChiaroInstance`, which the vertex stage takes and passes to
    /// `chiaro_begin_vertex`, and `chiaro_begin_fragment`, which the fragment stage calls.
    Whole {
        /// The vertex stage's own inputs, each fed from the attribute of its name.
        inputs: Vec<Varying>,
    },
}

impl Level {
    /// A whole shader's vertex locations from here on are the renderer's, for the model matrix and instance data.
    pub const FIRST_RESERVED_LOCATION: u32 = 11;
}

/// The code of a [`MaterialShader`](crate::MaterialShader) at one time, as renderers use it.
#[derive(Debug)]
pub struct Definition {
    id: ResourceId,
    template: Template,
    level: Level,
    uses_time: bool,
    may_transmit: bool,
    reflection: Option<usize>,
}

impl Definition {
    pub(crate) fn new(source: &Source) -> Result<Self, ShaderError> {
        let (definition, trials) = Self::checked(source)?;
        let functions: &[&str] = if matches!(definition.level, Level::Whole { .. }) { &[] } else { &["surface"] };
        let attributes = definition.template.schema().attributes();
        let varying: Vec<_> = attributes.iter().map(|attribute| attribute.name()).collect();
        warn_of_divergence(
            trials.iter().filter_map(|trial| trial.composer.find_divergence(&trial.shader, functions, &varying)),
        );
        Ok(definition)
    }

    /// The same for generated code, at whose lines no warning should point.
    #[cfg(feature = "glsl")]
    pub(crate) fn generated(source: &Source) -> Result<Self, ShaderError> {
        Ok(Self::checked(source)?.0)
    }

    fn checked(source: &Source) -> Result<(Self, Vec<Trial>), ShaderError> {
        let source = &crate::older_sources::with_whole_surfaces(source);
        let all: Vec<_> = tokens(source.text()).collect();
        refuse_reserved_names(source)?;
        let has = |first, second| all.windows(2).any(|pair| (pair[0].text, pair[1].text) == (first, second));
        let (colors, displaces) = (has("fn", "surface"), has("fn", "displace"));
        let whole = match (has("@", "vertex"), has("@", "fragment"), colors || displaces) {
            (true, true, _) => true,
            (false, false, true) => false,
            _ => {
                let wanted =
                    "a material needs `fn surface` or `fn displace`, or else both a `@vertex` and a `@fragment` stage";
                return Err(ShaderError::new(source.name(), wanted));
            }
        };
        if !whole {
            check_signatures(source, &all)?;
        }
        let mut host = Self::host(source.name(), false)?;
        host.define_each([("CHIARO_WHOLE", whole), ("CHIARO_COLORS", colors), ("CHIARO_DISPLACES", displaces)]);
        host.add(&Source::new("chiaro::trial", include_str!("trial.wgsl")))?;
        let source = if whole { with_set_up_calls(source, &all) } else { source.clone() };
        let mut with_pickers = host.clone();
        let textures = all.windows(4).filter(|it| [it[0].text, it[2].text, it[3].text] == ["var", ":", "texture_2d"]);
        with_pickers.add(&uv_pickers(textures.map(|it| (it[1].text, UvSet::First))))?;
        let template = Template::new(&source, &with_pickers)?;
        let trials = try_out(&template, &host)?;
        let fullest = &trials[trials.len() - 1].shader;
        let level = if whole { whole_level(fullest, &source)? } else { Level::Surface { colors, displaces } };
        let reflection = template.schema().textures().iter().position(|texture| texture.name() == "reflection");
        let uses_time = has(".", "time");
        let may_transmit = has(".", "transmission") || has("Surface", "(");
        Ok((Self { id: ResourceId::unique(), template, level, uses_time, may_transmit, reflection }, trials))
    }

    /// A composer that holds what every material's source can use and import, for geometry with or without tangents.
    pub fn host(name: &str, has_tangents: bool) -> Result<Composer, ShaderError> {
        let mut composer = Composer::new(name);
        composer.define_each([("CHIARO_TANGENTS", has_tangents)]);
        composer.provide(Source::new("chiaro::noise", include_str!("noise.wgsl")));
        composer.provide(Source::new("chiaro::patterns", include_str!("patterns.wgsl")));
        composer.add(&Source::new("chiaro::material", include_str!("interface.wgsl")))?;
        Ok(composer)
    }

    /// Differs for each shader and after each reload.
    pub fn id(&self) -> ResourceId {
        self.id
    }

    /// The source and its schema.
    pub fn template(&self) -> &Template {
        &self.template
    }

    /// How much of the drawing it does itself.
    pub fn level(&self) -> &Level {
        &self.level
    }

    /// Adds one variant to a composer made by [`host`](Self::host), as `Template::add_to` does.
    pub fn add_to(
        &self,
        composer: &mut Composer,
        flags: &[usize],
        textures: &[(usize, TextureFeatures)],
    ) -> Result<Packing, ShaderError> {
        add_variant(&self.template, composer, flags, textures)
    }

    /// Whether it reads `view.time`.
    pub fn uses_time(&self) -> bool {
        self.uses_time
    }

    /// Whether any variant of it may let light through. [`MaterialUsage`](crate::MaterialUsage) knows, but must parse it.
    pub fn may_transmit(&self) -> bool {
        self.may_transmit
    }

    /// The index of its texture `reflection`, which makes its meshes mirrors.
    pub fn reflection(&self) -> Option<usize> {
        self.reflection
    }

    /// Whether it can put vertices outside their geometry's bounds.
    pub fn moves_vertices(&self) -> bool {
        !matches!(self.level, Level::Surface { displaces: false, .. })
    }
}

pub(crate) fn is_built_in(template: &Template) -> bool {
    template.source().name().starts_with("chiaro::")
}

fn add_variant(
    template: &Template,
    composer: &mut Composer,
    flags: &[usize],
    textures: &[(usize, TextureFeatures)],
) -> Result<Packing, ShaderError> {
    let set_of = |index| textures.iter().find(|(at, _)| *at == index).map_or(UvSet::First, |(_, it)| it.uv_set);
    let declared = template.schema().textures().iter().enumerate();
    composer.add(&uv_pickers(declared.map(|(index, texture)| (texture.identifier(), set_of(index)))))?;
    template.add_to(composer, flags, textures)
}

/// `uv_of_NAME(in)` for each texture: the UV set that the texture asks for.
fn uv_pickers<'a>(textures: impl Iterator<Item = (&'a str, UvSet)>) -> Source {
    let pickers = textures.map(|(name, set)| {
        format!(
            "fn uv_of_{name}(in: Fragment) -> vec2f {{ return in.{}; }}\n",
            if set == UvSet::Second { "uv1" } else { "uv" }
        )
    });
    Source::new("chiaro::uv", &pickers.collect::<String>())
}

/// A variant that was compiled to check a source.
struct Trial {
    composer: Composer,
    shader: Shader,
}

/// Compiles the template with no flag or texture, then with all, so that both sides of most `#if`s are checked.
fn try_out(template: &Template, host: &Composer) -> Result<Vec<Trial>, ShaderError> {
    let compile = |flags: &[usize], textures: &[_]| -> Result<Trial, ShaderError> {
        let mut composer = host.clone();
        add_variant(template, &mut composer, flags, textures)?;
        Ok(Trial { shader: composer.compile()?, composer })
    };
    let schema = template.schema();
    let flags: Vec<_> = (0..schema.flags().len()).collect();
    // `Physical` has more textures than one shader can use. A renderer leaves out the last of those that are set.
    let most_textures = if is_built_in(template) { DeviceLimits::TEXTURES } else { usize::MAX };
    let textures: Vec<_> =
        (0..schema.textures().len().min(most_textures)).map(|index| (index, TextureFeatures::default())).collect();
    let mut trials = vec![compile(&[], &[])?];
    if !flags.is_empty() || !textures.is_empty() {
        trials.push(compile(&flags, &textures)?);
    }
    Ok(trials)
}

fn whole_level(shader: &Shader, source: &Source) -> Result<Level, ShaderError> {
    let refuse = |message: String| Err(ShaderError::new(source.name(), message));
    let inputs: Vec<_> = shader.inputs().iter().filter(|it| !it.name.starts_with("chiaro_")).cloned().collect();
    if let Some(input) = inputs.iter().find(|input| input.location >= Level::FIRST_RESERVED_LOCATION) {
        return refuse(format!("the vertex input `{}` must have a location below 11", input.name));
    }
    if !matches!(
        shader.outputs(),
        [Varying { location: 0, components: 4, kind: chiaro_core::gpu::NumberKind::Float, .. }]
    ) {
        return refuse("the fragment stage must return one colour: `@location(0) vec4f`".into());
    }
    Ok(Level::Whole { inputs })
}

/// A wrong signature would otherwise be reported where the library makes the call.
fn check_signatures(source: &Source, all: &[Token<'_>]) -> Result<(), ShaderError> {
    for (index, pair) in all.windows(2).enumerate() {
        let (takes, returns) = match (pair[0].text, pair[1].text) {
            ("fn", "surface") => ("Fragment", "Surface"),
            ("fn", "displace") => ("Vertex", "Vertex"),
            _ => continue,
        };
        // Past the bracket and the parameter's name.
        let rest = all.iter().skip(index + 4).map(|token| token.text).filter(|&text| text != ",");
        if !rest.take(6).eq([":", takes, ")", "-", ">", returns]) {
            let message = format!("this must be `fn {}(in: {takes}) -> {returns}`", pair[1].text);
            return Err(source.error_at(pair[1].start, message));
        }
    }
    Ok(())
}

/// A module-level name would replace WGSL's own in the library's code too, where the error could not be understood.
fn refuse_reserved_names(source: &Source) -> Result<(), ShaderError> {
    let is_reserved = |name: &Token<'_>| {
        chiaro_core::shader::naga::keywords::wgsl::BUILTIN_IDENTIFIERS.contains(&name.text)
            || name.text.get(..6).is_some_and(|start| start.eq_ignore_ascii_case("chiaro"))
    };
    module_names(source.text()).into_iter().find(is_reserved).map_or(Ok(()), |name| {
        Err(source.error_at(name.start, format!("the name `{}` belongs to WGSL or Chiaro; choose another", name.text)))
    })
}

/// Makes both stages of a whole shader load the model matrix and the uniforms first. No line moves.
fn with_set_up_calls(source: &Source, all: &[Token<'_>]) -> Source {
    let mut insertions = Vec::new();
    for (index, pair) in all.windows(2).enumerate().filter(|(_, pair)| pair[0].text == "@") {
        let function = || all[index..].iter().skip_while(|token| token.text != "fn");
        let after = |text| function().find(|token| token.text == text).map(Token::end);
        match pair[1].text {
            "vertex" => {
                insertions.extend(after("(").zip(Some("chiaro_instance: ChiaroInstance, ")));
                insertions.extend(after("{").zip(Some("chiaro_begin_vertex(chiaro_instance);")));
            }
            "fragment" => insertions.extend(after("{").zip(Some("chiaro_begin_fragment();"))),
            _ => {}
        }
    }
    insertions.sort_unstable();
    let mut text = source.text().to_owned();
    insertions.iter().rev().for_each(|&(byte, code)| text.insert_str(byte, code));
    source.rewritten(&text)
}
