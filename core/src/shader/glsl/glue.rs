//! The WGSL that connects a translated stage to uniforms, textures and the other stage.

use naga::ShaderStage;

use super::divergence::Original;
use super::rewrite::{Rewriter, Role};
use super::stage::{self, Variable, field};
use super::{Supplied, lex};
use crate::schema::{FOREIGN_PREFIX, Scalar, ValueType};
use crate::shader::{ShaderError, Source};

/// One GLSL stage as WGSL.
#[derive(Debug)]
pub struct Stage {
    source: Source,
    prefix: &'static str,
    code: String,
    variables: Vec<Variable>,
    /// Each texture's identifier, whether it is a cube map, and the place of the sampler that stands for it.
    textures: Vec<(String, bool, String)>,
    supplied: String,
    original: Original,
}

/// A scalar or vector that enters or leaves a stage. Structs, arrays and matrices are taken apart into these.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Port {
    /// The name of the whole, then of the part.
    pub name: String,
    /// Its WGSL type.
    pub ty: String,
    /// Its `@interpolate` attribute, or nothing.
    pub interpolation: String,
    /// The WGSL place that holds it.
    pub place: String,
    /// Whether the stage does anything with it.
    pub is_used: bool,
    byte: usize,
}

fn is_sampler(ty: &ValueType) -> bool {
    matches!(ty, ValueType::Struct { name, .. } if name.starts_with("chiaro_sampler"))
}

/// The identifier under which a template shows a GLSL name, whatever WGSL reserves.
fn foreign(name: &str) -> String {
    format!("{FOREIGN_PREFIX}{}", name.trim_start_matches("chiaro_own_"))
}

/// Calls `leaf` with the type of each part that `whole` accepts, its path in the stage and its path in the template.
fn walk(
    ty: &ValueType,
    paths: [String; 2],
    whole: &dyn Fn(&ValueType) -> bool,
    leaf: &mut dyn FnMut(&ValueType, [String; 2]),
) {
    match (ty, ty.elements()) {
        _ if whole(ty) => leaf(ty, paths),
        (ValueType::Struct { fields, .. }, _) => {
            for (index, (name, ty)) in fields.iter().enumerate() {
                walk(
                    ty,
                    [format!("{}.{}", paths[0], field(index)), format!("{}.{}", paths[1], foreign(name))],
                    whole,
                    leaf,
                );
            }
        }
        (_, Some((element, count))) => {
            (0..count).for_each(|at| walk(&element, paths.each_ref().map(|it| format!("{it}[{at}]")), whole, leaf))
        }
        _ => leaf(ty, paths),
    }
}

fn has_struct(ty: &ValueType) -> bool {
    matches!(ty, ValueType::Struct { .. }) || matches!(ty, ValueType::Array(element, _) if has_struct(element))
}

/// The type as the template declares it: with its names made safe, and without samplers. `None` if nothing is left.
fn declared_type(ty: &ValueType) -> Option<ValueType> {
    match ty {
        _ if is_sampler(ty) => None,
        ValueType::Array(element, count) => Some(ValueType::Array(Box::new(declared_type(element)?), *count)),
        ValueType::Struct { name, fields } => {
            let fields: Vec<_> =
                fields.iter().filter_map(|(name, ty)| Some((foreign(name), declared_type(ty)?))).collect();
            (!fields.is_empty()).then(|| ValueType::Struct { name: foreign(name), fields })
        }
        _ => Some(ty.clone()),
    }
}

impl Stage {
    /// Translates a vertex shader.
    pub fn vertex(source: &Source, supplied: &[Supplied]) -> Result<Self, ShaderError> {
        Self::new(source, ShaderStage::Vertex, supplied)
    }

    /// Translates a fragment shader.
    pub fn fragment(source: &Source, supplied: &[Supplied]) -> Result<Self, ShaderError> {
        Self::new(source, ShaderStage::Fragment, supplied)
    }

