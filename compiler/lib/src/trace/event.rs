//! The events of a trace.

use pl0_format::module::Placement;
use pl0_format::{Opcode, escape, hex};

use crate::Span;
use crate::hooks::Hook;
use crate::outline::TokenClass;

/// Something that the compiler has done.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// What.
    pub action: Action,
    /// Where in the source. A rule is entered at the token that is next, and left with all that it
    /// has read. Anything else happens at the token that was accepted last.
    pub span: Span,
}

/// What an [`Event`] is. A hook is followed by the changes that it has made.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// The parser has accepted a token.
    Token(TokenClass),
    /// The parser starts on the grammar rule of this name.
    EnterRule(&'static str),
    /// The parser is done with it.
    LeaveRule(&'static str),
    /// The parser calls a hook.
    Hook(&'static Hook),
    /// The top of the name stack is marked as the start of a scope.
    #[non_exhaustive]
    OpenScope {
        /// The number of the procedure that it belongs to.
        procedure: usize,
    },
    /// A name is pushed on the name stack.
    #[non_exhaustive]
    PushName {
        /// How many entries lie below it.
        index: usize,
        /// As declared.
        name: String,
        /// Its declaration in brief: `var total: integer`.
        signature: String,
        /// Where the compiler has put it: `variable of procedure 1, displacement 4`.
        placement: String,
    },
    /// The name stack is cut back to its last mark.
    #[non_exhaustive]
    CutScope {
        /// How many entries stay.
        kept: usize,
        /// The names of the others.
        dropped: Vec<String>,
    },
    /// A value enters the constant block.
    #[non_exhaustive]
    PoolConstant {
        /// Its index there.
        index: usize,
        /// The value.
        value: i64,
    },
    /// An instruction is appended to a code buffer.
    Emit(Instruction),
    /// An instruction in a code buffer is changed to this.
    Patch(Instruction),
    /// A procedure's code goes from its buffer to the file.
    #[non_exhaustive]
    Flush {
        /// Its number.
        procedure: usize,
        /// Where it starts in a listing.
        offset: usize,
        /// What is written.
        bytes: Vec<u8>,
    },
    /// A procedure's code is thrown away, as the source has errors.
    #[non_exhaustive]
    Drop {
        /// Its number.
        procedure: usize,
    },
    /// The linker has put a module into the code file, or at last the program itself.
    Link(Placement),
    /// This is no public API. Only `pl0c --parser graphs` has such events.
    #[doc(hidden)]
    Lecture(Step),
}

/// An instruction in a code buffer.
///
/// Offsets and distances there count two bytes for each operand. If a procedure turns out to need
/// four, the last patch makes its `EntryProc` an `EntryProcWide`, and the flush widens the rest.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Instruction {
    /// The number of the procedure whose buffer it is in.
    pub procedure: usize,
    /// How many instructions stand before it there.
    pub index: usize,
    /// How many bytes stand before it there.
    pub offset: usize,
    /// How many bytes it takes.
    pub size: usize,
    /// What it does.
    pub opcode: Opcode,
    /// None while they have a hole that waits for a patch.
    pub operands: Option<Vec<i32>>,
    /// The offset that a jump leads to.
    pub target: Option<usize>,
    /// What it prints, when it is emitted.
    pub text: Option<String>,
}

impl Instruction {
    /// Its operands as a trace shows them, with `????` for a hole.
    pub fn operand_text(&self) -> String {
        let Some(operands) = &self.operands else { return "????".to_owned() };
        let numbers = operands.iter().map(|&operand| hex(operand)).collect::<Vec<_>>().join(",");
        match (self.target, &self.text) {
            (Some(target), _) => format!("{numbers}  -> +{target:04X}"),
            (_, Some(text)) => format!("\"{}\"", escape(text)),
            _ => numbers,
        }
    }
}

/// What only the lecture's compiler does.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// The lexer uses this row and column of its table. The event's span goes from the start of the
    /// token to the end of the character. There is no character at the end of the source.
    Automaton {
        state: usize,
        class: usize,
        character: Option<char>,
    },
    /// The parser is at an arc. The event's span is the next token.
    Arc {
        graph: &'static str,
        index: usize,
        label: &'static str,
        outcome: Outcome,
    },
    Routine {
        name: &'static str,
        purpose: &'static str,
    },
    /// One procedure's name list is searched. `found` counts as the index of a declared name does.
    Search {
        name: String,
        procedure: usize,
        is_local: bool,
        found: Option<usize>,
    },
}

/// What the parser does at an arc.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The token does not match.
    Fails,
    /// The parser starts on the graph that the arc names.
    Enters,
    Follows,
}
