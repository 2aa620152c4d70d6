//! A second look at a source that has errors. It changes only messages: code comes from one pass.
//!
//! A parser learns of a lost `begin` or `*)` long after the mistake, and a fix that it thinks of may
//! be wrong for a reason further on. Here each idea is tried on a copy of the source, and only what
//! helps is passed on.

mod comments;
mod openers;

use crate::{Diagnostic, Fix, Options, Source, Span, Warning, spliced};

/// How many bytes are compiled again, over all trials. Past that, advice is passed on untried.
const TRIAL_BYTES: usize = 2 << 20;

/// Improves `diagnostics`. `diagnose` compiles a source, and returns its messages.
pub(crate) fn review(
    source: &Source,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
    diagnose: &dyn Fn(&Source) -> Vec<Diagnostic>,
) {
    let mut trials = Trials { text: source.text(), diagnose, bytes_left: TRIAL_BYTES };
    let mut blamed = Vec::new();
    if diagnostics.first().is_some_and(is_mistake) && source.text().len() <= TRIAL_BYTES {
        let first = diagnostics[0].span;
        let (text, language) = (source.text(), options.language);
        let comments =
            comments::suspects(text, language, first).into_iter().map(|cause| vec![cause]);
        blamed =
            trials.blame(diagnostics, comments.chain(openers::suspects(text, language, first)));
    }
    for index in 0..diagnostics.len() {
        if !blamed.contains(&diagnostics[index].span) {
            trials.check_fix(diagnostics, index);
        }
    }
}

/// Whether it is an error of its own right, and not a warning that has been denied.
fn is_mistake(diagnostic: &Diagnostic) -> bool {
    diagnostic.warning.is_none()
}

struct Trials<'a> {
    text: &'a str,
    diagnose: &'a dyn Fn(&Source) -> Vec<Diagnostic>,
    bytes_left: usize,
}

/// An error in an edited copy: where it is in the original, and its message.
type Outcome = (usize, String);

/// An edit can change the words that an error quotes, so only the position counts.
fn is_same(error: &Diagnostic, (start, _): &Outcome) -> bool {
    error.span.start() == *start
}

impl Trials<'_> {
    /// The errors that the source has with these fixes, which are in its order and apart. None if
    /// there have been enough trials.
    fn errors_with(&mut self, fixes: &[&Fix]) -> Option<Vec<Outcome>> {
        self.bytes_left = self.bytes_left.checked_sub(self.text.len())?;
        let edits: Vec<_> =
            fixes.iter().map(|fix| (fix.span.range(), fix.replacement.clone())).collect();
        let edited = spliced(self.text, 0..self.text.len(), &edits);
        let before_fix = |at: usize, fix: &&Fix| match at
            .checked_sub(fix.span.start() + fix.replacement.len())
        {
            Some(distance) => fix.span.end() + distance,
            None => at.min(fix.span.start()),
        };
        let errors = (self.diagnose)(&Source::new("", edited)).into_iter().filter(is_mistake);
        Some(
            errors
                .map(|error| (fixes.iter().fold(error.span.start(), before_fix), error.message))
                .collect(),
        )
    }

    /// Repositions the errors that follow from one of the `theories` by its causes. Their fixes together
    /// must remove the first error, and bring no new one. Returns the positions of those causes.
    fn blame(
        &mut self,
        errors: &mut Vec<Diagnostic>,
        theories: impl Iterator<Item = Vec<Diagnostic>>,
    ) -> Vec<Span> {
        for causes in theories {
            let fixes: Vec<&Fix> = causes.iter().filter_map(|cause| cause.fix.as_ref()).collect();
            let Some(left) = self.errors_with(&fixes) else { break };
            if left.iter().all(|left| errors[1..].iter().any(|error| is_same(error, left))) {
                errors.retain(|error| left.iter().any(|left| is_same(error, left)));
                let positions = causes.iter().map(|cause| cause.span).collect();
                errors.extend(causes);
                errors.sort_by_key(|error| error.span.start());
                return positions;
            }
        }
        Vec::new()
    }

    /// Takes the fix from a diagnostic if it leaves the error there, or brings a new one.
    fn check_fix(&mut self, diagnostics: &mut [Diagnostic], index: usize) {
        let own = &diagnostics[index];
        // The fixes of other warnings edit what the compiler has read, and found sound.
        let is_in_doubt = matches!(own.warning, None | Some(Warning::CommentAsBody));
        let (Some(fix), true) = (&own.fix, is_in_doubt) else { return };
        let Some(left) = self.errors_with(&[fix]) else { return };
        let position = own.span.to(fix.span);
        let is_new = |left: &&Outcome| {
            // A name is missed only once, so fixing its first use brings up its second.
            let is_next_use = left.1 == own.message && left.0 > position.end();
            let mut others = diagnostics.iter().filter(|other| other.span != own.span);
            !is_next_use && !others.any(|other| is_same(other, left))
        };
        let Some(&(first_new, _)) = left.iter().find(is_new) else { return };
        // An error on a later line may be another mistake, which this one has hidden.
        let is_refuted = !self.text[position.end().min(first_new)..first_new].contains('\n');
        let own = &mut diagnostics[index];
        if own.fix.take().is_some_and(|fix| fix.is_guess) && is_refuted {
            own.help = None;
        }
    }
}
