//! Follows the parser through its rules. A line that starts inside a rule stands one level deeper than
//! the line that the rule has started on, unless it starts with one of the rule's own frame words,
//! such as `else` or `end`.
//!
//! The parser reads a chain of `else if` as one rule. That rule starts anew at each `if`, so that an
//! `else` is always indented like its own `if`.

use std::ops::Range;

use pl0_compiler::Language;
use pl0_compiler::outline::TokenClass;
use pl0_compiler::trace::{Action, Event};

const CLOSERS: [&str; 4] = ["end", "until", "fi", "}"];
const FRAME_WORDS: [&str; 10] =
    ["then", "else", "elif", "elsif", "elseif", "do", "of", "{", ")", "]"];
/// The rules that bring their own brackets, and those that hold a list of statements or members.
const BLOCKS: [&str; 3] = ["compound", "block", "body"];
const LISTS: [&str; 7] = ["compound", "block", "body", "repeat", "case", "switch", "class"];
/// The parser of PL/0 enters these after their keyword.
const SECTIONS: [&str; 6] =
    ["constants", "types", "variables", "procedure", "function", "announcement"];
/// A chain of `else if` may be of any length, so from this level on it moves no further right.
const DEEPEST_CHAIN: usize = 100;

/// So many levels, and then so many spaces.
#[derive(Clone, Copy, Default)]
pub(super) struct Indent {
    /// They count from the column of the `if` at this byte, or else from the start of the line.
    pub(super) under: Option<usize>,
    levels: usize,
    spaces: usize,
}

impl Indent {
    fn deeper(self, levels: usize) -> Self {
        Self { levels: self.levels + levels, ..self }
    }

    pub(super) fn text(self, level: &str) -> String {
        level.repeat(self.levels) + &" ".repeat(self.spaces)
    }
}

/// A token, and its place in the grammar.
pub(super) struct Word<'t> {
    pub(super) text: &'t str,
    pub(super) range: Range<usize>,
    pub(super) class: TokenClass,
    /// The rule that has accepted it, and whether it is the first token there.
    pub(super) rule: &'static str,
    pub(super) is_first: bool,
    starts_line: bool,
    /// Its indentation if it starts a line, and that of a comment before it.
    pub(super) indent: Indent,
    pub(super) indent_of_comment: Indent,
}

#[derive(Default)]
struct OpenRule {
    name: &'static str,
    /// That of the line that it has started on, and of the last that has started directly in it.
    first: Indent,
    latest: Indent,
    /// In `var a;` with more to come, the next lines start under the `a`.
    hanging: Option<Indent>,
    /// The statements that follow belong to a label of a `switch`, or to the `else` of a `case`.
    is_after_label: bool,
    /// In an `if` statement, each `if` of its chain that no `fi` has closed.
    chain: Vec<OpenIf>,
}

struct OpenIf {
    /// Its index among the words.
    word: usize,
    indent: Indent,
    /// Another `if` statement comes earlier on its line, and would seem to own its `else`.
    shares_line: bool,
}

/// The line in hand.
#[derive(Default)]
struct Line {
    /// The index of its first word.
    start: usize,
    indent: Indent,
    /// The first `if` statement that has a word on it, by the index of the statement's first word.
    first_if: Option<usize>,
}

#[derive(Default)]
pub(super) struct Rules<'t> {
    text: &'t str,
    language: Language,
    /// Those that have accepted a token, and inside them those that have not yet.
    begun: Vec<OpenRule>,
    entered: Vec<&'static str>,
    line: Line,
    pub(super) words: Vec<Word<'t>>,
}

impl<'t> Rules<'t> {
    pub(super) fn new(text: &'t str, language: Language) -> Self {
        Self { text, language, ..Self::default() }
    }

    pub(super) fn follow(&mut self, event: &Event) {
        let is_pl0 = self.language == Language::Pl0;
        match event.action {
            // These only wrap other rules.
            Action::EnterRule(name) | Action::LeaveRule(name)
                if name == "statement" || (is_pl0 && name == "block") => {}
            Action::EnterRule(name)
                if name == "program" || (is_pl0 && SECTIONS.contains(&name)) =>
            {
                self.begin(name)
            }
            Action::EnterRule(name) => self.entered.push(name),
            Action::LeaveRule(_) if self.entered.is_empty() => _ = self.begun.pop(),
            Action::LeaveRule(_) => _ = self.entered.pop(),
            Action::Token(class) => self.accept(event.span.range(), class),
            _ => {}
        }
    }

    fn begin(&mut self, name: &'static str) {
        let first = self.begun.last().map(|outer| outer.latest).unwrap_or_default();
        self.begun.push(OpenRule { name, first, latest: first, ..OpenRule::default() });
    }

