//! Errors and warnings, and the list that collects them.

use pl0_format::limits;

use crate::{Options, Span, Warning};

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// False for a warning.
    pub is_error: bool,
    /// Its kind, if it is a warning or was one before it was denied.
    pub warning: Option<Warning>,
    /// Where.
    pub span: Span,
    /// What is wrong.
    pub message: String,
    /// Other positions that have to do with it.
    pub notes: Vec<Note>,
    /// What to do about it.
    pub help: Option<String>,
    /// The edit that `help` suggests, where it is plain.
    pub fix: Option<Fix>,
}

/// A position that explains a [`Diagnostic`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// Where.
    pub span: Span,
    /// What is there.
    pub message: String,
}

/// An edit of the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// What to take out. Empty for an insertion.
    pub span: Span,
    /// What to put in its place.
    pub replacement: String,
    /// The help says no more than the edit, and so is wrong if that is.
    pub(crate) is_guess: bool,
}

// The hidden functions are for the lectures' machines, and are no public API.
impl Diagnostic {
    #[doc(hidden)]
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self {
            is_error: true,
            warning: None,
            span,
            message: message.into(),
            notes: Vec::new(),
            help: None,
            fix: None,
        }
    }

    #[doc(hidden)]
    pub fn warning(kind: Warning, span: Span, message: impl Into<String>) -> Self {
        Self { is_error: false, warning: Some(kind), ..Self::error(span, message) }
    }

    /// A warning about a machine's text, which has no name.
    #[doc(hidden)]
    pub fn remark(span: Span, message: impl Into<String>) -> Self {
        Self { is_error: false, ..Self::error(span, message) }
    }

    #[doc(hidden)]
    pub fn note(mut self, span: Span, message: impl Into<String>) -> Self {
        if span != Span::default() {
            self.notes.push(Note { span, message: message.into() });
        }
        self
    }

    #[doc(hidden)]
    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), fix: None, ..self }
    }

    pub(crate) fn fix(
        self,
        help: impl Into<String>,
        span: Span,
        replacement: impl Into<String>,
    ) -> Self {
        Self {
            fix: Some(Fix { span, replacement: replacement.into(), is_guess: false }),
            ..self.help(help)
        }
    }

    pub(crate) fn did_you_mean(self, span: Span, word: &str) -> Self {
        self.guess(format!("did you mean `{word}`?"), span, word)
    }

    /// A fix whose help only puts the edit into words.
    pub(crate) fn guess(
        self,
        help: impl Into<String>,
        span: Span,
        replacement: impl Into<String>,
    ) -> Self {
        let fix = Fix { span, replacement: replacement.into(), is_guess: true };
        Self { fix: Some(fix), ..self.help(help) }
    }
}

/// Something that other languages have. Whoever writes it once writes it often, and needs to be
/// told only once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ForeignFeature {
    Fractions,
    Includes,
    NamedClosers,
    Strings,
    Subranges,
    Processes,
    Gotos,
    TypesFirst,
}

/// What to say of a number or a type with a fraction.
pub(crate) const ONLY_INTEGERS: &str =
    "every number is an integer: count in smaller units, such as cents";

/// Whether other languages have a type of this name for numbers with fractions.
pub(crate) fn has_fractions(name: &str) -> bool {
    ["real", "float", "double", "single"].iter().any(|known| known.eq_ignore_ascii_case(name))
}

/// Collects diagnostics, up to the limit.
pub(crate) struct Report<'o> {
    options: &'o Options,
    errors: Capped,
    warnings: Capped,
    /// The foreign features that have been reported, each with the number of its error.
    foreign_features: Vec<(ForeignFeature, usize)>,
    /// Set while the parser finds its way after a syntax error: what is reported then follows
    /// from that error.
    pub(crate) is_muted: bool,
}

#[derive(Default)]
struct Capped {
    kept: Vec<Diagnostic>,
    omitted: usize,
}

impl<'o> Report<'o> {
    pub(crate) fn new(options: &'o Options) -> Self {
        Self {
            options,
            errors: Capped::default(),
            warnings: Capped::default(),
            foreign_features: Vec::new(),
            is_muted: false,
        }
    }

    /// Returns the error's number, if it is kept.
    pub(crate) fn add(&mut self, diagnostic: Diagnostic) -> Option<usize> {
        let is_allowed =
            diagnostic.warning.is_some_and(|kind| self.options.allowed.contains(&kind));
        if is_allowed || (self.is_muted && self.has_errors()) {
            return None;
        }
        let list = if diagnostic.is_error { &mut self.errors } else { &mut self.warnings };
        if list.kept.len() == limits::DIAGNOSTICS {
            list.omitted += 1;
            return None;
        }
        list.kept.push(diagnostic);
        Some(list.kept.len() - 1)
    }

    /// The first use of a foreign feature is an error, and the next few are notes on that.
    pub(crate) fn add_once(&mut self, feature: ForeignFeature, error: Diagnostic) {
        const MOST_NOTES: usize = 4;
        match self.foreign_features.iter().find(|(known, _)| *known == feature) {
            Some(&(_, first)) if self.errors.kept[first].notes.len() < MOST_NOTES => {
                self.revise(first, |first| Diagnostic {
                    fix: None,
                    ..first.note(error.span, "and here")
                })
            }
            Some(_) => {}
            None => {
                let number = self.add(error);
                self.foreign_features.extend(number.map(|number| (feature, number)));
            }
        }
    }

    pub(crate) fn has_errors(&self) -> bool {
        !self.errors.kept.is_empty()
    }

    /// Whether another error would be shown, and so is worth a search for a suggestion.
    pub(crate) fn wants_errors(&self) -> bool {
        !self.is_muted && self.errors.kept.len() < limits::DIAGNOSTICS
    }

    pub(crate) fn last_error(&self) -> Option<Span> {
        self.errors.kept.last().map(|error| error.span)
    }

    /// Improves an error with what was learnt later.
    pub(crate) fn revise(&mut self, number: usize, revise: impl FnOnce(Diagnostic) -> Diagnostic) {
        self.errors.kept[number] = revise(self.errors.kept[number].clone());
    }

    /// The diagnostics and how many were left out. Warnings wait until the errors are fixed:
    /// a name is often unused only because its use is misspelt.
    pub(crate) fn finish(self) -> (Vec<Diagnostic>, usize) {
        let mut list = if self.has_errors() { self.errors } else { self.warnings };
        list.kept.sort_by_key(|diagnostic| diagnostic.span.start());
        for kept in &mut list.kept {
            kept.is_error |= self.options.deny_warnings;
        }
        (list.kept, list.omitted)
    }
}
