//! One plain sentence on the instruction that has just run. Code in it stands between backticks.

use pl0_format::Opcode;

use super::session::Debugger;
use crate::inspect::{Frame, Inspector, Value, Variable, Word};
use crate::wording::{count, excerpt, listed};

impl Debugger {
    /// What the last step has done.
    pub fn sentence(&self) -> String {
        match (self.failure(), self.last_instruction()) {
            (Some(error), _) => {
                let end = if error.message.ends_with('?') { "" } else { "." };
                format!("The program stops with an error: {}{end}", error.message)
            }
            _ if self.fault_ahead().is_some() => {
                "The next instruction has a fault, so the program can go no further.".to_owned()
            }
            (_, None) => "Nothing has run yet.".to_owned(),
            _ if self.machine().has_ended() => {
                let steps = count(self.time() as usize, "instruction");
                match self.machine().exit_status() {
                    0 => format!("The program has ended, after {steps}."),
                    status => format!("The program has ended with status {status}, after {steps}."),
                }
            }
            (_, Some(index)) => {
                let inspector = self.inspector();
                Narrator { inspector, frame: inspector.running(), index }.sentence()
            }
        }
    }

    /// Whether the last step is worth telling among many: it has done more than work on operands.
    pub fn is_last_step_notable(&self) -> bool {
        use Opcode::*;
        let Some(index) = self.last_instruction() else { return false };
        match self.machine().program().file().instructions()[index].opcode() {
            StoreVal | Copy | Dispose | JmpNot => true,
            EntryProc | EntryProcWide | ReturnProc | ReturnValue | PushResult => true,
            opcode => opcode.reads_input() || opcode.prints(),
        }
    }
}

struct Narrator<'m> {
    inspector: Inspector<'m>,
    frame: Frame,
    /// Of the instruction that has run.
    index: usize,
}

