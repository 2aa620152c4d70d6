//! The source: its diagnostics, highlighting, hover and completion.

use pl0_compiler::outline::{SymbolKind, TokenClass};
use pl0_compiler::{Diagnostic, Fix, Options, Source, Span, modules};
use pl0_format::CodeFile;
use pl0_tools::editing::{self, Document, Files, Highlight, Style};

use crate::offsets::Offsets;
use crate::protocol::reply::{self, Completion, Decoded, Excerpt, Note, Reply, TextRange};

pub struct Editor {
    pub document: Document,
    offsets: Offsets,
    highlights: Vec<Highlight>,
}

impl Editor {
    pub fn new(document: Document) -> Self {
        let offsets = Offsets::of(document.source().text());
        Self { offsets, highlights: document.highlights(), document }
    }

    pub fn range(&self, span: Span) -> TextRange {
        self.offsets.units(span.range())
    }

    pub fn diagnostics(&self) -> Vec<reply::Diagnostic> {
        describe_all(
            &self.document.compilation().diagnostics,
            self.document.source(),
            &self.offsets,
        )
    }

    pub fn highlights(&self, from: usize, to: usize) -> Vec<(TextRange, &'static str)> {
        let (from, to) = (self.offsets.byte(from), self.offsets.byte(to));
        let first = self.highlights.partition_point(|highlight| highlight.range.end <= from);
        let shown = self.highlights[first..].iter().take_while(|each| each.range.start < to);
        shown.map(|each| (self.offsets.units(each.range.clone()), style_name(each.style))).collect()
    }

    pub fn hover(&self, at: usize) -> Option<Reply> {
        let (signature, placement, name) = self.document.describe(self.offsets.byte(at))?;
        Some(Reply::Hover { range: self.range(name), signature: signature.into(), placement })
    }

    pub fn completions(&self, at: usize) -> Vec<Completion> {
        let describe = |each: editing::Completion<'_>| Completion {
            word: each.word.into(),
            signature: each.detail().map(|(_, signature)| signature.into()),
        };
        self.document.completions(self.offsets.byte(at)).into_iter().map(describe).collect()
    }
}

pub fn describe_all(
    diagnostics: &[Diagnostic],
    source: &Source,
    offsets: &Offsets,
) -> Vec<reply::Diagnostic> {
    let note = |note: &pl0_compiler::Note| Note {
        line: source.line_of(note.span.range().start),
        message: note.message.clone(),
    };
    let fix = |fix: &Fix| Excerpt {
        range: offsets.units(fix.span.range()),
        text: fix.replacement.clone(),
    };
    let describe = |diagnostic: &Diagnostic| {
        let (line, column) = source.position(diagnostic.span.range().start);
        reply::Diagnostic {
            range: offsets.units(diagnostic.span.range()),
            line,
            column,
            is_error: diagnostic.is_error,
            message: diagnostic.message.clone(),
            help: diagnostic.help.clone(),
            notes: diagnostic.notes.iter().map(note).collect(),
            fix: diagnostic.fix.as_ref().map(fix),
        }
    };
    diagnostics.iter().map(describe).collect()
}

fn style_name(style: Style) -> &'static str {
    match style {
        Style::Comment => "comment",
        Style::Token(TokenClass::Keyword) => "keyword",
        Style::Token(TokenClass::Number) => "number",
        Style::Token(TokenClass::Text) => "string",
        Style::Declaration(kind) | Style::Use(kind) => match kind {
            SymbolKind::Constant => "number",
            SymbolKind::Procedure => "procedure",
            SymbolKind::Type | SymbolKind::Module => "type",
            _ => "name",
        },
        _ => "symbol",
    }
}

/// Finds out whether a file is a code file, a machine's text or a source.
pub fn decode(name: &str, bytes: Vec<u8>) -> Decoded {
    if CodeFile::read(&bytes, None).fault().is_none() {
        return Decoded::Code;
    }
    let source = Source::decode(name, bytes, None);
    if let Some(reason) = source.refusal() {
        return Decoded::Refused { reason: reason.into() };
    }
    let is_source = [".pl0", ".mj"].iter().any(|ending| name.to_lowercase().ends_with(ending));
    if !is_source && let Some(machine) = pl0_lectures::recognise(&source) {
        return Decoded::MachineText { machine: machine.name(), text: source.text().into() };
    }
    let build = modules::build(&source, &Options::default(), &mut Files::default());
    Decoded::Source { text: source.text().into(), is_module: build.is_module }
}
