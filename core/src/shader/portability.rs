//! Refuses what WGSL allows and OpenGL 3.3 cannot do, so that a shader that works on one backend works on all.

use naga::valid::{FunctionInfo, ModuleInfo};
use naga::{
    AddressSpace, Binding, BuiltIn, Expression, Function, Handle, ImageClass, ImageDimension, ImageQuery, MathFunction,
    Module, SampleLevel, Sampling, ScalarKind, ShaderStage, Span, Type, TypeInner, VectorSize,
};

use super::error::Fault;

fn lacking(span: Span, what: &str) -> Fault {
    Fault::new(span, format!("{what} cannot be used, because every shader must also run on OpenGL 3.3"))
}

pub(super) fn check(module: &Module, info: &ModuleInfo) -> Result<(), Fault> {
    for (handle, global) in module.global_variables.iter() {
        let span = module.global_variables.get_span(handle);
        match global.space {
            AddressSpace::Private | AddressSpace::Handle => {}
            AddressSpace::Uniform => check_block_layout(module, global.ty, span)?,
            _ => return Err(lacking(span, "storage, workgroup and immediate variables")),
        }
        check_type(module, global.ty, span)?;
    }
    for (handle, constant) in module.constants.iter() {
        check_type(module, constant.ty, module.constants.get_span(handle))?;
    }
    if let Some((handle, _)) = module.overrides.iter().next() {
        return Err(Fault::new(
            module.overrides.get_span(handle),
            "`override` is not supported; use `const` or a uniform",
        ));
    }
    for (handle, function) in module.functions.iter() {
        check_function(module, function, &info[handle])?;
    }
    for (index, entry) in module.entry_points.iter().enumerate() {
        if !matches!(entry.stage, ShaderStage::Vertex | ShaderStage::Fragment) {
            return Err(lacking(Span::UNDEFINED, &format!("the {:?} stage `{}`", entry.stage, entry.name)));
        }
        check_function(module, &entry.function, info.get_entry_point(index))?;
        for port in
            super::reflect::inputs(module, &entry.function).chain(super::reflect::outputs(module, &entry.function))
        {
            check_binding(port.binding, port.span)?;
        }
    }
    Ok(())
}

fn check_binding(binding: &Binding, span: Span) -> Result<(), Fault> {
    use BuiltIn::{FragDepth, FrontFacing, InstanceIndex, Position, VertexIndex};
    match binding {
        Binding::BuiltIn(Position { .. } | VertexIndex | InstanceIndex | FrontFacing | FragDepth) => Ok(()),
        Binding::BuiltIn(other) => Err(lacking(span, &format!("the built-in {other:?}"))),
        Binding::Location { sampling: Some(Sampling::Sample), .. } => Err(lacking(span, "per-sample interpolation")),
        Binding::Location { sampling: Some(Sampling::First), .. } => {
            Err(Fault::new(span, "write `@interpolate(flat)`, which takes the first vertex on every backend"))
        }
        Binding::Location { .. } => Ok(()),
    }
}

fn check_type(module: &Module, ty: Handle<Type>, span: Span) -> Result<(), Fault> {
    match &module.types[ty].inner {
        TypeInner::Array { base, .. } if matches!(module.types[*base].inner, TypeInner::Array { .. }) => {
            Err(lacking(span, "an array of arrays"))
        }
        TypeInner::Array { base, .. } => check_type(module, *base, span),
        TypeInner::Struct { members, .. } => members.iter().try_for_each(|member| check_type(module, member.ty, span)),
        TypeInner::Image {
            dim: ImageDimension::D2 | ImageDimension::Cube,
            arrayed: false,
            class: ImageClass::Sampled { multi: false, .. } | ImageClass::Depth { multi: false },
        } => Ok(()),
        TypeInner::Image { .. } => Err(Fault::new(span, "only 2D and cube textures are supported")),
        _ => Ok(()),
    }
}

/// OpenGL lays a block out by the std140 rules whatever the WGSL says, so the two must agree.
fn check_block_layout(module: &Module, ty: Handle<Type>, span: Span) -> Result<(), Fault> {
    std140(module, ty).map(drop).map_err(|what| lacking(span, what))
}

