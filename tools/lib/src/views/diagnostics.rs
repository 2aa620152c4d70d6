//! Writes diagnostics: for people, as one line each, or as JSON.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Patch, Renderer, Snippet};
use pl0_compiler::modules::{Build, Step};
use pl0_compiler::{Compilation, Diagnostic, Fix, Note, Source, Span, Warning};
use pl0_format::{escape, limits};
use serde_json::{Value, json};

use super::position::located;

/// Source is quoted in one piece up to this many bytes. Beyond that, each place gets an excerpt.
const LONGEST_QUOTE: usize = 8192;
/// How much of a long line is shown on either side of a place.
const CONTEXT_BYTES: usize = 60;

/// How an error or a warning is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MessageFormat {
    /// With the source line, a caret and a fix, in a terminal's colours.
    Human,
    /// `file:line:column: error: text`
    Short,
    /// An object on one line.
    Json,
}

/// One diagnostic as text. This is no public API.
#[doc(hidden)]
pub fn message(source: &Source, diagnostic: &Diagnostic, format: MessageFormat) -> String {
    match format {
        MessageFormat::Human => human(source, diagnostic),
        MessageFormat::Short => short(source, diagnostic),
        MessageFormat::Json => to_json(source, diagnostic).to_string(),
    }
}

/// Each diagnostic as text, and then a note if some were left out.
pub fn messages(source: &Source, compilation: &Compilation, format: MessageFormat) -> Vec<String> {
    let render = |diagnostic| message(source, diagnostic, format);
    let mut messages: Vec<String> = compilation.diagnostics.iter().map(render).collect();
    if let Some(last) = compilation.diagnostics.last()
        && compilation.omitted > 0
    {
        let (severity, omitted) = (severity(last), compilation.omitted);
        let limit = limits::DIAGNOSTICS;
        let message = format!("{omitted} more {severity}s are not shown: the limit is {limit}");
        messages.push(note(source.name(), "note: ", &message, format));
    }
    messages
}

/// The same for each module of a build, and then for its `source`. If it `is_verbose`, it also says
/// what was done about each module.
pub fn messages_of_build(
    source: &Source,
    build: &Build,
    format: MessageFormat,
    is_verbose: bool,
) -> Vec<String> {
    let mut all = Vec::new();
    for Step { module, file, verdict, messages: own, .. } in &build.steps {
        let verb = if verdict.is_compiled() { "compiled" } else { "reused" };
        let message = format!("{verb} {}: {verdict}", escape(module));
        if is_verbose {
            all.push(note(file, "", &message, format));
        }
        if let Some((source, compilation)) = own {
            all.extend(messages(source, compilation, format));
        }
    }
    all.extend(messages(source, &build.compilation, format));
    all
}

/// A remark about a whole file. Only people get the `label`.
fn note(file: &str, label: &str, message: &str, format: MessageFormat) -> String {
    if format == MessageFormat::Json {
        return json!({"file": file, "severity": "note", "message": message}).to_string();
    }
    format!("{label}{message}")
}

fn severity(diagnostic: &Diagnostic) -> &'static str {
    if diagnostic.is_error { "error" } else { "warning" }
}

fn short(source: &Source, diagnostic: &Diagnostic) -> String {
    let (line, column) = source.position(diagnostic.span.range().start);
    let help = diagnostic.help.as_ref().map(|help| format!("; {help}")).unwrap_or_default();
    let message = escape(diagnostic.message.clone() + &help);
    format!("{}:{line}:{column}: {}: {message}", source.name(), severity(diagnostic))
}

fn to_json(source: &Source, diagnostic: &Diagnostic) -> Value {
    let located = |span, object| located(source, span, object);
    let note = |note: &Note| located(note.span, json!({"message": note.message}));
    let fix = |fix: &Fix| located(fix.span, json!({"replacement": fix.replacement}));
    let mut fields = json!({
        "file": source.name(),
        "severity": severity(diagnostic),
        "message": diagnostic.message,
        "notes": Value::from_iter(diagnostic.notes.iter().map(note)),
        "help": diagnostic.help,
        "fix": diagnostic.fix.as_ref().map(fix),
    });
    if let Some(kind) = diagnostic.warning {
        fields["name"] = kind.name().into();
    }
    located(diagnostic.span, fields)
}

