//! The parser knows nothing of PL/0. It only walks the graphs.

use pl0_compiler::trace::Action;
use pl0_compiler::trace::lecture::{Outcome, Step};
use pl0_compiler::{Diagnostic, Span};
use pl0_format::limits;

use super::compiler::{Compiler, Fallible};
use super::graphs::{Graph, Matches};
use super::lexer::Kind;
use crate::shared::wording::{excerpt, joined};

impl Compiler<'_, '_> {
    /// Walks a graph from its first arc to its end. `depth` is the number of graphs that wait for it.
    pub fn parse(&mut self, graph: &'static Graph, depth: usize) -> Fallible {
        if depth > limits::WAITING_GRAPHS {
            return Err(self.too_deep());
        }
        let (mut index, start) = (0, self.token.span);
        self.reporter.action(start, || Action::EnterRule(graph.name));
        loop {
            let arc = &graph.arcs[index];
            let is_match = match arc.matches {
                Matches::Nil | Matches::End => true,
                Matches::Symbol(symbol) => {
                    self.token.kind == Kind::Symbol && self.token.text == symbol
                }
                Matches::Class(kind) => self.token.kind == kind,
                Matches::Walk(inner) => {
                    self.report_arc(graph, index, Outcome::Enters);
                    self.parse(inner, depth + 1)?;
                    true
                }
            };
            if !is_match {
                self.report_arc(graph, index, Outcome::Fails);
                self.expected.push(arc.matches.label());
                index = arc.alternative.ok_or_else(|| self.syntax_error(graph))?;
                continue;
            }
            self.report_arc(graph, index, Outcome::Follows);
            let takes_token = matches!(arc.matches, Matches::Symbol(_) | Matches::Class(_));
            if takes_token {
                self.accept_token();
            }
            // The routine runs before the next token is read, because it may need this one.
            if let Some(routine) = arc.routine {
                let (name, purpose) = (routine.name, routine.purpose);
                self.reporter.step(self.accepted, || Step::Routine { name, purpose });
                (routine.run)(self)?;
            }
            if takes_token {
                self.read_token()?;
            } else if let Matches::End = arc.matches {
                self.report_end(graph, start);
                return Ok(());
            }
            index = arc.next;
        }
    }

    fn accept_token(&mut self) {
        self.accepted = self.token.span;
        self.expected.clear();
        self.reporter.action(self.accepted, || Action::Token(self.token.class()));
    }

    /// Each arc that has failed at this token says what could have stood here.
    fn syntax_error(&self, graph: &Graph) -> Box<Diagnostic> {
        let expected = self.expected.iter().map(|&label| match label {
            "name" | "number" => format!("a {label}"),
            symbol => format!("`{}`", symbol.to_lowercase()),
        });
        let mut expected = joined(expected, ", ");
        if let Some(last_comma) = expected.rfind(", ") {
            expected.replace_range(last_comma..last_comma + 1, " or");
        }
        let found = match self.token.is_end_of_source() {
            true => "the end of the source".into(),
            false => format!("`{}`", excerpt(&self.token.text)),
        };
        let message =
            format!("the graph `{}` cannot go on: expected {expected}, found {found}", graph.name);
        let help =
            "if this is no mistake, leave out `--parser graphs`: it has only Wirth's grammar";
        Diagnostic::error(self.token.span, message).help(help).into()
    }

    fn too_deep(&self) -> Box<Diagnostic> {
        let limit = limits::WAITING_GRAPHS;
        self.error(format!(
            "this is nested too deeply: more than {limit} graphs wait for each other"
        ))
    }

    fn report_arc(&mut self, graph: &'static Graph, index: usize, outcome: Outcome) {
        let label = graph.arcs[index].matches.label();
        self.reporter.step(self.token.span, || Step::Arc {
            graph: graph.name,
            index,
            label,
            outcome,
        });
    }

    fn report_end(&mut self, graph: &'static Graph, start: Span) {
        let (start, end) = (start.range().start, self.accepted.range().end);
        self.reporter.action(Span::new(start, end.max(start)), || Action::LeaveRule(graph.name));
    }
}
