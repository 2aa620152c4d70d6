//! A source, and what the compiler has found in it.

use pl0_compiler::modules::{self, Build, Resolver, Step};
use pl0_compiler::outline::{ImportedSymbol, Outline, Symbol, SymbolKind};
use pl0_compiler::{Compilation, Options, Source, Span};
use pl0_format::escape;

use super::files::{Files, Recorder};

/// What stands in place of a byte-order mark. It is as long, and takes no room on the screen.
pub(super) const MARK_AS_BLANK: char = '\u{2060}';

/// A source that has been compiled for an editor.
#[derive(Debug)]
pub struct Document {
    source: Source,
    pub(super) options: Options,
    compilation: Compilation,
    is_module: bool,
    pub(super) outline: Outline,
    /// The files that it has needed.
    pub(super) modules: Files,
}

impl Document {
    /// Compiles `source`, with or without errors.
    pub fn new(source: Source, options: &Options) -> Self {
        Self::build(source, options, &mut Files::default())
    }

    /// Compiles an editor's text. A byte-order mark at its start keeps its place, as a blank that
    /// is as wide.
    pub fn of_text(name: &str, text: String, options: &Options) -> Self {
        Self::with_modules(name, text, options, &mut Files::default())
    }

    /// The same, with the modules that `resolver` finds for it.
    pub fn with_modules(
        name: &str,
        mut text: String,
        options: &Options,
        resolver: &mut dyn Resolver,
    ) -> Self {
        if text.starts_with('\u{FEFF}') {
            text.replace_range(..MARK_AS_BLANK.len_utf8(), &MARK_AS_BLANK.to_string());
        }
        Self::build(Source::new(name, text), options, resolver)
    }

    fn build(source: Source, options: &Options, resolver: &mut dyn Resolver) -> Self {
        let (mut options, mut recorder) =
            (options.clone(), Recorder { resolver, files: Files::default() });
        options.outline = true;
        let Build { mut compilation, is_module, steps, .. } =
            modules::build(&source, &options, &mut recorder);
        for diagnostic in &mut compilation.diagnostics {
            if let Some(cause) = cause_in_module(&diagnostic.message, &steps) {
                diagnostic.help = Some(cause);
            }
        }
        let outline = compilation.outline.take().unwrap_or_default();
        Self { source, options, compilation, is_module, outline, modules: recorder.files }
    }

    /// The same file, with another text and the same modules.
    pub fn with_text(&self, text: String) -> Self {
        Self::with_modules(self.source.name(), text, &self.options, &mut self.modules.clone())
    }

    /// Whether it is a module, so that its code is a module file.
    pub fn is_module(&self) -> bool {
        self.is_module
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

    /// This is no public API.
    #[doc(hidden)]
    pub fn outline(&self) -> &Outline {
        &self.outline
    }

    /// The modules that it imports, and what they declare.
    pub fn imported(&self) -> &[ImportedSymbol] {
        &self.outline.imported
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

    /// The same for something of another source.
    pub fn imported_at(&self, offset: usize) -> Option<(&ImportedSymbol, Span)> {
        let touches = |span: &&Span| span.range().start <= offset && offset <= span.range().end;
        self.imported().iter().find_map(|symbol| Some((symbol, *symbol.uses.iter().find(touches)?)))
    }

    /// For a hover: the signature of the name at `offset`, where that has been put, and the name.
    pub fn describe(&self, offset: usize) -> Option<(&str, String, Span)> {
        if let Some((own, name)) = self.symbol_at(offset) {
            return Some((&own.signature, own.placement.clone(), name));
        }
        let (imported, name) = self.imported_at(offset)?;
        let home = match imported.kind {
            SymbolKind::Module => format!("in {}", imported.file),
            _ => format!("of the module {}", imported.module),
        };
        Some((&imported.signature, home, name))
    }

    /// The key of the name at `offset`, if other sources can have that name too.
    pub fn key_at(&self, offset: usize) -> Option<&str> {
        match self.symbol_at(offset) {
            Some((own, _)) => own.key.as_deref(),
            None => self.imported_at(offset).map(|(imported, _)| imported.key.as_str()),
        }
    }

    /// The symbol with this key, if this source declares it.
    pub fn symbol_of(&self, key: &str) -> Option<&Symbol> {
        self.symbols().iter().find(|symbol| symbol.key.as_deref() == Some(key))
    }

    /// Each place that names the symbol with this key, in order.
    pub fn occurrences_of(&self, key: &str) -> Vec<Span> {
        let imported = self.outline.imported.iter().filter(|symbol| symbol.key == key);
        let own = self.symbol_of(key).into_iter().flat_map(occurrences);
        in_order(own.chain(imported.flat_map(|symbol| symbol.uses.iter().copied())))
    }
}

/// If the message says that an imported file has errors, the first of them. Opening that file
/// would not show a circle of imports, since the compiler finds it in the file that closes it.
fn cause_in_module(message: &str, steps: &[Step]) -> Option<String> {
    let start = message.strip_suffix(" has errors")?;
    let named =
        steps.iter().position(|step| start.ends_with(&format!(": {}", escape(&step.file))))?;
    // The error may be in one of that file's imports, whose steps come before its own.
    steps[..=named].iter().rev().find_map(|step| {
        let (source, compilation) = step.messages.as_ref()?;
        let error = compilation.diagnostics.iter().find(|each| each.is_error)?;
        let line = source.line_of(error.span.range().start);
        Some(format!("{}:{line}: {}", escape(&step.file), error.message))
    })
}

/// Where a symbol is declared, and then each place that uses it.
pub fn occurrences(symbol: &Symbol) -> impl Iterator<Item = Span> {
    std::iter::once(symbol.name).chain(symbol.uses.iter().copied())
}

pub(super) fn in_order(spans: impl Iterator<Item = Span>) -> Vec<Span> {
    let mut spans: Vec<Span> = spans.collect();
    spans.sort_by_key(|span| span.range().start);
    spans.dedup();
    spans
}
