//! Follows variation through the expressions of one call.

use naga::{Expression, Function, Handle, ImageQuery, Module, SampleLevel, TypeInner};

use super::value::{Memory, Pointer, Value};

#[derive(Clone, Debug)]
pub enum Operand {
    Value(Value),
    Pointer(Pointer),
}

impl Operand {
    pub fn value(&self) -> Value {
        match self {
            Self::Value(value) => value.clone(),
            // Textures and samplers are used without being loaded.
            Self::Pointer(pointer) => Value::whole(pointer.index_varies),
        }
    }
}

/// Whether an expression compares neighbouring pixels, to take a derivative or to choose a mip level.
pub fn needs_neighbours(expression: &Expression) -> bool {
    matches!(
        expression,
        Expression::Derivative { .. } | Expression::ImageSample { level: SampleLevel::Auto | SampleLevel::Bias(_), .. }
    )
}

/// What each expression of a function has come to so far.
pub struct Operands(Vec<Operand>);

impl Operands {
    /// Fills in the expressions that no statement evaluates. The function's variables start at `first_local`.
    pub fn new(function: &Function, arguments: &[Operand], first_local: usize) -> Self {
        let operands = function.expressions.iter().map(|(_, expression)| match *expression {
            Expression::FunctionArgument(index) => arguments[index as usize].clone(),
            Expression::GlobalVariable(global) => Operand::Pointer(Pointer::to(global.index())),
            Expression::LocalVariable(local) => Operand::Pointer(Pointer::to(first_local + local.index())),
            _ => Operand::Value(Value::default()),
        });
        Self(operands.collect())
    }

    pub fn get(&self, handle: Handle<Expression>) -> &Operand {
        &self.0[handle.index()]
    }

    pub fn set(&mut self, handle: Handle<Expression>, operand: Operand) {
        self.0[handle.index()] = operand;
    }

    pub fn varies(&self, handle: Handle<Expression>) -> bool {
        match self.get(handle) {
            Operand::Value(value) => value.varies(),
            Operand::Pointer(pointer) => pointer.index_varies,
        }
    }

    pub fn evaluate(&self, module: &Module, expression: &Expression, memory: &Memory) -> Operand {
        let value = match *expression {
            Expression::AccessIndex { base, index } => match self.get(base) {
                Operand::Pointer(pointer) => return Operand::Pointer(pointer.clone().part(index as usize)),
                Operand::Value(value) => value.part(index as usize),
            },
            Expression::Access { base, index } => match self.get(base) {
                Operand::Pointer(pointer) => return Operand::Pointer(pointer.clone().any_part(self.varies(index))),
                Operand::Value(value) => Value::whole(value.varies() || self.varies(index)),
            },
            Expression::Load { pointer } => match self.get(pointer) {
                Operand::Pointer(pointer) => memory.load(pointer),
                Operand::Value(value) => value.clone(),
            },
            Expression::Compose { ty, ref components } => {
                let parts = Value::of_parts(components.iter().map(|&part| self.get(part).value()).collect());
                match module.types[ty].inner {
                    // A vector can be made of smaller vectors, which are then not its parts.
                    TypeInner::Vector { size, .. } if components.len() != size as usize => Value::whole(parts.varies()),
                    _ => parts,
                }
            }
            Expression::Swizzle { size, vector, pattern } => {
                let vector = self.get(vector).value();
                Value::of_parts(pattern[..size as usize].iter().map(|&part| vector.part(part as usize)).collect())
            }
            _ => Value::whole(inputs(expression).into_iter().flatten().any(|input| self.varies(input))),
        };
        Operand::Value(value)
    }
}

/// What the result of an operation depends on. Those that OpenGL 3.3 lacks have been refused by now.
fn inputs(expression: &Expression) -> [Option<Handle<Expression>>; 4] {
    match *expression {
        Expression::Splat { value: input, .. }
        | Expression::Unary { expr: input, .. }
        | Expression::Derivative { expr: input, .. }
        | Expression::Relational { argument: input, .. }
        | Expression::As { expr: input, .. } => [Some(input), None, None, None],
        Expression::Binary { left, right, .. } => [Some(left), Some(right), None, None],
        Expression::Select { condition, accept, reject } => [Some(condition), Some(accept), Some(reject), None],
        Expression::Math { arg, arg1, arg2, arg3, .. } => [Some(arg), arg1, arg2, arg3],
        Expression::ImageLoad { coordinate, array_index, sample, level, .. } => {
            [Some(coordinate), array_index, sample, level]
        }
        Expression::ImageQuery { query: ImageQuery::Size { level }, .. } => [level, None, None, None],
        Expression::ImageSample { coordinate, level, depth_ref, .. } => match level {
            SampleLevel::Auto | SampleLevel::Zero => [Some(coordinate), depth_ref, None, None],
            SampleLevel::Exact(level) | SampleLevel::Bias(level) => [Some(coordinate), depth_ref, Some(level), None],
            SampleLevel::Gradient { x, y } => [Some(coordinate), depth_ref, Some(x), Some(y)],
        },
        _ => [None; 4],
    }
}
