//! Parses and checks a rewritten stage, and writes it as WGSL in which every name is one that was chosen here.

use std::collections::HashMap;

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Module, ShaderStage, Span, TypeInner};

use super::rewrite::{Declaration, Rewritten};
use crate::schema::{ValueType, initial_words};
use crate::shader::error::Fault;
use crate::shader::{ShaderError, Source, portability};

/// A global variable of a stage.
#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub declaration: Declaration,
    /// Its name in the stage's WGSL.
    pub identifier: String,
    /// With the user's names for structs and fields. In the stage's WGSL, the nth field is named by [`field`].
    pub ty: ValueType,
    pub default_words: Vec<u32>,
    pub is_used: bool,
}

pub(super) struct Parsed {
    pub code: String,
    pub variables: Vec<Variable>,
    /// With the names that it was parsed with. Its last function runs the stage.
    pub module: Module,
}

/// naga leaves a name alone if it is not reserved and does not end in a digit.
pub(super) fn field(index: usize) -> String {
    format!("field{index}x")
}

/// `prefix` goes before every name, and `{prefix}entry()` runs the stage. Names of the prelude keep the rest of theirs.
pub(super) fn parse(
    source: &Source,
    rewritten: &Rewritten,
    stage: ShaderStage,
    prefix: &str,
) -> Result<Parsed, ShaderError> {
    let traced = |fault: Fault| {
        let message = fault.message.replace("chiaro_own_", "").replace("chiaro_", "");
        match fault.spans.iter().find_map(|span| rewritten.origin(span.to_range()?.start)) {
            Some(byte) => source.error_at(byte, message),
            None => ShaderError::new(source.name(), message),
        }
    };
    let parsed = naga::front::glsl::Frontend::default().parse(&stage.into(), &rewritten.text);
    let mut module = parsed
        .map_err(|all| {
            all.errors.first().map_or(Fault::general("it does not parse"), |it| Fault::new(it.meta, describe(&it.kind)))
        })
        .map_err(traced)?;
    // As a plain function it needs no position, and the glue can call it.
    for entry in std::mem::take(&mut module.entry_points) {
        module
            .functions
            .append(naga::Function { name: Some("chiaro_entry".into()), ..entry.function }, Span::UNDEFINED);
    }
    let info = validate(&module).map_err(traced)?;
    portability::check(&module, &info).map_err(traced)?;
    let entry = module.functions.iter().next_back().map(|(handle, _)| &info[handle]);
    if stage == ShaderStage::Vertex
        && entry.is_some_and(|entry| !entry.available_stages.contains(naga::valid::ShaderStages::VERTEX))
    {
        return Err(ShaderError::new(source.name(), "a vertex shader cannot discard or take derivatives"));
    }

    let variables = rewritten.declarations.iter().map(|declaration| {
        let found = module.global_variables.iter().find(|(_, it)| it.name.as_ref() == Some(&declaration.name));
        let unsupported =
            || source.error_at(declaration.byte, "the type or the default of this variable is not supported");
        let (handle, global) = found.ok_or_else(unsupported)?;
        let (ty, default_words) =
            initial_words(&module, global).map_err(|cause| source.error_at(declaration.byte, cause))?;
        let (identifier, is_used) =
            (format!("{prefix}global{}x", handle.index()), entry.is_some_and(|entry| !entry[handle].is_empty()));
        Ok(Variable { declaration: declaration.clone(), identifier, ty, default_words, is_used })
    });
    let variables = variables.collect::<Result<_, _>>()?;
    let mut renamed = module.clone();
    rename(&mut renamed, prefix);
    let code = naga::back::wgsl::write_string(&renamed, &info, naga::back::wgsl::WriterFlags::empty());
    let code = code.map_err(|error| ShaderError::new(source.name(), error.to_string()))?;
    // Both stages may need the same helper of naga's.
    Ok(Parsed { code: code.replace("_naga_", &format!("{prefix}naga_")), variables, module })
}

fn describe(kind: &naga::front::glsl::ErrorKind) -> String {
    use naga::front::glsl::ErrorKind;
    match kind {
        ErrorKind::InvalidToken(_, expected) => {
            let names: Vec<_> = expected.iter().map(|it| it.to_string().to_lowercase()).collect();
            format!("this cannot stand here; expected {}", names.join(" or "))
        }
        ErrorKind::SemanticError(text) if text.starts_with("Unknown function") => {
            format!("{text}, or no form of it takes these arguments")
        }
        ErrorKind::UnsupportedMatrixWithTwoRowsInStd140 { .. } => {
            "a matrix with two rows in a struct is not supported".into()
        }
        other => other.to_string(),
    }
}

fn validate(module: &Module) -> Result<ModuleInfo, Fault> {
    Ok(Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(module)?)
}

fn rename(module: &mut Module, prefix: &str) {
    let mut seen = HashMap::new();
    let mut named =
        |old: &Option<String>, kind: &str, index: usize| match old.as_deref().and_then(|it| it.strip_prefix("chiaro_"))
        {
            // Overloads share a name, and only the first may keep it.
            Some(name) if seen.insert(name.to_owned(), ()).is_none() && !name.starts_with("own_") => {
                Some(format!("{prefix}{name}"))
            }
            _ => Some(format!("{prefix}{kind}{index}x")),
        };
    module.global_variables.iter_mut().for_each(|(handle, it)| it.name = named(&it.name, "global", handle.index()));
    module.constants.iter_mut().for_each(|(handle, it)| it.name = named(&None, "constant", handle.index()));
    for (handle, function) in module.functions.iter_mut() {
        function.name = named(&function.name, "function", handle.index());
        // Names such as `length` are fine in GLSL, and would hide WGSL's own.
        function.arguments.iter_mut().for_each(|it| it.name = None);
        function.local_variables.iter_mut().for_each(|(_, it)| it.name = None);
        function.named_expressions.clear();
    }
    for (handle, mut ty) in module.types.iter().map(|(handle, ty)| (handle, ty.clone())).collect::<Vec<_>>() {
        if let TypeInner::Struct { members, .. } = &mut ty.inner {
            members.iter_mut().enumerate().for_each(|(index, member)| member.name = Some(field(index)));
            ty.name = named(&None, "struct", handle.index());
            module.types.replace(handle, ty);
        }
    }
}
