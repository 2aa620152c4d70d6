//! Says why a name is not declared, or does not stand for what is wanted.

use unicase::UniCase;

use crate::caseless::digest;
use crate::diagnostic::{ForeignFeature, ONLY_INTEGERS, has_fractions};
use crate::lexer::Table;
use crate::names::{Entry, EntryId, Meaning, Name};
use crate::translator::Translator;
use crate::translator::lookup::Resolved;
use crate::type_id::TypeId;
use crate::{Diagnostic, Language, Span, Warning, spelling};

impl<'s> Translator<'s> {
    /// `owner` describes the record for a message.
    pub(crate) fn resolve_member(
        &mut self,
        record: usize,
        name: Name<'s>,
        owner: impl Fn(&Self) -> Diagnostic,
    ) -> Resolved {
        self.note_selection(record, name.span);
        let members = &self.types.records[record].members;
        if let Some(found) = members.search(name.text, false) {
            return self.accept(name, Some(record), found);
        }
        if !self.types.records[record].is_damaged && self.recovery.is_first_miss(name) {
            let error = self.with_suggestion(owner(self), name, members.names());
            // A structure that was never defined lacks all its fields for one reason.
            self.types.records[record].is_damaged = members.entries().is_empty();
            self.report_missing(name, error);
        }
        Resolved::unknown()
    }

    #[cold]
    pub(crate) fn report_case_clash(
        &mut self,
        name: Name<'s>,
        record: Option<usize>,
        chosen: EntryId,
        rival: EntryId,
    ) {
        let list = self.list(record);
        self.report.add(case_clash(name, &list[chosen], &list[rival]));
    }

