//! Finds what a module takes in and gives out, and numbers its resources.

use naga::valid::ModuleInfo;
use naga::{
    AddressSpace, Binding, BuiltIn, Function, GlobalVariable, Handle, ImageClass, ImageDimension, Module,
    ResourceBinding, ScalarKind, ShaderStage, Span, Type, TypeInner,
};

use super::error::Fault;
use crate::gpu::{DeviceLimits, Dimension, NumberKind};

/// An input or output of a stage.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Varying {
    /// Its name; empty for a bare return value.
    pub name: String,
    /// Its `@location`.
    pub location: u32,
    /// The kind of its numbers.
    pub kind: NumberKind,
    /// How many numbers it has.
    pub components: u8,
}

/// A `var<uniform>` of a shader.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// The variable's name.
    pub name: String,
    /// Its size in bytes, rounded up to a multiple of 16.
    pub size: u32,
    /// The name and byte offset of each member, if it is a struct.
    pub members: Vec<(String, u32)>,
}

/// How a shader reads a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SampleKind {
    /// Through a sampler.
    Filtered,
    /// Through a comparison sampler.
    Compared,
    /// Texel by texel, with no sampler.
    Loaded(NumberKind),
}

/// A texture of a shader, with its sampler if it has one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TextureSlot {
    /// The variable's name.
    pub name: String,
    /// Flat or cube.
    pub dimension: Dimension,
    /// How it is read.
    pub kind: SampleKind,
}

pub(super) struct Interface {
    pub inputs: Vec<Varying>,
    pub outputs: Vec<Varying>,
    pub writes_depth: bool,
    pub blocks: Vec<Block>,
    pub textures: Vec<TextureSlot>,
}

/// One bound argument or result of an entry point, or one member of a struct of them.
pub(super) struct Port<'a> {
    name: Option<&'a str>,
    ty: &'a TypeInner,
    pub binding: &'a Binding,
    pub span: Span,
}

impl Port<'_> {
    fn varying(&self) -> Option<Varying> {
        let Binding::Location { location, .. } = *self.binding else { return None };
        let (size, scalar) = self.ty.vector_size_and_scalar()?;
        let components = size.map_or(1, |size| size as u8);
        Some(Varying {
            name: self.name.unwrap_or_default().into(),
            location,
            kind: number_kind(scalar.kind),
            components,
        })
    }
}

fn ports<'a>(
    module: &'a Module,
    name: Option<&'a str>,
    ty: Handle<Type>,
    binding: Option<&'a Binding>,
) -> Vec<Port<'a>> {
    match (&module.types[ty].inner, binding) {
        (ty, Some(binding)) => vec![Port { name, ty, binding, span: Span::UNDEFINED }],
        (TypeInner::Struct { members, .. }, None) => (members.iter())
            .flat_map(|member| ports(module, member.name.as_deref(), member.ty, member.binding.as_ref()))
            .map(|port| Port { span: module.types.get_span(ty), ..port })
            .collect(),
        _ => Vec::new(),
    }
}

pub(super) fn inputs<'a>(module: &'a Module, function: &'a Function) -> impl Iterator<Item = Port<'a>> {
    function.arguments.iter().flat_map(|it| ports(module, it.name.as_deref(), it.ty, it.binding.as_ref()))
}

pub(super) fn outputs<'a>(module: &'a Module, function: &'a Function) -> impl Iterator<Item = Port<'a>> {
    function.result.iter().flat_map(|it| ports(module, None, it.ty, it.binding.as_ref()))
}

fn number_kind(kind: ScalarKind) -> NumberKind {
    match kind {
        ScalarKind::Uint => NumberKind::Uint,
        ScalarKind::Sint => NumberKind::Int,
        _ => NumberKind::Float,
    }
}

/// Gives every resource a binding, which the validator insists on.
pub(super) fn number_provisionally(module: &mut Module) {
    for (handle, global) in module.global_variables.iter_mut() {
        if matches!(global.space, AddressSpace::Uniform | AddressSpace::Handle | AddressSpace::Storage { .. }) {
            global.binding = Some(ResourceBinding { group: 2, binding: handle.index() as u32 });
        }
    }
}

/// Reflects a module that holds only what its entry points use, and gives its resources their final bindings.
pub(super) fn reflect(module: &mut Module, info: &ModuleInfo) -> Result<Interface, Fault> {
    let (blocks, textures) = (number_blocks(module)?, number_textures(module, info)?);
    let stage = |stage| module.entry_points.iter().filter(move |it| it.stage == stage).map(|it| &it.function);
    let (vertex, fragment) =
        match (stage(ShaderStage::Vertex).collect::<Vec<_>>(), stage(ShaderStage::Fragment).count()) {
            (vertex, 0 | 1) if vertex.len() == 1 => (vertex[0], stage(ShaderStage::Fragment).next()),
            _ => {
                return Err(Fault::general(
                    "a shader needs one `@vertex` function and at most one `@fragment` function",
                ));
            }
        };
    check_stages_agree(module, vertex, fragment)?;
    let results = || fragment.into_iter().flat_map(|fragment| outputs(module, fragment));
    Ok(Interface {
        inputs: inputs(module, vertex).filter_map(|port| port.varying()).collect(),
        outputs: results().filter_map(|port| port.varying()).collect(),
        writes_depth: results().any(|port| *port.binding == Binding::BuiltIn(BuiltIn::FragDepth)),
        blocks,
        textures,
    })
}

