//! A recorded compile, and its views. A step of the timeline is one that the chosen view shows.

mod lecture;
mod tree;

use std::cell::OnceCell;

use pl0_compiler::token_list::Listed;
use pl0_compiler::trace::Action;
use pl0_compiler::trace::lecture::Step;
use pl0_compiler::{Options, Source};
use pl0_tools::front_end::{parse_tree, tokens};
use pl0_tools::replay::Recording;

use crate::code::Code;
use crate::compiling;
use crate::editor::Editor;
use crate::protocol::reply::{Drawing, Excerpt, Note, Scene, TokenRow};
use crate::protocol::request::{Command, Flags, Motion, View};
use crate::tabs::Tabs;
use tree::Tree;

const ROUTINES_WITH_NAMES: [&str; 10] =
    ["pr1", "bl1", "bl2", "bl3", "bl4", "bl5", "st1", "st8", "st9", "fa2"];

pub struct FrontEnd {
    recording: Recording,
    options: Options,
    is_lecture: bool,
    /// The step at which each token is accepted.
    token_steps: Vec<usize>,
    /// Each is made when it is first shown.
    tokens: OnceCell<Vec<Listed>>,
    tree: OnceCell<Tree>,
}

impl FrontEnd {
    pub fn new(source: &Source, flags: &Flags, tabs: &Tabs) -> Self {
        let (copy, options) = (Source::new(source.name(), source.text()), flags.for_compiler());
        let recording = match flags.shows_graphs() {
            true => Recording::of_graphs(copy, options.word),
            false => Recording::with_modules(copy, &options, &mut tabs.resolver()),
        };
        let is_token =
            |&step: &usize| matches!(action_at(&recording, step), Some(Action::Token(_)));
        let token_steps = (1..=recording.steps()).filter(is_token).collect();
        let (tokens, tree) = Default::default();
        Self { recording, options, is_lecture: flags.shows_graphs(), token_steps, tokens, tree }
    }

    /// Where a command ends. Only a leap can end at a step that the view does not show.
    pub fn destination(
        &self,
        from: usize,
        command: Command,
        breakpoints: &[usize],
        view: View,
    ) -> usize {
        let step = self.recording.destination(from, command.clone().into(), breakpoints);
        let is_shown = |&step: &usize| {
            action_at(&self.recording, step).is_some_and(|action| self.shows(view, action))
        };
        let last = self.recording.steps();
        match command {
            Command::Forward(Motion::Instruction | Motion::Over | Motion::Out) => {
                (step..last).find(is_shown).unwrap_or(last)
            }
            Command::Backward(Motion::Instruction) => (1..=step).rfind(is_shown).unwrap_or(0),
            _ => step,
        }
    }

    fn shows(&self, view: View, action: &Action) -> bool {
        match view {
            View::Tokens | View::Tree => matches!(action, Action::Token(_)),
            View::Code if !self.is_lecture => true,
            // The arc that takes a token has told of that already.
            _ if matches!(action, Action::Token(_)) => false,
            View::Follow => true,
            View::Names if let Action::Lecture(Step::Routine { name, .. }) = action => {
                ROUTINES_WITH_NAMES.contains(name)
            }
            _ => view == view_of(action),
        }
    }

    /// `code` is that of the same source, if it has no errors.
    pub fn scene(
        &self,
        step: usize,
        view: View,
        leaves: usize,
        editor: &Editor,
        code: Option<&Code>,
    ) -> Scene {
        let (recording, source) = (&self.recording, editor.document.source());
        let mut scene = compiling::scene(recording, step, editor, code);
        let accepted = self.token_steps.partition_point(|&own| own <= step);
        let view = match view {
            View::Follow => action_at(recording, step).map_or(View::Graph, view_of),
            chosen => chosen,
        };
        scene.drawing = match view {
            View::Code | View::Follow => None,
            View::Tokens => Some(Drawing::Tokens { count: self.tokens(editor).len(), accepted }),
            View::Tree => {
                let tree = self.tree(editor);
                if self.token_steps[..accepted].last() == Some(&step) {
                    scene.sentence += &tree.sentence(accepted);
                }
                Some(Drawing::Tree {
                    nodes: tree.window(accepted, leaves, &self.token_steps, source),
                })
            }
            View::Automaton => Some(lecture::automaton(recording, step)),
            View::Graph => Some(lecture::graph(recording, step, source)),
            View::Names => Some(lecture::names(recording, step, self.options.word)),
        };
        if let Some(event) = recording.event(step)
            && self.is_lecture
        {
            scene.token = Some(Excerpt { range: editor.range(event.span), text: String::new() });
        }
        if let Some(error) = recording.error() {
            let line = source.line_of(error.span.range().start);
            scene.error = Some(Note { line, message: error.message.clone() });
        }
        scene
    }

    pub fn token_rows(&self, from: usize, to: usize, editor: &Editor) -> Vec<TokenRow> {
        let (source, start) =
            (editor.document.source(), |text: &str| text.chars().take(60).collect());
        let row = |(index, Listed { span, class, value }): (usize, &Listed)| TokenRow {
            position: source.position(span.range().start),
            class: tokens::class_name(*class),
            text: start(&source.text()[span.range()]),
            value: start(value.as_deref().unwrap_or("")),
            step: self.token_steps.get(index).copied(),
        };
        self.tokens(editor).iter().enumerate().take(to).skip(from).map(row).collect()
    }

    fn tokens(&self, editor: &Editor) -> &[Listed] {
        let document = &editor.document;
        self.tokens.get_or_init(|| match self.is_lecture {
            true => tokens::of_the_automaton(document.source()).0,
            false => tokens::tokens(document.source(), self.options.language, document.outline()),
        })
    }

    fn tree(&self, editor: &Editor) -> &Tree {
        self.tree.get_or_init(|| {
            let mut builder =
                parse_tree::Builder::new(editor.document.source(), self.options.language);
            self.recording.events().iter().for_each(|event| builder.add(event));
            Tree::new(builder.finish(None))
        })
    }
}

fn action_at(recording: &Recording, step: usize) -> Option<&Action> {
    recording.event(step).map(|event| &event.action)
}

/// The view that shows a step of the lecture's compiler.
fn view_of(action: &Action) -> View {
    match action {
        Action::Lecture(Step::Automaton { .. }) => View::Automaton,
        Action::Lecture(Step::Arc { .. } | Step::Routine { .. }) | Action::Token(_) => View::Graph,
        Action::Lecture(Step::Search { .. })
        | Action::OpenScope { .. }
        | Action::PushName { .. }
        | Action::CutScope { .. } => View::Names,
        _ => View::Code,
    }
}
