//! Follows control flow through statements and calls, until something that needs neighbouring pixels is reached by
//! only some of them.

use naga::{Block, Expression, Function, Handle, Module, Span, Statement, SwitchCase};

use super::expression::{Operand, Operands, needs_neighbours};
use super::value::{Memory, Value, join};
use super::{Intrinsic, Intrinsics};

/// Each call is followed anew, so a shader can be written to take for ever. Past these bounds it gets no warning.
const MOST_STATEMENTS: usize = 200_000;
const MOST_NESTED_BLOCKS: usize = 128;

/// Why the analysis ends early.
pub enum Stop {
    /// The places that could be blamed, the most helpful first.
    Divergent(Vec<Span>),
    TooLarge,
}

/// The jumps out of some code that only some of the pixels which entered it may have taken.
#[derive(Clone, Copy, Default)]
struct Partings {
    broke: bool,
    continued: bool,
    returned: bool,
}

impl Partings {
    fn any(self) -> bool {
        self.broke || self.continued || self.returned
    }

    fn or(self, other: Self) -> Self {
        Self {
            broke: self.broke || other.broke,
            continued: self.continued || other.continued,
            returned: self.returned || other.returned,
        }
    }
}

/// One call of a function.
struct Call<'a> {
    function: &'a Function,
    operands: Operands,
    first_local: usize,
    result: Value,
    /// The memory at the jumps so far: to the end of the innermost loop or switch, to the next turn, and to the caller.
    at_break: Option<Memory>,
    at_continue: Option<Memory>,
    at_return: Option<Memory>,
}

/// A call or an operation, and whether control flow has diverged there within its own function.
#[derive(Clone, Copy)]
struct Site {
    span: Span,
    diverged: bool,
}

pub struct Flow<'a> {
    module: &'a Module,
    intrinsics: Intrinsics<'a>,
    /// `None` where the code cannot be reached.
    memory: Option<Memory>,
    /// The calls that are under way, the outermost first.
    sites: Vec<Site>,
    statements: usize,
    nested_blocks: usize,
}

impl<'a> Flow<'a> {
    pub fn new(module: &'a Module, intrinsics: Intrinsics<'a>, globals: Memory) -> Self {
        Self { module, intrinsics, memory: Some(globals), sites: Vec::new(), statements: 0, nested_blocks: 0 }
    }

    /// Runs a function, and gives its result.
    pub fn function(&mut self, function: &'a Function, arguments: &[Operand]) -> Result<Value, Stop> {
        let Some(Memory(variables)) = &mut self.memory else { return Ok(Value::default()) };
        let first_local = variables.len();
        variables.resize(first_local + function.local_variables.len(), Value::default());
        let mut call = Call {
            function,
            operands: Operands::new(function, arguments, first_local),
            first_local,
            result: Value::default(),
            at_break: None,
            at_continue: None,
            at_return: None,
        };
        let partings = self.block(&mut call, &function.body, false)?;
        join(&mut self.memory, call.at_return);
        if let Some(Memory(variables)) = &mut self.memory {
            variables.truncate(first_local);
        }
        Ok(if partings.returned { Value::whole(true) } else { call.result })
    }

    /// `diverged` says that only some of the pixels that entered the function get here.
    fn block(&mut self, call: &mut Call<'a>, block: &Block, diverged: bool) -> Result<Partings, Stop> {
        self.statements += block.len() + 1;
        self.nested_blocks += 1;
        if self.statements > MOST_STATEMENTS || self.nested_blocks > MOST_NESTED_BLOCKS {
            return Err(Stop::TooLarge);
        }
        let mut partings = Partings::default();
        for (statement, &span) in block.span_iter() {
            let site = Site { span, diverged: diverged || partings.any() };
            partings = partings.or(self.statement(call, statement, site)?);
        }
        self.nested_blocks -= 1;
        Ok(partings)
    }

    fn statement(&mut self, call: &mut Call<'a>, statement: &Statement, site: Site) -> Result<Partings, Stop> {
        let mut partings = Partings::default();
        let Some(memory) = &self.memory else { return Ok(partings) };
        match statement {
            Statement::Emit(range) => {
                for handle in range.clone() {
                    let expression = &call.function.expressions[handle];
                    if needs_neighbours(expression) {
                        // naga gives GLSL's derivatives no place of their own, but it knows that of their statement.
                        let span = call.function.expressions.get_span(handle);
                        self.require_neighbours(if span.is_defined() { Site { span, ..site } } else { site })?;
                    }
                    call.operands.set(handle, call.operands.evaluate(self.module, expression, memory));
                }
            }
            Statement::Store { pointer, value } => self.store(call, *pointer, *value, site.diverged),
            Statement::Call { function, arguments, result } => {
                let value = self.call(call, *function, arguments, site)?;
                if let Some(result) = result {
                    call.operands.set(*result, Operand::Value(value));
                }
            }
            Statement::Block(block) => partings = self.block(call, block, site.diverged)?,
            Statement::If { condition, accept, reject } => {
                let diverged = site.diverged || call.operands.varies(*condition);
                let before = self.memory.clone();
                partings = self.block(call, accept, diverged)?;
                let accepted = std::mem::replace(&mut self.memory, before);
                partings = partings.or(self.block(call, reject, diverged)?);
                join(&mut self.memory, accepted);
            }
            Statement::Switch { selector, cases } => {
                let diverged = site.diverged || call.operands.varies(*selector);
                partings = self.switch(call, cases, diverged)?;
            }
            Statement::Loop { body, continuing, break_if } => {
                partings = self.repeat(call, body, continuing, *break_if, site.diverged)?;
            }
            Statement::Break => {
                join(&mut call.at_break, self.memory.take());
                partings.broke = site.diverged;
            }
            Statement::Continue => {
                join(&mut call.at_continue, self.memory.take());
                partings.continued = site.diverged;
            }
            Statement::Return { value } => {
                if let Some(value) = value {
                    call.result.merge(&call.operands.get(*value).value());
                }
                join(&mut call.at_return, self.memory.take());
                partings.returned = site.diverged;
            }
            // As WGSL has it, a discarded pixel goes on helping its neighbours. OpenGL 3.3 has no other statements.
            _ => {}
        }
        Ok(partings)
    }

