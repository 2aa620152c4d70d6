//! A source, and what the compiler has found in it.

use pl0_compiler::outline::{Outline, Symbol};
use pl0_compiler::{Compilation, Options, Source, Span};

/// A source that has been compiled for an editor.
#[derive(Debug)]
pub struct Document {
    source: Source,
    options: Options,
    compilation: Compilation,
    pub(super) outline: Outline,
}

impl Document {
    /// Compiles `source`, with or without errors.
    pub fn new(source: Source, options: &Options) -> Self {
        let mut options = options.clone();
        options.outline = true;
        let mut compilation = pl0_compiler::compile(&source, &options);
        let outline = compilation.outline.take().unwrap_or_default();
        Self { source, options, compilation, outline }
    }

    /// Compiles an editor's text. A byte-order mark at its start keeps its place, as a blank that
    /// is as wide.
    pub fn of_text(name: &str, text: String, options: &Options) -> Self {
        let text =
            text.strip_prefix('\u{FEFF}').map(|rest| format!("\u{2060}{rest}")).unwrap_or(text);
        Self::new(Source::new(name, text), options)
    }

    /// The same file, with another text.
    pub fn with_text(&self, text: String) -> Self {
        Self::of_text(self.source.name(), text, &self.options)
    }

    /// The source.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Its code and its diagnostics.
    pub fn compilation(&self) -> &Compilation {
        &self.compilation
    }

    /// All that it declares, in order.
    pub fn symbols(&self) -> &[Symbol] {
        &self.outline.symbols
    }

    /// What stands at `span`.
    pub fn text(&self, span: Span) -> &str {
        &self.source.text()[span.range()]
    }

    /// The symbol whose name `offset` is in or just after, and that name. This is what hover,
    /// definition and references show.
    pub fn symbol_at(&self, offset: usize) -> Option<(&Symbol, Span)> {
        let touches = |span: &Span| span.range().start <= offset && offset <= span.range().end;
        self.symbols().iter().find_map(|symbol| Some((symbol, occurrences(symbol).find(touches)?)))
    }
}

/// Where a symbol is declared, and then each place that uses it.
pub fn occurrences(symbol: &Symbol) -> impl Iterator<Item = Span> {
    std::iter::once(symbol.name).chain(symbol.uses.iter().copied())
}
