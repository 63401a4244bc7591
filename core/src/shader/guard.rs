//! Makes a fragment stage that someone else wrote call a function first.

use naga::{
    Binding, BuiltIn, Expression, Function, FunctionArgument, Handle, Module, Range, Scalar, ShaderStage, Span,
    Statement, Type, TypeInner, VectorSize,
};

/// Has each fragment stage begin by calling the function of a name, with the fragment's `@builtin(position)`.
pub(super) fn call_first(module: &mut Module, name: &str) {
    let Some((guard, _)) = module.functions.iter().find(|(_, function)| function.name.as_deref() == Some(name)) else {
        return;
    };
    let Module { entry_points, types, .. } = module;
    for entry in entry_points.iter_mut().filter(|entry| entry.stage == ShaderStage::Fragment) {
        let stage = &mut entry.function;
        let (argument, member) = find_position(stage, types).unwrap_or_else(|| {
            let inner = TypeInner::Vector { size: VectorSize::Quad, scalar: Scalar::F32 };
            let ty = types.insert(Type { name: None, inner }, Span::UNDEFINED);
            let binding = Some(Binding::BuiltIn(BuiltIn::Position { invariant: false }));
            stage.arguments.push(FunctionArgument { name: Some("chiaro_pixel".into()), ty, binding });
            (stage.arguments.len() - 1, None)
        });

        let mut body = naga::Block::new();
        let mut position: Handle<Expression> =
            stage.expressions.append(Expression::FunctionArgument(argument as u32), Span::UNDEFINED);
        if let Some(member) = member {
            let access = Expression::AccessIndex { base: position, index: member as u32 };
            position = stage.expressions.append(access, Span::UNDEFINED);
            body.push(Statement::Emit(Range::new_from_bounds(position, position)), Span::UNDEFINED);
        }
        body.push(Statement::Call { function: guard, arguments: vec![position], result: None }, Span::UNDEFINED);
        body.extend_block(std::mem::take(&mut stage.body));
        stage.body = body;
    }
}

/// The argument that is the position or holds it, and in that case which member it is.
fn find_position(stage: &Function, types: &naga::UniqueArena<Type>) -> Option<(usize, Option<usize>)> {
    let is_position = |binding: &Option<Binding>| matches!(binding, Some(Binding::BuiltIn(BuiltIn::Position { .. })));
    stage.arguments.iter().enumerate().find_map(|(index, argument)| match &types[argument.ty].inner {
        TypeInner::Struct { members, .. } => {
            Some((index, Some(members.iter().position(|member| is_position(&member.binding))?)))
        }
        _ => is_position(&argument.binding).then_some((index, None)),
    })
}
