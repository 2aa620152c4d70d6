//! What only the lecture's compiler holds at a step, and the sentences on its own steps. This is no
//! public API.

use pl0_compiler::Span;
use pl0_compiler::trace::lecture::{Outcome, Step};
use pl0_compiler::trace::{Action, Event};
use pl0_lectures::htw::graphs::{self, Graph, Matches};
use pl0_lectures::htw::lexer::{self, CLASSES, Kind, STATES, State, TABLE};

use super::recording::Recording;
use crate::wording::{after_subject, excerpt, listed};

#[derive(Default)]
pub struct Position {
    /// Each graph in progress, with the arc that the parser is at. The innermost is last.
    pub graphs: Vec<(&'static Graph, usize)>,
    /// Of the innermost graph's arc.
    pub outcome: Option<Outcome>,
    /// The alternatives before that arc, which have failed.
    pub failed: Vec<usize>,
    /// The token that is compared with the arcs.
    pub token: Option<Span>,
    pub cell: Option<Cell>,
    /// The procedures whose lists the latest search has looked at, until the next routine or arc.
    pub searched: Vec<usize>,
    pub found: Option<usize>,
}

/// The cell of the automaton's table that was used last.
#[derive(Clone, Copy)]
pub struct Cell {
    pub state: usize,
    pub class: usize,
    pub character: Option<char>,
    /// From the token's start to the end of that character.
    pub span: Span,
}

#[doc(hidden)]
impl Recording {
    pub fn position(&self, step: usize) -> Position {
        let mut position = Position::default();
        for Event { action, span, .. } in self.events_to(step) {
            match action {
                Action::EnterRule(name) => position.graphs.push((graph_called(name), 0)),
                Action::LeaveRule(_) => _ = position.graphs.pop(),
                Action::Lecture(step) => position.apply(step, *span),
                _ => {}
            }
        }
        position
    }

    /// The token's text after the automaton has used this cell.
    pub fn written(&self, cell: Cell) -> String {
        let text = &self.source.text()[cell.span.range()];
        let unwritten = match TABLE[cell.state][cell.class].0 {
            lexer::Action::Read | lexer::Action::End => cell.character.map_or(0, char::len_utf8),
            _ => 0,
        };
        excerpt(&text[..text.len() - unwritten]).to_uppercase()
    }

    /// None for a step that the usual compiler has too, and that means the same here.
    pub(super) fn sentence_of_lecture(&self, event: &Event, step: usize) -> Option<String> {
        Some(match event.action {
            Action::Lecture(Step::Automaton { state, class, character }) => {
                self.on_automaton(Cell { state, class, character, span: event.span })
            }
            Action::Lecture(Step::Arc { graph, index, outcome, .. }) => {
                on_arc(graph_called(graph), index, outcome, &self.source.text()[event.span.range()])
            }
            Action::Lecture(Step::Routine { name, purpose }) => {
                format!("The arc's routine `{name}` {}", after_subject(purpose))
            }
            Action::Lecture(Step::Search { ref name, procedure, is_local, found }) => {
                let (name, owner) = (excerpt(name), self.procedure_called(procedure));
                let (kind, result) = match (is_local, found) {
                    (true, None) => ("local", "It is not there, so it can be declared"),
                    (true, Some(_)) => ("local", "It is there already, which is an error"),
                    (false, Some(_)) => ("global", "It is there"),
                    (false, None) if procedure == 0 => {
                        ("global", "It is in no list, which is an error")
                    }
                    (false, None) => {
                        ("global", "It is not there, so the search goes on at the parent")
                    }
                };
                format!("The {kind} search for `{name}` looks in the list of {owner}. {result}.")
            }
            Action::OpenScope { procedure: 0, .. } => {
                "The main program starts with an empty name list.".into()
            }
            Action::OpenScope { procedure, .. } => format!(
                "{} is now the current procedure. It has an empty name list, and a pointer to its parent.",
                self.procedure_called(procedure)
            ),
            Action::PushName { index, ref name, ref signature, ref placement, .. } => {
                let (name, kind) = (excerpt(name), signature.split(' ').next().unwrap_or(""));
                match self.scene(step - 1).names.len() > index {
                    true => format!("`{name}` gets its description: {placement}."),
                    false => format!(
                        "`{name}` is linked in at the head of the current name list, as a `{kind}` with {placement}."
                    ),
                }
            }
            Action::CutScope { ref dropped, .. } => {
                let owner = self.procedure_called(self.scene(step - 1).scopes.last()?.1);
                let names = if dropped.is_empty() { "no names".into() } else { listed(dropped) };
                format!("The name list of {owner} is dropped, with {names}.")
            }
            _ => return None,
        })
    }