    fn accept(&mut self, range: Range<usize>, class: TokenClass) {
        let (text, is_first) = (&self.text[range.clone()], !self.entered.is_empty());
        let gap = &self.text[self.words.last().map_or(0, |last| last.range.end)..range.start];
        let starts_line = self.words.is_empty() || gap.contains('\n');
        let Some(outer) = self.begun.last_mut() else { return };
        let own_word = if is_first { String::new() } else { text.to_ascii_lowercase() };
        if starts_line && matches!(own_word.as_str(), "else" | "elif" | "elsif" | "elseif") {
            outer.move_under_if(&mut self.words);
        }
        let depth = match own_word.as_str() {
            "if" if outer.keeps_chain_flat(&self.line) => 0,
            _ => outer.depth_of(&own_word, self.entered.first().copied()),
        };
        let indent = outer.hanging.unwrap_or(outer.first.deeper(depth));
        let is_closer = CLOSERS.contains(&own_word.as_str());
        if starts_line {
            outer.latest = indent;
            self.line = Line { start: self.words.len(), indent, first_if: None };
        } else if let Some(keyword) = self.words.last()
            && keyword.starts_line
            && keyword.class == TokenClass::Keyword
            && matches!(keyword.rule, "program" | "procedure" | "function")
            && SECTIONS[..3].contains(&outer.name)
        {
            outer.latest.spaces += keyword.text.len() + 1;
            outer.hanging = Some(outer.latest);
        }
        std::mem::take(&mut self.entered).into_iter().for_each(|name| self.begin(name));

        let rule = self.begun.last().map_or("", |own| own.name);
        if let Some(own) = self.begun.last_mut()
            && own.name == "if"
        {
            own.follow_chain(text, self.words.len(), &mut self.line);
        }
        // In PL/0, `+=` and `++` are two tokens each.
        if let Some(last) = self.words.last_mut()
            && (last.rule, rule, last.range.end) == ("assignment", "assignment", range.start)
            && matches!(
                (last.text, text),
                ("+", "+") | ("-", "-") | ("+" | "-" | "*" | "/" | "%", "=")
            )
        {
            last.range.end = range.end;
            last.text = &self.text[last.range.clone()];
            return;
        }
        let indent_of_comment = indent.deeper(is_closer.into());
        self.words.push(Word {
            text,
            range,
            class,
            rule,
            is_first,
            starts_line,
            indent,
            indent_of_comment,
        });
    }
}

impl OpenRule {
    /// How much deeper than the rule a line stands that starts with its `own_word`, or with an `inner` rule.
    fn depth_of(&mut self, own_word: &str, inner: Option<&str>) -> usize {
        match (self.name, own_word) {
            ("program", _) | ("do", "while") => 0,
            ("case", "else" | "otherwise") | ("switch", "case" | "default") => {
                self.is_after_label = true;
                1
            }
            _ if CLOSERS.contains(&own_word) || FRAME_WORDS.contains(&own_word) => 0,
            _ if inner.is_some_and(|inner| BLOCKS.contains(&inner))
                && !LISTS.contains(&self.name) =>
            {
                0
            }
            _ => 1 + usize::from(self.is_after_label),
        }
    }

    /// Takes note of a word of an `if` statement, which has this index.
    fn follow_chain(&mut self, text: &str, word: usize, line: &mut Line) {
        let statement = self.chain.first().map_or(word, |first| first.word);
        let shares_line = *line.first_if.get_or_insert(statement) != statement;
        if text.eq_ignore_ascii_case("if") {
            self.chain.push(OpenIf { word, indent: line.indent, shares_line });
            self.first = line.indent;
            self.latest = line.indent;
        } else if text.eq_ignore_ascii_case("fi")
            && let [.., outer, _] = &self.chain[..]
        {
            self.first = outer.indent;
            self.chain.pop();
        }
    }

    /// Whether the next `if` of the chain stands directly under the last. Lines of the form
    /// `if … then … else` are a list of choices, and do not nest.
    fn keeps_chain_flat(&self, line: &Line) -> bool {
        let is_list = matches!(&self.chain[..], [_, .., last] if last.word == line.start);
        is_list || self.first.levels >= DEEPEST_CHAIN
    }

    /// An `else` starts a line. If the indentation of its `if`'s line would mislead, the whole
    /// statement is indented from the column of that `if`.
    fn move_under_if(&mut self, words: &mut [Word<'_>]) {
        let Some(own) = self.chain.last_mut().filter(|own| own.shares_line) else { return };
        let column = Indent { under: Some(words[own.word].range.start), levels: 0, spaces: 0 };
        for word in &mut words[own.word + 1..] {
            for indent in [&mut word.indent, &mut word.indent_of_comment] {
                if indent.under == own.indent.under {
                    *indent = column.deeper(indent.levels.saturating_sub(own.indent.levels));
                }
            }
        }
        own.indent = column;
        own.shares_line = false;
        self.first = column;
    }
}
