//! The hooks that compile: they keep the name list and the types, and tell the emitter what to
//! write.

mod declarations;
mod editor;
mod expressions;
mod extensions;
mod lookup;
mod modules;
mod procedures;
mod queries;
mod recovery;
mod statements;
mod values;
mod warnings;

pub(crate) use extensions::classic::beyond_the_course;

use pl0_format::debug::DebugInfo;
use pl0_format::module::Module;
use rustc_hash::FxHashMap;

use crate::diagnostic::Report;
use crate::emitter::Emitter;
use crate::hooks::Hooks;
use crate::imports::Imports;
use crate::journal::{Change, Journal};
use crate::names::{EntryId, LetterCase, Name, NameStack};
use crate::operand::Operator;
use crate::outline::Outline;
use crate::type_id::TypeId;
use crate::types::Types;
use crate::{Compilation, Diagnostic, Language, Options, Source, Span};
use declarations::Scope;
use extensions::case::Case;
use extensions::output::Printed;
use extensions::types::Class;
use lookup::LastSearch;
use modules::importing::Linkage;
use procedures::Procedure;
use recovery::undeclared::Missing;
use statements::Breakable;
use warnings::flow::Path;

/// Where the two languages differ in meaning.
#[derive(Clone, Copy)]
struct Rules {
    letter_case: LetterCase,
    /// A comparison gives 0 or 1, and any integer or pointer is a condition.
    conditions_are_integers: bool,
    /// An array used as a value points at its first element, 0 is a pointer, and pointers can be
    /// ordered and subtracted.
    has_pointers_of_c: bool,
    /// Assigning to a function's name sets its result.
    functions_name_their_result: bool,
}

impl Rules {
    fn of(options: &Options) -> Self {
        let is_pl0 = options.language == Language::Pl0;
        let usual_case = if is_pl0 { LetterCase::Preferred } else { LetterCase::Matters };
        Self {
            letter_case: if options.ignore_case { LetterCase::Ignored } else { usual_case },
            conditions_are_integers: !is_pl0,
            has_pointers_of_c: !is_pl0,
            functions_name_their_result: is_pl0,
        }
    }
}

/// What came of a source, and what a module file has besides its code.
pub(crate) type Translation = (Compilation, Module);

pub(crate) struct Translator<'s> {
    source: &'s Source,
    options: &'s Options,
    rules: Rules,
    report: Report<'s>,
    emitter: Emitter,
    names: NameStack<'s>,
    types: Types<'s>,
    /// By number.
    procedures: Vec<Procedure<'s>>,
    /// The number of the procedure whose call was emitted last.
    last_callee: u32,
    scopes: Vec<Scope>,
    class: Option<Class<'s>>,
    /// The pointer types of the open `type` section, and the names of their targets.
    pending_pointers: Option<Vec<(TypeId, Name<'s>)>>,
    missing: Missing<'s>,
    last_search: LastSearch<'s>,
    /// How many constant expressions are open.
    constant_depth: u32,
    breakables: Vec<Breakable>,
    cases: Vec<Case>,
    path: Path,
    /// For a procedure and a variable of another that it counts with, the first such `for`.
    outer_counters: FxHashMap<(u32, EntryId), Span>,
    /// The operator of the last comparison, and its text up to the right operand.
    last_comparison: (Operator, Span),
    /// The last left operand that was a `char`, before it became an integer.
    last_character: Span,
    /// The items of the `write` in hand.
    printed: Vec<Printed>,
    /// The constructs that `--classic` has refused.
    refused: Vec<&'static str>,
    linkage: Linkage<'s>,
    /// What is known of its module file, once it has ended.
    unit: Module,
    debug: Option<DebugInfo>,
    outline: Option<Outline>,
}

impl<'s> Translator<'s> {
    pub(crate) fn new(
        source: &'s Source,
        options: &'s Options,
        imports: &'s Imports<'s>,
        journal: Journal,
    ) -> Self {
        let rules = Rules::of(options);
        let mut translator = Self {
            source,
            options,
            rules,
            report: Report::new(options),
            emitter: Emitter::new(options.word, journal),
            names: NameStack::new(rules.letter_case),
            types: Types::new(options.language),
            procedures: vec![Procedure::main()],
            last_callee: 0,
            scopes: Vec::new(),
            class: None,
            pending_pointers: None,
            missing: Missing::default(),
            last_search: LastSearch::default(),
            constant_depth: 0,
            breakables: Vec::new(),
            cases: Vec::new(),
            path: Path::default(),
            outer_counters: FxHashMap::default(),
            last_comparison: (Operator::Equal, Span::default()),
            last_character: Span::default(),
            printed: Vec::new(),
            refused: Vec::new(),
            linkage: Linkage { offered: imports, ..Default::default() },
            unit: Module::default(),
            debug: options.debug.then(DebugInfo::default),
            outline: options.outline.then(|| Outline::new(options.language)),
        };
        translator.open_scope(None, None);
        translator
    }

    /// The code in the result is not linked yet.
    pub(crate) fn finish(mut self) -> Translation {
        let debug = self.finish_debug_info();
        let (mut diagnostics, omitted) = self.report.finish();
        // Without an import, what a name is used for is not known.
        diagnostics.retain(|each| each.warning.is_none() || !self.linkage.is_incomplete);
        let is_sound = !self.linkage.is_incomplete
            && diagnostics.iter().all(|diagnostic| !diagnostic.is_error);
        let code = is_sound.then(|| self.emitter.writer.finish(debug));
        (self.unit.word, self.unit.imports) = (self.options.word, self.linkage.imports);
        (Compilation { code, diagnostics, omitted, outline: self.outline }, self.unit)
    }

    /// What the hooks have changed since this was last called.
    pub(crate) fn take_changes(&mut self) -> Vec<Change> {
        self.emitter.journal.take()
    }

    fn error(&mut self, span: Span, message: impl Into<String>) {
        self.report.add(Diagnostic::error(span, message));
    }

    fn note_syntax(&mut self, from_parser: &Diagnostic) {
        if let Some(outline) = &mut self.outline {
            outline.has_syntax_error |= from_parser.is_error;
        }
    }

    /// The next instructions come from this place.
    #[inline]
    fn mark(&mut self, span: Span) {
        if self.debug.is_some() {
            self.emitter.mark_line(self.line_of(span));
        }
    }

    fn line_of(&self, span: Span) -> u32 {
        self.source.line_of(span.start()) as u32
    }

    fn bytes_of(&self, type_id: TypeId) -> usize {
        self.types[type_id].words * self.options.word.bytes()
    }
}

impl<'s> Hooks<'s> for Translator<'s> {}