    fn on_automaton(&self, cell: Cell) -> String {
        let (action, next) = TABLE[cell.state][cell.class];
        let (character, text) = (name_of(cell.character), self.written(cell));
        let deed = match action {
            lexer::Action::Read => "read, which skips it",
            lexer::Action::WriteRead | lexer::Action::WriteReadEnd => "write it, and read on",
            lexer::Action::CapitalRead => "write it as a capital, and read on",
            lexer::Action::End => "end, and leave it for the next token",
        };
        let last_state =
            [State::Number, State::Word].into_iter().find(|&own| own as usize == cell.state);
        let result = match lexer::kind_of(last_state.unwrap_or(State::Start), &text) {
            _ if next != State::Done => format!("The next state is `{}`", STATES[next as usize]),
            Kind::Symbol if last_state.is_some() => format!("The token is the keyword `{text}`"),
            Kind::Symbol => format!("The token is the symbol `{text}`"),
            Kind::Number => format!("The token is the number `{text}`"),
            Kind::Name => format!("The token is the name `{text}`"),
        };
        let (state, class) = (STATES[cell.state], CLASSES[cell.class]);
        format!(
            "In the state `{state}`, the lexer sees {character}, of the class `{class}`. The table says: {deed}. {result}."
        )
    }
}

impl Position {
    fn apply(&mut self, step: &Step, span: Span) {
        match *step {
            Step::Automaton { state, class, character } => {
                self.cell = Some(Cell { state, class, character, span })
            }
            Step::Arc { index, outcome, .. } => {
                let Some((_, arc)) = self.graphs.last_mut() else { return };
                if self.outcome == Some(Outcome::Fails) {
                    self.failed.push(*arc);
                } else {
                    self.failed.clear();
                }
                *arc = index;
                self.outcome = Some(outcome);
                self.token = Some(span);
                self.searched.clear();
                self.found = None;
            }
            Step::Search { procedure, found, .. } => {
                self.searched.push(procedure);
                self.found = found;
            }
            Step::Routine { .. } => {}
        }
    }
}

fn graph_called(name: &str) -> &'static Graph {
    graphs::ALL.into_iter().find(|graph| graph.name == name).unwrap_or(&graphs::PROGRAM)
}

/// A character in a sentence.
pub fn name_of(character: Option<char>) -> String {
    match character {
        None => "the end of the source".into(),
        Some('\n' | '\r') => "a line end".into(),
        Some(blank) if blank.is_whitespace() => "a blank".into(),
        Some(other) => format!("`{}`", excerpt(&other.to_string())),
    }
}

fn on_arc(graph: &Graph, index: usize, outcome: Outcome, token: &str) -> String {
    let (arc, name) = (&graph.arcs[index], graph.name);
    let label = arc.matches.label();
    let token = if token.is_empty() { name_of(None) } else { format!("`{}`", excerpt(token)) };
    match (&arc.matches, outcome) {
        (_, Outcome::Fails) if arc.alternative.is_some() => {
            format!(
                "The arc `{label}` does not match {token}, so the parser tries its alternative."
            )
        }
        (_, Outcome::Fails) => {
            format!(
                "The arc `{label}` does not match {token}, and has no alternative. That is a syntax error."
            )
        }
        (_, Outcome::Enters) => {
            format!(
                "The arc `{label}` names a graph. The parser walks that, and `{name}` waits here."
            )
        }
        (Matches::Walk(_), _) => {
            format!(
                "That `{label}` is complete. The parser is back in the `{name}` that has waited, and follows the arc."
            )
        }
        (Matches::Nil, _) => "A nil arc needs no token, so the parser follows it.".into(),
        (Matches::End, _) => {
            format!("The parser reaches the end arc, so this `{name}` is complete.")
        }
        _ => format!(
            "The arc `{label}` matches {token}, so the parser follows it and takes the token."
        ),
    }
}