impl Narrator<'_> {
    fn sentence(&self) -> String {
        use Opcode::*;
        let file = self.inspector.file;
        let instruction = &file.instructions()[self.index];
        let (name, here) = (instruction.opcode().name(), file.procedure_name(self.frame.procedure));
        let variable = || {
            let displacement = || format!("[{}]", instruction.first());
            excerpt(&file.instruction_comment(self.index).unwrap_or_else(displacement))
        };
        match instruction.opcode() {
            EntryProc | EntryProcWide if self.frame.depth == 0 => {
                "The main program starts, with its variables at 0.".to_owned()
            }
            EntryProc | EntryProcWide => {
                format!("`{here}` starts in a new frame, with {}.", self.arguments())
            }
            Call => format!("`{here}` is called, and a call record notes the way back."),
            ReturnProc | ReturnValue => self.return_to(&here),
            PushValVarLocal | PushValVarMain | PushValVarGlobal => match self.top_word() {
                Word::Address(_) => format!("The pointer in `{}` is pushed.", variable()),
                _ => format!("The value of `{}` is pushed: {}.", variable(), self.top()),
            },
            PushAdrVarLocal | PushAdrVarMain | PushAdrVarGlobal => {
                format!("The address of `{}` is pushed.", variable())
            }
            PushConst => format!("The constant {} is pushed.", self.top()),
            PushResult => format!("The call has given {}.", self.top()),
            Swap => format!("The address on top is replaced by what is there: {}.", self.top()),
            StoreVal | GetVal => self.store(instruction.opcode() == GetVal),
            Copy => format!(
                "{} are copied to `{}`.",
                count(instruction.first() as usize, "byte"),
                self.popped_lvalue(instruction.first() as u64)
            ),
            Clear => {
                format!(
                    "`{}` is filled with zeros.",
                    self.popped_lvalue(instruction.first() as u64)
                )
            }
            PutVal | PrintVal | PrintWide => format!("`{}` is printed.", self.popped()),
            PrintByte => format!("{} is printed.", self.describe(&Word::Char(self.popped() as u8))),
            Pad => "Spaces are printed, to fill the field.".to_owned(),
            GetByte | GetChar => match self.top_word() {
                Word::Integer(byte @ 0..) => {
                    format!("{} is read, and pushed.", self.describe(&Word::Char(byte as u8)))
                }
                _ => format!("The input has ended, so {} is pushed.", self.top()),
            },
            SkipLine => "The rest of the input's line is skipped.".to_owned(),
            PutString | PrintString => match file.text(instruction).unwrap_or_default() {
                [] => "The line of output is ended.".to_owned(),
                string => format!("`{}` is printed.", excerpt(&String::from_utf8_lossy(string))),
            },
            JmpNot if self.popped() != 0 => {
                format!("The condition holds, so the program goes on {}.", self.next_position("at"))
            }
            JmpNot => {
                format!(
                    "The condition is false, so the program jumps {}.",
                    self.next_position("to")
                )
            }
            Jmp if self.frame.instruction <= self.index => {
                format!("The program jumps back {}.", self.next_position("to"))
            }
            Jmp => format!("The program jumps {}.", self.next_position("to")),
            JmpIndexed => format!("`{}` chooses a jump from the table.", self.popped()),
            CheckIndex => {
                format!("The index is within its bounds, and lies {} from the first.", self.top())
            }
            CheckPointer => {
                format!("The pointer is not `{}`, so it may be followed.", self.inspector.nil())
            }
            New if self.top_word() == Word::Nil => {
                format!("The heap has no room for the block, so {} is pushed.", self.top())
            }
            New => "A block is taken from the heap, and its address is pushed.".to_owned(),
            Dispose => "A block is given back to the heap.".to_owned(),
            Pop => "A word that is no longer needed is popped, such as an argument of a call."
                .to_owned(),
            Dup => "The word on top is pushed once more.".to_owned(),
            Exchange => "The two words on top change places.".to_owned(),
            Odd | VzMinus | LowByte => {
                format!("`{name}` turns the word on top into {}.", self.top())
            }
            _ => format!("`{name}` replaces the two words on top by {}.", self.top()),
        }
    }

    fn arguments(&self) -> String {
        let describe =
            |Variable { value, .. }: Variable| match self.inspector.content(&value).word() {
                Some(word) => format!("{} = {}", value.name, self.inspector.spell(&word)),
                None => value.name,
            };
        let mut variables = self.inspector.variables(&self.frame).peekable();
        // A function's result is listed before its parameters.
        variables.next_if(|first| first.displacement >= 0);
        let arguments = variables.take_while(|variable| variable.displacement < 0).map(describe);
        match Vec::from_iter(arguments) {
            none if none.is_empty() => "its variables at 0".to_owned(),
            some => listed(&some),
        }
    }

    fn return_to(&self, caller: &str) -> String {
        let file = self.inspector.file;
        let callee = file.procedure_name(file.procedure_at(self.index).number);
        format!("`{callee}` returns to `{caller}`, and its frame is gone.")
    }

    fn store(&self, is_read: bool) -> String {
        let address = self.inspector.machine.address_in(self.popped());
        let (value, lvalue) = self.inspector.word_named(address);
        let lvalue = excerpt(&lvalue);
        match value {
            Word::Address(target) => {
                format!("`{lvalue}` now points to {}.", self.pointee(&target))
            }
            _ if is_read => {
                format!("The input {} is stored in `{lvalue}`.", self.describe(&value))
            }
            _ => format!("`{lvalue}` is set to {}.", self.describe(&value)),
        }
    }

    fn top_word(&self) -> Word {
        self.inspector.operands(&self.frame, 1).1.pop().unwrap_or(Word::Integer(0))
    }

    fn top(&self) -> String {
        self.describe(&self.top_word())
    }

    fn describe(&self, word: &Word) -> String {
        match word {
            Word::Address(target) => format!("a pointer to {}", self.pointee(target)),
            word => format!("`{}`", self.inspector.spell(word)),
        }
    }

    fn pointee(&self, target: &Value) -> String {
        match self.inspector.machine.block_at(target.address) {
            _ if !target.name.starts_with('(') => format!("`{}`", excerpt(&target.name)),
            Some(_) => "a block on the heap".to_owned(),
            None => "memory that is not in use".to_owned(),
        }
    }

    /// The lowest word that the instruction has popped, which still lies above the operand stack.
    fn popped(&self) -> i64 {
        let (machine, word) = (self.inspector.machine, self.inspector.word);
        let above =
            self.inspector.stack_base(&self.frame) + machine.operand_stack().len() as u64 * word;
        machine.word_at(above).unwrap_or(0)
    }

    fn popped_lvalue(&self, bytes: u64) -> String {
        excerpt(&self.inspector.name_at(self.inspector.machine.address_in(self.popped()), bytes))
    }

    fn next_position(&self, preposition: &str) -> String {
        let offset = self.inspector.file.instructions()[self.frame.instruction].offset();
        match self.inspector.debug.zip(self.frame.line) {
            Some((debug, line)) => format!("{preposition} line {}", debug.place(line).1),
            None => format!("{preposition} {offset:04X}"),
        }
    }
}
