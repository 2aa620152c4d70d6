//! The frames and the heap, as far as they are unfolded.

use std::collections::HashMap;

use pl0_format::CodeFile;
use pl0_tools::inspect::{self, Block, Content, Frame, Inspector, Variable, Word};
use pl0_vm::Machine;

use crate::protocol::reply::{
    self, CallRecord, CallTitle, FrameVariable, Memory, More, Part, Value,
};
use crate::protocol::request::Unfolded;

// How much is shown of each list at first. Unfolding shows four times as much, three times over.
const CALLS: usize = 6;
const VARIABLES: usize = 24;
const WORDS: usize = 32;
const BLOCKS: usize = 12;
const MOST_UNFOLDINGS: u32 = 3;

const MOST_OPERANDS: usize = 12;
const DEEPEST_VALUE: usize = 8;

/// Blocks are numbered as they are first seen, by their address, so that each keeps its number.
pub type BlockNumbers = HashMap<u64, usize>;

struct Painter<'a> {
    machine: &'a Machine<'a>,
    inspector: Inspector<'a>,
    file: &'a CodeFile,
    unfolded: &'a Unfolded,
    blocks: Vec<(Block, usize)>,
}

pub fn picture(machine: &Machine<'_>, unfolded: &Unfolded, numbers: &mut BlockNumbers) -> Memory {
    let (inspector, file) = (Inspector::new(machine), machine.program().file());
    let mut painter = Painter { machine, inspector, file, unfolded, blocks: Vec::new() };
    let mut heap = inspector.heap(painter.limit("heap", BLOCKS));
    heap.blocks.sort_by_key(|block| std::cmp::Reverse(block.addresses.start));
    for block in heap.blocks {
        let next = numbers.len() + 1;
        let number = *numbers.entry(block.addresses.start).or_insert(next);
        painter.blocks.push((block, number));
    }
    let hidden = machine.depth().saturating_sub(painter.limit("calls", CALLS));
    let depths = std::iter::once(0).chain(hidden + 1..=machine.depth());
    let frames = depths.filter_map(|depth| inspector.frame(depth));
    let blocks =
        painter.blocks.iter().map(|(block, number)| painter.block(block, *number, heap.is_whole));
    let drawn = painter.blocks.len();
    Memory {
        frames: frames.map(|frame| painter.frame(&frame)).collect(),
        hidden_calls: hidden,
        more_calls: painter.more("calls", hidden > 0),
        blocks: blocks.collect(),
        more_blocks: painter.more("heap", machine.blocks(drawn + 1).len() > drawn),
    }
}