    fn new(source: &Source, kind: ShaderStage, supplied: &[Supplied]) -> Result<Self, ShaderError> {
        let is_vertex = kind == ShaderStage::Vertex;
        let prefix = if is_vertex { "vertex_stage_" } else { "fragment_stage_" };
        let rewritten = Rewriter { source, is_vertex, supplied }.rewrite(lex::words(source)?)?;
        let stage::Parsed { code, variables, module } = stage::parse(source, &rewritten, kind, prefix)?;
        let mut stage = Self {
            source: source.clone(),
            prefix,
            code,
            variables: Vec::new(),
            textures: Vec::new(),
            supplied: String::new(),
            original: Original { module, rewritten },
        };
        for variable @ Variable { declaration, identifier, ty, .. } in &variables {
            let refuse = |message: &str| Err(source.error_at(declaration.byte, message));
            match declaration.role {
                Role::Supplied(index) if variable.is_used => match supplied[index].wgsl {
                    Some(value) => stage.supplied += &format!("{identifier} = {value};\n"),
                    None => return refuse("this is known only in the vertex shader; pass on what you need of it"),
                },
                Role::Uniform => {
                    let found = stage.textures.len();
                    walk(
                        ty,
                        [identifier.clone(), foreign(&declaration.name)],
                        &|ty| is_sampler(ty) || !has_struct(ty),
                        &mut |ty, [place, name]| {
                            let name = name.replace(&format!(".{FOREIGN_PREFIX}"), "__");
                            stage
                                .textures
                                .extend(is_sampler(ty).then(|| (name, ty.to_string().ends_with("Cube"), place)));
                        },
                    );
                    if stage.textures[found..].iter().any(|(name, ..)| name.contains('[')) {
                        return refuse("samplers in arrays are not supported; give each its own name");
                    }
                }
                _ => {}
            }
        }
        Ok(Self { variables, ..stage })
    }

    /// What comes in.
    pub fn inputs(&self) -> Vec<Port> {
        self.ports(Role::Input)
    }

    /// What goes out.
    pub fn outputs(&self) -> Vec<Port> {
        self.ports(Role::Output)
    }

    /// The WGSL place of a built-in variable such as `gl_Position`.
    pub fn builtin(&self, name: &str) -> String {
        format!("{}{name}", self.prefix)
    }

    /// Whether the stage names a built-in variable.
    pub fn mentions(&self, builtin: &str) -> bool {
        let place = self.builtin(builtin);
        crate::shader::tokens(&self.code).filter(|token| token.text == place).count() > 1
    }

    /// The place of a fragment shader's one colour.
    pub fn color(&self) -> Result<String, ShaderError> {
        match &self.outputs()[..] {
            [] if self.mentions("gl_FragColor") => Ok(self.builtin("gl_FragColor")),
            [only] if only.ty == "vec4<f32>" => Ok(only.place.clone()),
            [only] if only.ty == "vec3<f32>" => Ok(format!("vec4f({}, 1.0)", only.place)),
            [.., last] => Err(self.error_at(last, "a fragment shader has one output, a `vec4` or a `vec3`")),
            [] => Err(ShaderError::new(
                self.source.name(),
                "it gives no colour; declare `out vec4 fragColor;` and set it",
            )),
        }
    }

    /// Finds where a fragment stage samples or takes a derivative in divergent control flow. `has_picture` says that its
    /// first `sampler2D` is an effect's picture, which is sampled with no derivative.
    pub fn find_divergence(&self, has_picture: bool) -> Option<ShaderError> {
        let picture_place =
            self.textures.iter().find(|(_, is_cube, _)| has_picture && !is_cube).map(|(.., place)| place);
        let picture = self.uniforms().find(|uniform| Some(&uniform.identifier) == picture_place);
        let picture_name = picture.map(|uniform| uniform.declaration.name.as_str());
        self.original.find_divergence(&self.source, picture_name, self.textures.len() == 1)
    }

    /// An error at the declaration of a port.
    pub fn error_at(&self, port: &Port, message: impl Into<String>) -> ShaderError {
        self.source.error_at(port.byte, message)
    }

    /// Statements that fill its uniforms and run it. Its inputs must be set before them.
    pub fn run(&self) -> String {
        let mut code = self.supplied.clone();
        for Variable { declaration, identifier, ty, .. } in self.uniforms().filter(|it| it.is_used) {
            walk(
                ty,
                [identifier.clone(), foreign(&declaration.name)],
                &|ty| is_sampler(ty) || !has_struct(ty),
                &mut |ty, [place, value]| {
                    code.extend((!is_sampler(ty)).then(|| format!("{place} = {value};\n")));
                },
            );
        }
        code.extend(
            self.textures.iter().enumerate().map(|(index, (.., place))| format!("{place}.{} = {index};\n", field(0))),
        );
        code + &format!("{}entry();\n", self.prefix)
    }

    fn uniforms(&self) -> impl Iterator<Item = &Variable> {
        self.variables.iter().filter(|it| it.declaration.role == Role::Uniform)
    }

