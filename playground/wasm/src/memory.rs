//! The frames and the heap, as far as they are unfolded.

use std::collections::HashMap;

use pl0_format::CodeFile;
use pl0_tools::inspect::{self, Block, Content, Frame, Inspector, Variable, Word};
use pl0_vm::Machine;
use serde_json::{Value, json};

use crate::request::Unfolded;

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

pub fn picture(machine: &Machine<'_>, unfolded: &Unfolded, numbers: &mut BlockNumbers) -> Value {
    let inspector = Inspector::new(machine);
    let mut painter = Painter {
        machine,
        inspector,
        file: machine.program().file(),
        unfolded,
        blocks: Vec::new(),
    };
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
    json!({
        "frames": Value::from_iter(frames.map(|frame| painter.frame(&frame))),
        "hiddenCalls": hidden, "moreCalls": painter.more("calls", hidden > 0),
        "blocks": Value::from_iter(blocks),
        "moreBlocks": painter.more("heap", machine.blocks(painter.blocks.len() + 1).len() > painter.blocks.len()),
    })
}

impl Painter<'_> {
    fn unfoldings(&self, key: &str) -> u32 {
        self.unfolded.get(key).copied().unwrap_or(0).min(MOST_UNFOLDINGS)
    }

    fn limit(&self, key: &str, at_first: usize) -> usize {
        at_first << (2 * self.unfoldings(key))
    }

    /// What the page needs to offer the rest of a list that `is_cut`.
    fn more(&self, key: &str, is_cut: bool) -> Value {
        is_cut
            .then(|| json!({"key": key, "canUnfold": self.unfoldings(key) < MOST_UNFOLDINGS}))
            .into()
    }

    fn title(&self, frame: &Frame) -> Value {
        json!({"depth": frame.depth, "name": self.file.procedure_name(frame.procedure)})
    }

    fn frame(&self, frame: &Frame) -> Value {
        let key = format!("frame {}", frame.depth);
        let mut variables = self.inspector.variables(frame);
        let shown = variables.by_ref().take(self.limit(&key, VARIABLES));
        let shown = Value::from_iter(shown.map(|variable| self.variable(&variable)));
        let record = frame.depth.checked_sub(1).and_then(|depth| self.inspector.frame(depth)).map(
            |caller| {
                let offset = self.file.end_of_instruction(caller.instruction);
                let debug = self.machine.program().file().debug();
                let line = debug.zip(caller.line).map(|(debug, line)| debug.place(line).1);
                json!({"line": line, "offset": offset})
            },
        );
        let (count, operands) = self.inspector.operands(frame, MOST_OPERANDS);
        json!({
            "title": self.title(frame), "record": record,
            "enclosing": self.inspector.enclosing(frame).map(|outer| self.title(&outer)),
            "variables": shown, "moreVariables": self.more(&key, variables.next().is_some()),
            "operands": Value::from_iter(operands.iter().map(|word| self.operand(word))),
            "hiddenOperands": count - operands.len(),
        })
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

    fn variable(&self, Variable { value, displacement, is_reference, .. }: &Variable) -> Value {
        let key = format!("{}@{}", value.name, value.address);
        let tree = if *is_reference {
            self.pointer(&key, value)
        } else {
            self.tree(value, &key, &mut self.limit(&key, WORDS), 0)
        };
        json!({"name": value.name, "displacement": displacement, "isReference": is_reference, "value": tree})
    }

    fn block(&self, block: &Block, number: usize, is_heap_whole: bool) -> Value {
        let key = format!("block {number}");
        let room = &mut self.limit(&key, WORDS);
        let element = |index| Some(self.inspector.block_element(block, index));
        let tree = match element(0).filter(|_| block.count == 1) {
            Some(only) => self.tree(&only, &key, room, 0),
            None => self.array(0, block.count, element, &key, room, 0),
        };
        json!({"number": number, "isLost": is_heap_whole && block.pointer.is_none(), "value": tree})
    }

    /// A value, with no more words than there is `room` for.
    fn tree(&self, value: &inspect::Value, key: &str, room: &mut usize, depth: usize) -> Value {
        let id = format!("{key}/{}", value.address);
        let word = |text: &str| json!({"kind": "word", "id": id, "text": text});
        let content = self.inspector.content(value);
        if !matches!(content, Content::Array { .. } | Content::Record(_)) {
            *room = room.saturating_sub(1);
        }
        match content {
            _ if depth > DEEPEST_VALUE => word("…"),
            _ if let Some(scalar) = content.word() => word(&self.inspector.spell(&scalar)),
            Content::Pointer(None) => word(self.inspector.nil()),
            Content::Pointer(Some(target)) => self.pointer(&id, &target),
            Content::Array { low, count } => {
                let element =
                    |position| self.inspector.element(value, low.wrapping_add(position as i64));
                self.array(low, count, element, key, room, depth)
            }
            Content::Record(fields) => {
                let field = |(name, field): &(String, inspect::Value)| {
                    (*room > 0).then(
                        || json!({"name": name, "value": self.tree(field, key, room, depth + 1)}),
                    )
                };
                let shown: Vec<Value> = fields.iter().map_while(field).collect();
                json!({"kind": "record", "more": self.more(key, shown.len() < fields.len()), "fields": shown})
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
        let item = |position| {
            let element = element(position).filter(|_| *room > 0)?;
            let (index, before) = (low.wrapping_add(position as i64).to_string(), *room);
            let tree = self.tree(&element, key, room, depth + 1);
            // Even an element that shows no word uses up room, or a huge array would never end.
            *room = (*room).min(before - 1);
            Some(json!({"name": index, "value": tree}))
        };
        let items: Vec<Value> = (0..count).map_while(item).collect();
        json!({"kind": "array", "count": count, "more": self.more(key, items.len() < count), "items": items})
    }

    fn pointer(&self, id: &str, target: &inspect::Value) -> Value {
        let (text, block) = self.pointee(target);
        json!({"kind": "pointer", "id": id, "text": text, "block": block})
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
