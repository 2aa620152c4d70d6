//! Warns of a dangling `else`. It belongs to the nearest `if`, whatever the layout suggests.
//!
//! ```text
//! if a then
//!   if b then x := 1
//! else x := 2          runs if a holds and b does not
//! ```

use crate::hooks::Hooks;
use crate::lexer::{Kind, Token};
use crate::parser::Parser;
use crate::{Diagnostic, Language, Span, Warning};

/// An `else` whose line does not start under its own `if`.
#[derive(Clone, Copy)]
pub(crate) struct StrayElse {
    keyword: Span,
    own_if: Span,
    starts_line: bool,
    /// The token before it.
    before: Span,
}

impl<'s, H: Hooks<'s>, G> Parser<'s, H, G> {
    /// The `else` of `own_if` is next. Returns it, if it may be meant for another `if`.
    pub(crate) fn stray_else(&self, own_if: Token) -> Option<StrayElse> {
        let follows_closer =
            self.previous.starts_line && matches!(self.previous.kind, Kind::End | Kind::RightBrace);
        let is_stray = (self.token.starts_line || follows_closer)
            && (!own_if.starts_line || own_if.indent != self.token.indent);
        is_stray.then_some(StrayElse {
            keyword: self.token.span,
            own_if: own_if.span,
            starts_line: self.token.starts_line,
            before: self.previous.span,
        })
    }

    /// An `if` statement has ended, with this `else` in it. An `if` around it may end here too.
    pub(crate) fn note_end_of_if(&mut self, stray: Option<StrayElse>) {
        if let Some(stray) = stray {
            self.warnings.last_stray_else = Some((stray, self.previous.span));
        }
    }

    /// `outer_if` has no `else`. Its body has been read, from `first` on.
    pub(crate) fn check_dangling_else(&mut self, outer_if: Token, first: Span) {
        if let Some((stray, end)) = self.warnings.last_stray_else
            && end == self.previous.span
            && self.is_indented_for(stray, outer_if.span)
        {
            self.warnings.last_stray_else = None;
            self.warn_of_dangling_else(stray, outer_if.span, first.to(stray.before));
        }
    }

    #[cold]
    fn is_indented_for(&self, stray: StrayElse, outer_if: Span) -> bool {
        let share_line = !self.text[outer_if.to(stray.own_if).range()].contains('\n');
        // Editors differ on the width of a tab.
        [4, 8].into_iter().all(|tab_width| {
            let own = self.indentation(stray.keyword, tab_width);
            let is_under_outer = own == self.indentation(outer_if, tab_width)
                || own == self.column(outer_if, tab_width);
            // After `if a then if b then begin`, an `end else` is plainly the inner one's.
            let is_apart_from_inner = if share_line {
                stray.starts_line
            } else {
                own < self.indentation(stray.own_if, tab_width)
            };
            is_under_outer && is_apart_from_inner
        })
    }

    #[cold]
    fn warn_of_dangling_else(&mut self, stray: StrayElse, outer_if: Span, body: Span) {
        let word = &self.text[stray.keyword.range()];
        let message =
            format!("this `{word}` is indented like the outer `if`, but belongs to the inner");
        let warning = Diagnostic::warning(Warning::DanglingElse, stray.keyword, message)
            .note(stray.own_if, "it belongs to this `if`")
            .note(outer_if, "and not to this one");
        let help =
            format!("put the inner `if` in `{}`, or indent the `{word}` more", self.block_of("… "));
        let block = self.block_of(&format!("{} ", &self.text[body.range()]));
        let ends_with_fi = self.options.language == Language::Pl0 && self.previous.kind == Kind::Fi;
        self.hooks.report(if ends_with_fi {
            warning.help(help)
        } else {
            warning.fix(help, body, block)
        });
    }
}
