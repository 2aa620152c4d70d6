//! Makes the outline for an editor. It has a symbol for each declaration, with all its uses.

use crate::lexer::Token;
use crate::names::{Meaning, NO_SYMBOL, Name};
use crate::outline::{ImportedSymbol, Symbol, SymbolKind};
use crate::translator::Translator;
use crate::{Diagnostic, Span};

/// The symbols of other sources are numbered from here on.
const FIRST_IMPORTED: usize = usize::MAX / 2;

impl<'s> Translator<'s> {
    /// Returns the symbol's index.
    pub(crate) fn add_symbol(&mut self, name: Name<'s>, meaning: Meaning) -> usize {
        if self.editor.outline.is_none() {
            return NO_SYMBOL;
        }
        let class = self.declaring_class().and_then(|class| class.symbol);
        let symbol = Symbol {
            name: name.span,
            definition: name.span,
            kind: kind_of(meaning),
            signature: self.signature(name.text, meaning),
            placement: self.placement(meaning),
            extent: name.span,
            scope: name.span.after(),
            parent: class.or(self.current_procedure().symbol),
            uses: Vec::new(),
            key: None,
        };
        self.editor.meanings.push((meaning, self.emitter.procedure()));
        let symbols = &mut self.editor.outline.get_or_insert_default().symbols;
        symbols.push(symbol);
        symbols.len() - 1
    }

    fn symbol(&mut self, index: usize) -> Option<&mut Symbol> {
        self.editor.outline.as_mut()?.symbols.get_mut(index)
    }

    pub(crate) fn note_use(&mut self, symbol: usize, span: Span) {
        let Some(outline) = &mut self.editor.outline else { return };
        let uses = match symbol.checked_sub(FIRST_IMPORTED) {
            None => outline.symbols.get_mut(symbol).map(|own| &mut own.uses),
            Some(index) => outline.imported.get_mut(index).map(|imported| &mut imported.uses),
        };
        if let Some(uses) = uses {
            uses.push(span);
        }
    }

    pub(crate) fn extend_symbol(&mut self, symbol: Option<usize>, end: Span) {
        if let Some(symbol) = symbol.and_then(|symbol| self.symbol(symbol)) {
            symbol.extent = symbol.extent.to(end);
        }
    }

    pub(crate) fn end_symbol_scope(&mut self, symbol: usize, mut end: Span) {
        if self.editor.outline.is_some() && self.report.has_errors() {
            // The block may be unfinished, with the cursor in the blank after it.
            let rest = &self.source.text()[end.end()..];
            end = Span::new(end.start(), end.end() + rest.len() - rest.trim_start().len());
        }
        if let Some(symbol) = self.symbol(symbol) {
            symbol.scope = symbol.scope.to(end);
        }
    }

    pub(crate) fn set_key(&mut self, symbol: usize, key: &str) {
        if let Some(symbol) = self.symbol(symbol) {
            symbol.key = Some(key.to_owned());
        }
    }

    /// The symbol for something that `module` declares, and that is imported from `file`.
    pub(crate) fn add_imported_symbol(
        &mut self,
        (module, file): (&str, &str),
        key: String,
        name: &str,
        meaning: Meaning,
    ) -> usize {
        if self.editor.outline.is_none() {
            return NO_SYMBOL;
        }
        let symbol = ImportedSymbol {
            key,
            name: name.rsplit('.').next().unwrap_or(name).to_owned(),
            module: module.to_owned(),
            file: file.to_owned(),
            kind: kind_of(meaning),
            signature: self.signature(name, meaning),
            uses: Vec::new(),
        };
        let imported = &mut self.editor.outline.get_or_insert_default().imported;
        imported.push(symbol);
        FIRST_IMPORTED + imported.len() - 1
    }

    /// What `declare` declares gets no symbol.
    pub(crate) fn without_symbols(&mut self, declare: impl FnOnce(&mut Self)) {
        let outline = self.editor.outline.take();
        declare(self);
        self.editor.outline = outline;
    }

    /// An announced procedure has its name here, in the header of its body.
    pub(crate) fn note_definition(&mut self, symbol: usize, name: Span) {
        if let Some(symbol) = self.symbol(symbol) {
            symbol.definition = name;
        }
    }

    pub(crate) fn note_token(&mut self, token: &Token) {
        if let Some(outline) = &mut self.editor.outline {
            outline.add_token(token);
        }
    }

    pub(crate) fn note_syntax(&mut self, from_parser: &Diagnostic) {
        if let Some(outline) = &mut self.editor.outline {
            outline.has_syntax_error |= from_parser.is_error;
        }
    }

    /// A member of `record` is named here. At the end of the source, an editor offers them all.
    pub(crate) fn note_selection(&mut self, record: usize, name: Span) {
        if let Some(outline) = &mut self.editor.outline
            && name.end() == self.source.text().len()
        {
            outline.members_at_end =
                self.types.records[record].members.names().map(str::to_owned).collect();
        }
    }
}

fn kind_of(meaning: Meaning) -> SymbolKind {
    match meaning {
        Meaning::Constant { .. } => SymbolKind::Constant,
        Meaning::Variable { slot, .. } if slot.displacement < 0 => SymbolKind::Parameter,
        Meaning::Variable { .. } | Meaning::Unknown => SymbolKind::Variable,
        Meaning::Module { .. } => SymbolKind::Module,
        Meaning::Field { .. } => SymbolKind::Field,
        Meaning::Type(_) | Meaning::Tag(_) => SymbolKind::Type,
        Meaning::Procedure { .. } => SymbolKind::Procedure,
    }
}
