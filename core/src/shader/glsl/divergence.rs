//! Uniformity analysis of a GLSL fragment stage. It runs before the stage is written as WGSL, which loses its lines.

use naga::{Expression, Function, Handle, Module};

use super::rewrite::{Rewritten, Role};
use crate::shader::uniformity::{self, Intrinsic};
use crate::shader::{ShaderError, Source};

/// A stage as naga parsed it, with the user's names and places.
#[derive(Debug)]
pub(super) struct Original {
    pub module: Module,
    pub rewritten: Rewritten,
}

impl Original {
    /// `without_mipmaps` names a sampler that is always read at its first level, and so takes no derivative.
    /// `is_only_sampler` says that there is no other.
    pub fn find_divergence(
        &self,
        source: &Source,
        without_mipmaps: Option<&str>,
        is_only_sampler: bool,
    ) -> Option<ShaderError> {
        let mut varying = vec!["chiaro_gl_FragCoord"];
        for declaration in &self.rewritten.declarations {
            if declaration.role == Role::Input && declaration.interpolation != Some("flat") {
                varying.push(&declaration.name);
            }
        }
        let intrinsics =
            |caller: &Function, callee: &Function, arguments: &[Handle<Expression>]| match callee.name.as_deref()? {
                "chiaro_texture" | "chiaro_textureProj" => {
                    let sampler = self.global_name(caller, *arguments.first()?);
                    let has_one_level = without_mipmaps.is_some() && (is_only_sampler || sampler == without_mipmaps);
                    Some(if has_one_level { Intrinsic::Plain } else { Intrinsic::NeedsNeighbours })
                }
                "chiaro_textureLod" | "chiaro_texelFetch" | "chiaro_textureSize" => Some(Intrinsic::Plain),
                _ => None,
            };
        let (_, entry) = self.module.functions.iter().next_back()?;
        let fault = uniformity::find_divergence(&self.module, entry, &varying, &intrinsics)?;
        let byte = fault.spans.iter().find_map(|span| self.rewritten.origin(span.to_range()?.start))?;
        Some(source.error_at(byte, fault.message))
    }

    /// The name of the global variable that an expression reads, if it does just that.
    fn global_name(&self, function: &Function, expression: Handle<Expression>) -> Option<&str> {
        let Expression::Load { pointer } = function.expressions[expression] else { return None };
        let Expression::GlobalVariable(global) = function.expressions[pointer] else { return None };
        self.module.global_variables[global].name.as_deref()
    }
}
