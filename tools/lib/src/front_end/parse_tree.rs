//! The parse tree, built from the events of a compile.
//!
//! The parser has more rules than Wirth's grammar, so that its functions stay short. The tree has
//! his rules, and others only where the source uses what he does not have.

use std::io::{self, Write};

use pl0_compiler::outline::Outline;
use pl0_compiler::token_list::names_in;
use pl0_compiler::trace::{Action, Event};
use pl0_compiler::{Language, Source, Span};
use pl0_format::escape;
use serde_json::json;

use super::format::{Format, label};
use super::tokens::class_name;
use crate::views::position::located;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    /// A rule's name, or a token's class.
    pub name: &'static str,
    pub is_token: bool,
    pub span: Span,
    pub depth: usize,
    /// The index of the node above it. The root has 0.
    pub parent: usize,
}

/// Is told of each event, and then gives the tree.
pub struct Builder<'s> {
    source: &'s Source,
    language: Language,
    /// Each with the indexes of its children.
    nodes: Vec<(Node, Vec<usize>)>,
    /// The rules in progress, each with its start and its children so far.
    open: Vec<(&'static str, usize, Vec<usize>)>,
    roots: Vec<usize>,
}

impl<'s> Builder<'s> {
    pub fn new(source: &'s Source, language: Language) -> Self {
        Self { source, language, nodes: Vec::new(), open: Vec::new(), roots: Vec::new() }
    }

    pub fn add(&mut self, event: &Event) {
        match event.action {
            Action::EnterRule(rule) => self.open.push((rule, event.span.range().start, Vec::new())),
            Action::LeaveRule(_) => self.leave_rule(true),
            Action::Token(class) => {
                let leaf = self.node(class_name(Some(class)), true, event.span, Vec::new());
                self.siblings().push(leaf);
            }
            _ => {}
        }
    }

    /// Each node comes before its children. The `outline` tells where a name hides a keyword.
    pub fn finish(mut self, outline: Option<&Outline>) -> Vec<Node> {
        let names = outline.map(names_in).unwrap_or_default();
        // The lecture's parser stops at an error, in the middle of its rules.
        while !self.open.is_empty() {
            self.leave_rule(false);
        }
        let (mut tree, mut waiting) =
            (Vec::new(), Vec::from_iter(self.roots.iter().map(|&root| (root, 0, 0))));
        while let Some((id, parent, depth)) = waiting.pop() {
            let (node, children) = &self.nodes[id];
            waiting.extend(children.iter().rev().map(|&child| (child, tree.len(), depth + 1)));
            let is_name = node.name == "keyword" && names.contains(&node.span.range().start);
            tree.push(Node {
                name: if is_name { "name" } else { node.name },
                parent,
                depth,
                ..*node
            });
        }
        tree
    }

    fn leave_rule(&mut self, is_complete: bool) {
        let Some((rule, start, mut children)) = self.open.pop() else { return };
        if rule == "constants" && self.language == Language::Pl0 {
            children.iter_mut().for_each(|child| *child = self.plain_number(*child));
        }
        if self.is_helper(rule, &children) {
            return self.siblings().extend(children);
        }
        if self.language == Language::Pl0 && is_complete {
            children = match rule {
                "program" => self.with_main_block(children, start),
                "block" => self.with_body(children, start),
                "statement" => self.with_empty_statements(children),
                _ => children,
            };
        }
        let node = self.rule(rule, start, children);
        self.siblings().push(node);
    }

    /// Whether a rule's children stand in its place.
    fn is_helper(&self, rule: &str, children: &[usize]) -> bool {
        let outer = self.open.last().map_or("", |&(outer, ..)| outer);
        let only_child = if let &[only] = children { self.nodes[only].0.name } else { "" };
        match (self.language, rule) {
            (_, "binary") => !only_child.is_empty(),
            (_, "unary") => only_child == "primary",
            (Language::Pl0, "constants" | "variables" | "procedure") => true,
            (
                Language::Pl0,
                "assignment" | "call" | "input" | "output" | "compound" | "if" | "while",
            ) => outer == "statement",
            (_, "negation") => {
                children.first().is_none_or(|&first| !["not", "!"].contains(&&*self.word(first)))
            }
            (_, "conjunction") => {
                !children.iter().any(|&child| ["and", "&", "&&"].contains(&&*self.word(child)))
            }
            (_, "condition") => only_child == "expression",
            _ => false,
        }
    }

    /// Wirth's constant is a number, where ours is an expression.
    fn plain_number(&self, id: usize) -> usize {
        let mut inner = id;
        while let [only] = self.nodes[inner].1[..] {
            inner = only;
        }
        if self.nodes[inner].0.name == "number" { inner } else { id }
    }