fn human(source: &Source, diagnostic: &Diagnostic) -> String {
    let level = if diagnostic.is_error { Level::ERROR } else { Level::WARNING };
    let mut main = Group::with_title(level.primary_title(escape(&diagnostic.message)));
    let mut marks = vec![(first_line_of(source, diagnostic.span), None)];
    for note in &diagnostic.notes {
        marks.push((first_line_of(source, note.span), Some(escape(&note.message))));
    }
    let ranges = marks.iter().map(|(range, _)| range.clone());
    let whole = ranges.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
    let together =
        whole.map(|whole| Excerpt::of(source, whole)).filter(|excerpt| excerpt.is_whole_lines);
    if together.is_none() || source.text().is_empty() {
        let (line, column) = source.position(diagnostic.span.range().start);
        main = main.element(Origin::path(source.name()).line(line).char_column(column));
    }
    if source.text().is_empty() {
        marks.clear();
    }
    for group in marks.chunks(if together.is_some() { usize::MAX } else { 1 }) {
        let excerpt = together.clone().unwrap_or_else(|| Excerpt::of(source, group[0].0.clone()));
        let annotations = group.iter().map(|(range, label)| {
            let kind =
                if label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
            kind.span(excerpt.relative(range.clone())).label(label.clone())
        });
        let path = together.is_some().then(|| source.name());
        main = main.element(excerpt.snippet().path(path).annotations(annotations));
    }
    let mut patch = None;
    match (diagnostic.help.as_ref().map(escape), &diagnostic.fix) {
        (Some(help), Some(fix)) if fix.span.range().len() <= CONTEXT_BYTES => {
            patch = Some(suggestion(source, help, fix))
        }
        (Some(help), _) => main = main.element(Level::HELP.message(help)),
        (None, _) => {}
    }
    if let Some(name) = diagnostic.warning.map(Warning::name) {
        let denial =
            if diagnostic.is_error { "`--deny-warnings` makes this an error; " } else { "" };
        main = main.element(Level::NOTE.message(format!("{denial}`--allow {name}` silences it")));
    }
    let groups: Vec<Group<'_>> = [main].into_iter().chain(patch).collect();
    Renderer::styled().render(&groups) + "\n"
}

fn suggestion<'a>(source: &Source, help: String, fix: &Fix) -> Group<'a> {
    let excerpt = Excerpt::of(source, fix.span.range());
    let patch = Patch::new(excerpt.relative(fix.span.range()), printable(&fix.replacement));
    Level::HELP.secondary_title(help).element(excerpt.snippet().patch(patch))
}

/// The start of a span, as far as it is worth underlining.
fn first_line_of(source: &Source, span: Span) -> Range<usize> {
    let Range { start, end } = span.range();
    let line_end = source.line_range(source.line_of(start)).end;
    start..source.text().floor_char_boundary(end.min(line_end).min(start + 2 * CONTEXT_BYTES))
}

/// The lines around a stretch of the source or, if they are too long, a part of them.
#[derive(Clone)]
struct Excerpt {
    text: String,
    start: usize,
    line: usize,
    is_whole_lines: bool,
}

impl Excerpt {
    fn of(source: &Source, range: Range<usize>) -> Self {
        let (text, line) = (source.text(), source.line_of(range.start));
        let mut shown =
            source.line_range(line).start..source.line_range(source.line_of(range.end)).end;
        let is_whole_lines = shown.len() <= LONGEST_QUOTE;
        if !is_whole_lines {
            let start = shown.start.max(range.start.saturating_sub(CONTEXT_BYTES));
            let end = shown.end.min(range.end + CONTEXT_BYTES).min(range.start + LONGEST_QUOTE);
            shown = text.floor_char_boundary(start)..text.ceil_char_boundary(end);
        }
        Self { text: printable(&text[shown.clone()]), start: shown.start, line, is_whole_lines }
    }

    fn relative(&self, range: Range<usize>) -> Range<usize> {
        range.start - self.start..range.end - self.start
    }

    fn snippet<'a, T: Clone>(&self) -> Snippet<'a, T> {
        Snippet::source(self.text.clone()).line_start(self.line)
    }
}

/// The renderer shows ASCII's control characters as pictures. The others are replaced here, by a
/// character of as many bytes.
fn printable(text: &str) -> String {
    text.replace(|character: char| character.is_control() && !character.is_ascii(), "¿")
}