    fn store(&mut self, call: &Call<'a>, pointer: Handle<Expression>, value: Handle<Expression>, diverged: bool) {
        let (Some(memory), Operand::Pointer(pointer)) = (&mut self.memory, call.operands.get(pointer)) else { return };
        // What only some pixels write differs between them afterwards. A function's own variables end with the call,
        // so for those it does not matter which pixels made it.
        let outlives_call = pointer.variable < call.first_local;
        let only_some_write = diverged || outlives_call && self.sites.iter().any(|site| site.diverged);
        memory.store(pointer, if only_some_write { Value::whole(true) } else { call.operands.get(value).value() });
    }

    fn call(
        &mut self,
        caller: &Call<'a>,
        callee: Handle<Function>,
        arguments: &[Handle<Expression>],
        site: Site,
    ) -> Result<Value, Stop> {
        let callee = &self.module.functions[callee];
        if let Some(intrinsic) = (self.intrinsics)(caller.function, callee, arguments) {
            if intrinsic == Intrinsic::NeedsNeighbours {
                self.require_neighbours(site)?;
            }
            return Ok(Value::whole(arguments.iter().any(|&argument| caller.operands.varies(argument))));
        }
        let arguments: Vec<_> = arguments.iter().map(|&argument| caller.operands.get(argument).clone()).collect();
        self.sites.push(site);
        let result = self.function(callee, &arguments)?;
        self.sites.pop();
        Ok(result)
    }

    fn switch(&mut self, call: &mut Call<'a>, cases: &[SwitchCase], diverged: bool) -> Result<Partings, Stop> {
        let outer_break = call.at_break.take();
        let before = self.memory.take();
        let mut partings = Partings::default();
        let mut fell_through_apart = false;
        for case in cases {
            join(&mut self.memory, before.clone());
            let in_case = self.block(call, &case.body, diverged || fell_through_apart)?;
            fell_through_apart = self.memory.is_some() && case.fall_through && (fell_through_apart || in_case.any());
            partings = partings.or(in_case);
            if !case.fall_through {
                join(&mut call.at_break, self.memory.take());
            }
        }
        join(&mut self.memory, std::mem::replace(&mut call.at_break, outer_break));
        Ok(Partings { broke: false, ..partings })
    }

    /// Runs a loop until another turn teaches nothing new.
    fn repeat(
        &mut self,
        call: &mut Call<'a>,
        body: &Block,
        continuing: &Block,
        break_if: Option<Handle<Expression>>,
        mut diverged: bool,
    ) -> Result<Partings, Stop> {
        let Some(mut at_start) = self.memory.take() else { return Ok(Partings::default()) };
        let outer_break = call.at_break.take();
        let outer_continue = call.at_continue.take();
        let mut returned = false;
        loop {
            self.memory = Some(at_start.clone());
            let partings = self.block(call, body, diverged)?;
            returned |= partings.returned;
            // Pixels that took `continue` are back with the others here. Those that left the loop are not.
            let mut some_left = partings.broke || partings.returned;
            join(&mut self.memory, call.at_continue.take());
            self.block(call, continuing, diverged || some_left)?;
            if let Some(condition) = break_if {
                some_left |= call.operands.varies(condition);
                join(&mut call.at_break, self.memory.clone());
            }
            let Some(at_end) = self.memory.take() else { break };
            let more_varies = at_start.merge(&at_end);
            if !more_varies && (diverged || !some_left) {
                break;
            }
            diverged |= some_left;
        }
        self.memory = std::mem::replace(&mut call.at_break, outer_break);
        call.at_continue = outer_continue;
        Ok(Partings { returned, ..Partings::default() })
    }

    fn require_neighbours(&self, site: Site) -> Result<(), Stop> {
        let sites = || self.sites.iter().chain([&site]);
        let Some(first_diverged) = sites().position(|site| site.diverged) else { return Ok(()) };
        // The call or operation that stands in the divergent branch is the one to move. Its callers come last.
        let mut spans: Vec<_> = sites().map(|site| site.span).collect();
        spans[..first_diverged].reverse();
        spans.rotate_left(first_diverged);
        Err(Stop::Divergent(spans))
    }
}
