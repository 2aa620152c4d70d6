//! The source: its diagnostics, highlighting, hover and completion.

use pl0_compiler::outline::{SymbolKind, TokenClass};
use pl0_compiler::{Diagnostic, Options, Source, Span, modules};
use pl0_format::CodeFile;
use pl0_tools::editing::{Document, Files, Highlight, Style};
use serde_json::{Value, json};

use crate::offsets::Offsets;

pub struct Editor {
    pub document: Document,
    pub offsets: Offsets,
    highlights: Vec<Highlight>,
}

impl Editor {
    pub fn new(document: Document) -> Self {
        Self {
            offsets: Offsets::of(document.source().text()),
            highlights: document.highlights(),
            document,
        }
    }

    pub fn place(&self, span: Span) -> [usize; 2] {
        self.offsets.units(span.range())
    }

    pub fn diagnostics(&self) -> Value {
        let all = self.document.compilation().diagnostics.iter();
        all.map(|diagnostic| self.diagnostic(diagnostic)).collect()
    }

    fn diagnostic(&self, diagnostic: &Diagnostic) -> Value {
        let source = self.document.source();
        let (line, column) = source.position(diagnostic.span.range().start);
        let notes = diagnostic.notes.iter().map(|note| json!({"line": source.line_of(note.span.range().start), "message": note.message}));
        let fix = diagnostic.fix.as_ref();
        json!({
            "place": self.place(diagnostic.span), "line": line, "column": column,
            "isError": diagnostic.is_error, "message": diagnostic.message, "help": diagnostic.help,
            "notes": Value::from_iter(notes),
            "fix": fix.map(|fix| json!({"place": self.place(fix.span), "text": fix.replacement})),
        })
    }

    pub fn highlights(&self, from: usize, to: usize) -> Value {
        let (from, to) = (self.offsets.byte(from), self.offsets.byte(to));
        let first = self.highlights.partition_point(|highlight| highlight.range.end <= from);
        let shown = self.highlights[first..].iter().take_while(|each| each.range.start < to);
        shown
            .map(|each| json!([self.offsets.units(each.range.clone()), style_name(each.style)]))
            .collect()
    }

    pub fn hover(&self, at: usize) -> Value {
        let describe = |(signature, placement, name)| json!({"place": self.place(name), "signature": signature, "placement": placement});
        self.document.describe(self.offsets.byte(at)).map(describe).into()
    }

    pub fn completions(&self, at: usize) -> Value {
        let completions = self.document.completions(self.offsets.byte(at)).into_iter();
        completions.map(|each| json!({"word": each.word, "signature": each.detail().map(|(_, signature)| signature)})).collect()
    }
}

fn style_name(style: Style) -> &'static str {
    match style {
        Style::Comment => "comment",
        Style::Token(TokenClass::Keyword) => "keyword",
        Style::Token(TokenClass::Number) => "number",
        Style::Token(TokenClass::Text) => "text",
        Style::Declaration(kind) | Style::Use(kind) => match kind {
            SymbolKind::Constant => "number",
            SymbolKind::Procedure => "procedure",
            SymbolKind::Type | SymbolKind::Module => "type",
            _ => "name",
        },
        _ => "symbol",
    }
}

/// What a file is, whose name does not say that it is a code file.
pub fn decode(bytes: Vec<u8>) -> Value {
    if CodeFile::read(&bytes, None).fault().is_none() {
        return json!({"kind": "code"});
    }
    let source = Source::decode("", bytes, None);
    match source.refusal() {
        Some(reason) => json!({"kind": "refused", "reason": reason}),
        None => {
            let is_module =
                modules::build(&source, &Options::default(), &mut Files::default()).is_module;
            json!({"kind": "source", "text": source.text(), "isModule": is_module})
        }
    }
}