/// The alignment and size of a type in a std140 block.
fn std140(module: &Module, ty: Handle<Type>) -> Result<(u32, u32), &'static str> {
    let inner = &module.types[ty].inner;
    let size = inner.size(module.to_ctx());
    match inner {
        TypeInner::Matrix { rows: VectorSize::Bi, .. } => Err("a matrix with two rows in a uniform block"),
        TypeInner::Vector { size: VectorSize::Bi, .. } => Ok((8, size)),
        TypeInner::Scalar(_) => Ok((4, size)),
        TypeInner::Array { base, stride, .. } if std140(module, *base)?.1.next_multiple_of(16) != *stride => {
            Err("an array whose elements are not 16 bytes apart in a uniform block")
        }
        TypeInner::Struct { members, .. } => {
            let mut end = 0_u32;
            for member in members {
                let (alignment, size) = std140(module, member.ty)?;
                if end.next_multiple_of(alignment) != member.offset {
                    return Err("`@size` or `@align` in a uniform block");
                }
                end = member.offset + size;
            }
            Ok((16, end.next_multiple_of(16)))
        }
        _ => Ok((16, size)),
    }
}

fn check_function(module: &Module, function: &Function, info: &FunctionInfo) -> Result<(), Fault> {
    for (handle, local) in function.local_variables.iter() {
        check_type(module, local.ty, function.local_variables.get_span(handle))?;
    }
    let type_of = |expression: Handle<Expression>| info[expression].ty.inner_with(&module.types);
    let is_depth = |image| matches!(type_of(image), TypeInner::Image { class: ImageClass::Depth { .. }, .. });
    let is_cube = |image| matches!(type_of(image), TypeInner::Image { dim: ImageDimension::Cube, .. });
    let mut span = Span::UNDEFINED;
    for (handle, expression) in function.expressions.iter() {
        // A built-in call from GLSL has no span, but its last argument has.
        span = Some(function.expressions.get_span(handle)).filter(Span::is_defined).unwrap_or(span);
        let what = match *expression {
            Expression::Compose { ty, .. } | Expression::ZeroValue(ty) => {
                check_type(module, ty, span)?;
                continue;
            }
            Expression::ImageSample { gather: Some(_), .. } => "`textureGather`",
            Expression::ImageSample { image, depth_ref: None, .. } | Expression::ImageLoad { image, .. }
                if is_depth(image) =>
            {
                "reading a depth texture without a comparison (declare it as `texture_2d<f32>` and load from it)"
            }
            Expression::ImageSample { image, depth_ref: Some(_), level: SampleLevel::Zero, .. } if is_cube(image) => {
                "`textureSampleCompareLevel` on a cube map"
            }
            Expression::ImageQuery { query: ImageQuery::NumLevels, .. } => "`textureNumLevels`",
            Expression::Select { condition, accept, .. }
                if matches!(type_of(condition), TypeInner::Vector { .. })
                    && type_of(accept).scalar_kind() != Some(ScalarKind::Float) =>
            {
                "`select` of integers or booleans by a vector condition"
            }
            Expression::Math { fun, .. } => match missing_math(fun) {
                Some(what) => what,
                None => continue,
            },
            _ => continue,
        };
        return Err(lacking(span, what));
    }
    Ok(())
}

fn missing_math(function: MathFunction) -> Option<&'static str> {
    use MathFunction as M;
    Some(match function {
        M::Frexp => "`frexp`",
        M::Ldexp => "`ldexp`",
        M::QuantizeToF16 => "`quantizeToF16`",
        M::CountTrailingZeros | M::CountLeadingZeros | M::CountOneBits | M::FirstTrailingBit | M::FirstLeadingBit => {
            "bit counting"
        }
        M::ReverseBits | M::ExtractBits | M::InsertBits => "bit fields and `reverseBits`",
        M::Pack4x8snorm
        | M::Pack4x8unorm
        | M::Pack2x16snorm
        | M::Pack2x16unorm
        | M::Pack2x16float
        | M::Unpack4x8snorm
        | M::Unpack4x8unorm
        | M::Unpack2x16snorm
        | M::Unpack2x16unorm
        | M::Unpack2x16float
        | M::Pack4xI8
        | M::Pack4xU8
        | M::Pack4xI8Clamp
        | M::Pack4xU8Clamp
        | M::Unpack4xI8
        | M::Unpack4xU8
        | M::Dot4I8Packed
        | M::Dot4U8Packed => "the packing functions",
        _ => return None,
    })
}