    /// program = block "." . The real parser has no rule for the main program's block.
    fn with_main_block(&mut self, mut children: Vec<usize>, start: usize) -> Vec<usize> {
        if children.first().is_some_and(|&first| self.nodes[first].0.name == "block") {
            return children;
        }
        let dot = children.pop_if(|&mut last| self.word(last) == ".");
        let children = self.with_body(children, start);
        [self.rule("block", start, children)].into_iter().chain(dot).collect()
    }

    /// The real parser has no rule for an empty statement either.
    fn with_body(&mut self, mut children: Vec<usize>, start: usize) -> Vec<usize> {
        if children.last().is_none_or(|&last| self.nodes[last].0.name != "statement") {
            let end = children.last().map_or(start, |&last| self.nodes[last].0.span.range().end);
            children.push(self.rule("statement", end, Vec::new()));
        }
        children
    }

    fn with_empty_statements(&mut self, children: Vec<usize>) -> Vec<usize> {
        let mut all = Vec::new();
        for (index, &child) in children.iter().enumerate() {
            all.push(child);
            let next = children.get(index + 1).copied();
            let wants_statement = match &*self.word(child) {
                "begin" | "then" | "do" | "else" => true,
                ";" => self.word(children[0]) == "begin",
                _ => false,
            };
            if wants_statement && next.is_none_or(|next| self.nodes[next].0.name != "statement") {
                all.push(self.rule("statement", self.nodes[child].0.span.range().end, Vec::new()));
            }
        }
        all
    }

    /// A keyword or a symbol in small letters. It is empty for any other node.
    fn word(&self, id: usize) -> String {
        let node = &self.nodes[id].0;
        let is_word = matches!(node.name, "keyword" | "symbol");
        if is_word { self.source.text()[node.span.range()].to_lowercase() } else { String::new() }
    }

    /// A rule without children is empty, and lies at `start`.
    fn rule(&mut self, name: &'static str, start: usize, children: Vec<usize>) -> usize {
        let range = |id: &usize| self.nodes[*id].0.span.range();
        let start = children.first().map_or(start, |first| range(first).start);
        let end = children.last().map_or(start, |last| range(last).end);
        self.node(name, false, Span::new(start, end.max(start)), children)
    }

    fn node(
        &mut self,
        name: &'static str,
        is_token: bool,
        span: Span,
        children: Vec<usize>,
    ) -> usize {
        self.nodes.push((Node { name, is_token, span, depth: 0, parent: 0 }, children));
        self.nodes.len() - 1
    }

    fn siblings(&mut self) -> &mut Vec<usize> {
        self.open.last_mut().map_or(&mut self.roots, |(.., children)| children)
    }
}

pub fn write(
    tree: &[Node],
    source: &Source,
    format: Format,
    out: &mut dyn Write,
) -> io::Result<()> {
    if format == Format::Dot {
        writeln!(out, "digraph tree {{\n  ordering=out;\n  node [shape=plaintext];")?;
    } else if format == Format::Json && tree.is_empty() {
        writeln!(out, "null")?;
    }
    for (index, &Node { name, is_token, span, depth, parent }) in tree.iter().enumerate() {
        let text = &source.text()[span.range()];
        match format {
            Format::Text if is_token => {
                writeln!(out, "{}{name} {}", "  ".repeat(depth), escape(text))?
            }
            Format::Text => writeln!(out, "{}{name}", "  ".repeat(depth))?,
            // The brackets are written by hand, because a library would recurse as deep as the tree.
            Format::Json => {
                let fields = if is_token {
                    json!({"class": name, "text": text})
                } else {
                    json!({"rule": name})
                };
                let object = located(source, span, fields).to_string();
                let next_depth = tree.get(index + 1).map_or(0, |next| next.depth);
                match is_token {
                    true => write!(out, "{object}")?,
                    false => write!(out, "{},\"children\":[", &object[..object.len() - 1])?,
                }
                let closed = (depth + usize::from(!is_token)).saturating_sub(next_depth);
                let comma = if (1..=depth).contains(&next_depth) { "," } else { "" };
                writeln!(out, "{}{comma}", "]}".repeat(closed))?;
            }
            Format::Dot => {
                match is_token {
                    true => writeln!(out, "  {index} [shape=box, label=\"{}\"];", label(text))?,
                    false => writeln!(out, "  {index} [label=\"{name}\"];")?,
                }
                if depth > 0 {
                    writeln!(out, "  {parent} -> {index};")?;
                }
            }
        }
    }
    if format == Format::Dot { writeln!(out, "}}") } else { Ok(()) }
}
