//! What the compiler holds at one step: the sum of the events so far.

use pl0_compiler::Span;
use pl0_compiler::trace::{Action, Hook, Instruction};

use super::recording::Recording;

/// The compiler at one step.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scene<'r> {
    /// The token that was accepted last.
    pub token: Option<Span>,
    /// The grammar rules in progress, from the outermost in.
    pub rules: Vec<&'static str>,
    /// The hook that is at work, unless the parser has gone on.
    pub hook: Option<&'static Hook>,
    /// The name stack, from the bottom up.
    pub names: Vec<Name<'r>>,
    /// Its marks: for each open scope, how many names lie below it, and its procedure's number.
    pub scopes: Vec<(usize, usize)>,
    /// The constant block.
    pub constants: Vec<i64>,
    /// The code that has not been flushed, with the innermost procedure's last.
    pub buffers: Vec<Buffer<'r>>,
    /// The procedures in the file.
    pub flushed: Vec<Flushed<'r>>,
}

/// An entry of the name stack.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Name<'r> {
    /// As declared.
    pub name: &'r str,
    /// Its declaration in brief.
    pub signature: &'r str,
    /// Where the compiler has put it.
    pub placement: &'r str,
}

/// A procedure's code so far.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Buffer<'r> {
    /// Its number.
    pub procedure: usize,
    /// Each instruction as it is now, and the text that it prints.
    pub instructions: Vec<(&'r Instruction, Option<&'r str>)>,
}

/// A procedure that has gone to the file.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Flushed<'r> {
    /// Its number.
    pub procedure: usize,
    /// What was written.
    pub bytes: &'r [u8],
}

impl Recording {
    /// The compiler after a step.
    pub fn scene(&self, step: usize) -> Scene<'_> {
        let mut scene = Scene::default();
        self.events_to(step).iter().for_each(|event| scene.apply(&event.action, event.span));
        scene
    }
}

impl<'r> Scene<'r> {
    fn apply(&mut self, action: &'r Action, span: Span) {
        match action {
            Action::Token(_) => {
                self.token = Some(span);
                self.hook = None;
            }
            Action::EnterRule(rule) => self.rules.push(rule),
            Action::LeaveRule(_) => _ = self.rules.pop(),
            Action::Hook(hook) => self.hook = Some(hook),
            Action::OpenScope { procedure, .. } => self.scopes.push((self.names.len(), *procedure)),
            Action::PushName { index, name, signature, placement, .. } => {
                // The lecture's compiler reports a constant again when it knows the value.
                self.names.truncate(*index);
                self.names.push(Name { name, signature, placement })
            }
            Action::CutScope { kept, .. } => {
                self.names.truncate(*kept);
                self.scopes.pop();
            }
            Action::PoolConstant { value, .. } => self.constants.push(*value),
            Action::Emit(instruction) => self.emit(instruction),
            Action::Patch(instruction) => {
                if let Some(buffer) = self.buffers.last_mut() {
                    buffer.instructions[instruction.index].0 = instruction;
                }
            }
            Action::Flush { procedure, bytes, .. } => {
                self.buffers.pop();
                self.flushed.push(Flushed { procedure: *procedure, bytes });
            }
            Action::Drop { .. } => _ = self.buffers.pop(),
            _ => {}
        }
    }

    fn emit(&mut self, instruction: &'r Instruction) {
        let row = (instruction, instruction.text.as_deref());
        match self.buffers.last_mut() {
            Some(buffer) if instruction.index > 0 => buffer.instructions.push(row),
            _ => self
                .buffers
                .push(Buffer { procedure: instruction.procedure, instructions: vec![row] }),
        }
    }
}