impl Painter<'_> {
    fn unfoldings(&self, key: &str) -> u32 {
        self.unfolded.get(key).copied().unwrap_or(0).min(MOST_UNFOLDINGS)
    }

    fn limit(&self, key: &str, at_first: usize) -> usize {
        at_first << (2 * self.unfoldings(key))
    }

    /// What the page needs to offer the rest of a list that `is_cut`.
    fn more(&self, key: &str, is_cut: bool) -> Option<More> {
        is_cut.then(|| More { key: key.into(), can_unfold: self.unfoldings(key) < MOST_UNFOLDINGS })
    }

    fn title(&self, frame: &Frame) -> CallTitle {
        CallTitle { depth: frame.depth, name: self.file.procedure_name(frame.procedure) }
    }

    /// Where the call returns to. Main has no call record.
    fn call_record(&self, frame: &Frame) -> Option<CallRecord> {
        let caller = self.inspector.frame(frame.depth.checked_sub(1)?)?;
        let line = self.file.debug().zip(caller.line).map(|(debug, line)| debug.place(line).1);
        Some(CallRecord { line, offset: self.file.end_of_instruction(caller.instruction) })
    }

    fn frame(&self, frame: &Frame) -> reply::Frame {
        let key = format!("frame {}", frame.depth);
        let mut variables = self.inspector.variables(frame);
        let shown = variables.by_ref().take(self.limit(&key, VARIABLES));
        let (count, operands) = self.inspector.operands(frame, MOST_OPERANDS);
        reply::Frame {
            title: self.title(frame),
            record: self.call_record(frame),
            enclosing: self.inspector.enclosing(frame).map(|outer| self.title(&outer)),
            variables: shown.map(|variable| self.variable(variable)).collect(),
            more_variables: self.more(&key, variables.next().is_some()),
            operands: operands.iter().map(|word| self.operand(word)).collect(),
            hidden_operands: count - operands.len(),
        }
    }

    fn operand(&self, word: &Word) -> String {
        match word {
            Word::Address(target) => match self.pointee(target) {
                (text, block) if block.is_some() || target.name.starts_with('(') => {
                    format!("→ {text}")
                }
                _ => format!("→ {}", target.name),
            },
            word => self.inspector.spell(word),
        }
    }

    fn variable(
        &self,
        Variable { value, displacement, is_reference, .. }: Variable,
    ) -> FrameVariable {
        let key = format!("{}@{}", value.name, value.address);
        let tree = if is_reference {
            self.pointer(key, &value)
        } else {
            self.tree(&value, &key, &mut self.limit(&key, WORDS), 0)
        };
        FrameVariable { name: value.name, displacement, is_reference, value: tree }
    }

    fn block(&self, block: &Block, number: usize, is_heap_whole: bool) -> reply::Block {
        let key = format!("block {number}");
        let room = &mut self.limit(&key, WORDS);
        let element = |index| self.inspector.block_element(block, index);
        let value = match block.count {
            1 => self.tree(&element(0), &key, room, 0),
            count => self.array(0, count, |index| Some(element(index)), &key, room, 0),
        };
        reply::Block { number, is_lost: is_heap_whole && block.pointer.is_none(), value }
    }

    /// A value, with no more words than there is `room` for.
    fn tree(&self, value: &inspect::Value, key: &str, room: &mut usize, depth: usize) -> Value {
        let id = format!("{key}/{}", value.address);
        let word = |text: &str| Value::Word { id: id.clone(), text: text.into() };
        let content = self.inspector.content(value);
        if !matches!(content, Content::Array { .. } | Content::Record(_)) {
            *room = room.saturating_sub(1);
        }
        match content {
            _ if depth > DEEPEST_VALUE => word("…"),
            _ if let Some(scalar) = content.word() => word(&self.inspector.spell(&scalar)),
            Content::Pointer(None) => word(self.inspector.nil()),
            Content::Pointer(Some(target)) => self.pointer(id, &target),
            Content::Array { low, count } => {
                let element =
                    |position| self.inspector.element(value, low.wrapping_add(position as i64));
                self.array(low, count, element, key, room, depth)
            }
            Content::Record(fields) => {
                let mut shown = Vec::new();
                for (name, field) in &fields {
                    if *room == 0 {
                        break;
                    }
                    let value = self.tree(field, key, room, depth + 1);
                    shown.push(Part { name: name.clone(), value });
                }
                Value::Record { more: self.more(key, shown.len() < fields.len()), fields: shown }
            }
            _ => word("outside the memory"),
        }
    }

    fn array(
        &self,
        low: i64,
        count: usize,
        element: impl Fn(usize) -> Option<inspect::Value>,
        key: &str,
        room: &mut usize,
        depth: usize,
    ) -> Value {
        let mut items = Vec::new();
        while items.len() < count
            && *room > 0
            && let Some(element) = element(items.len())
        {
            let (name, before) = (low.wrapping_add(items.len() as i64).to_string(), *room);
            items.push(Part { name, value: self.tree(&element, key, room, depth + 1) });
            // Even an element that shows no word uses up room, or a huge array would never end.
            *room = (*room).min(before - 1);
        }
        Value::Array { count, more: self.more(key, items.len() < count), items }
    }

    fn pointer(&self, id: String, target: &inspect::Value) -> Value {
        let (text, block) = self.pointee(target);
        Value::Pointer { id, text, block }
    }

    /// What to call the target of a pointer, and the number of its block if that is drawn.
    fn pointee(&self, target: &inspect::Value) -> (String, Option<usize>) {
        let address = target.address;
        if let Some((block, number)) =
            self.blocks.iter().find(|(block, _)| block.addresses.contains(&address))
        {
            let inside = (address > block.addresses.start)
                .then(|| format!(" + {}", address - block.addresses.start));
            return (format!("#{number}{}", inside.unwrap_or_default()), Some(*number));
        }
        let name = || self.inspector.name_at(address, self.inspector.size_of(target));
        let text = match self.inspector.owner_of(address) {
            Some((owner, _)) if owner.depth == 0 => name(),
            Some((owner, _)) => format!("{} of call {}", name(), owner.depth),
            None if self.machine.block_at(address).is_some() => "a block not shown".to_owned(),
            None => "nothing in use".to_owned(),
        };
        (text, None)
    }
}
