use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use naga::{Expression, Handle, Literal, Module};

use super::declared::Declared;
use super::{Parameter, Scalar, Schema, TextureFeatures, TextureParameter, ValueType, Values, generate};
use crate::gpu::DeviceLimits;
use crate::shader::{Composer, ShaderError, Source, tokens};

/// WGSL with parameters that are set by name. See [the module](super) for how they are declared.
#[derive(Clone, Debug)]
pub struct Template {
    source: Source,
    schema: Arc<Schema>,
}

/// Which values one variant of a template uses, and where they lie in the rows of four words that it reads.
#[derive(Clone, Debug, Default)]
pub struct Packing {
    ranges: Vec<Range<usize>>,
    rows: usize,
    mentions: BTreeMap<String, usize>,
}

impl Packing {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// Appends the rows of one set of values, which must be for the template's schema.
    pub fn pack(&self, values: &Values, words: &mut Vec<u32>) {
        let end = words.len() + 4 * self.rows;
        self.ranges.iter().for_each(|range| words.extend_from_slice(&values.words()[range.clone()]));
        words.resize(end, 0);
    }

    /// How often a name stands in the lines of the template that this variant keeps.
    pub fn mentions(&self, name: &str) -> usize {
        self.mentions.get(name).copied().unwrap_or(0)
    }
}

impl Template {
    /// Reflects a source. `host` holds the definitions that the source relies on and the modules that it may import.
    pub fn new(source: &Source, host: &Composer) -> Result<Self, ShaderError> {
        let Declared { source, uniforms, attributes, mut textures, flags } = Declared::scan(source)?;
        let mut composer = host.clone();
        composer.add(&source)?;
        let stubs: String = textures.iter().map(|texture| generate::sampling(texture, None)).collect();
        composer.add(&Source::new("chiaro::textures", &stubs))?;
        let module = composer.parse()?;

        let mut default_words = Vec::new();
        let reflect =
            |(name, byte): (String, usize)| reflect(&module, name).map_err(|cause| source.error_at(byte, cause));
        let attributes = attributes.into_iter().map(|declared| {
            let byte = declared.1;
            let attribute = reflect(declared)?;
            match attribute.ty {
                ValueType::Scalar(Scalar::F32) | ValueType::Vector(Scalar::F32, _) => Ok(attribute),
                _ => Err(source.error_at(byte, "an attribute must be `f32`, `vec2f`, `vec3f` or `vec4f`")),
            }
        });
        let attributes = attributes.collect::<Result<_, _>>()?;
        let mut uniforms: Vec<Parameter> = uniforms.into_iter().map(reflect).collect::<Result<_, _>>()?;
        for uniform in &mut uniforms {
            uniform.first_word = default_words.len();
            default_words.extend(&uniform.default_words);
        }
        for texture in &mut textures {
            texture.first_word = default_words.len();
            default_words.extend([0; TextureParameter::WORDS]);
        }
        if default_words.len() > MOST_WORDS {
            return Err(ShaderError::new(source.name(), TOO_LARGE));
        }
        Ok(Self { source, schema: Arc::new(Schema { uniforms, attributes, textures, flags, default_words }) })
    }

    /// What it declares.
    pub fn schema(&self) -> &Arc<Schema> {
        &self.schema
    }