    #[cold]
    pub(crate) fn undeclared(&mut self, name: Name<'s>) {
        if !self.recovery.is_first_miss(name) {
            return;
        }
        let Name { text, span } = name;
        let error = if let Some(&(declaration, end)) = self.recovery.ended.get(&digest(text))
            && self.source.text()[declaration.range()] == *text
        {
            self.recovery.suspects_early_end = true;
            // After one `end` too many, each enclosing block ends early too. Only the first is blamed.
            let is_blamed = |blamed: Span| {
                declaration.start() < blamed.start() && blamed.start() <= end.start()
            };
            if self.recovery.ignores_ended_scopes || self.recovery.blamed_end.is_some_and(is_blamed)
            {
                return;
            }
            self.recovery.blamed_end = Some(end);
            Diagnostic::error(span, format!("`{text}` is not declared in this scope"))
                .note(declaration, "it is declared here")
                .note(end, "but its scope ends here")
        } else if has_fractions(text) {
            let error = Diagnostic::error(span, format!("there is no type `{text}`"));
            let integer = if self.options.language == Language::Pl0 { "integer" } else { "int" };
            let help = format!("write `{integer}`; {ONLY_INTEGERS}");
            return self.report.add_once(ForeignFeature::Fractions, error.help(help));
        } else if let Some(meant) = self.imported_as(text) {
            Diagnostic::error(span, format!("`{text}` is not declared here"))
                .did_you_mean(span, meant)
        } else if let Some(line) = self.directive_for(name) {
            Diagnostic::error(span, format!("`{text}` is not declared: PL/0 has no `#define`"))
                .note(line, "this is a comment")
                .help(format!("declare it with `const {text} = …;`"))
        } else if matches!(text, "print" | "println") {
            Diagnostic::error(span, format!("`{text}` is not declared")).did_you_mean(span, "write")
        } else if self.names.search(text, true).is_some() {
            Diagnostic::error(span, format!("`{text}` is not declared"))
                .did_you_mean(span, &format!("struct {text}"))
        } else {
            let members = self
                .open_class()
                .into_iter()
                .flat_map(|class| self.list(Some(class.record)).names());
            let keywords = Table::of(self.options.language)
                .operand_keywords
                .iter()
                .copied()
                .filter(|&keyword| keyword != text);
            let candidates = self
                .names
                .names()
                .chain(members)
                .chain(keywords.map(|keyword| -> &'s str { keyword }));
            self.with_suggestion(
                Diagnostic::error(span, format!("`{text}` is not declared")),
                name,
                candidates,
            )
        };
        self.report_missing(name, error);
    }

    /// The `#define` of this name, which PL/0 has taken for a comment.
    fn directive_for(&self, name: Name<'s>) -> Option<Span> {
        const DEFINE: &str = "#define";
        let before = &self.source.text()[..name.span.start()];
        let defines =
            |at: &usize| before[at + DEFINE.len()..].split_whitespace().next() == Some(name.text);
        if !self.report.wants_errors() {
            return None;
        }
        let mut starts = before.match_indices(DEFINE).map(|(at, _)| at);
        starts.find(defines).map(|at| Span::new(at, at + DEFINE.len()))
    }

    fn with_suggestion(
        &self,
        error: Diagnostic,
        name: Name<'s>,
        candidates: impl Iterator<Item = &'s str>,
    ) -> Diagnostic {
        if !self.report.wants_errors() {
            return error;
        }
        match spelling::closest(name.text, candidates) {
            Some(meant) if has_loose_accent(meant) != has_loose_accent(name.text) => {
                let help =
                    format!("did you mean `{meant}`? One has its accent as a character of its own");
                error.guess(help, name.span, meant)
            }
            Some(meant) => error.did_you_mean(name.span, meant),
            None => error,
        }
    }

    fn report_missing(&mut self, name: Name<'s>, error: Diagnostic) {
        let number = self.report.add(error);
        self.recovery.reported.insert(UniCase::new(name.text), number);
    }

    /// If `name` was missed earlier, that error can now say why.
    pub(crate) fn explain_early_use(&mut self, name: Name<'s>, meaning: Meaning) {
        if self.recovery.reported.is_empty() {
            return;
        }
        let reported = self.recovery.reported.get_mut(&UniCase::new(name.text));
        let Some(number) = reported.and_then(Option::take) else { return };
        let help = match (meaning, self.options.language) {
            (Meaning::Procedure { .. }, Language::Pl0) => {
                "move the declaration up, or announce it there with its header and `forward;`"
            }
            (Meaning::Procedure { .. }, Language::MiniJava) => {
                "move the declaration up, or announce it there with a prototype: its header and `;`"
            }
            _ => "move the declaration up: the compiler reads the program once, from the top",
        };
        // A variable of a procedure further down has nothing to do with the use.
        if matches!(meaning, Meaning::Variable { .. })
            && self.options.language == Language::Pl0
            && self.emitter.procedure() != 0
        {
            return;
        }
        self.report.revise(number, |early| match meaning {
            Meaning::Type(_) if early.span.start() > name.span.start() => {
                Diagnostic::error(early.span, format!("`{}` cannot contain itself", name.text))
                    .help("it can contain a pointer to itself")
            }
            _ => early_use(early.span, name, help),
        });
    }

    /// Reports that a name stands for something else than is wanted, unless it is in error itself.
    pub(crate) fn wrong_role(&mut self, name: Name<'s>, resolved: Resolved, complaint: &str) {
        // A function whose body has ended early would be blamed at each assignment to its name.
        let is_function = match resolved.meaning {
            Meaning::Procedure { number } => {
                self.procedures[number as usize].header.result != TypeId::NOTHING
            }
            _ => false,
        };
        let is_repeat = is_function && self.recovery.suspects_early_end;
        self.recovery.suspects_early_end |= is_function;
        if !matches!(resolved.meaning, Meaning::Unknown) && !is_repeat {
            let message =
                format!("`{}` is {}, {complaint}", name.text, self.role_noun(resolved.meaning));
            let error = Diagnostic::error(name.span, message)
                .note(resolved.declaration, "it is declared here");
            self.report.add(error);
        }
    }

    /// Reports something that stands outside the procedure or loop that it needs. One `end` too
    /// many causes several such errors, so only the first is reported.
    pub(crate) fn outside_its_procedure(&mut self, span: Span, message: &str) {
        if !self.recovery.suspects_early_end {
            self.recovery.suspects_early_end = true;
            self.error(span, message);
        }
    }
}

/// Such a name looks just like the one with the accented letter.
fn has_loose_accent(name: &str) -> bool {
    name.contains(|own| ('\u{300}'..='\u{36F}').contains(&own))
}

fn case_clash(name: Name<'_>, chosen: &Entry<'_>, rival: &Entry<'_>) -> Diagnostic {
    let (text, first, second) = (name.text, chosen.name, rival.name);
    if first.text == text {
        let message =
            format!("`{text}` is the outer name of this spelling, not the inner `{}`", second.text);
        Diagnostic::warning(Warning::LetterCase, name.span, message)
            .note(first.span, "this one is used")
            .note(second.span, "this one differs only in case")
            .help("rename one of them, or make them one name with `--ignore-case`")
    } else {
        let message =
            format!("`{text}` is ambiguous: it could be `{}` or `{}`", second.text, first.text);
        Diagnostic::error(name.span, message)
            .note(second.span, "one is declared here")
            .note(first.span, "and one here")
            .help("spell it exactly as one of them")
    }
}

pub(crate) fn early_use(early: Span, declared: Name<'_>, help: &str) -> Diagnostic {
    let message = format!("`{}` is used before its declaration", declared.text);
    Diagnostic::error(early, message).note(declared.span, "it is declared here").help(help)
}
