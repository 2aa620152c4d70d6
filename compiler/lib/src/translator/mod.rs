//! The hooks that compile: they keep the name list, and tell the emitter what to write.
//!
//! The files in this folder are all that Wirth's PL/0 needs. They call into five further folders,
//! which a first reading can skip:
//!
//! | Folder | Job |
//! |---|---|
//! | `extensions` | Types, parameters, further statements, and all else that Wirth's PL/0 lacks |
//! | `recovery` | Explains an error, and keeps it from causing others |
//! | `warnings` | Notes how names are used, and warns. It emits no code |
//! | `modules` | Imports and exports |
//! | `editor` | Notes what an editor, a debugger or a trace wants to show |
//!
//! Each of these folders has a `State` with private fields, which no other folder can touch.

mod declarations;
mod editor;
mod expressions;
mod extensions;
mod lookup;
mod lookup_cache;
mod modules;
mod procedures;
mod queries;
mod recovery;
mod statements;
mod values;
mod warnings;

pub(crate) use extensions::classic::beyond_the_course;

use pl0_format::module::Module;

use crate::diagnostic::Report;
use crate::emitter::Emitter;
use crate::hooks::Hooks;
use crate::imports::Imports;
use crate::journal::{Change, Journal};
use crate::names::{LetterCase, NameStack};
use crate::type_id::TypeId;
use crate::types::Types;
use crate::{Compilation, Diagnostic, Language, Options, Source, Span};
use lookup_cache::LookupCache;
use procedures::Procedure;
use statements::Breakable;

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
    /// By number. The main program is number 0.
    procedures: Vec<Procedure<'s>>,
    /// The open loops and `case` statements, with the innermost last.
    breakables: Vec<Breakable>,
    lookup_cache: LookupCache<'s>,
    extensions: extensions::State<'s>,
    recovery: recovery::State<'s>,
    warnings: warnings::State,
    modules: modules::State<'s>,
    editor: editor::State,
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
            breakables: Vec::new(),
            lookup_cache: LookupCache::default(),
            extensions: extensions::State::default(),
            recovery: recovery::State::default(),
            warnings: warnings::State::default(),
            modules: modules::State::new(imports),
            editor: editor::State::new(options),
        };
        translator.open_scope();
        translator
    }

    /// The code in the result is not linked yet.
    pub(crate) fn finish(mut self) -> Translation {
        let debug = self.finish_debug_info();
        self.finish_name_lists();
        let (mut diagnostics, omitted) = self.report.finish();
        let lacks_import = self.modules.lacks_import();
        if lacks_import {
            // Without that import, it is not known what a name is used for.
            diagnostics.retain(|each| each.warning.is_none());
        }
        let has_failed = lacks_import || diagnostics.iter().any(|each| each.is_error);
        let code = if has_failed { None } else { Some(self.emitter.writer.finish(debug)) };
        let outline = self.editor.into_outline();
        let module = self.modules.into_module(self.options.word);
        (Compilation { code, diagnostics, omitted, outline }, module)
    }

    /// What the hooks have changed since this was last called.
    pub(crate) fn take_changes(&mut self) -> Vec<Change> {
        self.emitter.journal.take()
    }

    fn error(&mut self, span: Span, message: impl Into<String>) {
        self.report.add(Diagnostic::error(span, message));
    }

    fn bytes_of(&self, type_id: TypeId) -> usize {
        self.types[type_id].words * self.options.word.bytes()
    }
}

impl<'s> Hooks<'s> for Translator<'s> {}