fn check_stages_agree(module: &Module, vertex: &Function, fragment: Option<&Function>) -> Result<(), Fault> {
    let limited = inputs(module, vertex).map(|port| (port, DeviceLimits::VERTEX_ATTRIBUTES));
    for (port, limit) in limited.chain(outputs(module, vertex).map(|port| (port, DeviceLimits::VARYINGS))) {
        if let Some(Varying { name, location, .. }) = port.varying().filter(|it| it.location >= limit) {
            return Err(Fault::new(port.span, format!("`{name}` has location {location}; the last is {}", limit - 1)));
        }
    }
    for input in fragment.into_iter().flat_map(|fragment| inputs(module, fragment)) {
        let Some(Varying { name, location, .. }) = input.varying() else { continue };
        if !outputs(module, vertex).any(|output| output.binding == input.binding && output.ty == input.ty) {
            let wanted = format!("the fragment input `{name}` needs a vertex output at location {location}");
            return Err(Fault::new(input.span, format!("{wanted}, of the same type and interpolation")));
        }
    }
    Ok(())
}

fn number_blocks(module: &mut Module) -> Result<Vec<Block>, Fault> {
    let mut blocks = Vec::new();
    for handle in globals(module, |global| global.space == AddressSpace::Uniform) {
        let global = &module.global_variables[handle];
        let inner = &module.types[global.ty].inner;
        let size = inner.size(module.to_ctx()).next_multiple_of(16);
        if size > DeviceLimits::UNIFORM_BLOCK_SIZE || blocks.len() == DeviceLimits::UNIFORM_BLOCKS {
            let message = "a shader can have 8 uniform blocks of 16 KiB each; put bulk data in a texture";
            return Err(Fault::new(module.global_variables.get_span(handle), message));
        }
        let members = match inner {
            TypeInner::Struct { members, .. } => {
                members.iter().map(|it| (it.name.clone().unwrap_or_default(), it.offset)).collect()
            }
            _ => Vec::new(),
        };
        blocks.push(Block { name: global.name.clone().unwrap_or_default(), size, members });
        module.global_variables[handle].binding = Some(ResourceBinding { group: 0, binding: blocks.len() as u32 - 1 });
    }
    Ok(blocks)
}

fn number_textures(module: &mut Module, info: &ModuleInfo) -> Result<Vec<TextureSlot>, Fault> {
    let pairs: Vec<_> = (0..module.entry_points.len()).flat_map(|it| &info.get_entry_point(it).sampling_set).collect();
    let mut slots = Vec::new();
    for handle in globals(module, |global| global.space == AddressSpace::Handle) {
        let global = &module.global_variables[handle];
        let TypeInner::Image { dim, class, .. } = module.types[global.ty].inner else { continue };
        let span = module.global_variables.get_span(handle);
        let sampler = pairs.iter().find(|pair| pair.image == handle).map(|pair| pair.sampler);
        if pairs.iter().any(|pair| (pair.image == handle) != (Some(pair.sampler) == sampler)) {
            return Err(Fault::new(span, "each texture needs one sampler of its own, as on OpenGL 3.3"));
        }
        if slots.len() == DeviceLimits::TEXTURES {
            return Err(Fault::new(span, "a shader can use 16 textures, as on OpenGL 3.3"));
        }
        let kind = match (class, sampler) {
            (ImageClass::Sampled { kind, .. }, None) => SampleKind::Loaded(number_kind(kind)),
            (ImageClass::Sampled { .. }, Some(_)) => SampleKind::Filtered,
            _ => SampleKind::Compared,
        };
        let dimension = if dim == ImageDimension::Cube { Dimension::Cube } else { Dimension::Flat };
        let first = 2 * slots.len() as u32;
        slots.push(TextureSlot { name: global.name.clone().unwrap_or_default(), dimension, kind });
        for (variable, binding) in [Some(handle), sampler].into_iter().flatten().zip(first..) {
            module.global_variables[variable].binding = Some(ResourceBinding { group: 1, binding });
        }
    }
    Ok(slots)
}

/// The variables that pass a test, in source order. The module's own order is that of first use.
fn globals(module: &Module, wanted: impl Fn(&GlobalVariable) -> bool) -> Vec<Handle<GlobalVariable>> {
    let mut handles: Vec<_> = module.global_variables.iter().filter(|(_, it)| wanted(it)).map(|(it, _)| it).collect();
    handles.sort_by_key(|&handle| module.global_variables.get_span(handle).to_range().map(|range| range.start));
    handles
}
