//! `--trace`: hooks that pass each call on to the translator, and show what it did.

use std::collections::VecDeque;
use std::io::{self, Write};

use pl0_format::{Label, Opcode, escape};

use crate::emitter::Event;
use crate::hooks::{Hooks, Queries, Role, Wrapper};
use crate::lexer::Token;
use crate::names::Name;
use crate::operand::Operand;
use crate::translator::Translator;
use crate::{Diagnostic, Source, Span};

const OPERAND_BYTES: usize = 2;

pub(crate) struct Tracer<'s, 'w> {
    translator: Translator<'s>,
    source: &'s Source,
    out: &'w mut dyn Write,
    outcome: io::Result<()>,
    /// The line of the last token that was accepted, and of the last that was shown.
    line: usize,
    shown_line: usize,
    /// The name stack as last shown.
    names: Vec<&'s str>,
    constants: usize,
    /// For each open procedure: where each instruction starts, and where the next one will.
    /// Offsets count from its `entryProc`, since its place in the file is not known yet.
    offsets: Vec<Vec<usize>>,
}

impl<'s, 'w> Tracer<'s, 'w> {
    pub(crate) fn new(
        source: &'s Source,
        mut translator: Translator<'s>,
        out: &'w mut dyn Write,
    ) -> Self {
        translator.emitter.journal = Some(Vec::new());
        let offsets = vec![vec![]];
        Self {
            translator,
            source,
            out,
            outcome: Ok(()),
            line: 0,
            shown_line: 0,
            names: Vec::new(),
            constants: 0,
            offsets,
        }
    }

    pub(crate) fn finish(self) -> io::Result<Translator<'s>> {
        self.outcome.map(|()| self.translator)
    }

    fn print(&mut self, text: &str) {
        if self.outcome.is_ok() {
            self.outcome = writeln!(self.out, "{}", text.trim_end());
        }
    }

    fn show_source(&mut self) {
        while self.shown_line < self.line {
            self.shown_line += 1;
            let text = &self.source.text()[self.source.line_range(self.shown_line)];
            self.print(&format!("{:>4} | {}", self.shown_line, escape(text.replace('\t', "    "))));
        }
    }

    /// What the last hook has done, a row for each change.
    fn effects(&mut self) -> VecDeque<String> {
        let mut rows = VecDeque::new();
        let constants = self.translator.emitter.writer.constants();
        for (index, value) in constants.iter().enumerate().skip(self.constants) {
            rows.push_back(format!("const  {index:04X}: {value}"));
        }
        self.constants = constants.len();
        for event in self.translator.emitter.journal.replace(Vec::new()).unwrap_or_default() {
            self.describe(event, &mut rows);
        }
        let entries = self.translator.names.entries();
        if entries.len() < self.names.len() {
            let removed = self.names.split_off(entries.len()).join(", ");
            rows.push_back(format!("names  cut back to {}: drops {removed}", entries.len()));
        }
        for entry in &entries[self.names.len()..] {
            let signature = self.translator.signature(entry.name.text, entry.meaning);
            let placement = self.translator.placement(entry.meaning);
            rows.push_back(format!("names  [{}] {signature}  ({placement})", self.names.len()));
            self.names.push(entry.name.text);
        }
        rows
    }

    fn describe(&mut self, event: Event, rows: &mut VecDeque<String>) {
        let row = match event {
            Event::Opened => return self.offsets.push(Vec::new()),
            Event::Emitted(label, opcode, operands, text) => {
                let Some(offsets) = self.offsets.last_mut() else { return };
                if offsets.is_empty() {
                    offsets.push(size(Opcode::EntryProc));
                    rows.push_back(format!("emit   +0000 {:<17} ????", Opcode::EntryProc.name()));
                }
                let start = offsets[label as usize];
                offsets.push(start + size(opcode) + text.as_ref().map_or(0, |text| text.len() + 1));
                let text = text.map(|text| format!("\"{}\"", escape(text))).unwrap_or_default();
                format!("emit   {}{text}", self.instruction(label, opcode, operands))
            }
            Event::Patched(label, opcode, operands) => {
                format!("patch  {}", self.instruction(label, opcode, operands))
            }
            Event::Flushed { number, variable_bytes, offsets } => {
                self.offsets.pop();
                if offsets.is_empty() {
                    return rows
                        .push_back(format!("drop   procedure {number}: the source has errors"));
                }
                let (name, length) = (Opcode::EntryProc.name(), offsets.len());
                rows.push_back(format!(
                    "patch  +0000 {name:<17} {length:04X},{number:04X},{variable_bytes:04X}"
                ));
                format!("flush  procedure {number}: {length} bytes at {:04X}", offsets.start)
            }
        };
        rows.push_back(row);
    }

    fn instruction(&self, label: Label, opcode: Opcode, operands: [i32; 2]) -> String {
        let offset = |label: i32| self.offsets.last()?.get(usize::try_from(label).ok()?).copied();
        let operands = match offset(operands[0]) {
            _ if !opcode.is_jump() => {
                let shown = operands.iter().take(opcode.operand_count());
                shown.map(|&operand| pl0_format::hex(operand)).collect::<Vec<_>>().join(",")
            }
            None => "????".to_owned(),
            Some(target) => {
                let distance = target as i32 - offset(label as i32 + 1).unwrap_or(0) as i32;
                format!("{}  -> +{target:04X}", pl0_format::hex(distance))
            }
        };
        format!("+{:04X} {:<17} {operands}", offset(label as i32).unwrap_or(0), opcode.name())
    }
}

fn size(opcode: Opcode) -> usize {
    1 + opcode.operand_count() * OPERAND_BYTES
}

impl<'s> Hooks<'s> for Tracer<'s, '_> {}

impl<'s> Wrapper for Tracer<'s, '_> {
    type Inner = Translator<'s>;

    fn around<R>(&mut self, hook: &'static str, call: impl FnOnce(&mut Translator<'s>) -> R) -> R {
        let result = call(&mut self.translator);
        self.show_source();
        let mut rows = self.effects();
        self.print(&format!("     |   {hook:<18} {}", rows.pop_front().unwrap_or_default()));
        for row in rows {
            self.print(&format!("     |   {:<18} {row}", ""));
        }
        result
    }
}

impl<'s> Queries<'s> for Tracer<'s, '_> {
    fn accepted(&mut self, token: &Token) {
        self.line = self.source.line_of(token.span.start());
        self.translator.accepted(token);
    }

    fn begin_statement(&mut self, span: Span) {
        self.translator.begin_statement(span);
    }

    fn role(&self, name: &'s str) -> Option<Role> {
        self.translator.role(name)
    }

    fn has_fields(&self, operand: &Operand) -> bool {
        self.translator.has_fields(operand)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.translator.report(diagnostic);
    }

    fn last_error(&self) -> Option<Span> {
        self.translator.last_error()
    }

    fn mute(&mut self, is_muted: bool) {
        self.translator.mute(is_muted);
    }

    fn note_skipped_name(&mut self, name: Name<'s>) {
        self.translator.note_skipped_name(name);
    }

    fn note_lost_declaration(&mut self) {
        self.translator.note_lost_declaration();
    }

    fn suspect_unbalanced_blocks(&mut self) -> bool {
        self.translator.suspect_unbalanced_blocks()
    }
}
