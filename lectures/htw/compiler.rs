//! What the lecture keeps in global variables, and the helpers that the routines share.

use pl0_compiler::trace::lecture::{Change, Reporter};
use pl0_compiler::{Diagnostic, Span, WordSize};
use pl0_format::{Code, Label, Opcode, Writer, limits};

use super::lexer::{Lexer, Token};
use super::names::{Description, Procedure};
use crate::shared::wording::excerpt;

/// The first error ends the compile.
pub type Fallible<T = ()> = Result<T, Box<Diagnostic>>;

/// The operand of a jump whose target is not known yet.
pub const HOLE: i32 = -1;

pub struct Compiler<'s, 'o> {
    lexer: Lexer<'s>,
    /// The token that the parser compares with the arcs.
    pub token: Token,
    /// What the arcs that have failed at this token would have matched.
    pub expected: Vec<&'static str>,
    /// The procedure that is being compiled. The others are reached through its parent.
    pub current: Procedure,
    /// How many procedures have got a number, without the main program.
    pub procedures: u32,
    /// The current procedure's code. Its inner procedures come before it, so one buffer is enough.
    pub buffer: Code,
    /// The positions that `if` and `while` must come back to. They nest, so this is a stack.
    pub labels: Vec<Label>,
    /// The comparison that waits for its second operand.
    pub relation: Opcode,
    /// The procedures that are complete, and the constant block.
    pub file: Writer,
    word: WordSize,
    pub reporter: Reporter<'o>,
    /// The position of the previous token. Only the trace needs it.
    pub accepted: Span,
}

impl<'s, 'o> Compiler<'s, 'o> {
    pub fn new(source: &'s str, word: WordSize, mut reporter: Reporter<'o>) -> Self {
        reporter.change(Span::default(), || Change::ScopeOpened { procedure: 0 });
        Self {
            lexer: Lexer::new(source),
            token: Token::default(),
            expected: Vec::new(),
            current: Procedure::default(),
            procedures: 0,
            buffer: Code::new(),
            labels: Vec::new(),
            relation: Opcode::CmpEqual,
            file: Writer::new(word),
            word,
            reporter,
            accepted: Span::default(),
        }
    }

    pub fn read_token(&mut self) -> Fallible {
        self.token = self.lexer.next_token(&mut self.reporter)?;
        Ok(())
    }

    /// An error at the token.
    pub fn error(&self, message: String) -> Box<Diagnostic> {
        Diagnostic::error(self.token.span, message).into()
    }

    /// An error that starts with the token's text.
    pub fn token_error(&self, complaint: &str) -> Box<Diagnostic> {
        self.error(format!("`{}` {complaint}", excerpt(&self.token.text)))
    }

    /// Enters the token in the current name list. It is an error if the list has it already.
    pub fn declare(&mut self, description: Option<Description>) -> Fallible {
        self.current.report_search(&self.token.text, true, self.accepted, &mut self.reporter);
        if self.current.search(&self.token.text).is_some() {
            return Err(self.token_error("is declared twice"));
        }
        self.current.create(&self.token.text, description);
        self.reporter.change(self.accepted, || self.current.newest_name());
        Ok(())
    }

    /// What the token names, and the number of the procedure that declares it.
    pub fn look_up(&mut self) -> Fallible<(Description, u32)> {
        self.current.report_search(&self.token.text, false, self.accepted, &mut self.reporter);
        let name = self.current.search_globally(&self.token.text);
        let found = name.and_then(|name| Some((name.description?, name.procedure)));
        found.ok_or_else(|| self.token_error("is not declared"))
    }

    /// `createVar`: the displacement of a new variable.
    pub fn create_variable(&mut self) -> Fallible<i32> {
        let displacement = self.current.variable_bytes;
        self.current.variable_bytes += self.word.bytes();
        if self.current.variable_bytes > limits::FRAME_BYTES.min(self.word.max() as usize) {
            return Err(self.token_error("is one variable too many for this word size"));
        }
        Ok(displacement as i32)
    }

    /// `searchConst` and `createConst`: the token's value, and its index in the constant block.
    pub fn constant(&mut self) -> Fallible<(i64, i32)> {
        let value = self.token.text.parse().ok().filter(|&value| value <= self.word.max());
        let value = value.ok_or_else(|| self.token_error("does not fit in a word"))?;
        let known = self.file.constants().len();
        let index = self.file.constant(value);
        if index as usize == known {
            self.reporter.change(self.accepted, || Change::ConstantPooled { index: known, value });
        }
        Ok((value, index))
    }

    /// Appends an instruction to the buffer, and returns its position there.
    pub fn emit(&mut self, opcode: Opcode, operands: [i32; 2]) -> Label {
        self.reporter.change(self.accepted, || Change::Emitted { opcode, operands, text: None });
        self.buffer.emit(opcode, operands)
    }

    /// Fills the hole of the jump at `label`, so that it leads to the next instruction.
    pub fn patch(&mut self, label: Label) {
        let (opcode, operands) = (self.buffer.get(label).0, [self.buffer.here() as i32, 0]);
        self.reporter.change(self.accepted, || Change::Patched { label, opcode, operands });
        self.buffer.patch(label, opcode, operands);
    }

    /// Patches the code's length into `entryProc`, and moves the buffer to the file.
    pub fn flush(&mut self) {
        let offsets = self.file.flush(self.current.variable_bytes as u32, &self.buffer);
        self.reporter.change(self.accepted, || Change::Flushed {
            offset: offsets.start,
            bytes: self.file.code()[offsets].to_vec(),
        });
        self.buffer.clear();
    }
}
