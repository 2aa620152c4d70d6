//! The three drawings of the lecture's compiler.

use pl0_compiler::trace::Action;
use pl0_compiler::trace::lecture::{Outcome, Step};
use pl0_compiler::{Source, WordSize};
use pl0_lectures::htw::graphs::PROGRAM;
use pl0_lectures::htw::lexer::{self, CLASSES, STATES, TABLE};
use pl0_tools::front_end::syntax_graphs::{self, Arrow};
use pl0_tools::replay::Recording;
use pl0_tools::replay::lecture::name_of;

use crate::compiling::end_of;
use crate::protocol::reply::{Arc, ArcState, Drawing, Link, NameList};

const MOST_GRAPHS: usize = 12;
const MOST_LISTS: usize = 20;
/// So many names at a list's head are drawn, and besides those the one that a search has found.
const MOST_NAMES: usize = 12;

pub fn automaton(recording: &Recording, step: usize) -> Drawing {
    let entry = |&(action, next): &(lexer::Action, lexer::State)| {
        let action = match action {
            lexer::Action::Read => "read",
            lexer::Action::WriteRead | lexer::Action::WriteReadEnd => "write, read",
            lexer::Action::CapitalRead => "capital, read",
            lexer::Action::End => "",
        };
        (action, STATES[next as usize])
    };
    let rows =
        STATES.into_iter().zip(&TABLE).map(|(state, row)| (state, row.iter().map(entry).collect()));
    let cell = recording.position(step).cell;
    Drawing::Automaton {
        classes: CLASSES,
        rows: rows.collect(),
        cell: cell.map(|cell| (cell.state, cell.class)),
        character: cell.map(|cell| name_of(cell.character)).unwrap_or_default(),
        written: cell.map(|cell| recording.written(cell)).unwrap_or_default(),
    }
}

pub fn graph(recording: &Recording, step: usize, source: &Source) -> Drawing {
    let mut position = recording.position(step);
    if position.graphs.is_empty() {
        position.graphs.push((&PROGRAM, 0));
    }
    let (graph, current) = position.graphs[position.graphs.len() - 1];
    let arc = |(index, Arrow { from, to, kind, label, routine })| {
        let state = match position.outcome {
            _ if position.failed.contains(&index) => Some(ArcState::Failed),
            Some(Outcome::Fails) if index == current => Some(ArcState::Fails),
            Some(Outcome::Enters) if index == current => Some(ArcState::Enters),
            Some(Outcome::Follows) if index == current => Some(ArcState::Follows),
            _ => None,
        };
        Arc { from, to, kind, label, routine, state }
    };
    let action = recording.event(step).map(|event| &event.action);
    Drawing::Graph {
        graphs: end_of(&position.graphs, MOST_GRAPHS, |(graph, _)| graph.name),
        arcs: syntax_graphs::arrows(graph).into_iter().enumerate().map(arc).collect(),
        token: position.token.map(|span| source.text()[span.range()].chars().take(30).collect()),
        is_in_routine: matches!(action, Some(Action::Lecture(Step::Routine { .. }))),
    }
}

pub fn names(recording: &Recording, step: usize, word: WordSize) -> Drawing {
    let (scene, position) = (recording.scene(step), recording.position(step));
    let is_declaring =
        matches!(recording.event(step).map(|event| &event.action), Some(Action::PushName { .. }));
    let link = |index: usize| {
        let name = &scene.names[index];
        let kind = name.signature.split(' ').next().unwrap_or("");
        Link::Name {
            name: name.name.chars().take(20).collect(),
            description: format!("{kind}, {}", name.placement),
            is_new: is_declaring && index + 1 == scene.names.len(),
            is_found: position.found == Some(index),
        }
    };
    let list = |(depth, &(start, number)): (usize, &(usize, usize))| {
        let end = scene.scopes.get(depth + 1).map_or(scene.names.len(), |&(next, _)| next);
        let mut links = Vec::new();
        for index in (start..end).rev() {
            match links.last_mut() {
                _ if end - index <= MOST_NAMES || position.found == Some(index) => {
                    links.push(link(index))
                }
                Some(Link::Skipped { count }) => *count += 1,
                _ => links.push(Link::Skipped { count: 1 }),
            }
        }
        let variables =
            scene.names[start..end].iter().filter(|name| name.signature.starts_with("var "));
        NameList {
            title: recording.procedure_name(number).unwrap_or_default(),
            number,
            variable_bytes: variables.count() * word.bytes(),
            is_searched: position.searched.contains(&number) && !is_declaring,
            links,
        }
    };
    let innermost =
        scene.scopes.iter().enumerate().skip(scene.scopes.len().saturating_sub(MOST_LISTS));
    Drawing::Names { lists: innermost.map(list).collect() }
}
