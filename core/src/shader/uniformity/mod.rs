//! Uniformity analysis: finds a derivative, or a sample that takes one, which only some pixels reach.
//!
//! A GPU shades pixels in squares of four, and takes derivatives as the differences between them. Where control flow
//! has diverged within a square the result is undefined, though a software rasteriser, which runs both sides of a
//! branch, often gives the intended one.
//!
//! The method is abstract interpretation. The shader is run on values that say only whether they can differ within a
//! square, with both sides of each branch taken and each loop repeated to a fixed point. A square lies within one
//! triangle, so uniforms, flat inputs and the facing do not differ.

mod expression;
mod flow;
#[cfg(test)]
mod tests;
mod value;

use naga::{Binding, BuiltIn, Expression, Function, Handle, Interpolation, Module, ScalarKind, Type, TypeInner};

use super::ShaderError;
use super::error::Fault;
use expression::Operand;
use flow::{Flow, Stop};
use value::{Memory, Value};

/// A function whose body only stands in for code that is supplied later. Its result follows from its arguments.
#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(not(feature = "glsl"), allow(dead_code, reason = "only GLSL has such functions"))]
pub(super) enum Intrinsic {
    Plain,
    NeedsNeighbours,
}

/// Says whether a call is to an intrinsic, given the caller, the callee and the arguments.
pub(super) type Intrinsics<'a> = &'a dyn Fn(&Function, &Function, &[Handle<Expression>]) -> Option<Intrinsic>;

/// Runs a function of the fragment stage for all pixels, and finds the first thing in it that is undefined. The global
/// variables in `varying` differ between pixels from the start.
pub(super) fn find_divergence(
    module: &Module,
    function: &Function,
    varying: &[&str],
    intrinsics: Intrinsics<'_>,
) -> Option<Fault> {
    let globals = module
        .global_variables
        .iter()
        .map(|(_, global)| Value::whole(global.name.as_deref().is_some_and(|name| varying.contains(&name))));
    let arguments: Vec<_> = function
        .arguments
        .iter()
        .map(|argument| Operand::Value(input(module, argument.ty, argument.binding.as_ref())))
        .collect();
    match Flow::new(module, intrinsics, Memory(globals.collect())).function(function, &arguments) {
        Err(Stop::Divergent(spans)) => Some(Fault { spans, message: MESSAGE.into() }),
        Ok(_) | Err(Stop::TooLarge) => None,
    }
}

const MESSAGE: &str = "this samples a texture or takes a derivative where neighbouring pixels may have gone another \
                       way, which is undefined on GPUs; move it before the branch, loop or return, or sample with an \
                       explicit level";

/// An argument that comes from the rasteriser, directly or by way of the library's code.
fn input(module: &Module, ty: Handle<Type>, binding: Option<&Binding>) -> Value {
    match (&module.types[ty].inner, binding) {
        (TypeInner::Struct { members, .. }, _) => {
            Value::of_parts(members.iter().map(|member| input(module, member.ty, member.binding.as_ref())).collect())
        }
        (_, Some(Binding::BuiltIn(builtin))) => Value::whole(*builtin != BuiltIn::FrontFacing),
        (_, Some(Binding::Location { interpolation, .. })) => Value::whole(*interpolation != Some(Interpolation::Flat)),
        // The only `bool` that the library passes on is the facing.
        (inner, None) => Value::whole(inner.scalar_kind() != Some(ScalarKind::Bool)),
    }
}

/// Logs the first of what was found in the variants of one shader.
pub fn warn_of_divergence(found: impl IntoIterator<Item = ShaderError>) {
    if let Some(first) = found.into_iter().next() {
        log::warn!("{first}");
    }
}
