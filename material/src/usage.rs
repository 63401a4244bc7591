//! What a material's code reads and sets, found in its parsed form. A renderer leaves all else out of the shader.

use std::collections::HashSet;

use chiaro_core::schema::TextureFeatures;
use chiaro_core::shader::naga::front::Typifier;
use chiaro_core::shader::naga::proc::{ResolveContext, TypeResolution};
use chiaro_core::shader::naga::{Block, Expression, Function, Handle, Module, Statement, Type, TypeInner};
use chiaro_core::shader::{ShaderError, Source};

use crate::Definition;

/// Library functions whose bodies do not count. `default_surface` only passes values on, and what is done with them
/// shows elsewhere. `reflection_uv` is right in any part of an image.
const NOT_FOLLOWED: [&str; 2] = ["default_surface", "reflection_uv"];

/// A member of `Vertex`, `Fragment` or `View` that costs something to provide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    /// The world position, or the direction to the eye.
    Position,
    /// The position in the object's space, in the fragment stage.
    LocalPosition,
    /// The normal.
    Normal,
    /// The tangent.
    Tangent,
    /// The first UV set.
    Uv,
    /// The second UV set.
    Uv1,
    /// A vertex's colour, in `displace`.
    Color,
    /// Where the point lies in the target, which differs between an image and a tile of it.
    ScreenPosition,
}

/// A member of `Surface` that gives light of its own, or costs time in the lighting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each is named after its member")]
pub enum Layer {
    Emissive,
    Baked,
    Clearcoat,
    Sheen,
    Transmission,
    Iridescence,
    Anisotropy,
    Dispersion,
    DiffuseTransmission,
}

/// What a function touches, with all that it calls.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Usage {
    inputs: HashSet<Input>,
    layers: HashSet<Layer>,
}

/// What each function of one variant of a material touches.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MaterialUsage {
    /// Of `fn displace`.
    pub displace: Usage,
    /// Of `fn surface`.
    pub surface: Usage,
}

impl MaterialUsage {
    /// Parses the variant with these flags and textures, for geometry with or without tangents.
    pub fn of(
        definition: &Definition,
        flags: &[usize],
        textures: &[(usize, TextureFeatures)],
        has_tangents: bool,
    ) -> Result<Self, ShaderError> {
        let mut composer = Definition::host(definition.template().source().name(), has_tangents)?;
        composer.add(&Source::new("chiaro::values", "fn chiaro_value_row(row: u32) -> vec4u { return vec4u(); }"))?;
        definition.add_to(&mut composer, flags, textures)?;
        let module = composer.parse()?;
        Ok(Self { displace: Usage::of(&module, "displace"), surface: Usage::of(&module, "surface") })
    }
}

impl Usage {
    /// Follows the function of this name. It is empty if the module has none.
    pub fn of(module: &Module, function: &str) -> Self {
        let mut usage = Self::default();
        let named = module.functions.iter().filter(|(_, candidate)| candidate.name.as_deref() == Some(function));
        let mut waiting: Vec<_> = named.map(|(handle, _)| handle).collect();
        let mut visited = HashSet::new();
        while let Some(handle) = waiting.pop() {
            let function = &module.functions[handle];
            let is_followed = !NOT_FOLLOWED.contains(&function.name.as_deref().unwrap_or_default());
            if is_followed && visited.insert(handle) {
                usage.add_members(module, function);
                add_calls(&function.body, &mut waiting);
            }
        }
        usage
    }

    /// Whether it reads or writes an input.
    pub fn reads(&self, input: Input) -> bool {
        self.inputs.contains(&input)
    }

    /// Whether it may set a layer.
    pub fn sets(&self, layer: Layer) -> bool {
        self.layers.contains(&layer)
    }

    fn add_members(&mut self, module: &Module, function: &Function) {
        let context = ResolveContext::with_locals(module, &function.local_variables, &function.arguments);
        let mut types = Typifier::new();
        for (_, expression) in function.expressions.iter() {
            match *expression {
                Expression::AccessIndex { base, index } => {
                    // An expression with no type is invalid, which compiling the shader reports.
                    if types.grow(base, &function.expressions, &context).is_ok()
                        && let Some(owner) = named_type(module, &types[base])
                    {
                        self.add_member(&module.types[owner], index as usize);
                    }
                }
                // A `Surface` that is built in one go may have any layer.
                Expression::Compose { ty, ref components } if module.types[ty].name.as_deref() == Some("Surface") => {
                    for index in 0..components.len() {
                        self.add_member(&module.types[ty], index);
                    }
                }
                _ => {}
            }
        }
    }

    fn add_member(&mut self, owner: &Type, index: usize) {
        let (Some(owner), TypeInner::Struct { members, .. }) = (owner.name.as_deref(), &owner.inner) else { return };
        let member = members[index].name.as_deref().unwrap_or_default();
        self.inputs.extend(input_of(owner, member));
        if owner == "Surface" {
            self.layers.extend(layer_of(member));
        }
    }
}

/// The declared type of a value, or of what a pointer points to.
fn named_type(module: &Module, resolution: &TypeResolution) -> Option<Handle<Type>> {
    match *resolution.inner_with(&module.types) {
        TypeInner::Pointer { base, .. } => Some(base),
        _ => resolution.handle(),
    }
}

fn add_calls(block: &Block, calls: &mut Vec<Handle<Function>>) {
    for statement in block {
        match statement {
            Statement::Call { function, .. } => calls.push(*function),
            Statement::Block(inner) => add_calls(inner, calls),
            Statement::If { accept: first, reject: second, .. }
            | Statement::Loop { body: first, continuing: second, .. } => {
                add_calls(first, calls);
                add_calls(second, calls);
            }
            Statement::Switch { cases, .. } => {
                for case in cases {
                    add_calls(&case.body, calls);
                }
            }
            _ => {}
        }
    }
}

fn input_of(owner: &str, member: &str) -> Option<Input> {
    Some(match (owner, member) {
        ("Fragment", "position" | "to_eye") => Input::Position,
        ("Fragment", "local_position") => Input::LocalPosition,
        // The normals of a surface start as the fragment's.
        ("Vertex" | "Fragment" | "Surface", "normal" | "clearcoat_normal") => Input::Normal,
        ("Vertex" | "Fragment", "tangent") => Input::Tangent,
        ("Vertex" | "Fragment", "uv") => Input::Uv,
        ("Vertex" | "Fragment", "uv1") => Input::Uv1,
        ("Vertex", "color") => Input::Color,
        ("Fragment", "pixel") => Input::ScreenPosition,
        ("View", "size" | "corner" | "camera_to_clip" | "world_to_clip" | "relative_to_clip") => Input::ScreenPosition,
        _ => return None,
    })
}

fn layer_of(member: &str) -> Option<Layer> {
    Some(match member {
        "emissive" => Layer::Emissive,
        "baked" => Layer::Baked,
        "clearcoat" => Layer::Clearcoat,
        "sheen" => Layer::Sheen,
        "transmission" => Layer::Transmission,
        "iridescence" => Layer::Iridescence,
        "anisotropy" => Layer::Anisotropy,
        "dispersion" => Layer::Dispersion,
        "diffuse_transmission" => Layer::DiffuseTransmission,
        _ => return None,
    })
}