    fn ports(&self, role: Role) -> Vec<Port> {
        let mut ports = Vec::new();
        for Variable { declaration, identifier, ty, is_used, .. } in
            self.variables.iter().filter(|it| it.declaration.role == role)
        {
            let is_leaf = |ty: &ValueType| matches!(ty, ValueType::Scalar(_) | ValueType::Vector(..));
            walk(ty, [identifier.clone(), declaration.link.replace("chiaro_own_", "")], &is_leaf, &mut |ty,
                                                                                                        [
                place,
                name,
            ]| {
                let is_float = matches!(ty, ValueType::Scalar(Scalar::F32) | ValueType::Vector(Scalar::F32, _));
                let how = if is_float { declaration.interpolation } else { Some("flat") };
                let interpolation = how.map(|how| format!("@interpolate({how})")).unwrap_or_default();
                let name = name.replace(FOREIGN_PREFIX, "");
                ports.push(Port {
                    name,
                    ty: ty.to_string(),
                    interpolation,
                    place,
                    is_used: *is_used,
                    byte: declaration.byte,
                });
            });
        }
        ports
    }

    /// Its functions, with hooks that read its textures.
    fn code_with_hooks(&self) -> String {
        let (prefix, mut code) = (self.prefix, self.code.clone());
        let automatic = if prefix.starts_with("vertex") { "sample_NAME_level(at, 0.0)" } else { "sample_NAME(at)" };
        for (hook, parameters, returns, for_cubes, expression) in [
            ("flat", "at: vec2f", "vec4f", false, automatic),
            ("cube", "at: vec3f", "vec4f", true, automatic),
            ("flat_level", "at: vec2f, level: f32", "vec4f", false, "sample_NAME_level(at, level)"),
            ("cube_level", "at: vec3f, level: f32", "vec4f", true, "sample_NAME_level(at, level)"),
            ("fetch", "at: vec2i, level: i32", "vec4f", false, "textureLoad(NAME, at, level)"),
            ("size", "level: i32", "vec2i", false, "vec2i(textureDimensions(NAME, level))"),
        ] {
            code = code.replace(&format!("fn {prefix}hook_{hook}("), &format!("fn {prefix}replaced_{hook}("));
            let fitting = self.textures.iter().enumerate().filter(|(_, (_, is_cube, _))| *is_cube == for_cubes);
            let cases: String = fitting
                .map(|(index, (name, ..))| {
                    format!("if index == {index} {{ return {}; }}\n", expression.replace("NAME", name))
                })
                .collect();
            code += &format!(
                "fn {prefix}hook_{hook}(index: i32, {parameters}) -> {returns} {{\n{cases}return {returns}();\n}}\n"
            );
        }
        code
    }
}

/// The template's declarations for the uniforms and textures of some stages, and then their functions.
pub fn declarations(stages: &[&Stage]) -> Result<String, ShaderError> {
    let (mut lines, mut known) = (Vec::<String>::new(), Vec::<&Variable>::new());
    for (stage, variable) in stages.iter().flat_map(|stage| stage.uniforms().map(move |it| (stage, it))) {
        let Variable { declaration, ty, default_words, .. } = variable;
        match known.iter().find(|it| it.declaration.name == declaration.name) {
            Some(first) if first.ty == *ty => continue,
            Some(_) => {
                return Err(stage.source.error_at(declaration.byte, "the other stage gives this uniform another type"));
            }
            None => known.push(variable),
        }
        let Some(declared) = declared_type(ty) else { continue };
        declare_structs(&declared, &mut lines);
        let has_default = default_words.iter().any(|&word| word != 0);
        let default = if has_default { format!(" = {}", declared.literal(default_words)) } else { String::new() };
        lines.push(format!("var<uniform> {}: {declared}{default};\n", foreign(&declaration.name)));
    }
    for (name, is_cube, _) in stages.iter().flat_map(|stage| &stage.textures) {
        add_once(&mut lines, format!("var {name}: texture_{}<f32>;\n", if *is_cube { "cube" } else { "2d" }));
    }
    Ok(lines.into_iter().chain(stages.iter().map(|stage| stage.code_with_hooks())).collect())
}

fn declare_structs(ty: &ValueType, lines: &mut Vec<String>) {
    match ty {
        ValueType::Array(element, _) => declare_structs(element, lines),
        ValueType::Struct { name, fields } => {
            fields.iter().for_each(|(_, ty)| declare_structs(ty, lines));
            add_once(
                lines,
                format!(
                    "struct {name} {{ {} }}\n",
                    fields.iter().map(|(name, ty)| format!("{name}: {ty}, ")).collect::<String>()
                ),
            );
        }
        _ => {}
    }
}

fn add_once(lines: &mut Vec<String>, line: String) {
    if !lines.contains(&line) {
        lines.push(line);
    }
}
