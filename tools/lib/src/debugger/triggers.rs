//! Breakpoints and watches.

use std::collections::HashSet;

use pl0_format::{CodeFile, Opcode};

use super::evaluate::Evaluator;
use super::expression::Expression;
use super::loops::{Site, has_jumped_back};
use super::parser::parse;
use super::scope::Scope;
use super::stop::Hit;
use crate::Refusal;
use crate::inspect::{Inspector, Value};

/// A watch compares all its words after each store.
const MOST_WATCHED_BYTES: u64 = 1 << 20;

/// A breakpoint or a watch.
#[derive(Clone, Debug)]
pub struct Trigger {
    /// From 1, in the order in which they were set.
    pub number: usize,
    /// What it waits for.
    pub kind: TriggerKind,
    /// For each instruction of a breakpoint, when it stops there.
    guards: Vec<Guard>,
    /// What a watch has seen last.
    words: Vec<i64>,
    /// The depth of the call that a watched value belongs to, and 0 if it is in the heap.
    depth: usize,
}

#[derive(Clone, Debug)]
struct Guard {
    needs_jump_back: bool,
    /// The condition is parsed for each instruction, since each sees other names.
    condition: Option<Expression>,
}

/// What a [`Trigger`] waits for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TriggerKind {
    /// For one of the instructions with these indexes, while the condition holds.
    Breakpoint(Vec<usize>, Option<String>),
    /// For this value to change.
    Watch(Value),
}

#[derive(Default)]
pub(super) struct Triggers {
    pub(super) all: Vec<Trigger>,
    last_number: usize,
    /// By instruction, so that most steps need no search.
    has_breakpoint: Vec<bool>,
    has_watch: bool,
}

impl Triggers {
    pub(super) fn new(file: &CodeFile) -> Self {
        Self { has_breakpoint: vec![false; file.instructions().len()], ..Self::default() }
    }

    pub(super) fn add_breakpoint(
        &mut self,
        file: &CodeFile,
        sites: Vec<Site>,
        condition: Option<&str>,
    ) -> Result<&Trigger, Refusal> {
        let (mut seen, mut instructions, mut guards) = (HashSet::new(), Vec::new(), Vec::new());
        for Site { instruction, needs_jump_back } in sites {
            if seen.insert(instruction) {
                let parsed = condition.map(|text| parse(text, &Scope::at(file, instruction)));
                guards.push(Guard { needs_jump_back, condition: parsed.transpose()? });
                instructions.push(instruction);
            }
        }
        let kind = TriggerKind::Breakpoint(instructions, condition.map(str::to_owned));
        Ok(self.add(Trigger { number: 0, kind, guards, words: Vec::new(), depth: 0 }))
    }

    pub(super) fn add_watch(
        &mut self,
        inspector: &Inspector<'_>,
        value: Value,
    ) -> Result<&Trigger, Refusal> {
        if inspector.size_of(&value) > MOST_WATCHED_BYTES {
            let advice = "watch one of its elements";
            return Err(Refusal(format!("{} is too large to watch: {advice}.", value.name)));
        }
        let depth = inspector.owner_of(value.address).map_or(0, |(frame, _)| frame.depth);
        let words = words_of(inspector, &value).collect();
        let kind = TriggerKind::Watch(value);
        Ok(self.add(Trigger { number: 0, kind, guards: Vec::new(), words, depth }))
    }

    fn add(&mut self, trigger: Trigger) -> &Trigger {
        self.last_number += 1;
        self.all.push(Trigger { number: self.last_number, ..trigger });
        self.index();
        &self.all[self.all.len() - 1]
    }

    /// Tells whether there was one of this number.
    pub(super) fn remove(&mut self, number: usize) -> bool {
        let before = self.all.len();
        self.all.retain(|trigger| trigger.number != number);
        self.index();
        self.all.len() < before
    }

    fn index(&mut self) {
        self.has_breakpoint.fill(false);
        self.has_watch = false;
        for trigger in &self.all {
            match &trigger.kind {
                TriggerKind::Breakpoint(instructions, _) => {
                    instructions.iter().for_each(|&index| self.has_breakpoint[index] = true)
                }
                TriggerKind::Watch(_) => self.has_watch = true,
            }
        }
    }

    /// Whether anything can be hit when this instruction is next.
    #[inline]
    pub(super) fn may_hit(&self, instruction: usize) -> bool {
        self.has_watch || self.has_breakpoint[instruction]
    }

    /// What the step that has just run the instruction `before` has hit.
    pub(super) fn hits(&mut self, inspector: &Inspector<'_>, before: usize) -> Vec<Hit> {
        self.all.iter_mut().filter_map(|trigger| trigger.hit(inspector, before)).collect()
    }

    /// After a leap in time, the watches start from the values of that time.
    pub(super) fn refresh_watches(&mut self, inspector: &Inspector<'_>) {
        for trigger in &mut self.all {
            if let TriggerKind::Watch(value) = &trigger.kind {
                trigger.words = words_of(inspector, value).collect();
            }
        }
    }
}

impl Trigger {
    fn hit(&mut self, inspector: &Inspector<'_>, before: usize) -> Option<Hit> {
        use Opcode::*;
        let opcode = inspector.file.instructions()[before].opcode();
        let (machine, number) = (inspector.machine, self.number);
        match &self.kind {
            TriggerKind::Breakpoint(instructions, _) => {
                let next = machine.current().instruction;
                let guard = &self.guards[instructions.iter().position(|&own| own == next)?];
                if guard.needs_jump_back && !has_jumped_back(machine, before) {
                    return None;
                }
                let evaluator = Evaluator { inspector: *inspector, depth: machine.depth() };
                match guard.condition.as_ref().map(|condition| evaluator.number(condition)) {
                    Some(Ok(0)) => None,
                    Some(Err(refusal)) => Some(Hit::BrokenCondition(number, refusal)),
                    _ => Some(Hit::Breakpoint(number)),
                }
            }
            TriggerKind::Watch(value) if machine.depth() < self.depth => {
                Some(Hit::FrameGone(number, value.name.clone()))
            }
            // When going over the past, an earlier frame at the same address is not compared with.
            TriggerKind::Watch(value) if opcode == Call && machine.depth() == self.depth => {
                self.words = words_of(inspector, value).collect();
                None
            }
            TriggerKind::Watch(value)
                if matches!(opcode, StoreVal | GetVal | Copy | Clear | New) =>
            {
                let mut pairs = words_of(inspector, value).zip(&self.words);
                let index = pairs.position(|(new, &old)| new != old)?;
                let old = std::mem::replace(&mut self.words, words_of(inspector, value).collect());
                let address = value.address.wrapping_add(index as u64 * inspector.word);
                let part = inspector.part_at(value.clone(), address, 0)?;
                let [old, new] =
                    [old[index], self.words[index]].map(|word| inspector.as_word_of(&part, word));
                Some(Hit::Change { number, name: part.name, old, new })
            }
            TriggerKind::Watch(_) => None,
        }
    }
}

fn words_of<'m>(inspector: &Inspector<'m>, value: &Value) -> impl Iterator<Item = i64> + use<'m> {
    let (machine, start) = (inspector.machine, value.address);
    let offsets = (0..inspector.size_of(value)).step_by(inspector.word as usize);
    offsets.map(move |offset| machine.word_at(start.wrapping_add(offset)).unwrap_or(0))
}