    /// Its source, as plain WGSL.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Adds one variant to a composer, with `fn chiaro_unpack_values()`, which each stage must call first. The host
    /// must define `fn chiaro_value_row(row: u32) -> vec4u`.
    ///
    /// `flags` and `textures` are those of [`Values::flags`] and [`Values::texture_features`].
    pub fn add_to(
        &self,
        composer: &mut Composer,
        flags: &[usize],
        textures: &[(usize, TextureFeatures)],
    ) -> Result<Packing, ShaderError> {
        let schema = &*self.schema;
        flags.iter().for_each(|&flag| composer.define(&schema.flags[flag]));
        textures.iter().for_each(|&(index, _)| composer.define(&schema.textures[index].identifier));
        let start = composer.text().len();
        composer.add(&self.source)?;
        let mut packing = Packing::default();
        for token in tokens(&composer.text()[start..]).filter(|token| token.text.len() > 1 || token.text >= "A") {
            *packing.mentions.entry(token.text.into()).or_default() += 1;
        }

        let used = schema.uniforms.iter().filter(|uniform| packing.mentions(&uniform.identifier) > 1);
        let mut variables: Vec<_> =
            used.map(|it| (it.identifier.clone(), it.declared_type.clone(), it.first_word)).collect();
        let mut code = String::new();
        for (index, texture) in schema.textures.iter().enumerate() {
            let name = &texture.identifier;
            let sampled = [format!("sample_{name}"), format!("sample_{name}_level"), format!("{name}_sampler")];
            if sampled.iter().all(|word| packing.mentions(word) == 0) {
                continue;
            }
            let features = textures.iter().find(|(at, _)| *at == index).map(|(_, features)| *features);
            code += &generate::sampling(texture, features);
            if features.is_some_and(|it| it.transformed) {
                variables.push((
                    format!("{name}_transform"),
                    ValueType::Matrix { columns: 3, rows: 2 },
                    texture.first_word,
                ));
            }
            if features.is_some_and(TextureFeatures::has_border) {
                let first = texture.first_word + TextureParameter::TRANSFORM_WORDS;
                variables.push((format!("{name}_border"), ValueType::Vector(Scalar::F32, 4), first));
            }
        }

        let (mut assignments, mut words) = (String::new(), 0);
        for (name, ty, first) in variables {
            assignments += &format!("{name} = {};\n", generate::unpack(&ty, words));
            packing.ranges.push(first..first + ty.words());
            words += ty.words();
        }
        packing.rows = words.div_ceil(4);
        let rows: String = (0..packing.rows).map(|row| format!("let row{row} = chiaro_value_row({row}u);\n")).collect();
        code += &format!("fn chiaro_unpack_values() {{\n{rows}{assignments}}}\n");
        composer.add(&Source::new("chiaro::values", &code))?;
        Ok(packing)
    }
}

const MOST_WORDS: usize = DeviceLimits::UNIFORM_BLOCK_SIZE as usize / 4;
const TOO_LARGE: &str = "a shader's uniforms can hold 4,096 numbers in all; put bulk data in a texture";

fn reflect(module: &Module, name: String) -> Result<Parameter, &'static str> {
    let mut globals = module.global_variables.iter().map(|(_, global)| global);
    let global =
        globals.find(|it| it.name.as_ref() == Some(&name)).ok_or("a parameter must be declared outside `#if`")?;
    let (declared_type, default_words) = initial_words(module, global)?;
    let ty = declared_type.shown();
    Ok(Parameter { name: super::shown_name(&name), identifier: name, ty, declared_type, default_words, first_word: 0 })
}

/// The type of a variable, and the numbers that it starts with.
pub(crate) fn initial_words(
    module: &Module,
    global: &naga::GlobalVariable,
) -> Result<(ValueType, Vec<u32>), &'static str> {
    let ty = ValueType::reflect(module, global.ty)
        .ok_or("a parameter is made of f32, i32, u32 and bool, in vectors, matrices, fixed arrays and structs")?;
    if ty.words() > MOST_WORDS {
        return Err(TOO_LARGE);
    }
    let mut default_words = Vec::new();
    if let Some(init) = global.init {
        evaluate(module, init, &mut default_words).ok_or("a default must be a constant expression")?;
    }
    default_words.resize(ty.words(), 0);
    Ok((ty, default_words))
}

/// Appends the numbers of an expression that naga has already folded.
fn evaluate(module: &Module, expression: Handle<Expression>, words: &mut Vec<u32>) -> Option<()> {
    match &module.global_expressions[expression] {
        Expression::Literal(Literal::F32(n)) => words.push(n.to_bits()),
        Expression::Literal(Literal::I32(n)) => words.push(n.cast_unsigned()),
        Expression::Literal(Literal::U32(n)) => words.push(*n),
        Expression::Literal(Literal::Bool(on)) => words.push(u32::from(*on)),
        Expression::Constant(constant) => evaluate(module, module.constants[*constant].init, words)?,
        Expression::ZeroValue(ty) => words.resize(words.len() + ValueType::reflect(module, *ty)?.words(), 0),
        Expression::Compose { components, .. } => components.iter().try_for_each(|&it| evaluate(module, it, words))?,
        Expression::Splat { size, value } => (0..*size as u8).try_for_each(|_| evaluate(module, *value, words))?,
        _ => return None,
    }
    Some(())
}
